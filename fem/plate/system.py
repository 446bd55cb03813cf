"""The equations of a supported plate, solved as far as round-off allows."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.arrays import Floats
from fem.errors import ModelError
from fem.plate.loads import point_load
from fem.plate.problem import Plate
from fem.plate.space import Space

_MAX_CORRECTIONS = 30
_SETTLED = 1e-11
_WORST_ROUND_OFF = 1e-5


class State(NamedTuple):
    unknowns: Floats
    support_forces: Floats
    """The force of each of `System.points` on the plate, against the load."""
    last_correction: Floats
    """How the unknowns changed in the last step: a measure of their round-off."""


class System:
    """K u + Cᵀ r = f and C u = g, where C takes w at the point supports.

    A spring under each point support makes K definite. It changes no result, because
    the support keeps it from stretching.
    """

    def __init__(self, plate: Plate, space: Space) -> None:
        self.space, self.rigidity = space, plate.rigidity
        points = np.unique(np.reshape(plate.supports, (-1, 2)), axis=0)
        self.points = points[~plate.on_supported_edge(points)]
        rows = [
            sparse.csr_array(point_load(space, point[None], np.ones(1))[None])
            for point in self.points
        ]
        self.constraints = sparse.vstack(
            [sparse.csr_array((0, space.size)), *rows], format="csr"
        )
        softest = np.linalg.eigvalsh(self.rigidity)[0]
        spring = softest * min(plate.size) / max(plate.size) ** 3
        self._spring = float(100 * spring)
        try:
            self._solve = space.inverse(
                self.rigidity, plate.edges, self.constraints * self._spring**0.5
            )
        except (RuntimeError, np.linalg.LinAlgError) as error:
            raise self._lost_to_round_off() from error
        self._influence = np.reshape(
            [self._solve(row.toarray()[0]) for row in rows], (len(rows), space.size)
        )
        self._support_stiffness = _pseudo_inverse(self.constraints @ self._influence.T)

    def solve(self, load: Floats, start: Floats, heights: Floats) -> State:
        """Correct `start`, whose held unknowns stay, until the corrections stall."""
        unknowns, reactions = start.copy(), np.zeros(len(self.points))
        before = np.inf
        for _ in range(_MAX_CORRECTIONS):
            gaps = heights - self.constraints @ unknowns
            residual = load - self.space.forces(self.rigidity, unknowns)
            residual += self.constraints.T @ (self._spring * gaps - reactions)
            step = self._solve(residual)
            more = self._support_stiffness @ (self.constraints @ step - gaps)
            step = step - more @ self._influence
            unknowns += step
            reactions += more
            change, whole = self._norm(step), self._norm(unknowns)
            if change <= _SETTLED * whole or not change < 0.7 * before:
                break
            before = change
        if not change <= _WORST_ROUND_OFF * whole:
            raise self._lost_to_round_off()
        return State(unknowns, reactions, step)

    def _norm(self, unknowns: Floats) -> float:
        """The largest mean deflection of a cell, or the like of its other terms."""
        return float(np.abs(self.space.field(unknowns, (0, 0))).max())

    def _lost_to_round_off(self) -> ModelError:
        grid = self.space.grid
        thinnest = min(np.diff(grid.x).min(), np.diff(grid.y).min())
        return ModelError(
            f"Round-off swamps the solution: the thinnest cell is {thinnest:.3g} wide "
            f"on a plate of {grid.x[-1]:g} by {grid.y[-1]:g}, or the supports barely "
            "hold the plate. Use wider cells or spread the supports, or solve to a "
            "tolerance."
        )


def _pseudo_inverse(flexibility: Floats) -> Floats:
    """A coarse grid may have more point supports in a cell than it has unknowns."""
    diagonal = np.diag(flexibility)
    scale = np.where(diagonal > 0, diagonal, np.inf) ** -0.5
    scales = np.outer(scale, scale)
    return np.asarray(np.linalg.pinv(flexibility * scales, rcond=1e-14) * scales)
