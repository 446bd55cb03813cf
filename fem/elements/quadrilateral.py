"""Quadrilaterals on the square −1 ≤ ξ, η ≤ 1."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from fem.arrays import Floats
from fem.elements.shape import Outline, Rule, Shape

CORNERS = np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]])


def _pairs(line: Floats) -> Floats:
    return np.stack(np.meshgrid(line, line), axis=-1).reshape(-1, 2)


@cache
def _rule(n: int) -> Rule:
    points, weights = legendre.leggauss(n)
    return Rule(_pairs(points), np.outer(weights, weights).ravel())


def _subcells(n: int) -> Floats:
    centres = _pairs((2 * np.arange(n) + 1) / n - 1)
    return np.asarray(centres[:, None] + CORNERS / n)


SQUARE = Outline(CORNERS, _rule, lambda local: np.clip(local, -1, 1), _subcells)


@cache
def quadrilateral(order: int) -> Shape:
    """Lagrange's element of any order, with its nodes at the Gauss–Lobatto points."""
    inner = np.real(legendre.Legendre.basis(order).deriv().roots())
    inner = (inner - inner[::-1]) / 2  # symmetric to the last bit, as neighbours need
    nodes = np.vstack([CORNERS, *SQUARE.on_sides((inner + 1) / 2), _pairs(inner)])
    degrees = np.argwhere(np.ones((order + 1, order + 1)))
    return Shape(f"q{len(nodes)}", SQUARE, order, nodes, degrees)


Q4 = quadrilateral(1)
Q9 = quadrilateral(2)
Q8 = Shape("q8", SQUARE, 2, Q9.nodes[:8], Q9.degrees[:8])
"""The serendipity element, which lacks the centre node and ξ²η² (Okusa, eq. 5)."""
