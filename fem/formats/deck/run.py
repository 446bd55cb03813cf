"""One solve that a deck asks for, and the stresses at its points."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints, Point
from fem.elements.cartesian import Cartesian
from fem.elements.family import Family, inverse
from fem.elements.shape import Shape
from fem.materials.rotation import stress_in_frame
from fem.meshes.mesh import Mesh
from fem.meshes.search import local_coordinates
from fem.plane.problem import PlaneProblem
from fem.plane.solution import PlaneSolution

# Okusa's search reaches about this share of an element's size past its sides.
REACH = 0.055
STEPS_OUTSIDE = 4


class StressPoint(NamedTuple):
    """A place at which the deck asks for the stress in one of its elements."""

    element: int
    at: Point


@dataclass(frozen=True, eq=False, kw_only=True)
class DeckRun:
    """One material run of one problem, for `solve_plane(problem, mesh, "polar-q8")`."""

    title: str
    load_title: str
    problem_number: int
    run_number: int
    problem: PlaneProblem
    mesh: Mesh
    """Its labels are the deck's element numbers."""
    stress_points: tuple[StressPoint, ...]
    node_numbers: Ints
    """The deck's number for each node of the mesh."""

    def stresses(self, solution: PlaneSolution) -> Floats:
        """σ_r, σ_t, τ_rt, σ_x, σ_y, τ_xy (points, 6), and NaN at the pith.

        Each is taken in its own element, with no mean over the neighbours. The
        solution may be on the mesh or on a subdivision of it.
        """
        rows = [_stress(solution, point) for point in self.stress_points]
        return np.array(rows).reshape(-1, 6)


def lies_in_element(mesh: Mesh, point: StressPoint) -> bool:
    for (shape, nodes), cells in mesh.numbered_blocks():
        own = mesh.points[nodes[_in_element(mesh, cells, point)]]
        if len(own):
            gap = _nearest(Cartesian(), shape, own, point.at)[0]
            return bool(gap <= REACH * np.ptp(own, axis=1).max())
    return False


def _in_element(mesh: Mesh, cells: Ints, point: StressPoint) -> Ints:
    labels = cells + 1 if mesh.labels is None else mesh.labels[cells]
    return np.flatnonzero(labels == point.element)


def _nearest(
    family: Family, shape: Shape, nodes: Floats, at: Point
) -> tuple[float, int, Floats]:
    """The distance to the nearest of the cells, its row, and the local point in it."""
    centre = np.tile(shape.outline.corners.mean(axis=0), (len(nodes), 1))
    local = local_coordinates(
        family, shape, nodes, np.tile(at, (len(nodes), 1)), centre
    )
    position = family.map(shape, nodes, local[:, None]).position[:, 0]
    gaps = np.linalg.norm(position - at, axis=1)
    row = int(gaps.argmin())
    return float(gaps[row]), row, local[row]


def _stress(solution: PlaneSolution, point: StressPoint) -> Floats:
    found = []
    for whole in solution.batches:
        own = whole[_in_element(solution.mesh, whole.cells, point)]
        if len(own.cells):
            gap, row, local = _nearest(own.family, own.shape, own.coordinates, point.at)
            found.append((gap, own[row : row + 1], local[None]))
    _, batch, local = min(found, key=lambda candidate: candidate[0])
    # Five columns hold few digits, so a point of a side often lies just outside it.
    at = np.array([[point.at]])
    for _ in range(STEPS_OUTSIDE):
        position, jacobian = batch.family.map(batch.shape, batch.coordinates, local)
        local = local + np.nan_to_num((at - position)[0] @ inverse(jacobian[0, 0]))
    stress = solution.stress_in(batch, local, at)[0, 0]
    polar = stress_in_frame(stress, np.arctan2(point.at[1], point.at[0]))
    return np.concatenate([polar, stress])
