"""Bending of thin rectangular plates with the grain at any angle."""

from fem.materials.layup import Layup
from fem.plate.grid import Grid, graded_grid
from fem.plate.methods import solve_plate
from fem.plate.problem import Plate, PlateForce, PlateMoment
from fem.plate.solution import PlateSolution
from fem.plate.tolerance import PlateEstimate, solve_plate_to

__all__ = [
    "Grid",
    "Layup",
    "Plate",
    "PlateEstimate",
    "PlateForce",
    "PlateMoment",
    "PlateSolution",
    "graded_grid",
    "solve_plate",
    "solve_plate_to",
]
