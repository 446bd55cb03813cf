"""Why a quantity may be unbounded, as far as the model itself can tell."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from fem.arrays import Point
from fem.plate.corners import corner_exponents
from fem.plate.problem import Plate
from verification.quantities import FIELDS

# Up to SINGULAR, a stress like r^(λ−1) is called unbounded whatever the numbers say.
# Closer to 1 lie the slight kinks between curved cells, and the numbers decide.
SINGULAR, REGULAR = 0.95, 0.995
SAME_PLACE = 1e-9
"""As a share of the body's extent."""

STRESSES = (*FIELDS["stress"], *FIELDS["polar_stress"])
FURTHER = "Probe a point further away"
SPREAD = "Spread it over the real width of contact, or probe a point further away."


class Cause(NamedTuple):
    """A reason for these quantities to be unbounded at a point, or everywhere."""

    quantities: tuple[str, ...]
    at: Point | None
    text: str
    certain: bool = True
    """Otherwise it is the likely reason if the numbers drift."""


def likeliest(causes: Iterable[Cause], quantity: str) -> Cause | None:
    """The first that is certain, or else the first."""
    fitting = [cause for cause in causes if quantity in cause.quantities]
    return max(fitting, key=lambda cause: cause.certain, default=None)


def growth(exponent: float) -> str:
    return f"like r^{exponent - 1:.2f}"


def plate_causes(plate: Plate, points: list[Point]) -> Iterator[Cause]:
    """Moments grow like ln r at a force, and like 1/r at a couple."""
    moments = FIELDS["moments"]
    if any(any(couple.moment) for couple in plate.moments):
        text = "A moment at a point has unbounded energy. Give it as two forces."
        on_support = plate.on_support(np.array([m.at for m in plate.moments])).all()
        yield Cause(("strain_energy",), None, text, not on_support)

    def is_among(at: Point, places: Iterable[object]) -> bool:
        apart = np.abs(np.reshape([*places], (-1, 2)) - at).max(axis=1)
        return bool((apart <= SAME_PLACE * max(plate.size)).any())

    forces = [force.at for force in plate.forces if force.force]
    for at in points:
        in_corner = is_among(at, plate.corners)
        if is_among(at, (couple.at for couple in plate.moments)):
            yield Cause(moments, at, f"Moments are unbounded at a couple. {FURTHER}.")
        on_edge = plate.on_supported_edge(plate.inside(at))
        for what, places in (("force", forces), ("support", plate.supports)):
            if is_among(at, places) and not on_edge:
                text = f"Moments are unbounded at a point {what}. {FURTHER}."
                # A free corner carries a force by twisting alone.
                yield Cause(moments[:2], at, text, not in_corner)
                yield Cause(moments, at, text, False)
        if in_corner:
            corner = np.abs(plate.corners - at).max(axis=1).argmin()
            exponent = corner_exponents(plate)[corner]
            if exponent < REGULAR:
                text = f"Moments grow {growth(exponent)} toward this corner. {FURTHER}."
                yield Cause(moments, at, text, exponent < SINGULAR)
