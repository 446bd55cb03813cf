"""Okusa's Fig. 6: σ_y along a section of the disk, exact and from his elements."""

from dataclasses import dataclass

import numpy as np

from analytic.disk_field import disk_field
from fem import solve_plane
from fem.arrays import Floats
from verification.cases.disks import HEIGHT, Disk

STATIONS = np.linspace(0, 0.9, 19)
NEAR_PITH = 0.2
"""The paper finds poor agreement for x below this."""


@dataclass(frozen=True, eq=False)
class Computed:
    """σ_y at STATIONS on one mesh, and its distance from the exact value."""

    mesh: str
    stress: Floats
    error: Floats


@dataclass(frozen=True, eq=False)
class DiskSection:
    name: str
    x: Floats
    exact: Floats
    meshes: tuple[Computed, ...]


def disk_section(case: Disk) -> DiskSection:
    """On a plain mesh about as coarse as the paper's, and on the case's finest."""

    def along(x: Floats) -> Floats:
        return np.column_stack([x, np.full_like(x, HEIGHT)])

    def exact(x: Floats) -> Floats:
        return disk_field(case.constants, along(x)).stress[:, 1]

    meshes = {"uniform": case.uniform_mesh(2), "graded": case.mesh(case.divisions[-1])}
    computed = []
    for kind, mesh in meshes.items():
        solution = solve_plane(case.problem, mesh, case.methods[0])
        stress = solution.stress(along(STATIONS))[:, 1]
        name = f"{solution.mesh.cell_count} {kind} cells"
        computed.append(Computed(name, stress, np.abs(stress - exact(STATIONS))))
    x = STATIONS[-1] * np.linspace(0, 1, 121) ** 2
    return DiskSection(case.name, x, exact(x), tuple(computed))
