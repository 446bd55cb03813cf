import math

import mpmath
import numpy as np
import pytest

from analytic import Constants, disk_stress
from analytic.disk import COMPONENTS
from analytic.disk_field import disk_field
from analytic.higuchi import Series, smallest_exponent


def material(E_1, E_2, G_12, nu_12, **more):
    return Constants(E_1=E_1, E_2=E_2, G_12=G_12, nu_12=nu_12, **more)


SUGI = material(60, 30, 1.5, 0.9, plane="strain", E_3=750, nu_31=0.4, nu_32=0.6)
ISOTROPIC = Constants.isotropic(1, 0.3)
MATERIALS = {
    "sugi": SUGI,
    "complex roots": material(2, 1, 5, 0.4),
    "equal roots at m = 2": material(1, 1, 1, 0),
    "nu = 0": material(60, 30, 1.5, 0),
    "E_T above E_R": material(1, 9, 0.2, 0.1),
    "soft in shear": material(1000, 500, 1, 0.4),
    "soft around": material(1e4, 1, 2, 0.3),
    "nearly isotropic": material(2.6, 2.6, 1.000000001, 0.3),
    "isotropic": ISOTROPIC,
}
every_material = pytest.mark.parametrize("wood", MATERIALS.values(), ids=MATERIALS)


def floats(stress):
    return np.array([stress.estimate(name).value for name in COMPONENTS])


def okusa_26(x, y, *, corrected):
    """σ_y of Sugi by the paper's own formulas, which come from displacements."""
    c11, c22, c12, c66 = map(float, SUGI.compliance())
    c0, n = c11 * c22 - c12**2, np.arange(1, 400)
    S, S1, S2 = (c66 + 2 * c12) / c22, c11 * c66 / c0, c12 * c66 / c0
    mu0 = math.sqrt(c11 / c22)
    nu0 = c11 / c12 * (mu0 * c12 / c11 - 1) / (mu0 * c22 / c12 - 1)
    f = 1 + c11 / c22 + 4 * n**2 * S
    g = np.sqrt(f**2 - 4 * (4 * n**2 - 1.0) ** 2 * c11 / c22)
    roots = np.sqrt([(f + g) / 2, (f - g) / 2])
    alpha = (roots * (1 - S2) + 1 + S1) / (roots**2 - 1 - 4 * n**2 * S1)
    a, b = 1 + alpha * (1 - roots)
    A, B = 1 + 4 * n**2 * alpha - roots * c22 / c12
    C, D = 1 + 4 * n**2 * alpha - roots * c12 / c11
    E = (A * b - B * a if corrected else A * b) * (-1.0) ** n
    rho, theta = math.hypot(x, y), math.atan2(y, x)
    (fast, slow), mean = rho ** (roots - 1), rho ** (mu0 - 1)
    cos, sin = np.cos(2 * n * theta), np.sin(2 * n * theta)
    factor, sign = (1, -1) if corrected else (c11 / c12, 1)
    radial = -2 * factor * (A * b * fast - B * a * slow) / E @ cos - mean
    hoop = 2 * c11 / c12 * (C * b * fast - D * a * slow) / E @ cos + nu0 * mean
    shear = 4 * sign * n * a * b * (fast - slow) / (S2 * E) @ sin
    return (radial * y**2 + hoop * x**2 + 2 * shear * x * y) / rho**2 / math.pi


def test_equation_26_as_printed_gives_tension_between_the_forces():
    assert okusa_26(0, 0.1, corrected=False) == pytest.approx(216.09, abs=0.005)
    assert disk_stress(SUGI, (0, 0.1)).values["sigma_y"] < 0


@pytest.mark.parametrize("x", [0, 0.1, 0.3, 0.8])
def test_equation_26_corrected_is_our_series(x):
    ours = disk_stress(SUGI, (x, 0.1)).estimate("sigma_y").value
    assert ours == pytest.approx(okusa_26(x, 0.1, corrected=True), rel=1e-10)


def test_the_isotropic_disk_gives_the_value_that_okusa_prints():
    value, _ = disk_stress(ISOTROPIC, (0, 0.1)).estimate("sigma_y")
    assert value == pytest.approx(-0.9678, abs=5e-5)


def test_the_materials_cover_every_kind_of_root():
    def gap(name):
        return Series.of(MATERIALS[name]).rates(np.array(2.0)).gap_squared

    assert gap("complex roots") < 0 == gap("equal roots at m = 2") < gap("sugi")


@every_material
def test_the_resultant_across_a_section_is_the_force(wood):
    """The section is a half circle about the pith, and the x axis out to the rim."""
    radius, force, inner = 2.0, 3.0, 0.6
    s, weights = np.polynomial.legendre.leggauss(100)
    angle = np.pi / 4 * (s + 1)  # one of two like quarters
    normal = np.stack([np.cos(angle), np.sin(angle)], axis=-1)
    arc = disk_field(wood, inner * normal, radius=radius, force=force).stress
    through_arc = inner * np.pi / 2 * weights @ np.vecdot(arc[:, [2, 1]], normal)
    s, weights = np.polynomial.legendre.leggauss(16)
    x = inner + (radius - inner) * (s + 1) / 2
    axis = disk_field(wood, np.c_[x, 0 * x], radius=radius, force=force).stress
    through_axis = (radius - inner) * weights @ axis[:, 1]
    assert through_arc + through_axis == pytest.approx(-force, rel=1e-7)


