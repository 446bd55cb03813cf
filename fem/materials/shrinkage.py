"""The free strains of a library wood when its moisture content changes."""

import math

from fem.errors import ModelError
from fem.materials.library import NamedMaterial, library

FIBRE_SATURATION = 30.0
"""The moisture content in per cent below which wood shrinks, taken for all species."""


def free_strain(
    wood: NamedMaterial, moisture: tuple[float, float]
) -> tuple[float, float]:
    """Radial and tangential, from one moisture content to another, in per cent.

    Below fibre saturation a green length of 1 becomes 1 − S (1 − moisture / 30), where
    S is the shrinkage from green to oven-dry. Strain is measured on the first length.
    """
    if wood.shrinkage is None:
        known = ", ".join(entry.name for entry in library() if entry.shrinkage)
        raise ModelError(
            f"There are no shrinkage data for {wood.name}. Type its radial and "
            f"tangential free strains instead, or choose from {known}."
        )
    if len(moisture) != 2 or not all(0 <= content < math.inf for content in moisture):
        raise ModelError(
            "The moisture takes two contents in per cent, before and after, such as 20 "
            f"and 12, but it is {moisture}."
        )
    if 0 < max(moisture) < 1:
        raise ModelError(
            f"Moisture contents are in per cent, but these are {moisture}. For 12 % "
            "write 12."
        )
    before, after = (max(0, 1 - content / FIBRE_SATURATION) for content in moisture)
    radial, tangential = (
        S * (before - after) / (1 - S * before) for S in wood.shrinkage
    )
    return radial, tangential
