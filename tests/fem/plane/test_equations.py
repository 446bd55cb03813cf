"""The quick ways to form and solve the equations, each against the plain way."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import splu
from scipy.spatial import Delaunay

from fem import Focus, ModelError, PlaneProblem, Section, Support, Wood, rectangle_mesh
from fem.elements.triangle import T3
from fem.meshes.mesh import CellBlock, Mesh
from fem.meshes.quality import counter_clockwise
from fem.plane.batches import make_batches
from fem.plane.condensation import condense
from fem.plane.dissection import dissect
from fem.plane.fronts import Fronts
from fem.plane.methods import of_order, plane_method
from fem.plane.problem import BodyForce, Traction
from fem.plane.solve import solve_plane
from fem.plane.stacks import Stack
from fem.plane.stiffness import cell_stiffness
from fem.plane.supports import Restraint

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
@pytest.mark.parametrize("rim", [0, 6])
def test_condensed_unknowns_come_back(rim, inner):
    rng = np.random.default_rng(inner)
    matrices = positive_definite(rng, 3, rim + inner)
    dofs = rng.permutation(3 * 2 * (rim + inner)).reshape(3, 2, -1)
    exact, u = rng.normal(size=dofs.size), np.empty(dofs.size)
    signs = rng.choice([-1.0, 1.0], dofs.shape)
    u[dofs] = signs * ((signs * exact[dofs]) @ matrices)
    condensed, interior = condense(matrices, dofs, signs, rim)
    interior.forward(u)
    outer, signs = dofs[..., :rim], signs[..., :rim]
    u[outer] = signs * ((signs * u[outer]) @ np.linalg.inv(condensed))
    interior.backward(u)
    np.testing.assert_allclose(u, exact, atol=1e-12)


@pytest.mark.parametrize("entry", [-1.0, 0.0, np.inf, np.nan])
def test_an_interior_that_is_not_positive_definite_is_refused(entry):
    with pytest.raises(ModelError, match="not positive definite"):
        condense(np.diag([1, 1, 1, entry])[None], np.arange(4)[None, None], 1.0, 2)


def scattered_triangles():
    points = np.random.default_rng(0).uniform(size=(400, 2))
    return counter_clockwise(Mesh(points, (CellBlock(T3, Delaunay(points).simplices),)))


def two_pieces():
    one = rectangle_mesh((1, 1), 9)
    (shape, nodes), count = one.blocks[0], len(one.points)
    both = CellBlock(shape, np.vstack([nodes, nodes + count]))
    return Mesh(np.vstack([one.points, one.points + np.array([3, 0])]), (both,))


def quadrilaterals_and_triangles():
    whole = rectangle_mesh((1, 1), 12)
    shape, nodes = whole.blocks[0]
    halves = nodes[::3, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
    others = np.delete(nodes, np.s_[::3], axis=0)
    return Mesh(whole.points, (CellBlock(T3, halves), CellBlock(shape, others)))


MESHES = {
    "one cell": lambda: rectangle_mesh((1, 1), 1),
    "uniform": lambda: rectangle_mesh((1, 2), 13),
    "one row": lambda: rectangle_mesh((300, 1), 1),
    "graded": lambda: rectangle_mesh((2, 2), 3, toward=[Focus((1, 1), 30)]),
    "scattered": scattered_triangles,
    "two pieces": two_pieces,
    "mixed": quadrilaterals_and_triangles,
}


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("name", MESHES)
def test_fronts_solve_any_sum_of_cells(name, threads, monkeypatch):
    monkeypatch.setattr("fem.plane.dissection.TASK", 50)
    rng, mesh = np.random.default_rng(1), MESHES[name]()
    size = 2 * len(mesh.points)
    idle = rng.uniform(size=size + 2) < 0.1
    idle[size:] = True
    # The first node is tied to every cell, even those that have it already.
    fronts = Fronts(dissect(mesh, last=[0]), idle.reshape(-1, 2))
    whole = np.zeros((size + 2, size + 2))
    for _, own in mesh.blocks:
        nodes = np.insert(own, 0, 0, axis=1)
        dofs = (2 * nodes[..., None] + [0, 1]).reshape(len(nodes), -1)
        live = ~idle[dofs]
        matrices = positive_definite(rng, *dofs.shape) * live[:, None] * live[..., None]
        np.add.at(whole, (dofs[..., None], dofs[:, None]), matrices)
        for part in (slice(1), slice(1, None)):
            fronts.add(Stack(matrices[part], nodes[part]))

    exact = rng.normal(size=size + 2) * ~idle
    u, factor = whole @ exact, fronts.factorize(threads)
    for interior in factor:
        interior.forward(u)
    for interior in reversed(factor):
        interior.backward(u)
    np.testing.assert_allclose(u, exact, atol=1e-11)


def slanted(method, divisions=6, pith=(0.25, 0.5)):
    """Supports along any direction, one of them in the middle of a cell."""
    middle = (0.5 + 0.5 / divisions, 1 + 0.5 / divisions)
    problem = PlaneProblem(
        plane="stress",
        sections=[Section(SUGI, pith=pith)],
        supports=[
            Support("bottom", direction=lambda p: p + np.array([-0.4, 1])),
            Support("left", direction=(1, 0.3), displacement=lambda p: p[..., 1] / 9),
            *([] if method.name.endswith("q8") else [Support(at=middle, u_y=0.1)]),
        ],
        loads=[BodyForce((0.3, -1)), Traction("top", tangential=2)],
    )
    return solve_plane(problem, rectangle_mesh((1, 2), divisions), method)


@pytest.mark.parametrize(
    "method",
    [*map(plane_method, ["q8", "polar-q8", "q9", "t6"]), of_order(4)],
    ids=lambda method: method.name,
)
@pytest.mark.parametrize("pith", [(0.5, 1), (-0.3, 0.2)])
def test_a_solution_is_that_of_the_whole_matrix(method, pith):
    solution = slanted(method, pith=pith)
    whole = np.zeros((solution.dofs, solution.dofs))
    for batch in solution.batches:
        places = batch.dofs[..., None], batch.dofs[:, None]
        np.add.at(whole, places, cell_stiffness(batch))
    restraint = Restraint(solution.problem.supports, solution.mesh)
    basis, u = restraint.basis().toarray(), restraint.offset.flatten()
    forces = solution.nodal_forces.ravel()
    u += basis @ np.linalg.solve(
        basis.T @ whole @ basis, basis.T @ (forces - whole @ u)
    )
    np.testing.assert_allclose(solution.nodal_displacements.ravel(), u, atol=1e-10)
    np.testing.assert_allclose(
        solution.nodal_reactions.ravel(), whole @ u - forces, atol=1e-9
    )


@pytest.mark.parametrize("kind", [np.uint8, np.int16, np.uint64])
def test_any_kind_of_integer_may_number_the_nodes(kind):
    wide = rectangle_mesh((1, 1), 14)
    shape, nodes = wide.blocks[0]
    narrow = Mesh(wide.points, (CellBlock(shape, nodes.astype(kind)),), wide.groups)
    problem = PlaneProblem(
        plane="stress",
        sections=[Section(SUGI)],
        supports=[Support("left", u_x=0, u_y=0)],
        loads=[BodyForce((0, -1))],
    )
    energies = [solve_plane(problem, mesh).strain_energy for mesh in (wide, narrow)]
    assert energies[0] == energies[1]


def test_points_may_lie_in_memory_in_either_order():
    mesh = rectangle_mesh((1, 1), 3)
    transposed = replace(mesh, points=np.asfortranarray(mesh.points))
    problem = PlaneProblem(
        plane="stress",
        sections=[Section(SUGI, free_strain=(-0.01, -0.02))],
        supports=[Support("left", u_x=0, u_y=0)],
        loads=[BodyForce((0, -1))],
    )
    usual, other = (solve_plane(problem, each, "q4") for each in (mesh, transposed))
    np.testing.assert_allclose(
        other.nodal_displacements, usual.nodal_displacements, atol=1e-12
    )


def test_threads_do_not_change_a_digit(monkeypatch):
    monkeypatch.setattr("fem.plane.system.LEAST_NODES_FOR_THREADS", 0)
    monkeypatch.setattr("fem.plane.dissection.TASK", 100)
    monkeypatch.setattr("fem.plane.assembly.MOST_CELLS", 30)
    results = []
    for threads in "14":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        results.append(slanted(plane_method("q9"), 16).nodal_displacements)
    np.testing.assert_array_equal(*results)


@pytest.mark.parametrize(
    "mesh",
    [
        rectangle_mesh((1, 2), 31),
        rectangle_mesh((40, 1), 7),
        rectangle_mesh((2, 2), 2, toward=[Focus((1, 1), 20)], subdivide=4),
    ],
    ids=["uniform", "slender", "graded"],
)
def test_dissection_fills_little_more_than_minimum_degree(mesh, monkeypatch):
    # A level for every cut, down to pairs of cells, shows what the cuts are worth.
    for name, value in (("SMALLEST", 0), ("LEAST_CELLS", 2), ("LARGE", 0)):
        monkeypatch.setattr(f"fem.plane.dissection.{name}", value)
    mesh = of_order(2).prepare(mesh)
    nodes = np.vstack([block.nodes for block in mesh.blocks])
    cells = np.repeat(np.arange(len(nodes)), 9)
    member = sparse.csc_array((np.ones(nodes.size), (cells, nodes.ravel())))
    matrix = sparse.csc_array(member.T @ member + sparse.eye_array(len(mesh.points)))
    order = np.argsort(dissect(mesh).front[:-1], kind="stable")
    given = splu(matrix[order][:, order], "NATURAL", diag_pivot_thresh=0)
    found = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0)
    assert given.L.nnz < 1.5 * found.L.nnz
