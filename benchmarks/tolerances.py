"""Whether the bars of `woodfem block` and `woodfem plate` hold on random problems.

    python -m benchmarks.tolerances [--count N] [--seed S]

The judges share no code with the solver: an Airy stress function for a block, and a
series or a Ritz solution for a plate. A judge has an error of its own, so a bar is

    held       if it holds all of the judge's interval,
    missed     if it holds none of it, and otherwise
    undecided.

An undecided bar goes to a second judge, NGSolve, if the extra `peers` is installed.
The exit status is 1 if a bar is missed, or if the two judges disagree.
"""

import argparse
import math
import sys
from collections.abc import Callable
from importlib.util import find_spec
from types import ModuleType
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed

from analytic import block_modulus
from fem import Isotropic, ModelError, Wood
from fem.materials.library import library
from verification.adapters import bending, constants, reference_plate
from verification.specimens import Answer, block, plate

WOODS = [entry.material for entry in library() if isinstance(entry.material, Wood)]
BOARDS = [entry.material for entry in library() if entry.name != "sugi"]
PLACES = ("inside", "edge", "corner", "hair inside", "hair outside", "near", "far")
# How much finer than the bar each judge is asked to be.
SHARPER, SECOND_SHARPER = 8, 3

Interval = tuple[float, float]
"""The middle, and half the width."""
Judge = Callable[[ModuleType, float], Interval]


class Trial(NamedTuple):
    problem: str
    tolerance: float
    met: bool
    miss: float
    """The distance from the value to the middle of the judge's interval, in bars."""
    doubt: float
    """Half of that interval, in bars."""
    by_ngsolve: bool = False

    @property
    def outcome(self) -> str:
        if self.miss + self.doubt <= 1:
            return "held"
        return "missed" if self.miss - self.doubt > 1 else "undecided"


def _trial(answer: Answer, tolerance: float, first: Interval, second: Judge) -> Trial:
    def against(middle: float, half: float) -> Trial:
        miss = abs(answer.value - middle) / answer.error
        return Trial(answer.title, tolerance, answer.met, miss, half / answer.error)

    trial = against(*first)
    if trial.outcome != "undecided" or not find_spec("ngsolve"):
        return trial
    from benchmarks.second_judge import solve

    middle, half = second(solve, answer.error / abs(answer.value) / SECOND_SHARPER)
    if abs(middle - first[0]) > half + first[1]:
        raise SystemExit(f"The judges disagree on {answer.title}: {first}, {middle}")
    return against(middle, half)._replace(by_ngsolve=True)


def _judges_tolerance(answer: Answer) -> float:
    return min(max(answer.error / abs(answer.value) / SHARPER, 1e-9), 1e-3)


def random_size(random: np.random.Generator) -> tuple[float, float]:
    """Sides up to 20 : 1 either way, most of them stockier, in any unit."""
    unit, aspect = 10 ** random.uniform(-2, 3), 20 ** random.triangular(-1, 0, 1)
    return unit * aspect, unit


def random_pith(
    random: np.random.Generator, place: str, half: np.ndarray
) -> np.ndarray:
    """Measured from the block's centre."""
    pith, axis = half * random.uniform(-1, 1, 2), random.integers(2)
    side, hair = np.sign(pith) * half, half.min() * 10 ** random.uniform(-9, -2)
    beyond = {
        "edge": 0,
        "hair inside": -hair,
        "hair outside": hair,
        "near": half.min() * 10 ** random.uniform(-1, 1),
        "far": half.min() * 10 ** random.uniform(1, 4.3),
    }
    if place in beyond:
        pith[axis] = side[axis] + np.sign(side[axis]) * beyond[place]
    return side if place == "corner" else pith


def block_trial(seed: int, number: int) -> Trial:
    random = np.random.default_rng([seed, 0, number])
    material, size = WOODS[random.integers(len(WOODS))], random_size(random)
    centre = tuple(
        -random_pith(random, PLACES[number % len(PLACES)], np.array(size) / 2)
    )
    plane, tolerance = (
        random.choice(["stress", "strain"]),
        10.0 ** -random.integers(3, 8),
    )
    answer = block(material, size, centre, plane=plane, tol=tolerance, bounds=False)
    problem = constants(material, plane), size, centre
    bound = block_modulus(*problem, _judges_tolerance(answer))
    return _trial(
        answer,
        tolerance,
        (bound.lower + bound.error / 2, bound.error / 2),
        lambda judge, within: judge.block_modulus(*problem, within),
    )


def plate_trial(seed: int, number: int) -> Trial:
    random = np.random.default_rng([seed, 1, number])
    material = (
        BOARDS[random.integers(len(BOARDS))] if number % 8 else Isotropic(E=1, nu=0.3)
    )
    size, tolerance = random_size(random), 10.0 ** -random.integers(3, 7)
    at = tuple(size * random.uniform(0.02, 0.98, 2))
    load = {"force" if number % 3 else "pressure": 1.0}
    angle = random.uniform(-90, 90) if number % 5 else 90.0 * random.integers(2)
    while True:
        edges = "".join(random.choice(list("SCF"), 4))
        try:
            answer = plate(
                material,
                1,
                size,
                angle=angle,
                edges=edges,
                at=at,
                tol=tolerance,
                **load,
            )
            break
        except ModelError as refusal:
            if "is free to" not in str(refusal):
                raise
    exact = bending(answer.solution.plate, at, _judges_tolerance(answer)).deflection
    twin = reference_plate(answer.solution.plate)
    return _trial(
        answer,
        tolerance,
        exact,
        lambda judge, within: judge.deflection(twin, at, within, **load),
    )


def summary(kind: str, trials: list[Trial]) -> str:
    outcomes = [trial.outcome for trial in trials]
    counts = [outcomes.count(word) for word in ("held", "undecided", "missed")]
    worst = max(
        (t.miss + t.doubt for t in trials if t.outcome == "held"), default=math.nan
    )
    cells = (
        kind,
        len(trials),
        sum(trial.met for trial in trials),
        *counts,
        f"{worst:.2f}",
    )
    return f"| {' | '.join(map(str, cells))} |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=112, help="of each kind")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    lines, missed = [], False
    for kind, trial in (("blocks", block_trial), ("plates", plate_trial)):
        trials = Parallel(-1)(
            delayed(trial)(options.seed, k) for k in range(options.count)
        )
        lines.append(summary(kind, trials))
        print(f"NGSolve judged {sum(t.by_ngsolve for t in trials)} of the {kind}.")
        for odd in (t for t in trials if t.outcome != "held" or not t.met):
            print(odd.outcome, odd, flush=True)
            missed |= odd.outcome == "missed"
    print(
        "| | Problems | Tolerance met | Held | Undecided | Missed | Most of bar used |"
    )
    print("|---|---|---|---|---|---|---|", *lines, sep="\n")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
