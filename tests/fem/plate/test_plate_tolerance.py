"""Solving to a tolerance: the bar must hold the true error."""

from dataclasses import replace
from itertools import islice, pairwise

import numpy as np
import pytest

from fem.errors import ModelError
from fem.materials.constants import Isotropic, Orthotropic
from fem.plate import Grid, Plate, PlateForce, PlateMoment, solve_plate, solve_plate_to
from fem.plate import tolerance as refinement
from fem.plate.corners import corner_exponents
from fem.plate.grading import graded_levels, singularities
from fem.plate.mirror import mirrored

UNIT = Isotropic(E=12 * 0.91, nu=0.3)  # D = 1 for a unit thickness
WOOD = Orthotropic(E_1=30, E_2=1, G_12=1.5, nu_12=0.45)
PL60 = Orthotropic(E_1=126.6, E_2=21.6, G_12=5.49, nu_12=0.0957)
SQUARE = Plate((1, 1), UNIT, 1, edges="SSSS")
CENTRE = (0.5, 0.5)


def pushed(plate, at):
    return replace(plate, forces=[PlateForce(at, 1)])


def assert_meets(plate, at, tolerance, reference, slack=0.0):
    value, error, _, _ = solve_plate_to(plate, at, tolerance)
    assert error <= tolerance * abs(value)
    assert abs(value - reference) <= error + slack


@pytest.mark.parametrize(
    ("edges", "under_pressure", "under_force"),
    [
        ("SSSS", 0.004062353, 0.011600840),
        ("CCCC", 0.001265319, 0.005612024),
        ("SFSF", 0.013093681, 0.023215132),
    ],
)
def test_the_classical_square_plates(edges, under_pressure, under_force):
    plate = replace(SQUARE, edges=edges)
    assert_meets(replace(plate, pressure=1), CENTRE, 1e-6, under_pressure, 5e-10)
    assert_meets(pushed(plate, CENTRE), CENTRE, 1e-6, under_force, 5e-10)


@pytest.mark.parametrize(
    ("angle", "at", "by_splines"),
    [(45, (20, 22), 45.393364), (30, (10, 11), 18.525827), (-30, (10, 11), 23.787389)],
)
def test_plywood_with_the_grain_at_an_angle(angle, at, by_splines):
    plate = pushed(Plate((40, 44), PL60, 0.625, angle=angle), at)
    assert_meets(plate, at, 1e-5, by_splines)


def test_a_force_a_hair_from_a_clamped_edge_sees_a_half_plane():
    """Boggio's Green's function gives w = d² / (4 π D), up to terms in d⁴."""
    at = (1 - 2**-24, 0.5)
    plate = pushed(replace(SQUARE, edges="CCCC"), at)
    assert_meets(plate, at, 1e-4, 2**-48 / (4 * np.pi))


def test_a_force_a_hair_from_a_free_corner_is_as_good_as_on_it():
    at = (1 - 1e-9, 1 - 1e-9)
    plate = pushed(replace(SQUARE, edges="SSFF"), at)
    assert_meets(plate, at, 1e-6, (at[0] * at[1]) ** 2 / (2 * 0.7))


def test_a_force_a_hair_from_a_far_singular_corner_follows_the_law_of_scale():
    """A wedge has no length of its own, so w grows with the square of the distance."""
    plate = replace(SQUARE, material=WOOD, angle=45)
    near, far = (2**-20, 2**-20), (1 - 2**-38, 1 - 2**-38)
    value, error, _, _ = solve_plate_to(pushed(plate, near), near, 0.02)
    assert_meets(pushed(plate, far), far, 0.02, value / 4**18, error / 4**18)


@pytest.mark.parametrize("flip", [(True, False), (False, True), (True, True)])
def test_the_mirror_image_deflects_alike(flip):
    plate = Plate(
        (3, 2),
        WOOD,
        1,
        angle=25,
        edges="CSFF",
        forces=[PlateForce((2.2, 0.9), 2)],
        pressure=lambda points: points[..., 0] * points[..., 1],
        moments=[PlateMoment((1.1, 1.5), (0.4, -0.7))],
        edge_moments=(0, 0.2, lambda points: points[..., 1], -0.3),
        supports=[(2.5, 1.7)],
    )
    other, image = mirrored(plate, (2, 0.5), np.array(flip))
    expected = solve_plate(plate, "bfs", 2).deflection((2, 0.5))
    assert solve_plate(other, "bfs", 2).deflection(image) == pytest.approx(expected)


def test_a_force_on_a_free_corner_gives_pure_twist():
    plate = pushed(replace(SQUARE, edges="SSFF"), (1, 1))
    assert_meets(plate, (1, 1), 1e-9, 1 / (2 * 0.7))


