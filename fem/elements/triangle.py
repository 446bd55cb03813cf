"""Triangles on ξ ≥ 0, η ≥ 0, ξ + η ≤ 1, with the corners in Okusa's order."""

from functools import cache

import numpy as np

from fem.arrays import Floats
from fem.elements.quadrilateral import SQUARE
from fem.elements.shape import Outline, Rule, Shape

CORNERS = np.array([[1.0, 0], [0, 1], [0, 0]])


@cache
def _rule(n: int) -> Rule:
    """The square's rule with its top side drawn into the second corner.

    It is exact to degree 2n − 2. For n = 3 it is TRIPT and TRIWT of Okusa's listing.
    """
    points, weights = SQUARE.rule(n)
    along, eta = (points.T + 1) / 2
    return Rule(np.column_stack([along * (1 - eta), eta]), weights * (1 - eta) / 4)


def _clamp(local: Floats) -> Floats:
    excess = np.maximum(local.sum(axis=-1, keepdims=True) - 1, 0)
    return np.asarray(np.clip(local - excess / 2, 0, 1))


def _subcells(n: int) -> Floats:
    origins = np.argwhere(np.ones((n, n)))
    upright = origins[origins.sum(axis=1) < n, None] + CORNERS
    inverted = origins[origins.sum(axis=1) < n - 1, None] + 1 - CORNERS
    return np.concatenate([upright / n, inverted / n])


TRIANGLE = Outline(CORNERS, _rule, _clamp, _subcells)


@cache
def triangle(order: int) -> Shape:
    """The complete polynomials of a low order, on evenly spaced nodes."""
    degrees = np.argwhere(np.ones((order + 1, order + 1)))
    degrees = degrees[degrees.sum(axis=1) <= order]
    return Shape(f"t{len(degrees)}", TRIANGLE, order, TRIANGLE.lattice(order), degrees)


T3 = triangle(1)
T6 = triangle(2)
"""Okusa, eq. 6."""
