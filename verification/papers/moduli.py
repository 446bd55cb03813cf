"""Okusa's Fig. 20: a block's apparent modulus against its distance from the pith."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq

from analytic.estimate import Estimate
from fem.arrays import Floats
from fem.block.problem import Block
from fem.block.tolerance import solve_block_to
from verification.cases.blocks import SIZE
from verification.cases.materials import SUGI

DISTANCES = np.sort(
    [*np.arange(0, 2, 0.125), 0.5**0.5, 2, 2.25, 2.5, 3, 3.5, 4, 4.5, *range(5, 15)]
)
"""In widths. Close together where the pith leaves the block."""
PLOTTED, QUOTED = 1e-3, 1e-6
"""Tolerances: for a curve, and for a number."""


@dataclass(frozen=True)
class Ray:
    """The specimens whose centres lie in one direction from the pith."""

    letter: str
    name: str
    load: str
    direction: tuple[float, float]

    def block(self, distance: float) -> Block:
        x, y = self.direction
        return Block(SUGI, SIZE, (distance * x, distance * y))

    @property
    def title(self) -> str:
        return f"{self.name}: {self.load} load"

    @property
    def limit(self) -> float:
        """E∞: the modulus far from the pith, where the rings run straight."""
        return self.block(1).straight_grained_modulus


RAYS = (
    Ray("T", "T", "tangential", (1, 0)),
    Ray("R", "R", "radial", (0, 1)),
    Ray("D", "45°", "diagonal", (math.sqrt(0.5), math.sqrt(0.5))),
)


@cache
def ratio(ray: Ray, distance: float, tolerance: float = QUOTED) -> Estimate:
    """E′ / E∞."""
    found = solve_block_to(ray.block(distance), tolerance)
    return Estimate(found.value / ray.limit, found.error / ray.limit)


def curve(ray: Ray) -> tuple[Floats, Floats]:
    """E′ / E∞ at DISTANCES, and its errors."""
    points = [ratio(ray, float(distance), PLOTTED) for distance in DISTANCES]
    return np.array([p.value for p in points]), np.array([p.error for p in points])


def distance_for(ray: Ray, error: float) -> Estimate:
    """The distance beyond which E′ is within this fraction of E∞.

    Its own error is the width of a bracket whose ends lie on either side of that
    fraction, bars and all.
    """

    def excess(distance: float, bars: int = 0) -> float:
        found = ratio(ray, distance)
        return abs(found.value - 1) + bars * found.error - error

    last = np.flatnonzero(np.abs(curve(ray)[0] - 1) > error)[-1]
    width = 1e-3
    root = float(brentq(excess, DISTANCES[last], DISTANCES[last + 1], xtol=width / 4))
    while not excess(root - width, -1) > 0 > excess(root + width, 1):
        width *= 2
    return Estimate(root, width)
