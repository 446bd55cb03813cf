"""Handing the solver's materials to the references.

Only the constants as typed cross over. Each side forms its own matrices from them.
"""

from dataclasses import asdict

from analytic.constants import Constants
from fem.materials.constants import Material, Plane


def constants(material: Material, plane: Plane = "stress") -> Constants:
    """For a plane model."""
    return Constants(**asdict(material.in_plane(plane)), plane=plane)


def plate_constants(material: Material) -> Constants:
    """For a plate."""
    return Constants(**asdict(material.in_plate()))
