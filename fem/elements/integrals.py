"""Integrals of products of the shape functions' gradients, for Cartesian cells.

On Lagrange's quadrilateral each shape function is a product of one of ξ and one of η,
and so is Gauss's rule. To sum along ξ and then along η (Orszag, J. Comput. Phys. 37,
1980) gives a cell's matrix in order⁵ operations and not order⁶.
"""

import math
from functools import cache

import numpy as np

from fem.arrays import Floats, Ints
from fem.elements.quadrilateral import SQUARE, quadrilateral
from fem.elements.shape import Shape

# The components (i, j) of the blocks xx, xy and yy. Symmetry gives yx.
BLOCKS = [0, 0, 1], [0, 1, 1]


def gradient_form(shape: Shape, local: Floats, root: Floats) -> Floats:
    """K = Σ SᵀS over Gauss's points, where S[r, a i] = Σ root[r, i, α] ∂N_a/∂ξ_α.

    `root` is (r, i, α, cells, points), and includes the roots of the rule's weights.
    """
    moduli = np.einsum("rkacq,rkbcq->kabcq", root[:, BLOCKS[0]], root[:, BLOCKS[1]])
    moduli = np.ascontiguousarray(np.moveaxis(moduli, 3, 0))
    cells = len(moduli)
    if _factorizes(shape):
        count = math.isqrt(len(local))
        along_xi, along_eta = _line_products(shape, count)
        # The rule's points run fastest along ξ.
        rows = moduli.reshape(cells, 3, 2, 2, count, count) @ along_xi
        rows = rows.reshape(3 * cells, 4 * count, -1).mT.reshape(-1, 4 * count)
        sums = rows @ along_eta.reshape(4 * count, -1)
    else:
        gradients = shape.gradients(local)
        products = np.einsum("qia,qjb->ijqab", gradients, gradients)
        sums = moduli.reshape(3 * cells, -1) @ products.reshape(4 * len(local), -1)
    return _free_to_translate(sums.reshape(cells, -1).take(_places(shape), axis=1))


def _free_to_translate(matrices: Floats) -> Floats:
    """Take from each node's own terms the force that round-off gives a translation.

    All cells share the tables of products, so that force would add up over a mesh.
    """
    cells, nodes = len(matrices), matrices.shape[1] // 2
    # By symmetry the columns sum to it too, and they are summed faster than the rows.
    forces = np.ones(nodes) @ matrices.reshape(cells, nodes, 4 * nodes)
    own = np.einsum("caiaj->ciaj", matrices.reshape(cells, nodes, 2, nodes, 2))
    own -= forces.reshape(own.shape)
    return matrices


def _factorizes(shape: Shape) -> bool:
    """Up to order 2 it would save nothing."""
    return shape.order > 2 and shape is quadrilateral(shape.order)


@cache
def _line_products(shape: Shape, count: int) -> tuple[Floats, Floats]:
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
    """Where each entry of K lies among the sums, which run over blocks and pairs a b.

    Sums that factorize have the pairs in ξ, and within each the pairs in η.
    """
    node, axis = np.divmod(np.arange(2 * len(shape.nodes))[:, None], 2)
    if _factorizes(shape):
        line = shape.nodes[shape.sides[0], 0]
        xi, eta = np.abs(shape.nodes.T[:, node, None] - line).argmin(axis=-1)
        pairs, sizes = [xi, xi.T, eta, eta.T], [len(line)] * 4
    else:
        pairs, sizes = [node, node.T], [len(shape.nodes)] * 2
    places = np.ravel_multi_index([axis + axis.T, *pairs], [3, *sizes])
    return np.where(axis <= axis.T, places, places.T)