def test_the_deflection_on_or_from_a_support_is_exactly_zero():
    plate = replace(SQUARE, pressure=1, supports=[(0.3, 0.6)])
    for at in ((1, 0.4), (0.1 + 0.2, 0.6)):
        assert solve_plate_to(plate, at)[:2] == (0, 0)
        loaded_there = pushed(replace(plate, pressure=0), at)
        assert solve_plate_to(loaded_there, CENTRE)[:2] == (0, 0)


@pytest.mark.parametrize(
    "load",
    [{"moments": [PlateMoment((0, 0.3), (1, 2))]}, {"edge_moments": (1, 0, 0, 0)}],
)
def test_the_bar_covers_the_round_off_of_a_moment_that_a_clamp_takes(load):
    value, error, _, _ = solve_plate_to(replace(SQUARE, edges="CFFF", **load), CENTRE)
    assert abs(value) <= error < 1e-12


def test_a_zero_by_symmetry_ends_with_a_bar_around_zero(monkeypatch):
    monkeypatch.setattr(refinement, "_MAX_WORK", 1e7)
    plate = replace(SQUARE, moments=[PlateMoment((0.25, 0.5), (0, 1))])
    value, error, _, _ = solve_plate_to(plate, CENTRE)
    assert abs(value) <= error < 1e-6


def test_the_levels_rise_to_the_value_and_the_solution_is_the_last():
    value, error, levels, solution = solve_plate_to(pushed(SQUARE, CENTRE), CENTRE)
    assert all(a.value < b.value and a.dofs < b.dofs for a, b in pairwise(levels))
    assert (levels[-1].value, levels[-1].dofs) == (value, solution.dofs)
    assert solution.deflection(CENTRE) == pytest.approx(value, abs=error)
    assert solution.reaction == pytest.approx(1, abs=1e-6)


def test_the_bar_holds_on_random_plates():
    random = np.random.default_rng(1)
    for edges in ("SSFF", "CFFF", "SFSF", "CSFC", "SCCF", "SFFF"):
        size = random.permutation([1, 20 ** random.random()])
        at, *others = map(tuple, random.random((2, 2)) * size)
        plate = Plate(
            size,
            random.choice([WOOD, PL60, UNIT]),
            1,
            angle=random.uniform(-90, 90),
            edges=edges,
            supports=others if edges == "SFFF" else (),
        )
        plate = replace(plate, pressure=1) if "C" in edges else pushed(plate, at)
        tight = solve_plate_to(plate, at, 1e-4)
        assert_meets(plate, at, 1e-2, tight.value, tight.error)


def test_cells_of_1e_13_at_a_singular_corner_keep_all_digits():
    """The energy must rise on a finer grid, by no more than the corner held."""
    plate = replace(SQUARE, material=WOOD, angle=45, pressure=1)
    energies = []
    for layers in (12, 14):
        near = 0.125 ** np.arange(layers, 0, -1)
        lines = [0, *near, *(1 - near[::-1]), 1]
        energies.append(solve_plate(plate, "hp", Grid(lines, lines)).strain_energy)
    left_to_gain = 0.125 ** (12 * 2 * corner_exponents(plate).min())
    assert 0 < energies[1] / energies[0] - 1 < left_to_gain


def test_corner_exponents_match_the_skewed_isotropic_plate():
    """With D12 + 2 D66 = √(D11 D22), a stretch makes the plate isotropic.

    A simply supported corner of angle α then has λ = π / α − 1.
    """
    material = Orthotropic(E_1=16, E_2=1, G_12=2, nu_12=0)
    exponent = np.pi / (2 * np.arctan(2)) - 1
    found = corner_exponents(replace(SQUARE, material=material, angle=45))
    assert found == pytest.approx([exponent, 1, exponent, 1], abs=1e-3)


def test_each_level_holds_the_one_before():
    plate = replace(SQUARE, material=WOOD, angle=30, supports=[(0.3, 1 - 1e-7)])
    levels = graded_levels(plate.size, singularities(plate, (0.3 + 1e-9, 0.2)))
    for (coarse, low), (fine, high) in pairwise(islice(levels, 8)):
        assert np.isin(coarse.x, fine.x).all()
        parents = np.searchsorted(coarse.x, fine.x[:-1], side="right") - 1
        assert np.all(high[0] >= low[0][parents])


@pytest.mark.parametrize("tolerance", [0, -1, 1, float("nan")])
def test_a_bad_tolerance_is_refused(tolerance):
    with pytest.raises(ModelError, match="between 0 and 1"):
        solve_plate_to(SQUARE, CENTRE, tolerance)


def test_what_the_bar_cannot_cover_is_refused():
    with pytest.raises(ModelError, match="prescribed"):
        solve_plate_to(replace(SQUARE, prescribed=lambda _: (1, 0, 0, 0)), CENTRE)
    points = np.random.default_rng(0).random((400, 2))
    crowded = replace(SQUARE, forces=[PlateForce(tuple(at), 1) for at in points])
    with pytest.raises(ModelError, match="too many point loads"):
        solve_plate_to(crowded, CENTRE)
