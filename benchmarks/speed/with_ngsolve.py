"""NGSolve: symmetric storage, condensation, a compiled form and its own Cholesky."""

import os

import netgen.meshing
import ngsolve as ng
import numpy as np
from work import COMPLIANCE, SIZE, UNIFORM_CENTRE, stiffness_terms

ng.SetNumThreads(int(os.environ["OMP_NUM_THREADS"]))
ng.SetHeapSize(50_000_000)


def graded(points, cells):
    return _modulus(points, cells, order=8)


def uniform(divisions):
    x, y = (
        middle + side * np.linspace(-0.5, 0.5, round(divisions * side) + 1)
        for middle, side in zip(UNIFORM_CENTRE, SIZE, strict=True)
    )
    points = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)
    n = np.arange(len(points)).reshape(len(x), len(y))
    cells = np.stack([n[:-1, :-1], n[1:, :-1], n[1:, 1:], n[:-1, 1:]], axis=-1)
    # Order 2 without the function inside the cell is the 8-node element.
    return _modulus(points, cells.reshape(-1, 4), order=2, orderinner=1)


def _modulus(points, cells, **orders):
    with ng.TaskManager():
        mesh = _mesh(points, cells)
        space = ng.VectorH1(mesh, dirichlety="bottom|top", **orders)
        u, v = space.TnT()
        terms = stiffness_terms(ng.x, ng.y, np.linalg.inv(COMPLIANCE))
        stiffness = ng.CF(tuple(term for row in terms for term in row), dims=(3, 3))
        condense = orders["order"] > 2
        form = ng.BilinearForm(
            space, symmetric=True, symmetric_storage=True, condense=condense
        )
        form += (stiffness * _strain(u) * _strain(v)).Compile() * ng.dx
        form.Assemble()
        free = space.FreeDofs(condense)
        free[int(np.argmin(points.sum(axis=1)))] = False

        solution = ng.GridFunction(space)
        top = np.flatnonzero(points[:, 1] == points[:, 1].max())
        solution.components[1].vec.FV().NumPy()[top] = -SIZE[1]
        inverse = form.mat.Inverse(free, inverse="sparsecholesky")
        solution.vec.data -= inverse @ form.mat * solution.vec
        energy = ng.InnerProduct((form.mat * solution.vec).Evaluate(), solution.vec)
    return energy / np.prod(SIZE)


def _strain(u):
    slopes = ng.Grad(u)
    return ng.CF((slopes[0, 0], slopes[1, 1], slopes[0, 1] + slopes[1, 0]))


def _mesh(points, cells):
    mesh = netgen.meshing.Mesh(dim=2)
    mesh.AddPoints(np.column_stack([points, np.zeros(len(points))]))
    mesh.AddElements(2, mesh.AddRegion("wood", dim=2), cells.astype(np.int32))
    sides = np.stack([cells, np.roll(cells, -1, axis=1)], axis=-1).reshape(-1, 2)
    height = points[:, 1]
    for name, level in (("bottom", height.min()), ("top", height.max())):
        on = sides[(height[sides] == level).all(axis=1)]
        mesh.AddElements(1, mesh.AddRegion(name, dim=1), on.astype(np.int32))
    return ng.Mesh(mesh)
