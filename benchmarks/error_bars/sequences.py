"""Each problem solved on a ladder of meshes, and the sequences cut from it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator

from benchmarks.error_bars import problems

FAMILIES = (
    partial(problems.block, pith_inside=True),
    partial(problems.block, pith_inside=False),
    partial(problems.plate, off_axis=True),
    partial(problems.plate, off_axis=True),
    partial(problems.plate, off_axis=False),
    problems.ring,
    problems.hole,
    problems.cantilever,
    problems.disk,
    problems.bracket,
    partial(problems.block, pith_inside=True),
    partial(problems.block, pith_inside=False),
)
PLAN = FAMILIES * 20 + (problems.sugi_block,) * 20
HALVING = (2, 4, 8, 16, 32)
FINEST = 32


@dataclass(frozen=True)
class Sequence:
    problem: int
    kind: str
    divisions: list[int]
    values: list[float]
    limit: float
    limit_error: float

    @property
    def true_error(self) -> float:
        return abs(self.values[-1] - self.limit)


def sequences(seed: int, number: int) -> Iterator[Sequence]:
    """For each quantity of one problem: three meshes, four, and five or six."""
    rng = np.random.default_rng([seed, number])
    problem = PLAN[number](rng)
    ladder = _ladder(rng)
    solutions = [problem.solve(n) for n in ladder]
    for quantity in problem.quantities:
        values = [float(quantity.measure(solution)) for solution in solutions]
        for count in (3, 4, min(len(ladder), rng.integers(5, 7))):
            start = rng.integers(len(ladder) - count + 1)
            window = slice(start, start + count)
            yield Sequence(
                number,
                quantity.kind,
                ladder[window],
                values[window],
                quantity.limit,
                quantity.limit_error,
            )


def _ladder(rng: Generator) -> list[int]:
    """Halving, or five or more even divisions at random ratios of 1.25 to 2.5."""
    if rng.random() < 0.5:
        return list(HALVING)
    while True:
        count = rng.integers(5, 8)
        ladder = np.sort(rng.choice(np.arange(2, FINEST + 1, 2), count, replace=False))
        ratios = ladder[1:] / ladder[:-1]
        if ratios.min() >= 1.25 and ratios.max() <= 2.5:
            return ladder.tolist()
