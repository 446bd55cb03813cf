"""Two plane benchmarks whose references are published numbers."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from fem import (
    Isotropic,
    Mesh,
    PlaneProblem,
    Section,
    Support,
    Traction,
    rectangle_mesh,
    ring_mesh,
)
from fem.elements.quadrilateral import Q4
from verification.cases.case import Check, Family, PlaneCase, Reference, degree
from verification.cases.norms import smooth_gate
from verification.convergence import Gate
from verification.convergence.gate import ORDER_SLACK
from verification.quantities import probe


class EllipticMembrane(PlaneCase):
    name, title = "le1", "NAFEMS LE1, the elliptic membrane"
    methods = ("q8", "t6")
    divisions = (4, 8, 16, 32)
    length = 1.25
    inner, outer = (2.0, 1.0), (3.25, 2.75)

    @cached_property
    def problem(self) -> PlaneProblem:
        return PlaneProblem(
            plane="stress",
            sections=[Section(Isotropic(E=210_000, nu=0.3), thickness=0.1)],
            supports=[Support("start", u_y=0), Support("end", u_x=0)],
            loads=[Traction("outer", normal=10)],
        )

    def mesh(self, divisions: int) -> Mesh:
        ring = ring_mesh(1, 2, (divisions, divisions), sector=(0, 90))
        r = np.linalg.norm(ring.points, axis=1, keepdims=True)
        semi_axes = (2 - r) * self.inner + (r - 1) * self.outer
        return replace(ring, points=semi_axes * ring.points / r)

    def checks(self, method: str) -> list[Check]:
        # Stress falls like r⁻⁴ at most, from where the radius of curvature is b² / a.
        kh, p, at = 4 * self.finest / 0.5, degree(method), (2.0, 0.0)
        published = Reference(92.7, "NAFEMS, The Standard NAFEMS Benchmarks, LE1", 0.05)
        stress = Gate(
            tolerance=0.01,
            reason="The usual 1 % for this benchmark. Three published digits cannot "
            "show an order, so that is gated on the energy.",
        )
        energy = smooth_gate(kh, 2 * p, "The energy of a smooth field")
        return [
            Check("sigma_y", probe("sigma_y", at), published, stress, at=at),
            Check("strain_energy", lambda s: s.strain_energy, None, energy),
        ]


class Cook(PlaneCase):
    name, title = "cook", "Cook's membrane"
    methods = ("q8", "t6")
    divisions = (8, 16, 32)
    length = 48.0
    corners = np.array([(0, 0), (48, 44), (48, 60), (0, 44)])
    poisson = 1 / 3

    @cached_property
    def problem(self) -> PlaneProblem:
        return PlaneProblem(
            plane="stress",
            sections=[Section(Isotropic(E=1, nu=self.poisson))],
            supports=[Support("left", u_x=0, u_y=0)],
            loads=[Traction("right", vector=(0, 1 / 16))],
        )

    def mesh(self, divisions: int) -> Mesh:
        square = rectangle_mesh((2, 2), divisions, origin=(-1, -1))
        return replace(square, points=Q4.values(square.points) @ self.corners)

    def checks(self, method: str) -> list[Check]:
        at, order = (48.0, 52.0), 2 * self._corner_exponent()
        published = Reference(23.96, "Cook (1974), as usually quoted", 0.01)
        gate = Gate(
            tolerance=self.divisions[-1] ** -order,
            order=((1 - ORDER_SLACK) * order, 2),
            reason=f"The blunt clamped corner leaves an error within n^−{order:.2f} on "
            "n cells across. The jumps of shear at the tip add one of order 2.",
        )
        return [
            Check("u_y", probe("u_y", at), published, replace(gate, order=None), at=at),
            Check("strain_energy", lambda s: s.strain_energy, None, gate),
        ]

    def _corner_exponent(self) -> float:
        """Williams's λ in u ~ r^λ for a wedge of angle α, clamped on one side only.

        κ sin² λα + λ² sin² α = (κ + 1)² / 4, with κ = (3 − nu) / (1 + nu).
        """
        alpha = math.pi / 2 + math.atan(16 / 48)
        kappa = (3 - self.poisson) / (1 + self.poisson)

        def excess(power: float) -> float:
            wedge = (
                kappa * math.sin(power * alpha) ** 2 + (power * math.sin(alpha)) ** 2
            )
            return wedge - (kappa + 1) ** 2 / 4

        return float(brentq(excess, 0.1, 0.9))


FAMILY = Family("benchmark", "Published benchmarks", [EllipticMembrane(), Cook()])
