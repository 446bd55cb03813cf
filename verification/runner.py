"""Solving cases on their sequences of meshes, and turning the results into rows."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

from verification.cases.case import Case, Check
from verification.convergence import assess
from verification.row import Level, Row


def run(
    case: Case, method: str, levels: int | None = None, *, gated: bool = True
) -> list[Row]:
    """One row for each of the case's checks. `levels` counts the meshes."""
    # A study is of the sequence, so it leaves out what concerns one mesh.
    checks = [c for c in case.checks(method) if gated or not c.first_mesh_only]
    sequences: list[list[Level]] = [[] for _ in checks]
    for divisions in case.sequence(levels):
        started = time.perf_counter()
        solution, cells = case.solve(method, divisions)
        seconds = time.perf_counter() - started
        level = Level(case.length / divisions, math.nan, solution.dofs, cells, seconds)
        for check, sequence in zip(checks, sequences, strict=True):
            if not (check.first_mesh_only and sequence):
                sequence.append(replace(level, value=check.measure(solution)))
    return [
        _row(case, method, check, sequence, gated)
        for check, sequence in zip(checks, sequences, strict=True)
    ]


def _row(
    case: Case, method: str, check: Check, levels: list[Level], gated: bool
) -> Row:
    reference = check.reference
    return assess(
        case.name,
        check.quantity,
        levels,
        reference=reference and reference.value,
        reference_error=reference.error if reference else 0.0,
        source=reference and reference.source,
        gate=check.gate if gated else None,
        scale=check.gate.scale if check.gate else None,
        method=method,
        at=check.at,
        printed=check.printed,
        measured=check.measured,
        unit=check.unit,
        note=check.note,
    )


def verify(cases: Sequence[Case], jobs: int | None = None) -> Iterator[list[Row]]:
    """The rows of each case, in order, as they come from `jobs` processes.

    By default there is one process for each core.
    """
    from joblib import Parallel, cpu_count, delayed

    workers = min(jobs or cpu_count(), len(cases))
    parallel = Parallel(workers, return_as="generator", batch_size=1)
    yield from parallel(delayed(_verify)(case) for case in cases)


def _verify(case: Case) -> list[Row]:
    """A method that breaks fails its own rows, and the others still run."""
    rows = []
    for method in case.methods:
        try:
            rows += run(case, method)
        except Exception as error:
            rows.append(
                Row(
                    case=case.name,
                    quantity="solution",
                    value=None,
                    method=method,
                    verdict="fail",
                    reason=f"{type(error).__name__}: {error}",
                )
            )
    return rows
