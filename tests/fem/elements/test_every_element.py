"""Properties that every plane element must have, on cells of any sound form."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fem import Mesh, PlaneProblem, Section, Wood
from fem.elements.quadrilateral import Q4, SQUARE
from fem.elements.triangle import T3, TRIANGLE
from fem.meshes.mesh import CellBlock
from fem.plane.batches import make_batches
from fem.plane.methods import PLANE_METHODS, of_order
from fem.plane.stiffness import cell_stiffness

METHODS = [*PLANE_METHODS.values(), of_order(3), of_order(8)]
WOOD = Wood(E_R=60, E_T=30, G_RT=1.5, nu_RT=0.9)
seeds = st.integers(0, 10_000)
every_method = pytest.mark.parametrize("method", METHODS, ids=lambda m: m.name)
cartesian = pytest.mark.parametrize(
    "method", [m for m in METHODS if not m.polar], ids=lambda m: m.name
)


def shape_of(method):
    return method.quadrilateral or method.triangle


def crooked_cell(method, seed):
    """A distorted cell with curved sides, some way from the origin in any direction."""
    random, shape = np.random.default_rng(seed), shape_of(method)
    linear = Q4 if shape.outline is SQUARE else T3
    corners = linear.nodes / np.ptp(linear.nodes) + random.uniform(
        -0.1, 0.1, (linear.corners, 2)
    )
    flat = linear.values(shape.nodes) @ corners
    heading = random.uniform(-math.pi, math.pi)
    return (
        flat
        + 0.05 * flat[:, ::-1] ** 2
        + 4 * np.array([math.cos(heading), math.sin(heading)])
    )


def batch_of(method, nodes, **section):
    mesh = Mesh(nodes, (CellBlock(shape_of(method), np.arange(len(nodes))[None]),))
    sections = [Section(WOOD, **{"pith": (0, 0), **section})]
    problem = PlaneProblem(plane="stress", sections=sections, supports=[])
    (batch,) = make_batches(problem, mesh, method)
    return batch


def stiffness(method, nodes, **section):
    return cell_stiffness(batch_of(method, nodes, **section))[0]


@every_method
def test_shape_functions_interpolate_and_sum_to_one(method):
    shape = shape_of(method)
    local = shape.outline.rule(4).points
    assert shape.values(shape.nodes) == pytest.approx(
        np.eye(len(shape.nodes)), abs=1e-12
    )
    assert shape.values(local).sum(axis=1) == pytest.approx(1, abs=1e-12)


@every_method
def test_gradients_are_the_derivatives_of_the_values(method):
    shape, step = shape_of(method), 1e-6
    local = shape.outline.rule(3).points
    for axis, shift in enumerate(step * np.eye(2)):
        slope = (shape.values(local + shift) - shape.values(local - shift)) / (2 * step)
        assert shape.gradients(local)[:, axis] == pytest.approx(slope, abs=1e-7)


@every_method
def test_a_side_depends_on_its_own_nodes_alone(method):
    shape = shape_of(method)
    along = shape.outline.on_sides(np.array([0.2, 0.9]))
    for local, own in zip(along, shape.sides, strict=True):
        assert np.delete(shape.values(local), own, axis=1) == pytest.approx(
            0, abs=1e-12
        )


@every_method
@given(seeds)
def test_stiffness_is_symmetric_with_no_spurious_mode(method, seed):
    K = stiffness(method, crooked_cell(method, seed))
    energies = np.linalg.eigvalsh(K)
    assert np.abs(K - K.T).max() < 1e-12 * energies[-1]
    assert energies[0] > -1e-12 * energies[-1]
    # Four points give 12 strains for 13 modes. A neighbour holds the one left over.
    hourglass = method.name == "q8-reduced"
    assert energies[3 + hourglass] > 1e-6 * energies[-1]
    assert not hourglass or energies[3] < 1e-12 * energies[-1]


@every_method
@given(seeds)
def test_a_rotation_about_the_pith_takes_no_force(method, seed):
    nodes = crooked_cell(method, seed)
    K = stiffness(method, nodes)
    assert np.abs(K @ (nodes[:, ::-1] * [-1, 1]).ravel()).max() < 1e-11 * K.max()


@cartesian
@given(seeds)
def test_a_linear_field_has_its_exact_strain(method, seed):
    nodes = crooked_cell(method, seed)
    gradient = np.random.default_rng(seed).normal(size=(2, 2))
    batch = batch_of(method, nodes)
    operator = batch.strain_operator(
        batch.rule.points, np.zeros((1, len(batch.rule.weights)))
    )
    strain = operator[0] @ (nodes @ gradient.T + [3, -7]).ravel()
    exact = gradient[0, 0], gradient[1, 1], gradient[0, 1] + gradient[1, 0]
    assert np.abs(strain - exact).max() < 1e-10


@every_method
@given(seeds, st.floats(-math.pi, math.pi))
def test_turning_a_cell_about_the_pith_turns_its_stiffness(method, seed, angle):
    nodes = crooked_cell(method, seed)
    turn = np.array(
        [[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]]
    )
    every_node = np.kron(np.eye(len(nodes)), turn)
    K = stiffness(method, nodes)
    turned = stiffness(method, nodes @ turn.T)
    assert np.abs(turned - every_node @ K @ every_node.T).max() < 1e-10 * K.max()


@every_method
@given(seeds, st.sampled_from([1e-9, 1e-3, 1e6]))
def test_stiffness_follows_thickness_but_not_size_or_place(method, seed, scale):
    nodes, pith = crooked_cell(method, seed), (5 * scale, -2 * scale)
    K = stiffness(method, nodes)
    moved = stiffness(method, scale * nodes + pith, pith=pith, thickness=3)
    assert np.abs(moved - 3 * K).max() < 1e-10 * K.max()


@pytest.mark.parametrize("name", ["polar-q8", "polar-t6"])
def test_polar_elements_hold_a_translation_only_in_the_limit(name):
    method = PLANE_METHODS[name]
    nodes = shape_of(method).nodes + np.array([3, 2])
    slide = np.tile([1.0, 0.0], len(nodes))
    coarse, fine = (
        slide @ stiffness(method, nodes[0] + size * (nodes - nodes[0])) @ slide
        for size in (0.2, 0.1)
    )
    # The strain is of order h² over an area of order h².
    assert math.log2(coarse / fine) == pytest.approx(6, rel=0.1)


@pytest.mark.parametrize("n", [2, 3, 5])
def test_rules_are_exact_to_their_degree(n):
    for i, j in itertools.product(range(2 * n), repeat=2):
        (x, y), weights = SQUARE.rule(n).points.T, SQUARE.rule(n).weights
        exact = 0 if i % 2 or j % 2 else 4 / ((i + 1) * (j + 1))
        assert weights @ (x**i * y**j) == pytest.approx(exact, abs=1e-14)
        if i + j <= 2 * n - 2:
            (x, y), weights = TRIANGLE.rule(n).points.T, TRIANGLE.rule(n).weights
            exact = math.factorial(i) * math.factorial(j) / math.factorial(i + j + 2)
            assert weights @ (x**i * y**j) == pytest.approx(exact, abs=1e-14)


def test_the_triangle_rule_is_the_one_in_okusas_listing():
    s, d = 1 + math.sqrt(0.6), 1 - math.sqrt(0.6)
    xi = [0.1, s / 4, s * s / 4, d / 4, 0.25, s / 4, d * d / 4, d / 4, 0.1]
    eta = np.repeat([d / 2, 0.5, s / 2], 3)
    weights = (
        np.array([25 * s, 40 * s, 25 * s, 40, 64, 40, 25 * d, 40 * d, 25 * d]) / 648
    )
    rule = TRIANGLE.rule(PLANE_METHODS["polar-t6"].gauss_points)
    assert rule.points == pytest.approx(np.column_stack([xi, eta]))
    assert rule.weights == pytest.approx(weights)
