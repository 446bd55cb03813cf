import math
from dataclasses import replace

import numpy as np
import pytest

from analytic import Constants, Force, Plate, Pressure, bend

UNIT = Constants.isotropic(12 * (1 - 0.3**2), 0.3)
PL60 = Constants(E_1=126.6, E_2=21.6, G_12=5.49, nu_12=0.0957)
ROOTS = {
    "complex": PL60,
    "equal": UNIT,
    "real": Constants(E_1=3, E_2=1, G_12=9, nu_12=0.2),
}
every_root = pytest.mark.parametrize("wood", ROOTS.values(), ids=ROOTS)


def plate(constants=UNIT, edges="SFSF", length=1, width=1, **more):
    more.setdefault("thickness", 1)
    return Plate(constants=constants, edges=edges, length=length, width=width, **more)


def plywood(angle):
    """Tsujino's first specimen. Under Force(1) it deflects in his 0.001 cm."""
    return plate(PL60, length=40, width=44, thickness=0.625, angle=angle)


def assert_agree(one, other):
    pairs = [(one.deflection, other.deflection)]
    if one.moments and other.moments:
        pairs += zip(one.moments, other.moments, strict=True)
    for a, b in pairs:
        assert abs(a.value - b.value) <= a.error + b.error


@pytest.mark.parametrize(
    ("edges", "load", "published", "method"),
    [
        ("SSSS", Pressure(1), 0.004062353, "Navier"),
        ("SSSS", Force(1), 0.011600840, "Navier"),
        ("SFSF", Pressure(1), 0.013093681, "Lévy"),
        ("FSFS", Force(1), 0.023215132, "Lévy"),
        ("CCCC", Pressure(1), 0.001265319, "Ritz"),
    ],
)
def test_square_plates(edges, load, published, method):
    result = bend(plate(edges=edges), load)
    assert method in result.method
    assert abs(result.deflection.value - published) <= result.deflection.error + 5e-10
    assert result.within(1e-6 if method == "Ritz" else 1e-9)


@pytest.mark.parametrize(
    ("angle", "at", "spline"),
    [
        (0, None, 21.425246),
        (45, None, 45.393364),
        (75, None, 74.751600),
        (-30, (10, 11), 23.787389),
    ],
)
def test_plywood_at_any_angle_agrees_with_a_spline_solution(angle, at, spline):
    result = bend(plywood(angle), Force(1, at))
    assert result.deflection.value == pytest.approx(spline, rel=1e-6)
    assert result.within(1e-6)


@every_root
@pytest.mark.parametrize("width", [0.2, 1.3])
@pytest.mark.parametrize("load", [Pressure(-2), Force(3, (0.3, 0.15))])
@pytest.mark.parametrize("at", [None, (0.8, 0.15), (0.6, 0.05), (0, 0.1)])
def test_levy_and_navier_agree_within_their_errors(wood, width, load, at):
    body = plate(wood, "SSSS", width=width)
    levy, navier = (bend(body, load, at, method=m) for m in ("levy", "navier"))
    assert_agree(levy, navier)
    assert levy.within(1e-9)
    assert navier.within(1e-8)


@every_root
@pytest.mark.parametrize(
    ("edges", "load", "at"),
    [
        ("SFSF", Force(1, (0.4, 0)), None),
        ("SFSC", Force(2, (0.3, 0.2)), (0.7, 0.7)),
        ("CSFS", Pressure(2), (0, 0.3)),
        ("SSSF", Pressure(1), (0.2, 0.5)),
    ],
)
def test_levy_and_ritz_agree_within_their_errors(wood, edges, load, at):
    body = plate(wood, edges, width=0.7, angle=90)
    ritz = bend(body, load, at, method="ritz", tolerance=1e-4)
    assert_agree(bend(body, load, at, method="levy"), ritz)
    assert ritz.within(1e-4)


@pytest.mark.parametrize("method", ["levy", "navier"])
@pytest.mark.parametrize("offset", [0, 1e-7, 1e-5, 1e-3])
def test_the_error_of_a_series_holds_next_to_the_force(method, offset):
    """Against the plain sum of the endless strip, which this plate is to 1e-20."""
    body, m = plate(edges="SSSS", width=32), np.arange(2e5, 0, -1) * np.pi
    x = 0.3 + offset
    exact = np.sum(np.sin(0.3 * m) * np.sin(x * m) / (2 * m**3))
    value, error = bend(
        body, Force(1, (0.3, 16)), (x, 16), method=method, tolerance=1e-5
    ).deflection
    assert abs(value - exact) <= error + 1 / (4 * np.pi * m[0] ** 2)
    assert method == "navier" or error <= 1e-5 * exact  # Navier runs out of terms


