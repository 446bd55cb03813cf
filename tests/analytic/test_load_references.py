import math

import numpy as np
import pytest
from scipy.integrate import quad

from analytic import Constants, block_modulus
from analytic.drying import DryingBoard, DryingDisk
from analytic.punch import punch_stiffness

SUGI = Constants(E_1=60, E_2=30, G_12=1.5, nu_12=0.9)
HARDWOOD = Constants(E_1=60, E_2=40, G_12=12, nu_12=0.7)


def test_glue_changes_nothing_without_poissons_ratio():
    material = Constants.isotropic(7, 0)
    bound = block_modulus(material, (2, 1), (0.2, 0.1), load="tension", at=(0.01, 0.02))
    assert bound.lower == pytest.approx(7, rel=1e-6)
    assert bound.sigma_y.value == pytest.approx(1, rel=1e-4)


def test_a_tall_block_shears_like_a_guided_beam():
    bound = block_modulus(
        Constants.isotropic(1, 0), (1, 20), (0, 50), 1e-3, load="shear"
    )
    assert bound.lower == pytest.approx(1 / (20**2 + 1.2 * 2), rel=1e-3)


@pytest.mark.parametrize("options", [{"load": "twist"}, {"at": (0, 0)}])
def test_an_unknown_load_or_a_point_outside_is_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        block_modulus(SUGI, (1, 1), (0, 2), **options)


@pytest.mark.parametrize("material", [HARDWOOD, Constants.isotropic(60, 0.3)])
def test_more_width_on_a_wide_punch_adds_uniaxial_stiffness(material):
    narrow, wide = (punch_stiffness(material, width, 1) for width in (10, 12))
    assert wide.value - narrow.value == pytest.approx(2 * 60, rel=1e-4)


def test_a_narrow_punch_sinks_like_one_on_a_half_plane():
    material = Constants.isotropic(3, 0.2)
    first, second = (1 / punch_stiffness(material, 1, h).value for h in (10, 20))
    assert second - first == pytest.approx(2 * math.log(2) / (math.pi * 3), rel=2e-3)


def test_the_board_has_its_free_strains_and_no_shear():
    board = DryingBoard(strain=(-0.02, -0.05), centre=(-3, 0))
    at, axes = np.array([-4, -3]), np.array([[-0.8, -0.6], [0.6, -0.8]])
    ahead, behind = (board.displacement(at + step * axes) for step in (1e-5, -1e-5))
    slopes = (ahead - behind) @ axes.T / 2e-5
    assert (slopes + slopes.T) / 2 == pytest.approx(np.diag([-0.02, -0.05]), abs=1e-9)


@pytest.mark.parametrize("material", [SUGI, Constants.isotropic(60, 0.3)])
def test_the_disk_is_in_equilibrium_and_obeys_hookes_law(material):
    disk = DryingDisk(constants=material, strain=(-0.02, -0.05), radius=2)
    s11, s22, s12, _ = map(float, material.compliance())
    r = 0.7 + np.array([-1e-5, 0, 1e-5])
    radial, hoop = disk.polar_stress(r)
    assert np.gradient(r * radial, r)[1] == pytest.approx(hoop[1])
    assert np.gradient(disk.radial_displacement(r), r)[1] == pytest.approx(
        s11 * radial[1] + s12 * hoop[1] - 0.02
    )
    assert disk.polar_stress(2)[0] == 0

    def in_ring(r):
        a, b = disk.polar_stress(r)
        return math.pi * r * (s11 * a**2 + 2 * s12 * a * b + s22 * b**2)

    assert disk.strain_energy == pytest.approx(quad(in_ring, 0, 2)[0])
