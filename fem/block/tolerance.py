"""The block's modulus to a stated tolerance, with a bar that holds its error.

The indicator of an `hp` step is about as large as its error. The change since the step
before is nearly all of that step's error, and so shows whether the indicator runs low
on this block. The bar is the indicator, raised by that much, times a safety factor.
"""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem.block.problem import Block
from fem.errors import ModelError
from fem.limits import check_tolerance
from fem.meshes.grading import Focus
from fem.meshes.rectangle import box_mesh, cell_counts
from fem.plane.hp import RATIO, HpStep, hp_steps
from fem.plane.solution import PlaneSolution
from fem.threads import one_blas_thread

LEAST_SAFETY = 5
ROUND_OFF = 1e-13
MOST_SLENDER = 1000


class BlockLevel(NamedTuple):
    h: float
    """1 / order."""
    dofs: int
    value: float
    seconds: float
    cells: int


@dataclass(frozen=True)
class BlockEstimate:
    """The true value is within `error` of `value`, and a true modulus is below it."""

    value: float
    error: float
    met: bool
    """Whether the error is within the tolerance."""
    levels: tuple[BlockLevel, ...]
    solution: PlaneSolution
    """The last, measured like `Block.corners`."""


@one_blas_thread()
def solve_block_to(
    block: Block,
    tolerance: float = 1e-4,
    quantity: Callable[[PlaneSolution], float] | None = None,
) -> BlockEstimate:
    """Refine `hp` until the bar on the modulus is within tolerance × its value.

    Where that cannot be had, the best result comes back with its wider bar. Another
    `quantity` may stand for the modulus if its error falls like that of the energy.
    """
    check_tolerance(tolerance)
    quantity = quantity or block.modulus
    contrast = float(np.linalg.cond(block.material.stiffness(block.plane)))
    # Boundary layers are 1 / √contrast thick, and cells that miss them show too little.
    safety = max(LEAST_SAFETY, math.sqrt(contrast) / 2)
    round_off = ROUND_OFF * contrast
    levels: list[BlockLevel] = []
    error, before, started = math.inf, math.inf, time.perf_counter()
    for solution, indicator in block_steps(block, max(tolerance, round_off) / safety):
        value, mesh, now = quantity(solution), solution.mesh, time.perf_counter()
        levels.append(
            BlockLevel(
                1 / mesh.order, solution.dofs, value, now - started, mesh.cell_count
            )
        )
        if len(levels) > 1:
            change = abs(value - levels[-2].value)
            scale = max(abs(value), change / max(before - indicator, before / 4))
            remainder, floor = safety * scale * indicator, round_off * abs(value)
            error = remainder + floor
            if error <= tolerance * abs(value) or remainder <= floor:
                break
        before, started = max(indicator, round_off), now
    if len(levels) < 2:
        raise ModelError(
            "The block needs more unknowns or memory than there are for the two steps "
            "that give an error bar. Solve it with q8 on a sequence of meshes."
        )
    met = error <= tolerance * abs(value)
    return BlockEstimate(value, error, met, tuple(levels), solution)


def block_steps(block: Block, goal: float = 0.0) -> Iterator[HpStep]:
    """The steps of `hp`, from three cells across the shorter side."""
    if max(block.size) > MOST_SLENDER * min(block.size):
        raise ModelError(
            f"hp takes sides up to {MOST_SLENDER} : 1, and the size is {block.size}. "
            "Check that both are in one unit."
        )
    low, _, high, _ = np.array(block.corners)
    points = block.singularities
    foci = [Focus(point.at, 0, RATIO) for point in points]
    mesh = box_mesh(low, high, cell_counts(3, block.size), foci)
    return hp_steps(block.problem(), mesh, points, block.with_groups, goal)
