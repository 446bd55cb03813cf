"""The stress function of least complementary energy on a chain of nested boxes."""

from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from analytic.block.boxes import Box
from analytic.block.patch import Array, Patch

EPSILON = float(np.finfo(float).eps)


class Bound(NamedTuple):
    """What one stress function proves."""

    lower: float
    margin: float  # the fraction taken off for quadrature and round-off
    unknowns: int


def lower_bound(boxes: list[Box], degree: int, compliance: Array) -> Bound:
    """Condense the boxes from the pith outward, then sum their energy inward."""
    patch_on = cache(lambda box: Patch(box, degree, compliance))
    patches: list[Patch] = [patch_on(box) for box in boxes]
    transfer = cache(_transfer)
    transfers = [_loads(patches[0]), *(transfer(*pair) for pair in pairwise(patches))]

    matrix_on = lru_cache(maxsize=1)(lambda patch: patch.coarse.matrix())
    inside = np.zeros((1, 1))  # the least energy within, as a form on the box outside
    responses = []
    for patch, to_rim in zip(patches[::-1], transfers[::-1], strict=True):
        response, condensed = _condense(patch, matrix_on(patch) + inside)
        responses.append(response)
        inside = to_rim.T @ condensed @ to_rim

    # Parallel platens take whatever moment makes the energy least.
    coefficients = np.array([1, -inside[0, 1] / inside[1, 1]])
    energies = []
    for patch, to_rim in zip(patches, transfers, strict=True):
        rim = to_rim @ coefficients
        coefficients = np.zeros(patch.count)
        coefficients[patch.fixed] = rim
        coefficients[patch.free] = responses.pop() @ rim
        energies.append([r.value(coefficients) for r in (patch.coarse, patch.fine)])

    coarse, fine = np.transpose(energies)
    margin = np.abs(fine - coarse).sum() / fine.sum() + _round_off(boxes, degree)
    area = np.prod([np.ptp(axis) for axis in boxes[0].knots])
    return Bound(
        lower=float(area / fine.sum() * (1 - margin)),
        margin=float(margin),
        unknowns=1 + sum(len(patch.free) for patch in patches),
    )


def _loads(whole: Patch) -> Array:
    """The rim of the block under unit mean stress, x²/2, and under a moment, x³."""
    x, y = whole.axes
    across = x.nodes - (x.knots[0] + x.knots[-1]) / 2
    shapes = np.column_stack([across**2 / 2, across**3])
    return whole.without_plane(whole.rim(shapes, np.ones((y.count, 1))))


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
