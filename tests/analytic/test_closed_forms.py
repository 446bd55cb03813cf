"""The ring, the hole and the cantilever.

Each displacement is written out again in sympy. It must need no body force, give the
stresses, and meet the boundary conditions, which together leave only one solution.
"""

import numpy as np
import pytest
import sympy

from analytic import Cantilever, Constants, Hole, Ring, plane_solution

SUGI = {"E_1": 60, "E_2": 30, "G_12": 1.5, "nu_12": 0.9}
STRAIN = {"plane": "strain", "E_3": 750, "nu_31": 0.4, "nu_32": 0.6}
ISOTROPIC = [Constants.isotropic(3, 0.3), Constants.isotropic(3, 0.3, "strain")]
WOODS = [Constants(**SUGI), Constants(**SUGI, **STRAIN), *ISOTROPIC]
POINTS = np.array([[[1.1, 0.3], [-0.9, 0.8]], [[0.2, -1.7], [1.9, 0.4]]])
CIRCLE = np.array([[np.cos(t), np.sin(t)] for t in np.linspace(-3, 3, 7)])
x, y = sympy.symbols("x y")


def check(solution, displacement, **grain):
    derived = plane_solution(displacement, solution.constants, **grain)
    scale = np.abs(solution.stress(POINTS)).max()
    assert np.abs(derived.body_force(POINTS)).max() < 1e-11 * scale
    assert (
        np.abs(derived.stress(POINTS) - solution.stress(POINTS)).max() < 1e-12 * scale
    )
    for point in POINTS.reshape(-1, 2):
        at = {x: sympy.Rational(point[0]), y: sympy.Rational(point[1])}
        exact = [u.subs(at).evalf(30) for u in displacement]
        error = max(abs(exact - solution.displacement(point)))
        assert error <= solution.round_off(point).displacement < 1e-11 * scale
    return derived


@pytest.mark.parametrize("wood", [*WOODS, Constants(E_1=1, E_2=9, G_12=1, nu_12=0)])
def test_ring(wood):
    ring = Ring(
        constants=wood,
        inner_radius=1,
        outer_radius=2,
        inner_pressure=3,
        outer_pressure=-1,
    )
    s11, s22, s12, _ = map(sympy.Rational, wood.compliance())
    k = sympy.sqrt(s11 / s22).evalf(40)
    A, B = sympy.Matrix([[1, 1], [2 ** (k - 1), 2 ** (-k - 1)]]).solve(
        sympy.Matrix([-3, 1])
    )
    r2 = x**2 + y**2
    hoop = A * (s12 + k * s22) * r2 ** ((k - 1) / 2)
    hoop += B * (s12 - k * s22) * r2 ** (-(k + 1) / 2)
    derived = check(ring, (x * hoop, y * hoop), pith=(0, 0))
    assert derived.traction(CIRCLE, -CIRCLE) == pytest.approx(3 * CIRCLE, abs=1e-12)
    assert derived.traction(2 * CIRCLE, CIRCLE) == pytest.approx(CIRCLE, abs=1e-12)


@pytest.mark.parametrize("wood", ISOTROPIC)
def test_hole(wood):
    """In the Cartesian form with Kolosov's constant."""
    nu, r2 = sympy.Rational(3, 10), x**2 + y**2
    kappa = (3 - nu) / (1 + nu) if wood.plane == "stress" else 3 - 4 * nu
    scale, fade = 2 / (8 * 3 / (2 + 2 * nu)), 2 * (r2 - 1) / r2**3
    u = (kappa + 1) * x * (1 + 2 / r2) + fade * (x**3 - 3 * x * y**2)
    v = y * (kappa - 3 + 2 * (1 - kappa) / r2) + fade * (3 * x**2 * y - y**3)
    hole = Hole(constants=wood, tension=2)
    derived = check(hole, (scale * u, scale * v))
    assert np.abs(derived.traction(CIRCLE, CIRCLE)).max() < 1e-13
    assert hole.stress([3e8, 1e8]) == pytest.approx([2, 0, 0], abs=1e-13)
    wider = Hole(constants=wood, tension=2, radius=5)
    assert wider.displacement(5 * POINTS) == pytest.approx(
        5 * hole.displacement(POINTS)
    )


@pytest.mark.parametrize("wood", WOODS)
def test_cantilever(wood):
    beam = Cantilever(constants=wood, length=5, depth=4, force=8, thickness=1.5)
    s11, _, s12, s66 = map(sympy.Rational, wood.compliance())
    u = sympy.integrate(s11 * (x - 5) * y, x) + (s66 + s12) * (4 * y - y**3) / 6
    slope = sympy.expand(s66 * (4 - y**2) / 2 - u.diff(y)).subs(y, 0)
    check(beam, (u, sympy.integrate(s12 * (x - 5) * y, y) + sympy.integrate(slope, x)))
    assert not beam.stress([[1, 2], [3, -2]])[:, 1:].any()
    end = beam.stress([[5, -2], [5, 0], [5, 2]])
    assert 1.5 * 4 * np.array([1, 4, 1]) / 6 @ end == pytest.approx([0, 0, 8])


def test_the_tip_deflection_is_timoshenkos():
    beam = Cantilever(constants=ISOTROPIC[0], length=10, depth=2)
    EI = 3 * 2**3 / 12
    expected = 10**3 / (3 * EI) + (4 + 5 * 0.3) * 2**2 * 10 / (24 * EI)
    assert beam.displacement([10, 0]) == pytest.approx([0, expected])


def test_the_round_off_of_a_thin_ring_holds():
    outer = 1 + 2**-30
    ring = Ring(
        constants=ISOTROPIC[0], inner_radius=1, outer_radius=outer, inner_pressure=1
    )
    b = sympy.Rational(outer)
    error = abs(ring.stress([1, 0])[1] - (b**2 + 1) / (b**2 - 1))
    assert error <= ring.round_off([1, 0]).stress < 1e-12 * 2**30


def test_bad_input_is_refused():
    with pytest.raises(ValueError, match="isotropic"):
        Hole(constants=WOODS[0])
    with pytest.raises(ValueError, match="less than the outer"):
        Ring(constants=WOODS[0], inner_radius=2, outer_radius=1)
    with pytest.raises(ValueError, match="centre"):
        Hole(constants=ISOTROPIC[0]).stress([0, 0])
    with pytest.raises(ValueError, match="shape"):
        Hole(constants=ISOTROPIC[0]).stress([1, 2, 3])
