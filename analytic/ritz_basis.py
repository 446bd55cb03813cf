"""Piecewise polynomials along one side of a plate, with a continuous slope.

Toward each point where the deflection may be singular, the pieces shrink geometrically
and their degree falls to 3. The error then drops by a steady factor with each level.
A piece has the four cubics of Hermite, and Legendre polynomials integrated twice.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre

from analytic.fields import Array

SHRINK = 0.2
HELD = {"F": 0, "S": 1, "C": 2}
"""How many of an end's value and slope are zero."""


@dataclass(frozen=True)
class Basis:
    """The functions, numbered along the side, that meet the conditions at its ends."""

    knots: tuple[float, ...]
    degrees: tuple[int, ...]
    ends: str

    @property
    def size(self) -> int:
        """The number of functions."""
        return len(self._kept())

    def strips(self) -> list[range]:
        """The functions that live on each piece."""
        firsts = np.cumsum([0, *np.subtract(self.degrees, 1)])
        bounds = np.searchsorted(self._kept(), [firsts[:-1], firsts[1:] + 2])
        return [range(start, stop) for start, stop in bounds.T]

    def sample(self) -> tuple[Array, Array]:
        """Gauss weights, and derivatives 0 to 2 of every function at those points."""
        rules = [_gauss(degree + 1) for degree in self.degrees]
        halves = np.diff(self.knots) / 2
        return (
            np.concatenate([h * w for h, (_, w) in zip(halves, rules, strict=True)]),
            np.hstack([self._on(i, s) for i, (s, _) in enumerate(rules)]),
        )

    def at(self, x: float) -> Array:
        """Derivatives 0 to 2 of every function at one point."""
        piece = int(np.searchsorted(self.knots[1:-1], x))
        start, end = self.knots[piece : piece + 2]
        return self._on(piece, np.array([2 * (x - start) / (end - start) - 1]))[:, 0]

    def _on(self, piece: int, s: Array) -> Array:
        degree = self.degrees[piece]
        half = (self.knots[piece + 1] - self.knots[piece]) / 2
        local = legendre.legvander(s, degree) @ _shapes(degree)
        local[..., [1, -1]] *= half
        first = sum(self.degrees[:piece]) - piece
        values = np.zeros((3, len(s), sum(self.degrees) - len(self.degrees) + 2))
        values[..., first : first + degree + 1] = local
        return values[..., self._kept()] / half ** np.arange(3.0)[:, None, None]

    def _kept(self) -> list[int]:
        last = sum(self.degrees) - len(self.degrees)
        at_start, at_end = (HELD[end] for end in self.ends)
        return [*range(at_start, last), *range(last + at_end, last + 2)]


def graded_basis(
    span: float, ends: str, paces: Mapping[float, float], reach: float, level: int
) -> Basis:
    """The basis of one level, which keeps the knots of the levels before it.

    `paces` gives the singular points, each with the layers that it gains per level.
    `reach` is the distance over which the plate spreads a load.
    """
    layers = {centre: math.floor(pace * level) for centre, pace in paces.items()}
    knots = [0.0, span]
    outermost = -math.ceil(math.log(span / reach, 1 / SHRINK))
    for layer in range(outermost, max(layers.values()) + 1):
        step = reach * SHRINK**layer
        centres = [centre for centre in paces if layer <= layers[centre]]
        sides = [centre + sign * step for centre in centres for sign in (-1, 1)]
        for candidates, gap in ((centres, step / 4), (sides, step / 2)):
            for knot in candidates:
                if 0 < knot < span and min(abs(knot - old) for old in knots) > gap:
                    knots.append(knot)
    knots.sort()

    def degree(start: float, end: float) -> int:
        """Each level between a piece and the nearest innermost one raises it."""
        depth = max(
            math.log(max(end - centre, centre - start) / reach, SHRINK) / pace
            for centre, pace in paces.items()
        )
        return 3 + max(round(level - max(depth, -1)), 0)

    return Basis(tuple(knots), tuple(degree(*ab) for ab in pairwise(knots)), ends)


@cache
def _gauss(points: int) -> tuple[Array, Array]:
    return legendre.leggauss(points)


@cache
def _shapes(degree: int) -> Array:
    """Legendre coefficients on [−1, 1], by derivative, coefficient and function.

    The functions are: value and slope at −1, the inner ones, value and slope at 1.
    """
    hermite = np.array([[2, -3, 0, 1], [1, -1, -1, 1], [2, 3, 0, -1], [-1, -1, 1, 1]])
    cubics = [legendre.poly2leg(powers / 4) for powers in hermite]
    inner = [
        legendre.legint(np.eye(n + 1)[n], 2, lbnd=-1) for n in range(2, degree - 1)
    ]
    shapes = np.zeros((3, degree + 1, degree + 1))
    for column, series in enumerate([*cubics[:2], *inner, *cubics[2:]]):
        for order in range(3):
            derivative = legendre.legder(series, order)
            shapes[order, : len(derivative), column] = derivative
    return shapes
