import math

import numpy as np
import pytest
import sympy

from analytic import Constants, plane_solution, plate_solution

WOOD = Constants(E_1=60, E_2=30, G_12=1.5, nu_12=0.9)
POINTS = np.array([[[0.3, 0.2], [-0.9, 0.8]], [[0.2, -1.7], [1.9, 0.4]]])
x, y = sympy.symbols("x y")


def by(axis, field, h=1e-3):
    """The derivative by central differences of fourth order."""
    step = h * np.eye(2)[axis]
    weights = {-2: 1, -1: -8, 1: 8, 2: -1}
    return lambda p: sum(w * field(p + n * step) for n, w in weights.items()) / (12 * h)


def close(expected):
    return pytest.approx(expected, abs=1e-7 * np.abs(expected).max())


def wavy(x, y):
    return sympy.sin(2 * x) * sympy.exp(y / 2), sympy.cos(x * y) + 0.1 * x


@pytest.mark.parametrize("grain", [{"pith": (0.5, -0.4)}, {"angle": 25}, {}])
def test_plane_fields_agree_with_finite_differences(grain):
    made = plane_solution(wavy, WOOD, **grain)
    u_x, u_y = (by(axis, made.displacement)(POINTS) for axis in (0, 1))
    strain = np.stack([u_x[..., 0], u_y[..., 1], u_x[..., 1] + u_y[..., 0]], axis=-1)
    assert made.strain(POINTS) == close(strain)
    s_x, s_y = (by(axis, made.stress)(POINTS) for axis in (0, 1))
    assert made.body_force(POINTS) == close(-s_x[..., [0, 2]] - s_y[..., [2, 1]])


@pytest.mark.parametrize(
    "grain", [{"pith": (-2, -1)}, {"angle": math.degrees(math.atan(0.5))}]
)
def test_hookes_law_holds_in_the_axes_of_the_grain(grain):
    """At the origin, axis 1 points along (2, 1) in both cases."""
    made = plane_solution((x + 2 * y, 3 * y), WOOD, **grain)
    axes = np.array([[2, 1], [-1, 2]]) / math.sqrt(5)
    stress = axes @ made.stress([0, 0])[[[0, 2], [2, 1]],] @ axes.T
    strain = axes @ np.array([[1, 1], [1, 3]]) @ axes.T
    assert strain[0, 0] == pytest.approx((stress[0, 0] - 0.9 * stress[1, 1]) / 60)
    assert strain[1, 1] == pytest.approx(stress[1, 1] / 30 - 0.9 * stress[0, 0] / 60)
    assert 2 * strain[0, 1] == pytest.approx(stress[0, 1] / 1.5)


def test_plate_fields_agree_with_finite_differences():
    made = plate_solution(lambda x, y: sum(wavy(x, y)), WOOD, thickness=0.7, angle=25)
    slopes = np.stack([by(axis, made.deflection)(POINTS) for axis in (0, 1)], axis=-1)
    assert made.slopes(POINTS) == close(slopes)
    along, across = (by(axis, made.slopes)(POINTS) for axis in (0, 1))
    second = np.stack([along[..., 0], across[..., 1], 2 * along[..., 1]], axis=-1)
    assert made.twist(POINTS) == close(across[..., 0])
    assert made.curvatures(POINTS) == close(-second)
    M_xx, M_yy, M_xy = (
        by(i, by(j, made.moments))(POINTS) for i, j in ((0, 0), (1, 1), (0, 1))
    )
    assert made.pressure(POINTS) == close(
        -M_xx[..., 0] - M_yy[..., 1] - 2 * M_xy[..., 2]
    )


def test_a_strip_under_pressure_sags_with_a_positive_moment():
    unit = Constants.isotropic(12, 0)
    made = plate_solution((x - 2 * x**3 + x**4) / 24, unit, thickness=1)
    assert made.pressure(POINTS) == pytest.approx(np.ones((2, 2)))
    assert made.moments([0.5, 0]) == pytest.approx([1 / 8, 0, 0])


def test_constant_fields_take_the_shape_of_the_points_and_keep_their_digits():
    made = plane_solution((1 / 3, 0), WOOD)
    assert (made.displacement(POINTS)[..., 0] == 1 / 3).all()
    assert made.stress(POINTS).shape == (2, 2, 3)
    assert plate_solution(x, WOOD, thickness=1).deflection([2, 3]) == 2


@pytest.mark.parametrize(
    ("displacement", "options", "cause"),
    [
        (("x", "y"), {}, "not a str"),
        ((x * sympy.Symbol("a"), y), {}, "Give a value to a"),
        ((abs(x), y), {}, "kink"),
        (x, {}, "pair"),
        ((x, y), {"pith": (0, 0), "angle": 0}, "a pith .* or an angle"),
    ],
)
def test_a_bad_field_is_refused(displacement, options, cause):
    with pytest.raises(ValueError, match=cause):
        plane_solution(displacement, WOOD, **options)
