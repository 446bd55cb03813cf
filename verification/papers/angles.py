"""Deflection against the grain's angle, which Tsujino derives but does not compute."""

import numpy as np

from fem.arrays import Floats
from fem.plate import solve_plate_to
from verification.cases.plywood import OffAxis

ANGLES = range(0, 91, 5)
TOLERANCE = 1e-3


def deflections() -> tuple[Floats, Floats]:
    """At the centre of the off-axis cases' plate, at ANGLES; and their errors."""
    cases = map(OffAxis, ANGLES)
    found = [solve_plate_to(case.problem, case.at, TOLERANCE) for case in cases]
    return np.array([f.value for f in found]), np.array([f.error for f in found])
