"""The quick ways to form and solve the equations, each against the plain way."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import splu

from fem import Focus, ModelError, PlaneProblem, Section, Support, Wood, rectangle_mesh
from fem.plane.assembly import UNCUT_IF_SPARSE
from fem.plane.batches import make_batches
from fem.plane.condensation import condense
from fem.plane.dissection import dissect
from fem.plane.fronts import Fronts
from fem.plane.methods import of_order
from fem.plane.stiffness import cell_stiffness
from fem.plane.terms import Terms

SUGI = Wood(E_R=60, E_T=30, G_RT=1.5, nu_RT=0.9)


def positive_definite(rng, count, size):
    root = rng.normal(size=(count, 2 * size, size))
    return root.mT @ root


@pytest.mark.parametrize("order", [1, 2, 3, 4, 9])
def test_the_matrix_is_the_integral_of_the_strains_on_curved_cells(order):
    method = of_order(order)
    mesh = method.prepare(rectangle_mesh((1, 2), 1))
    mesh = replace(mesh, points=mesh.points + 0.1 * np.sin(2 * mesh.points[:, ::-1]))
    section = Section(SUGI, pith=(-0.3, 0.4), thickness=1.7)
    problem = PlaneProblem(
        plane="stress", sections=[section], supports=[Support("top", u_x=0)]
    )
    (batch,) = make_batches(problem, mesh, method)
    position, volume = batch.quadrature(batch.rule)
    strain = batch.strain_operator(batch.rule.points, section.grain(position))
    plain = np.einsum("cq,cqia,cqib->cab", volume, strain, batch.elasticity @ strain)
    np.testing.assert_allclose(cell_stiffness(batch), plain, atol=1e-11)


@pytest.mark.parametrize("inner", [2, 8, 21])
def test_condensed_unknowns_come_back(inner):
    rng = np.random.default_rng(inner)
    matrices = positive_definite(rng, 3, 6 + inner)
    dofs = rng.permutation(3 * 2 * (6 + inner)).reshape(3, 2, -1)
    exact = rng.normal(size=dofs.size)
    load = np.empty(dofs.size)
    signs = rng.choice([-1.0, 1.0], dofs.shape)
    load[dofs] = signs * ((signs * exact[dofs]) @ matrices)
    condensed, interior = condense(matrices, dofs, signs, 6, load)
    u = np.zeros(dofs.size)
    outer, signs = dofs[..., :6], signs[..., :6]
    u[outer] = signs * ((signs * load[outer]) @ np.linalg.inv(condensed))
    interior.fill(u)
    np.testing.assert_allclose(u, exact, atol=1e-12)


def test_an_interior_that_is_not_positive_definite_is_refused():
    dofs = np.arange(4)[None, None]
    with pytest.raises(ModelError, match="not positive definite"):
        condense(-np.eye(4)[None], dofs, np.ones(dofs.shape), 2, np.zeros(4))


@pytest.mark.parametrize("kind", ["terms", "fronts"])
@pytest.mark.parametrize("seed", range(3))
def test_sums_with_held_shared_and_scaled_unknowns_are_solved(kind, seed):
    rng = np.random.default_rng(seed)
    size, matrices = 60, positive_definite(rng, 40, 5)
    numbers = rng.integers(-9, 9, (40, 2, 5)) + rng.integers(0, size, (40, 2, 1))
    numbers[:30, :, 0] = np.arange(size).reshape(30, 2)
    numbers[(numbers < 0) | (numbers >= size)] = -1
    numbers[-1, -1] = -1
    scale = rng.uniform(0.5, 1, numbers.shape) * (numbers >= 0)
    spread = scale[..., None] * (numbers[..., None] == np.arange(size))
    whole = (spread.mT @ matrices[:, None] @ spread).sum(axis=(0, 1))
    exact = rng.normal(size=size)

    runs = np.sort(rng.integers(0, 20, size))
    stiffness = Terms(size, 80 * 15) if kind == "terms" else Fronts(runs)
    for part in (slice(15), slice(15, None)):
        stiffness.add(matrices[part], numbers[part], scale[part])
    np.testing.assert_allclose(stiffness.solve(whole @ exact), exact, atol=1e-12)


@pytest.mark.parametrize("entry", [-1.0, 0.0, np.nan])
def test_a_front_that_is_not_positive_definite_is_refused(entry):
    fronts = Fronts(np.arange(2))
    fronts.add(np.diag([1, entry])[None], np.arange(2)[None, None], np.ones((1, 1, 2)))
    with pytest.raises(ModelError, match="not positive definite"):
        fronts.solve(np.ones(2))


@pytest.mark.parametrize(
    "mesh",
    [
        rectangle_mesh((1, 2), 31),
        rectangle_mesh((40, 1), 7),
        rectangle_mesh((2, 2), 2, toward=[Focus((1, 1), 20)], subdivide=4),
    ],
    ids=["uniform", "slender", "graded"],
)
def test_dissection_fills_little_more_than_minimum_degree(mesh):
    mesh = of_order(2).prepare(mesh)
    nodes = np.vstack([block.nodes for block in mesh.blocks])
    cells = np.repeat(np.arange(len(nodes)), 9)
    member = sparse.csc_array((np.ones(nodes.size), (cells, nodes.ravel())))
    matrix = sparse.csc_array(member.T @ member + sparse.eye_array(len(mesh.points)))
    order = np.argsort(dissect(mesh, UNCUT_IF_SPARSE), kind="stable")
    given = splu(matrix[order][:, order], "NATURAL", diag_pivot_thresh=0)
    found = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0)
    assert given.L.nnz < 1.5 * found.L.nnz
