"""A thin rectangular plate with its supports and loads. It knows no element."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Bools, Floats, Point
from fem.errors import ModelError
from fem.materials.constants import Material
from fem.materials.layup import Layup
from fem.materials.rotation import rotate_stiffness

Field = Callable[[Floats], ArrayLike]
"""A function of an array of points (..., 2)."""

SIDES = ("left", "bottom", "right", "top")
MAX_POINT_SUPPORTS = 200
# A point this far outside, as a share of the side, is a rounded point of the edge.
ROUNDING = 1e-12


@dataclass(frozen=True)
class PlateForce:
    """A force across the plate, positive along the deflection."""

    at: Point
    force: float


@dataclass(frozen=True)
class PlateMoment:
    """A couple (m_x, m_y) that does the work m_x ∂w/∂x + m_y ∂w/∂y."""

    at: Point
    moment: tuple[float, float]


@dataclass(frozen=True)
class Plate:
    """A Kirchhoff plate on 0 ≤ x ≤ L, 0 ≤ y ≤ W.

    `angle` is that of the grain, in degrees, counter-clockwise from x. `edges` runs
    left, bottom, right, top: S (simply supported), C (clamped) or F (free).
    `edge_moments`, in the same order, are bending moments per length, sagging
    positive. `supports` are points at which the deflection is held. `prescribed`
    returns (w, w_x, w_y, w_xy), of shape (..., 4): every support then holds the
    plate to that field and not to zero. With a `layup`, `material` is that of its
    veneers, which are scaled to fill `thickness`, and `angle` turns the whole stack.
    """

    size: tuple[float, float]
    material: Material
    thickness: float
    _: KW_ONLY
    angle: float = 0.0
    layup: Layup | None = None
    edges: str = "SFSF"
    forces: tuple[PlateForce, ...] = ()
    pressure: float | Field = 0.0
    moments: tuple[PlateMoment, ...] = ()
    edge_moments: tuple[float | Field, ...] = (0.0, 0.0, 0.0, 0.0)
    supports: tuple[Point, ...] = ()
    prescribed: Field | None = None

    def __post_init__(self) -> None:
        self._check_body()
        self._check_loads()
        tidy = {
            "size": (float(self.size[0]), float(self.size[1])),
            "edges": _edge_letters(self.edges),
            "forces": tuple(self.forces),
            "moments": tuple(self.moments),
            "edge_moments": tuple(self.edge_moments),
            "supports": tuple(self.point(at, "point support") for at in self.supports),
        }
        for name, value in tidy.items():
            object.__setattr__(self, name, value)
        if len(self.supports) > MAX_POINT_SUPPORTS:
            raise ModelError(
                f"The plate has {len(self.supports)} point supports, and the limit is "
                f"{MAX_POINT_SUPPORTS}. Model a dense row of them as a supported edge."
            )
        self._check_held()

    @property
    def rigidity(self) -> Floats:
        """D = t³/12 times the stiffness in x and y: M = −D (w_xx, w_yy, 2 w_xy)."""
        stiffness = self.material.in_plate().stiffness()
        if self.layup is not None:
            stiffness = self.layup.bending_stiffness(stiffness)
        turned = rotate_stiffness(stiffness, math.radians(self.angle % 180))
        return turned * self.thickness**3 / 12

    @property
    def face_grain(self) -> float:
        """The angle of the grain that one sees, in degrees."""
        return self.angle + (self.layup.angles[0] if self.layup else 0)

    @property
    def corners(self) -> Floats:
        """Counter-clockwise from the origin."""
        length, width = self.size
        return np.array([(0, 0), (length, 0), (length, width), (0, width)])

    def inside(self, points: ArrayLike, what: str = "point") -> Floats:
        """The points as an array (..., 2), refused if one is off the plate."""
        at = np.asarray(points, dtype=float)
        if at.shape[-1:] != (2,):
            raise ModelError(
                f"A {what} needs two coordinates, x and y: got {points!r}."
            )
        size = np.array(self.size)
        on = np.all(np.abs(at - size / 2) <= size * (0.5 + ROUNDING), axis=-1)
        if not on.all():
            x, y = at[~on][0]
            raise ModelError(
                f"The {what} at ({x:.12g}, {y:.12g}) is off the plate, which spans x "
                f"from 0 to {size[0]:.12g} and y from 0 to {size[1]:.12g}. Measure "
                "from the lower left corner."
            )
        return np.asarray(np.clip(at, 0, size))

    def point(self, at: ArrayLike, what: str = "point") -> Point:
        """One point of the plate."""
        if np.shape(at) != (2,):
            raise ModelError(f"A {what} needs two coordinates, x and y: got {at!r}.")
        x, y = self.inside(at, what)
        return float(x), float(y)

    def on_supported_edge(self, points: Floats) -> Bools:
        """Whether each point (..., 2) lies on an S or C edge."""
        on_side = np.concatenate([points == 0, points == self.size], axis=-1)
        supported = [letter != "F" for letter in self.edges]
        return np.asarray(np.any(on_side & supported, axis=-1))

    def on_support(self, points: Floats) -> Bools:
        """Whether each point (..., 2) lies on a supported edge or a point support."""
        same = points[..., None, :] == np.reshape(self.supports, (-1, 2))
        return np.asarray(self.on_supported_edge(points) | same.all(-1).any(-1))

    def _check_body(self) -> None:
        if np.shape(self.size) != (2,):
            raise ModelError(f"size is a length and a width, but it is {self.size}.")
        names = ("length", "width", "thickness")
        for name, value in zip(names, (*self.size, self.thickness), strict=True):
            if not 0 < value < math.inf:
                raise ModelError(
                    f"The plate's {name} must be a positive number, but it is {value}."
                )
            if not 1e-30 < value < 1e30:
                raise ModelError(
                    f"The plate's {name}, {value:g}, is out of range. Choose units in "
                    "which it lies between 1e-30 and 1e30."
                )
        _check_finite("The grain angle", self.angle)
        self.material.in_plate()

    def _check_loads(self) -> None:
        for force in self.forces:
            self.point(force.at, "force")
            _check_finite("A force", force.force)
        for couple in self.moments:
            self.point(couple.at, "moment")
            if np.shape(couple.moment) != (2,):
                raise ModelError(f"A moment is (m_x, m_y), but it is {couple.moment}.")
            _check_finite("A moment", couple.moment)
        if len(self.edge_moments) != 4:
            raise ModelError(f"edge_moments needs four values: {', '.join(SIDES)}.")
        _check_finite("The pressure", self.pressure)
        for side, moment in zip(SIDES, self.edge_moments, strict=True):
            _check_finite(f"The moment on the {side} edge", moment)

    def _check_held(self) -> None:
        """Refuse supports that leave some w = a + b x + c y free."""
        if "C" in self.edges:
            return
        corners = self.corners
        held = np.vstack([corners[self.on_supported_edge(corners)], *self.supports])
        if len(held) == 0:
            motion = "move across its plane and to tilt, as nothing holds it"
        else:
            offsets = (held - held[0]) / self.size
            spread = np.linalg.svd(offsets, compute_uv=False)
            if np.count_nonzero(spread > 1e-9) == 2:
                return
            far = held[np.argmax(np.hypot(*offsets.T))]
            first, last = (f"({x:g}, {y:g})" for x, y in (held[0], far))
            motion = f"tilt about the point {first}"
            if spread[0] > 1e-9:
                motion = f"turn about the line through {first} and {last}"
        raise ModelError(
            f"With edges {self.edges} the plate is free to {motion}. Clamp an edge, or "
            "support it on two edges or at three points that are not on one line."
        )


def _edge_letters(edges: str) -> str:
    letters = str(edges).strip().upper()
    if len(letters) != 4 or set(letters) - set("SCF"):
        raise ModelError(
            f"edges is {edges!r}, but it needs four letters, for {', '.join(SIDES)}: "
            "each S (simply supported), C (clamped) or F (free), as in SFSF."
        )
    return letters


def _check_finite(what: str, value: ArrayLike | Field) -> None:
    if not callable(value) and not np.isfinite(value).all():
        raise ModelError(f"{what} must be finite, but it is {value!r}.")


def sample(
    field: float | Field, points: Floats, what: str, shape: tuple[int, ...] = ()
) -> Floats:
    """A number or a user's function at the points, with `shape` values at each."""
    values = np.asarray(field(points) if callable(field) else field, dtype=float)
    wanted = points.shape[:-1] + shape
    if values.shape not in (shape, wanted):
        raise ModelError(
            f"The function for {what} returned shape {values.shape} for points of "
            f"shape {points.shape}. It must return shape {wanted}."
        )
    if not np.isfinite(values).all():
        raise ModelError(f"The function for {what} is not finite all over the plate.")
    return np.broadcast_to(values, wanted)
