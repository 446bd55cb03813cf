"""scikit-fem as a woodfem method.

woodfem verify --method examples/solvers/with_skfem.py:solve
"""

from dataclasses import dataclass

import numpy as np
import skfem
from scipy import sparse


@dataclass(repr=False)
class MeshQuadS2(skfem.MeshQuad2):
    """Curved cells with eight nodes. scikit-fem's own have nine."""

    elem: type = skfem.ElementQuadS2


def gauss_rules():
    """3 × 3 points on the unit square, and the same drawn into a triangle."""
    line, weights = np.polynomial.legendre.leggauss(3)
    x, y = (grid.ravel() for grid in np.meshgrid((line + 1) / 2, (line + 1) / 2))
    weights = np.outer(weights, weights).ravel() / 4
    return {
        "q8": (np.array([x, y]), weights),
        "t6": (np.array([x, y * (1 - x)]), weights * (1 - x)),
    }


MESHES = {"q8": MeshQuadS2, "t6": skfem.MeshTri2}
RULES = gauss_rules()


def strain_along_grain(u, c, s):
    (xx, xy), (yx, yy) = u.grad
    shear = xy + yx
    return np.array(
        [
            c * c * xx + s * s * yy + c * s * shear,
            s * s * xx + c * c * yy - c * s * shear,
            2 * c * s * (yy - xx) + (c * c - s * s) * shear,
        ]
    )


def stiffness_matrix(problem, shape, rows):
    """Of the cells of one shape, with the unknowns u_x, u_y node by node."""
    cells = problem.cells[shape]
    mesh = MESHES[shape](problem.nodes.T.copy(), cells.T.copy())
    basis = skfem.Basis(mesh, skfem.ElementVector(mesh.elem()), quadrature=RULES[shape])

    x, y = basis.global_coordinates() - problem.pith[rows].T[..., None]
    angle = problem.angle[rows, None]
    grain = np.where(np.isnan(angle), np.arctan2(y, x), angle)
    c, s = np.cos(grain), np.sin(grain)
    D = problem.stiffness[rows] * problem.thickness[rows, None, None]

    @skfem.BilinearForm
    def energy(u, v, _):
        strains = strain_along_grain(u, c, s), strain_along_grain(v, c, s)
        return np.einsum("cij,icq,jcq->cq", D, *strains)

    K = energy.assemble(basis).tocoo()
    # scikit-fem numbers the unknowns in its own way.
    number = np.empty(basis.N, int)
    number[basis.element_dofs.T] = (2 * cells[..., None] + [0, 1]).reshape(len(D), -1)
    size = problem.nodes.size
    return sparse.csr_matrix((K.data, (number[K.row], number[K.col])), (size, size))


def solve(problem):
    K, start = 0, 0
    for shape, cells in problem.cells.items():
        K = K + stiffness_matrix(problem, shape, slice(start, start + len(cells)))
        start += len(cells)

    # Each held node gets axes of its own, of which the first is a held direction.
    count = len(problem.nodes)
    nodes, first = np.unique(problem.held_nodes, return_index=True)
    c, s = problem.held_directions[first].T
    axes = np.tile(np.eye(2), (count, 1, 1))
    axes[nodes] = np.moveaxis([[c, s], [-s, c]], -1, 0)
    turn = sparse.bsr_matrix((axes, np.arange(count), np.arange(count + 1))).tocsr()
    held = 2 * problem.held_nodes + 1
    held[first] -= 1
    given = np.zeros(2 * count)
    given[held] = problem.held_values

    system = turn @ K @ turn.T, turn @ problem.forces.ravel()
    u = skfem.solve(*skfem.condense(*system, x=given, D=held))
    return (turn.T @ u).reshape(-1, 2)
