"""How a block is held and moved. Each load imposes a mean strain of one.

The supports refer to the mesh's groups left, bottom, right and top.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from fem.arrays import Point
from fem.plane.problem import Support

Corners = tuple[Point, Point, Point, Point]


@dataclass(frozen=True)
class BlockLoad(ABC):
    @abstractmethod
    def supports(self, corners: Corners, height: float) -> list[Support]:
        """`corners` run counter-clockwise from the lower left."""


@dataclass(frozen=True)
class Compress(BlockLoad):
    """Frictionless platens that stay parallel, and the paper's pin at lower left."""

    def supports(self, corners: Corners, height: float) -> list[Support]:
        return [
            Support("top", u_y=-height),
            Support("bottom", u_y=0),
            Support(at=corners[0], u_x=0),
        ]


@dataclass(frozen=True)
class Shear(BlockLoad):
    """Rigid plates glued to both faces. The top one slides along x."""

    def supports(self, corners: Corners, height: float) -> list[Support]:
        return [Support("top", u_x=height, u_y=0), Support("bottom", u_x=0, u_y=0)]


@dataclass(frozen=True)
class Tension(BlockLoad):
    """Rigid plates glued to both faces. The top one rises, and does not slide."""

    def supports(self, corners: Corners, height: float) -> list[Support]:
        return [Support("top", u_x=0, u_y=height), Support("bottom", u_x=0, u_y=0)]
