"""Okusa's Fig. 6: a long log between two opposite line forces, with P = R = 1."""

import math
from functools import cached_property

import numpy as np

from analytic import disk_stress
from analytic.disk_field import disk_field
from fem import (
    Focus,
    Isotropic,
    Mesh,
    PlaneProblem,
    PlaneSolution,
    PointForce,
    Section,
    Support,
    disk_mesh,
)
from fem.arrays import Point
from fem.materials.constants import Material
from verification.adapters import constants
from verification.cases.case import Check, Family, GradedCase, Reference, degree
from verification.cases.materials import SUGI
from verification.cases.norms import relative_norm
from verification.convergence import Gate
from verification.quantities import probe

HEIGHT = 0.1
STATIONS = (0.0, 0.1, 0.3, 0.8)
ACCURACY = 0.005
SAMPLES = 1000
# At one point the error depends on where in its cell the point falls, so it has no
# steady order. The mean square over many points has.
AT_A_POINT = Gate(
    tolerance=ACCURACY,
    reason="0.5 % is less than Fig. 6 can show. The order is gated on stress_error.",
)


class Disk(GradedCase):
    """The quarter x, y ≥ 0. The first mesh has 30 cells; the paper's has 34."""

    methods = ("polar-q8",)
    divisions = (1, 2, 3, 4, 6)
    length = 0.5

    def __init__(
        self, name: str, title: str, material: Material, printed: float | None = None
    ) -> None:
        self.name, self.title = f"disk-{name}", title
        self.material, self.printed = material, printed
        self.constants = constants(material, "strain")

    @cached_property
    def problem(self) -> PlaneProblem:
        return PlaneProblem(
            plane="strain",
            sections=[Section(self.material, pith=(0, 0))],
            supports=[Support("start", u_y=0), Support("end", u_x=0)],
            loads=[PointForce(at=(0, 1), force=(0, -0.5))],
        )

    def mesh(self, divisions: int) -> Mesh:
        # With stress like r^(λ − 1), a core of size s costs s^2λ. For Sugi λ = 0.24,
        # so to gain h² each halving of h needs three more layers.
        toward = [Focus((0, 0), 3 + round(3 * math.log2(divisions)))]
        if divisions > 1:
            toward += [Focus((x, HEIGHT), 1, 0.5) for x in STATIONS[:3]]
        return disk_mesh(1, (2, 6), sector=(0, 90), toward=toward, subdivide=divisions)

    def gated_divisions(self, element: str) -> tuple[int, ...]:
        # In wood the other elements settle to their order later: q8 shows 1.75 from 3
        # to 6 divisions, 1.88 from 4 to 8, and 1.92 from 6 to 12.
        settled = element in self.methods or isinstance(self.material, Isotropic)
        return self.divisions if settled else (1, 2, 4, 8)

    def uniform_mesh(self, divisions: int) -> Mesh:
        return disk_mesh(1, (2, 6), sector=(0, 90), subdivide=divisions)

    def checks(self, method: str) -> list[Check]:
        checks = [self._stress("sigma_y", (x, HEIGHT)) for x in STATIONS]
        checks += [self._stress(q, (0.1, HEIGHT)) for q in ("sigma_r", "tau_rt")]
        return [*checks, self._field_error(degree(method))]

    def _stress(self, quantity: str, at: Point) -> Check:
        exact = disk_stress(self.constants, at)
        reference = Reference(
            float(exact.values[quantity]), exact.source, float(exact.error)
        )
        printed = self.printed if at[0] == 0 else None
        return Check(
            quantity, probe(quantity, at), reference, AT_A_POINT, at=at, printed=printed
        )

    def _field_error(self, order: int) -> Check:
        # Steps of the golden ratio spread points evenly, in step with no mesh.
        count = np.arange(SAMPLES) + 0.5
        across = count * (math.sqrt(5) - 1) / 2 % 1
        points = np.column_stack([0.8 * count / SAMPLES, HEIGHT * (0.5 + across)])
        exact = disk_field(self.constants, points).stress
        gate = Gate(
            tolerance=ACCURACY,
            scale=1,
            order=order,
            reason=f"Stress has order {order} once the mesh is graded toward the pith.",
        )

        def error(solution: PlaneSolution) -> float:
            return relative_norm(solution.stress(points), exact, np.ones(SAMPLES))

        source = f"The exact stresses at {SAMPLES} points about the section"
        return Check("stress_error", error, Reference(0, source), gate)


FAMILY = Family(
    "disk",
    "Okusa's disks: stress on y = 0.1 R under two opposite forces",
    [
        Disk("isotropic", "Isotropic disk", Isotropic(E=60, nu=0.3), printed=-0.9678),
        Disk("sugi", "Sugi disk, against Higuchi's series", SUGI),
    ],
    typical="disk-sugi",
)
