"""Nested boxes that close in on the pith, and the knots of each.

The origin is the point of the block nearest to the pith. Each box is half as large as
the one before and has its own unit of length, in which its knots are the integers.
The material looks the same at every scale, so the deep boxes all come out equal.
"""

import math
from collections.abc import Sequence
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

Pair = tuple[float, float]
Load = Literal["compress", "tension", "shear"]


class Resolution(NamedTuple):
    """How fine the splines are."""

    degree: int
    spans: int  # from the origin to the rim of a box; even
    corner_spans: int  # beside a corner, at each halving of the span
    corner_halvings: int


class Box(NamedTuple):
    """One box, in its own unit. Pairs run x, y; ranges run low, high."""

    knots: tuple[tuple[float, ...], ...]
    hole: tuple[Pair, ...] | None  # where the next box lies
    on_platen: tuple[bool, bool]  # bottom, top
    pith: Pair
    is_core: bool  # the last box, if it is still too near the pith for Gauss's rule


def nested_boxes(
    size: Pair, centre: Pair, resolution: Resolution, depth: int
) -> list[Box]:
    """From the whole block inward, until the pith is far or `depth` is reached."""
    half = resolution.spans // 2
    low = np.subtract(centre, np.divide(size, 2))
    high = np.add(centre, np.divide(size, 2))
    # Clipped, not shifted: the size stays exact however far away the pith is.
    edges = np.array([np.clip(low, np.negative(size), 0), np.clip(high, 0, size)]).T
    unit = np.abs(edges).max() / resolution.spans
    edges, pith = edges / unit, -np.clip(0, low, high) / unit

    boxes: list[Box] = []
    inherited = list(edges)
    while True:
        near = math.hypot(*pith) < half
        last = not near or len(boxes) == depth
        hole = None if last else tuple(_hole(axis, half) for axis in edges)
        knots = [
            {*axis, *_multiples(1, axis, 0, resolution.spans)} for axis in inherited
        ]

        # Deep boxes hold little energy and go without the finer knots near the origin.
        # The whole block gets finer ones yet across the load's path through the pith.
        toward_origin = [1, 1] if 3 * len(boxes) <= depth else [0, 0]
        toward_origin[0] += near and not boxes
        for i, halvings in enumerate(toward_origin):
            knots[i] |= _graded(inherited[i], 0, resolution.spans, halvings)

        # The field at a corner varies on the scale of the box's shorter side.
        slenderness = resolution.spans / min(np.ptp(axis) for axis in inherited)
        halvings = resolution.corner_halvings + max(0, round(math.log2(slenderness)))
        for corner in product(*edges):
            if _has_corner(inherited, corner) and not _has_corner(hole, corner):
                for i, end in enumerate(corner):
                    knots[i] |= _graded(
                        inherited[i], end, resolution.corner_spans, halvings
                    )

        axes = tuple(tuple(sorted(axis)) for axis in knots)
        on_platen = edges[1, 0] in knots[1], edges[1, 1] in knots[1]
        boxes.append(Box(axes, hole, on_platen, (pith[0], pith[1]), near and last))
        if hole is None:
            return boxes
        inherited = [
            [2 * knot for knot in axis if start <= knot <= stop]
            for axis, (start, stop) in zip(axes, hole, strict=True)
        ]
        edges, pith = 2 * edges, 2 * pith


def _hole(edges: Pair, half: int) -> Pair:
    """From −half to half, or to the block's edge where that would leave a sliver."""
    low, high = edges
    return -half if low < -half - 0.5 else low, half if high > half + 0.5 else high


def _has_corner(
    axes: Sequence[Sequence[float]] | None, corner: Sequence[float]
) -> bool:
    return axes is not None and corner[0] in axes[0] and corner[1] in axes[1]


def _graded(
    axis: Sequence[float], point: float, spans: int, halvings: int
) -> set[float]:
    """Halves, quarters and so on, `spans` of each on either side of the point."""
    steps = 0.5 ** np.arange(1, halvings + 1)
    return {knot for step in steps for knot in _multiples(step, axis, point, spans)}


def _multiples(
    step: float, axis: Sequence[float], point: float, spans: int
) -> list[float]:
    """Multiples of `step` around the point that leave no sliver at the axis's ends."""
    knots = step * (round(point / step) + np.arange(-spans, spans + 1))
    return list(knots[(axis[0] + step / 2 < knots) & (knots < axis[-1] - step / 2)])
