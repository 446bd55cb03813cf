"""The accounts, as Markdown tables. A sequence that gets no bar is a miss."""

import math
from collections.abc import Callable

import numpy as np

from benchmarks.error_bars.problems import (
    BETWEEN_NODES,
    INNER_CORNER,
    PITH_IN_CELL,
    SLOW_BLOCK,
    UNDER_FORCE,
)
from benchmarks.error_bars.sequences import Sequence
from verification.convergence import Estimate, estimate
from verification.convergence.richardson import GCI_SAFETY

SHARPER = 20
"""A limit must be this many times as accurate as the finest mesh."""
LENGTHS = {"4 to 6": range(4, 7), "3": range(3, 4)}
Selection = dict[str, Callable[[Sequence], bool]]


def report(sequences: list[Sequence]) -> str:
    bounded = [s for s in sequences if math.isfinite(s.limit)]
    kept = [s for s in bounded if SHARPER * s.limit_error < s.true_error]
    unbounded = [s for s in sequences if not math.isfinite(s.limit)]
    counts = (
        f"{len(kept)} sequences with a limit and {len(unbounded)} without. "
        f"{len(bounded) - len(kept)} more were dropped: their limit is too rough."
    )
    return "\n\n".join([counts, *_coverage(kept), _statuses(kept + unbounded)])


def _coverage(sequences: list[Sequence]) -> list[str]:
    classes: Selection = {
        "All": lambda s: True,
        "All of one pattern": lambda s: s.kind not in (BETWEEN_NODES, PITH_IN_CELL),
        **_of_kinds(sorted({s.kind for s in sequences})),
        "Error changes sign": lambda s: min(s.values) < s.limit < max(s.values),
        "Uneven ratios": lambda s: np.ptp(np.diff(np.log(s.divisions))) > 1e-9,
        "Start at 2 divisions": lambda s: s.divisions[0] == 2,
    }
    tables = []
    for length, counts in LENGTHS.items():
        rows = [
            (name, *_figures(chosen))
            for name, belongs in classes.items()
            if (chosen := _select(sequences, belongs, counts))
        ]
        head = (f"{length} meshes", "Count", "Held", "No bar", "Too narrow")
        tables.append(_table((*head, "Median", "90 %", "GCI held", "GCI median"), rows))
    return tables


def _figures(sequences: list[Sequence]) -> tuple[object, ...]:
    error = np.array([s.true_error for s in sequences])
    needed = error + [s.limit_error for s in sequences]
    bar = np.array([_estimate(s).error for s in sequences], float)  # None is NaN
    gci = np.array([_plain_gci(s) for s in sequences])

    def width(bars: np.ndarray, share: float) -> str:
        ratios = np.where(np.isnan(bars), np.inf, bars / error)
        ratio = np.quantile(ratios, share, method="higher")
        return f"{ratio:.1f}" if ratio < 10 else f"{ratio:.0f}"

    return (
        len(sequences),
        f"{100 * np.mean(bar >= needed):.1f} %",
        np.isnan(bar).sum(),
        np.sum(bar < needed),
        width(bar, 0.5),
        width(bar, 0.9),
        f"{100 * np.mean(gci >= needed):.1f} %",
        width(gci, 0.5),
    )


def _statuses(sequences: list[Sequence]) -> str:
    rows = []
    for name, belongs in _of_kinds([UNDER_FORCE, INNER_CORNER, SLOW_BLOCK]).items():
        cells = []
        for counts in LENGTHS.values():
            chosen = _select(sequences, belongs, counts)
            right = sum(
                (_estimate(s).status == "diverging") == math.isinf(s.limit)
                for s in chosen
            )
            cells.append(f"{right} of {len(chosen)}")
        rows.append((name, *cells))
    return _table(("Status is right", *(f"{n} meshes" for n in LENGTHS)), rows)


def _estimate(sequence: Sequence) -> Estimate:
    return estimate([1 / n for n in sequence.divisions], sequence.values)


def _plain_gci(sequence: Sequence) -> float:
    """As a half-width, and with the order's sign dropped, as the textbook has it."""
    order = _estimate(sequence).order
    if not order:
        return math.nan
    ratio = sequence.divisions[-1] / sequence.divisions[-2]
    step = abs(sequence.values[-1] - sequence.values[-2])
    return GCI_SAFETY * step / (ratio ** abs(order) - 1)


def _of_kinds(kinds: list[str]) -> Selection:
    return {kind: lambda s, kind=kind: s.kind == kind for kind in kinds}


def _select(
    sequences: list[Sequence], belongs: Callable[[Sequence], bool], counts: range
) -> list[Sequence]:
    return [s for s in sequences if belongs(s) and len(s.values) in counts]


def _table(head: tuple[str, ...], rows: list[tuple[object, ...]]) -> str:
    lines = [head, ("---",) * len(head), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
