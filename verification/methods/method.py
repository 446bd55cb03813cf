"""What the runner needs of a method."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from verification.cases.case import Case, Check, Solved
from verification.row import Level


class Step(NamedTuple):
    """One solve: its size and cost, and the function that reads a quantity from it."""

    level: Level
    read: Callable[[Check], float]
    bar: float | None = None
    """The method's own estimate of its error, if it has one."""


@dataclass(frozen=True)
class Method(ABC):
    name: str
    scope: str
    """The cases that it solves, in a word or two."""
    summary: str

    @abstractmethod
    def applies(self, case: Case) -> bool: ...

    @abstractmethod
    def checks(self, case: Case) -> Sequence[Check]:
        """What must hold of its results."""

    @abstractmethod
    def solve(self, case: Case, fineness: int) -> Step: ...

    def sequence(self, case: Case, levels: int | None) -> tuple[int, ...]:
        """The fineness of each solve. On the case's meshes it counts divisions."""
        return case.sequence(levels)

    def gated_sequence(self, case: Case) -> tuple[int, ...]:
        """That of `verify`."""
        return self.sequence(case, None)

    def gives(self, case: Case, check: Check) -> bool:
        """Whether this quantity can be read from its solutions."""
        return self.applies(case)


def on_mesh(case: Case, divisions: int, solve: Callable[[], Solved]) -> Step:
    """Time a solve on one of the case's meshes, the meshing included."""
    started = time.perf_counter()
    solution, cells = solve()
    seconds = time.perf_counter() - started
    level = Level(case.length / divisions, math.nan, solution.dofs, cells, seconds)
    return Step(level, lambda check: check.measure(solution))
