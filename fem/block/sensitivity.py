"""How a modulus answers to each elastic constant, from one solution.

The displacements make the energy U least, so their own change drops out of dU. With
the supports' movement fixed, and E′ in proportion to U,

    d ln E′ / d ln c = −∫ σ·(dS / d ln c) σ dV / ∫ σ·Sσ dV,

    σ·Sσ = (σ1² − 2 nu_12 σ1 σ2) / E_1 + σ2² / E_2 + τ² / G_12 − σ3² / E_3,

where σ3 = nu_31 σ1 + nu_32 σ2 in plane strain, and 0 in plane stress.
"""

import numpy as np

from fem.materials.constants import Isotropic, Wood
from fem.materials.rotation import stress_in_frame
from fem.plane.solution import PlaneSolution

WOOD_AXES = str.maketrans("123", "RTL")


def sensitivities(solution: PlaneSolution) -> dict[str, float]:
    """d ln U / d ln c by the name of c, for one material that only supports move."""
    (section,), plane = solution.problem.sections, solution.problem.plane
    material, c = section.material, section.material.in_plane(plane)
    at = solution.samples()
    first, second, shear = stress_in_frame(at.stress, section.grain(at.points)).T
    coupling = 2 * c.nu_12 * first * second / c.E_1
    densities = {
        "E_1": first**2 / c.E_1 - coupling,
        "E_2": second**2 / c.E_2,
        "G_12": shear**2 / c.G_12,
        "nu_12": coupling,
    }
    if plane == "strain":
        parts = np.array([c.nu_31, c.nu_32])[:, None] * [first, second]
        third = parts.sum(axis=0)
        densities["E_3"] = -(third**2) / c.E_3
        densities["nu_31"], densities["nu_32"] = 2 * parts * third / c.E_3
    whole = np.einsum("n,ni,nij,nj->", at.volume, at.stress, at.compliance, at.stress)
    shares = {name: float(at.volume @ part / whole) for name, part in densities.items()}

    if isinstance(material, Isotropic):
        ratios = sum(share for name, share in shares.items() if name.startswith("nu"))
        through_shear = shares["G_12"] * material.nu / (1 + material.nu)
        return {"E": sum(shares.values()) - ratios, "nu": ratios - through_shear}
    if isinstance(material, Wood):
        return {name.translate(WOOD_AXES): share for name, share in shares.items()}
    return shares
