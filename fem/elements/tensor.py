"""Integrals over Lagrange's quadrilaterals, taken along ξ and then along η.

Each shape function is a product of one of ξ and one of η, and so is Gauss's rule. Sum
factorization (Orszag, J. Comput. Phys. 37, 1980) then gives a cell's matrix in order⁵
operations and not order⁶.
"""

import math
from functools import cache

import numpy as np

from fem.arrays import Floats, Ints
from fem.elements.quadrilateral import SQUARE, quadrilateral
from fem.elements.shape import Shape

# The components (i, j) of the blocks xx, xy and yy. Symmetry gives yx.
BLOCKS = [0, 0, 1], [0, 1, 1]


def is_tensor_product(shape: Shape) -> bool:
    return shape is quadrilateral(shape.order)


def gradient_form(shape: Shape, moduli: Floats) -> Floats:
    """K[a i, b j] = Σ ∂N_a/∂ξ_α C[i α, j β] ∂N_b/∂ξ_β over Gauss's points and α, β.

    The symmetric `moduli` C are (cells, points, 4, 4), and include the rule's weights.
    """
    cells, count = len(moduli), math.isqrt(moduli.shape[1])
    along_xi, along_eta = _products(shape, count)
    # To (cell, block, α, β, η, ξ), as the rule's points run fastest along ξ.
    table = moduli.reshape(cells, count, count, 2, 2, 2, 2)
    table = table.transpose(0, 3, 5, 4, 6, 1, 2)[:, *BLOCKS]
    rows = (np.ascontiguousarray(table) @ along_xi).reshape(cells, 3, 4 * count, -1)
    sums = along_eta.reshape(4 * count, -1).T @ rows
    return sums.reshape(cells, -1).take(_places(shape), axis=1)


@cache
def _products(shape: Shape, count: int) -> tuple[Floats, Floats]:
    """The factors (α, β, point, a b) of ∂N_a/∂ξ_α ∂N_b/∂ξ_β in ξ, and those in η."""
    local, side = SQUARE.rule(count).points[:count].copy(), shape.sides[0]
    local[:, 1] = -1
    values, slopes = shape.values(local)[:, side], shape.gradients(local)[:, 0, side]
    factors = np.array([[slopes, values], [values, slopes]])
    products = np.einsum("xiqa,xjqb->xijqab", factors, factors)
    along_xi, along_eta = products.reshape(2, 2, 2, count, -1).copy()
    return along_xi, along_eta


@cache
def _places(shape: Shape) -> Ints:
    """Where each entry of K lies among the sums (block, a b in η, a b in ξ)."""
    line = shape.nodes[shape.sides[0], 0]
    steps = np.abs(shape.nodes[..., None] - line).argmin(axis=-1)
    xi, eta = np.repeat(steps, 2, axis=0).T[..., None]
    axis = np.arange(len(xi))[:, None] % 2
    places = np.ravel_multi_index(
        (axis + axis.T, eta, eta.T, xi, xi.T), (3, *[len(line)] * 4)
    )
    return np.where(axis <= axis.T, places, places.T)
