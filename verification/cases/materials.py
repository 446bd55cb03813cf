"""The papers' materials in the papers' own units, so that printed values compare."""

from fem.materials.constants import Orthotropic, Wood
from fem.materials.library import KGF, look_up

SUGI = Wood(E_R=60, E_T=30, G_RT=1.5, nu_RT=0.9, E_L=750, nu_LR=0.4, nu_LT=0.6)
"""In kgf/mm²."""


def plywood(name: str) -> tuple[Orthotropic, float]:
    """The library's constants in kgf/cm², and the thickness in cm."""
    entry = look_up(name)
    c, factor = entry.material.in_plate(), 100 / KGF
    assert entry.thickness is not None
    constants = Orthotropic(
        E_1=c.E_1 * factor, E_2=c.E_2 * factor, G_12=c.G_12 * factor, nu_12=c.nu_12
    )
    return constants, entry.thickness / 10
