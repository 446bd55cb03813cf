"""An isotropic disk squeezed by two opposite forces on the y axis, in closed form.

Each force sends Flamant's radial stress −2P cos φ / πs into the disk, where s is the
distance from the force and φ the angle from its line. On the rim the two add up to a
uniform pressure P / πR, which a uniform tension removes. The σ_y of this is Okusa's
eq. 25. The elastic constants do not enter.
"""

from typing import Any


def unit_stress(x: Any, y: Any) -> tuple[Any, Any, Any]:
    """(σ_x, σ_y, τ_xy) in units of P / πR, at (x, y) in units of R.

    The form is rational, so it takes arrays, and is exact for fractions.
    """
    below, above = 1 + y, 1 - y
    lower, upper = 2 / (x**2 + below**2) ** 2, 2 / (x**2 + above**2) ** 2
    return (
        1 - x**2 * (below * lower + above * upper),
        1 - below**3 * lower - above**3 * upper,
        x * (above**2 * upper - below**2 * lower),
    )