@every_material
def test_the_field_is_in_equilibrium_and_compatible(wood):
    h, r, theta = 1e-4, 0.2, 0.7
    steps = h * np.array([-1, 0, 1])
    R, T = np.meshgrid(r + steps, theta + steps, indexing="ij")
    polar = [
        floats(disk_stress(wood, (a * math.cos(b), a * math.sin(b)), digits=14))[3:]
        for a, b in zip(R.flat, T.flat, strict=True)
    ]
    radial, hoop, shear = np.reshape(np.transpose(polar), (3, 3, 3))
    s11, s22, s12, s66 = map(float, wood.compliance())
    e_r, e_t, gamma = s11 * radial + s12 * hoop, s12 * radial + s22 * hoop, s66 * shear
    value, first, second = np.array([[0, h * h, 0], [-h / 2, 0, h / 2], [1, -2, 1]])

    def d(by_r, field, by_theta):
        return by_r @ field @ by_theta / h**4

    for terms in (
        [d(first, R * radial, value), d(value, shear, first), -hoop[1, 1]],
        [d(first, R * shear, value), d(value, hoop, first), shear[1, 1]],
        [
            d(value, e_r, second) - r * d(first, e_r, value),
            r * d(second, R * e_t, value),
            -d(first, R * gamma, first),
        ],
    ):
        assert abs(sum(terms)) < 1e-4 * np.abs(terms).sum()


@every_material
@pytest.mark.parametrize("at", [(0, 0.1), (-0.3, 0.2), (0.01, -0.5), (1e-9, 2e-9)])
def test_errors_hold_and_the_digits_are_reached(wood, at):
    exact = disk_stress(wood, at, digits=22)
    rough = disk_stress(wood, at, digits=5)
    largest = max(map(abs, exact.values.values()))
    for name, value in exact.values.items():
        assert abs(value - rough.values[name]) <= rough.error
        assert not value or rough.error <= 1e-5 * max(abs(value), 1e-6 * largest)
    for tolerance in (1e-3, 1e-15):
        field = disk_field(wood, at, tolerance=tolerance)
        assert np.abs(field.stress - floats(exact)[:3]).max() <= field.error
    assert field.error < 1e-7 * largest


def test_the_series_holds_at_99_percent_of_the_radius():
    exact, field = disk_stress(SUGI, (0, 0.99), digits=10), disk_field(SUGI, (0, 0.99))
    assert np.abs(field.stress - floats(exact)[:3]).max() <= field.error + exact.error
    assert exact.error < 1e-10 * abs(exact.values["sigma_x"])


def test_the_series_tends_to_the_closed_form():
    near = material(2.6, 2.6, 1.00000000000001, 0.3)
    series, closed = (disk_stress(m, (0.3, 0.8), digits=15) for m in (near, ISOTROPIC))
    assert series.terms > 0 == closed.terms
    assert floats(series) == pytest.approx(floats(closed), abs=1e-13)


def test_many_digits_leave_the_global_precision_alone():
    value = disk_stress(ISOTROPIC, (0, 0.1), digits=60).values["sigma_y"]
    assert mpmath.mp.dps == 15
    with mpmath.workdps(80):
        assert abs(-mpmath.mpf(301) / 99 / mpmath.pi - value) < 1e-60


@pytest.mark.parametrize("name", ["sugi", "complex roots"])
def test_stress_follows_the_smallest_exponent_toward_the_pith(name):
    wood = MATERIALS[name]
    near, nearer = disk_field(wood, [(1e-60, 0), (1e-61, 0)]).stress[:, 0]
    assert math.log10(near / nearer) + 1 == pytest.approx(smallest_exponent(wood))


def test_no_stress_is_made_up_at_the_pith_or_under_the_force():
    with pytest.raises(ValueError, match=r"unbounded at the pith.*r\^-0\.761"):
        disk_stress(SUGI, (0, 0)).estimate("sigma_y")
    assert "unbounded under the force" in disk_stress(ISOTROPIC, (0, -1)).note
    assert np.isnan(disk_field(SUGI, [(0, 0), (0, 1)]).stress).all()
    fading = disk_stress(material(1, 4, 1, 0.1), (0, 0))
    assert "zero at the pith" in fading.note
    assert not floats(fading).any()


@pytest.mark.parametrize(
    "wood", [ISOTROPIC, material(1, 1, 1, 0), material(1, 4, 0.5, 0)]
)
def test_finite_stress_at_the_pith_is_the_limit_and_has_no_polar_parts(wood):
    centre, near = disk_stress(wood, (0, 0)), disk_stress(wood, (1e-20, 2e-20))
    assert "no direction" in centre.note
    assert list(map(float, centre.values.values())) == pytest.approx(floats(near)[:3])


@pytest.mark.parametrize(
    ("at", "options", "cause"),
    [
        ((1, 0.1), {}, "outside the disk"),
        ((0.99999, 0), {}, "further in"),
        ((0.6, 0.8), {}, "on the rim"),
        ((0, 0.1), {"radius": 0}, "radius must be positive"),
        ((0, 0.1), {"force": math.nan}, "force must be a number"),
    ],
)
@pytest.mark.parametrize("path", [disk_stress, disk_field])
def test_bad_input_is_refused(path, at, options, cause):
    with pytest.raises(ValueError, match=cause):
        path(SUGI, at, **options)
