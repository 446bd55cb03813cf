"""Nested hp spaces, graded toward the points at which a solution is singular.

Within its `reach` of such a point, the solution's size in energy falls like r^λ.
Beside the point, polynomials of degree p on a cell leave an error like ρ^(1−p), where
ρ grows with the cell's distance over its width. Each level asks every cell for the same
smaller error: cells at the point are cut, and the others are raised in degree.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from fem.arrays import Bools, Floats, Ints, Point
from fem.plate.corners import corner_exponents
from fem.plate.grid import Grid
from fem.plate.problem import Plate

_RATIO = 0.25
_FIRST, _GAIN = 1.5, 1.5  # −ln of the error in the energy norm: at first, and per level
_CUT_ABOVE = 2.0
_EFFICIENCY = 0.8


class Singularities(NamedTuple):
    points: Floats
    exponents: Floats
    reaches: Floats
    """How far around each point the solution has no other scale of length."""


def singularities(plate: Plate, at: Point) -> Singularities:
    """The corners, the point loads and supports, and the point of interest."""
    forces = [at, *plate.supports, *(force.at for force in plate.forces)]
    couples = [couple.at for couple in plate.moments]
    points = np.vstack([plate.corners, np.array(forces + couples)])
    # A couple has infinite energy, but the error of w beneath it falls like h.
    exponents = [
        *corner_exponents(plate),
        *[1] * len(forces),
        *(0.5 if np.array_equal(couple, at) else 1 for couple in couples),
    ]
    # Forces that are close to each other or to a free edge act as one from afar.
    # Close to a support or a couple they do not.
    strong = plate.on_support(points)
    strong[len(points) - len(couples) :] = True
    apart = np.linalg.norm(points[:, None] - points, axis=-1)
    to_edges = np.hstack([points, plate.size - points])
    supported = [letter != "F" for letter in plate.edges]
    gaps = np.hstack([apart * (strong | strong[:, None]), to_edges * supported])
    reaches = np.where(gaps > 0, gaps, np.inf).min(axis=1, initial=min(plate.size))
    return Singularities(points, np.array(exponents), reaches)


def thinnest(lines: Floats) -> Floats:
    """The least width to which each cell may be cut: some twenty roundings."""
    return np.asarray(4e-15 * np.maximum(lines[1:], 1e-9 * lines[-1]))


def graded_levels(
    size: tuple[float, float], singular: Singularities
) -> Iterator[tuple[Grid, tuple[Ints, Ints]]]:
    """Grids and degrees without end. Each space holds the one before."""
    x, y = (_side_levels(size[axis], axis, singular) for axis in range(2))
    for (lines_x, in_x), (lines_y, in_y) in zip(x, y, strict=True):
        yield Grid(lines_x, lines_y), (in_x, in_y)


def _side_levels(
    side: float, axis: int, singular: Singularities
) -> Iterator[tuple[Floats, Ints]]:
    targets = singular.points[:, axis]
    lines, degrees = np.array([0, side]), np.array([3])
    for level in count():
        coarse = lines
        while True:
            start, end = lines[:-1, None], lines[1:, None]
            width = end - start
            distance = np.maximum(0, np.maximum(start - targets, targets - end))
            depth = np.maximum(0, np.log(singular.reaches / (distance + width)))
            need = _FIRST + _GAIN * level - singular.exponents * depth
            too_wide = (need > _CUT_ABOVE) | (depth == 0)
            urgent = too_wide & (distance < 0.8 * _RATIO * width)
            cut = urgent.any(axis=1) & (width[:, 0] * _RATIO > thinnest(lines))
            if not cut.any():
                break
            lines = np.union1d(lines, _cuts(start[cut], end[cut], targets, urgent[cut]))
        rate = np.arccosh(1 + 2 * np.maximum(distance / width, _RATIO / (1 - _RATIO)))
        wanted = np.ceil(1 + np.max(need / (_EFFICIENCY * rate), axis=1)).astype(int)
        parents = np.searchsorted(coarse, lines[:-1], side="right") - 1
        degrees = np.maximum(degrees[parents], wanted)
        yield lines, degrees


def _cuts(start: Floats, end: Floats, targets: Floats, urgent: Bools) -> Floats:
    """Cut at a target well inside a cell, or else toward the ends that have one."""
    place = (targets - start) / (end - start)
    off_centre = np.where(urgent, np.abs(place - 0.5), np.inf)
    low, high = (np.any(urgent & half, axis=1) for half in (place < 0.5, place > 0.5))
    share = np.where(low & high, 0.5, np.where(low, _RATIO, 1 - _RATIO))
    toward_end = start[:, 0] + share * (end - start)[:, 0]
    inside = off_centre.min(axis=1) < 0.4
    return np.where(inside, targets[off_centre.argmin(axis=1)], toward_end)
