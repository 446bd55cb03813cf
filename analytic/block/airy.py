"""The stress function of least complementary energy on a chain of nested boxes."""

from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from analytic.block.boxes import Box, Load
from analytic.block.patch import Array, Patch

EPSILON = float(np.finfo(float).eps)


class Bound(NamedTuple):
    """What one stress function proves."""

    lower: float
    margin: float  # the fraction taken off for quadrature and round-off
    unknowns: int
    pieces: list[tuple[Patch, Array]]  # φ on each box, from the whole block inward

    def sigma_y(self, point: Array) -> float:
        """φ_xx at a point that is measured like the first box."""
        depth = 0
        while (hole := self.pieces[depth][0].box.hole) and all(
            low <= 2.0**depth * part <= high
            for part, (low, high) in zip(point, hole, strict=True)
        ):
            depth += 1
        (patch, coefficients), (x, y) = self.pieces[depth], 2.0**depth * point
        across, up = patch.axes
        grid = coefficients.reshape(across.count, up.count)
        return float(2.0**depth * across.splines(x, 2) @ grid @ up.splines(y))


def lower_bound(boxes: list[Box], degree: int, compliance: Array, load: Load) -> Bound:
    """Condense the boxes from the pith outward, then sum their energy inward."""
    patch_on = cache(lambda box: Patch(box, degree, compliance, load != "compress"))
    patches: list[Patch] = [patch_on(box) for box in boxes]
    transfer = cache(_transfer)
    transfers = [
        _loads(patches[0], load),
        *(transfer(*pair) for pair in pairwise(patches)),
    ]

    matrix_on = lru_cache(maxsize=1)(lambda patch: patch.coarse.matrix())
    inside = np.zeros((1, 1))  # the least energy within, as a form on the box outside
    responses = []
    for patch, to_rim in zip(patches[::-1], transfers[::-1], strict=True):
        response, condensed = _condense(patch, matrix_on(patch) + inside)
        responses.append(response)
        inside = to_rim.T @ condensed @ to_rim

    # Where the platens are held, they take whatever force makes the energy least.
    coefficients = np.r_[1, np.linalg.solve(inside[1:, 1:], -inside[1:, 0])]
    energies, pieces = [], []
    for patch, to_rim in zip(patches, transfers, strict=True):
        rim = to_rim @ coefficients
        coefficients = np.zeros(patch.count)
        coefficients[patch.fixed] = rim
        coefficients[patch.free] = responses.pop() @ rim
        energies.append([r.value(coefficients) for r in (patch.coarse, patch.fine)])
        pieces.append((patch, coefficients))

    coarse, fine = np.transpose(energies)
    margin = np.abs(fine - coarse).sum() / fine.sum() + _round_off(boxes, degree)
    area = np.prod([np.ptp(axis) for axis in boxes[0].knots])
    return Bound(
        lower=float(area / fine.sum() * (1 - margin)),
        margin=float(margin),
        unknowns=1 + sum(len(patch.free) for patch in patches),
        pieces=pieces,
    )


def _loads(whole: Patch, load: Load) -> Array:
    """The rim of the block under the unit mean stress, then under each reaction.

    A normal stress is x²/2, a moment x³, and a shear stress y (x³ / 2a² − 3x / 2),
    where a is half the width.
    """
    x, y = whole.axes
    across = x.nodes - (x.knots[0] + x.knots[-1]) / 2
    shapes = np.column_stack([across**2 / 2, across**3])
    rim = whole.rim(shapes, np.ones((y.count, 1)))
    if load != "compress":
        parabolic = 2 * across**3 / np.ptp(x.knots) ** 2 - 1.5 * across
        shear = whole.rim(parabolic[:, None], y.nodes[:, None] - y.nodes.mean())
        rim = np.hstack([shear, rim] if load == "shear" else [rim, shear])
    return whole.without_plane(rim)


def _transfer(outer: Patch, inner: Patch) -> Array:
    """From a box's coefficients to the rim of the next.

    With half the unit of length, φ is doubled so that the energy keeps its unit.
    """
    pairs = zip(outer.axes, inner.axes, strict=True)
    values = (old.splines(new.nodes / 2) for old, new in pairs)
    return 2 * inner.without_plane(inner.rim(*values))


def _condense(patch: Patch, matrix: Array) -> tuple[Array, Array]:
    """The best free coefficients for each fixed one, and the energy that is left."""
    # Splines that barely reach out of the hole are dependent to working precision.
    # Stiffening them moves φ a little, and any φ gives a bound.
    matrix[np.diag_indices_from(matrix)] *= 1 + 64 * EPSILON
    rows = matrix[patch.free]
    free = rows[:, patch.free]
    factor = cholesky(free.T, lower=True, overwrite_a=True, check_finite=False)
    coupling = solve_triangular(
        factor, rows[:, patch.fixed], lower=True, check_finite=False
    )
    fixed = matrix[np.ix_(patch.fixed, patch.fixed)]
    response = solve_triangular(
        factor, -coupling, lower=True, trans="T", check_finite=False
    )
    return response, fixed - coupling.T @ coupling


def _round_off(boxes: list[Box], degree: int) -> float:
    """An allowance for round-off, as a fraction of the energy.

    The solve needs none, as the energy is that of whatever φ it gave. But in a span
    of width δ in a box of width L, the stress is off by about ε (degree L / δ)², on
    δ / L of the area. The constant term is for the joints between the boxes.
    """
    axes = (axis for box in set(boxes) for axis in box.knots)
    thinness = max(float(np.ptp(axis) / np.diff(axis).min()) for axis in axes)
    return 4 * EPSILON * degree**2 * thinness + 1e-11