@every_root
@pytest.mark.parametrize("width", [1e-3, 1e3])
def test_slender_plates_bend_as_beams_and_wide_ones_as_cylinders(wood, width):
    body = plate(wood, width=width)
    beam = wood.E_1 / 12 if width < 1 else body.rigidity()[0, 0]
    result = bend(body, Pressure(1))
    assert result.deflection.value == pytest.approx(5 / 384 / beam, rel=10 * 1e-3**2)
    assert result.moments[0].value == pytest.approx(1 / 8, rel=10 * 1e-3**2)
    assert result.within(1e-7)


def test_a_plate_too_slender_for_navier_goes_to_levy():
    result = bend(plate(edges="SSSS", length=5000), Pressure(1))
    assert result.deflection.value == pytest.approx(5 / 384, rel=1e-9)


def test_three_point_supports_and_a_corner_force_give_pure_twist():
    """M_xy = −P / 2 all over, so the complementary energy gives the deflection."""
    corners = ((0, 0), (2, 0), (0, 1))
    body = plate(PL60, "FFFF", length=2, angle=25, point_supports=corners)
    tip = bend(body, Force(1, (2, 1)))
    exact = 2 * np.linalg.inv(body.rigidity())[2, 2] / 4
    assert abs(tip.deflection.value - exact) <= tip.deflection.error < 1e-9 * exact
    moments = bend(body, Force(1, (2, 1)), (0.5, 0.5)).moments
    for moment, expected in zip(moments, (0, 0, -0.5), strict=True):
        assert abs(moment.value - expected) <= moment.error < 1e-4


@pytest.mark.parametrize("edges", ["SSSS", "CFFF", "SCFS"])
def test_the_ritz_error_holds_with_singular_corners(edges):
    solid = Constants(E_1=110, E_2=5, G_12=7, nu_12=0.4)
    body = plate(solid, edges, angle=45)
    rough, fine = (bend(body, Pressure(1), tolerance=t) for t in (1e-2, 3e-5))
    assert fine.deflection.error < rough.deflection.error / 3
    assert abs(rough.deflection.value - fine.deflection.value) < rough.deflection.error


def test_grain_at_a_positive_angle_is_stiffest_counter_clockwise_from_x():
    c, s = math.cos(math.radians(30)), math.sin(math.radians(30))
    bent_along_grain = np.array([c * c, s * s, 2 * c * s])
    energy = bent_along_grain @ plywood(30).rigidity() @ bent_along_grain
    assert energy == pytest.approx(plywood(0).rigidity()[0, 0])


@pytest.mark.parametrize("method", ["navier", "levy", "ritz"])
def test_no_moment_is_given_under_a_force_and_a_support_does_not_move(method):
    body, options = plate(edges="SSSS"), {"method": method, "tolerance": 1e-3}
    assert bend(body, Force(1), **options).moments is None
    assert bend(body, Force(1), (1, 0.3), **options).deflection == (0, 0)
    assert bend(body, Force(1, (1, 0.3)), (0.5, 0.5), **options).deflection == (0, 0)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"edges": "FFFF"}, "move freely"),
        ({"edges": "SFFF"}, "turn about"),
        ({"edges": "SFFF", "point_supports": ((0, 0.5),)}, "turn about"),
        ({"edges": "SFS"}, "four letters"),
        ({"point_supports": ((2, 0),)}, "off the plate"),
        ({"thickness": -1}, "thickness must be positive"),
        ({"length": 1e6}, "Check their units"),
    ],
)
def test_a_bad_plate_is_refused(change, cause):
    with pytest.raises(ValueError, match=cause):
        replace(plate(), **change)


@pytest.mark.parametrize("method", ["navier", "levy"])
def test_a_series_refuses_slanting_grain(method):
    with pytest.raises(ValueError, match="grain along an edge"):
        bend(plate(PL60, "SSSS", angle=10), Force(1), method=method)
