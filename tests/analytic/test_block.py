import csv

import numpy as np
import pytest

from analytic import block_modulus
from analytic.constants import Constants

SUGI = Constants(E_1=60, E_2=30, G_12=1.5, nu_12=0.9)

# Okusa's 1 × 2 specimens by centre, with the moduli on which two high-order
# displacement solvers agree: within 1e-7 with the pith, and 3e-7 without.
WITH_PITH = {
    (0, 0): 18.857332,
    (0.5, 0): 13.631988,
    (0, 0.5): 19.608918,
    (0, 1): 25.181382,
    (0.5, 0.5): 14.141564,
}
WITHOUT_PITH = {
    (1, 0): 9.6847414,
    (1.5, 0): 12.037236,
    (3, 0): 19.321159,
    (5, 0): 24.631669,
    (10, 0): 28.398209,
    (0, 1.5): 40.796407,
    (0, 3): 52.613827,
    (0, 5): 56.814882,
    (1, 1): 8.1124651,
    (1.5, 1.5): 6.8283262,
    (2, 2): 6.3801247,
    (5, 5): 5.9114945,
}


@pytest.mark.parametrize(("centre", "modulus"), (WITH_PITH | WITHOUT_PITH).items())
def test_the_papers_specimens_lie_within_the_bar(centre, modulus):
    tolerance, doubt = (1e-5, 1e-7) if centre in WITH_PITH else (1e-6, 3e-7)
    result = block_modulus(SUGI, (1, 2), centre, tolerance)
    assert -doubt <= modulus / result.lower - 1 <= result.error / result.lower + doubt
    assert result.error <= tolerance * result.lower


@pytest.mark.parametrize("size", [(1, 2), (20, 1), (1, 20)])
@pytest.mark.parametrize("centre", [(0.1, 0.2), (11, -12)])
@pytest.mark.parametrize(("plane", "exact"), [("stress", 7), ("strain", 7 / 0.91)])
def test_an_isotropic_block_is_bounded_from_below(size, centre, plane, exact):
    result = block_modulus(Constants.isotropic(7, 0.3, plane), size, centre, 1e-4)
    assert result.lower < exact <= result.lower + result.error
    assert result.error <= 1e-4 * result.lower


@pytest.mark.parametrize(
    ("direction", "straight"),
    [
        ((0, -1), 60),
        ((1, 0), 30),
        ((-1, 1), 4 / (1 / 60 + 1 / 30 - 2 * 0.9 / 60 + 1 / 1.5)),
    ],
)
@pytest.mark.parametrize(("distance", "within"), [(1e4, 1e-6), (1e30, 1e-9)])
def test_a_distant_pith_gives_straight_grain(direction, straight, distance, within):
    centre = tuple(distance * part for part in direction)
    result = block_modulus(SUGI, (1, 2), centre)
    assert result.lower == pytest.approx(straight, rel=within)


@pytest.mark.parametrize("centre", [(0.5, 0.2), (0.1, 1), (0.5, 1)])
def test_the_modulus_is_continuous_as_the_pith_crosses_the_boundary(centre):
    # A hair of 1e-9 holds about (1e-9)^0.48 = 5e-5 of the energy.
    inside, on, outside = (
        block_modulus(SUGI, (1, 2), np.multiply(centre, 1 + hair), 1e-3).lower
        for hair in (-1e-9, 0, 1e-9)
    )
    assert inside == pytest.approx(on, rel=2e-4)
    assert outside == pytest.approx(on, rel=2e-4)


@pytest.mark.parametrize("unit", [1e-150, 1e150])
def test_units_and_mirror_images_do_not_matter(unit):
    scaled = Constants(E_1=60 * unit, E_2=30 * unit, G_12=1.5 * unit, nu_12=0.9)
    one = block_modulus(SUGI, (1, 2), (0.75, 0.25))
    other = block_modulus(scaled, (unit, 2 * unit), (-0.75 * unit, -0.25 * unit))
    assert other.lower == pytest.approx(one.lower * unit, rel=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_rises_and_stays_within_the_earlier_bar(seed):
    random = np.random.default_rng(seed)
    E_2 = 2 ** random.uniform(-2, 2)
    wood = Constants(
        E_1=1, E_2=E_2, G_12=10 ** random.uniform(-1.3, 0), nu_12=0.6 / E_2**0.5
    )
    size = 1, 20 ** random.uniform(-1, 1)
    centre = random.uniform(-0.7, 0.7, 2) * size
    loose = block_modulus(wood, size, centre, 0.1)
    tight = block_modulus(wood, size, centre, loose.error / loose.lower / 2)
    assert loose.lower < tight.lower <= loose.lower + loose.error


def test_a_tolerance_out_of_reach_returns_the_best_with_its_bar(monkeypatch):
    monkeypatch.setattr("analytic.block.modulus.MAX_WORK", 1e9)
    result = block_modulus(SUGI, (1, 2), (0, 0), 1e-14)
    assert result.lower < WITH_PITH[0, 0] < result.lower + result.error


@pytest.mark.parametrize(
    ("size", "centre", "tolerance", "message"),
    [
        ((1, 0), (0, 0), 1e-3, "positive width and height"),
        ((1, np.nan), (0, 0), 1e-3, "positive width and height"),
        ((1, 1e4), (0, 0), 1e-3, "within 100 : 1"),
        ((1, 2), (np.inf, 0), 1e-3, "finite x and y"),
        ((1, 2), (0, 0), 0, "positive fraction"),
    ],
)
def test_bad_input_is_refused(size, centre, tolerance, message):
    with pytest.raises(ValueError, match=message):
        block_modulus(SUGI, size, centre, tolerance)


def test_every_handbook_species_meets_the_tolerance(public_data):
    with (public_data / "wood_handbook.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["nu_RT"]]
    assert rows
    for row in rows:
        E_1, E_2, G_12, nu_12 = (
            float(row[key]) for key in ("ER_EL", "ET_EL", "GRT_EL", "nu_RT")
        )
        wood = Constants(E_1=E_1, E_2=E_2, G_12=G_12, nu_12=nu_12)
        result = block_modulus(wood, (1, 2), (1, 1), 1e-4)
        assert result.error <= 1e-4 * result.lower, row["species"]
