"""Whether every bar of shear, tension, bearing and drying holds on random blocks.

    python -m benchmarks.block_loads [--count N] [--seed S]

Each block is solved to three tolerances. The judge is the exact solution where a board
has one, and otherwise a run to 1e-7. The outcomes are those of `benchmarks.tolerances`,
and the exit status is 1 if a bar is missed.
"""

import argparse
import sys
from collections import defaultdict
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from benchmarks.tolerances import (
    PLACES,
    WOODS,
    Trial,
    random_pith,
    random_size,
    summary,
)
from verification.specimens import block

LOADS = ("shear", "tension", "bearing", "drying")
TOLERANCES, JUDGE = (1e-2, 1e-3, 1e-4), 1e-7


def _options(random: np.random.Generator, load: str, width: float) -> dict[str, Any]:
    if load == "drying":
        return {"strain": tuple(random.uniform(-0.08, 0, 2))}
    options: dict[str, Any] = {"sensitivity": random.random() < 0.5}
    if load == "bearing":
        plate = width * 10 ** random.uniform(-1.5, 0)
        # One in three lies flush with a side.
        offset = np.clip(random.uniform(-1.5, 1.5), -1, 1) * (width - plate) / 2
        options |= {"plate_width": plate, "plate_offset": offset, "stresses": False}
    return options


def trials(seed: int, number: int) -> list[tuple[str, Trial]]:
    """Each row of one block at each tolerance, with the line of the table for it."""
    random = np.random.default_rng([seed, number])
    load, place = LOADS[number % len(LOADS)], PLACES[number % len(PLACES)]
    material, size = WOODS[random.integers(len(WOODS))], random_size(random)
    centre = tuple(-random_pith(random, place, np.array(size) / 2))
    options = _options(random, load, size[0])
    options |= {"load": load, "plane": random.choice(["stress", "strain"])}
    answers = [block(material, size, centre, tol=tol, **options) for tol in TOLERANCES]
    if answers[0].rows[0].reference is None:
        tight = block(material, size, centre, tol=JUDGE, **options)
        judges = [(row.value, row.error) for row in tight.rows]
    else:
        judges = [(row.reference, row.reference_error) for row in answers[0].rows]
    found = []
    for tolerance, answer in zip(TOLERANCES, answers, strict=True):
        for row, (value, error) in zip(answer.rows, judges, strict=True):
            # A judge that stopped at the same step says nothing.
            if row.method and row.error and value != row.value:
                line = row.quantity.partition("_")[0] if row.verdict is None else load
                name = f"{number}, {row.quantity}: {answer.title}"
                miss, doubt = abs(row.value - value) / row.error, error / row.error
                found.append((line, Trial(name, tolerance, answer.met, miss, doubt)))
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=28)
    parser.add_argument("--seed", type=int, default=2)
    options = parser.parse_args()
    lines, missed = defaultdict(list), False
    work = (delayed(trials)(options.seed, k) for k in range(options.count))
    for found in Parallel(-1, return_as="generator")(work):
        for line, trial in found:
            lines[line].append(trial)
            if trial.outcome == "missed" or not trial.met:
                print(trial.outcome, trial, flush=True)
                missed |= trial.outcome == "missed"
    print("| | Bars | Tolerance met | Held | Undecided | Missed | Most of bar used |")
    print("|---|---|---|---|---|---|---|")
    print(*(summary(*line) for line in sorted(lines.items())), sep="\n")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
