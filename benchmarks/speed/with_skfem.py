"""scikit-fem with its default solver."""

import numpy as np
import skfem
from work import COMPLIANCE, SIZE, UNIFORM_CENTRE, stiffness_terms


@skfem.BilinearForm
def elasticity(u, v, w):
    return np.einsum("icq,ijcq,jcq->cq", strain(u), w.stiffness, strain(v))


def strain(u):
    return np.array([u.grad[0, 0], u.grad[1, 1], u.grad[0, 1] + u.grad[1, 0]])


def uniform(divisions):
    x, y = (
        middle + side * np.linspace(-0.5, 0.5, round(divisions * side) + 1)
        for middle, side in zip(UNIFORM_CENTRE, SIZE, strict=True)
    )
    element = skfem.ElementVector(skfem.ElementQuadS2())
    basis = skfem.Basis(skfem.MeshQuad.init_tensor(x, y), element, intorder=4)
    position = np.asarray(basis.global_coordinates())
    stiffness = np.array(stiffness_terms(*position, np.linalg.inv(COMPLIANCE)))
    matrix = elasticity.assemble(basis, stiffness=stiffness)
    bottom, top = (
        basis.get_dofs(lambda p, at=at: np.isclose(p[1], at)).all("u^2")
        for at in y[[0, -1]]
    )
    u = basis.zeros()
    u[top] = -SIZE[1]
    held = np.concatenate([bottom, top, basis.nodal_dofs[0, :1]])
    u = skfem.solve(*skfem.condense(matrix, x=u, D=held))
    return u @ matrix @ u / np.prod(SIZE)
