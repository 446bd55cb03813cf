"""Reading a named quantity from a solution at a point."""

from collections.abc import Callable
from typing import Any

from fem.arrays import Point

FIELDS = {
    "displacement": ("u_x", "u_y"),
    "polar_displacement": ("u_r", "u_t"),
    "stress": ("sigma_x", "sigma_y", "tau_xy"),
    "polar_stress": ("sigma_r", "sigma_t", "tau_rt"),
    "moments": ("moment_x", "moment_y", "moment_xy"),
}
"""Each method of a solution, with the names of the components that it returns."""

_COMPONENTS = {
    name: (field, index)
    for field, names in FIELDS.items()
    for index, name in enumerate(names)
}


def probe(quantity: str, at: Point) -> Callable[[Any], float]:
    """The function that reads this quantity from a plane's or a plate's solution."""
    if quantity == "deflection":
        return lambda solution: float(solution.deflection(at))
    field, index = _COMPONENTS[quantity]
    return lambda solution: float(getattr(solution, field)(at)[index])
