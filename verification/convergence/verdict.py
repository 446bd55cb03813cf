"""The rules of the gate, applied to a row that carries its limits."""

import math
import sys
from typing import NamedTuple

from verification.convergence.errors import (
    error_floor,
    judged_error,
    matches_reference,
    true_errors,
)
from verification.row import Row, Verdict

# A figure that sits on its limit must pass in all units, however it was rounded.
_VALUE_ROUNDING = 4 * sys.float_info.epsilon
_ORDER_ROUNDING = 1e-9

FAILED_RUNS = "Not every run gave a finite value."


class Check(NamedTuple):
    holds: bool | None
    """None where there was nothing to measure, through no fault of the values."""
    finding: str


def judge(row: Row) -> tuple[Verdict, str]:
    """The verdict and its reason. A failure names only what failed."""
    if row.value is None:
        return "fail", "No run gave a finite value."
    if row.reference is not None and not math.isfinite(row.reference):
        return "fail", f"The reference is {row.reference}, so nothing was checked."
    checks = [check for check in (check_error(row), check_order(row)) if check]
    if row.failed_runs:
        checks.append(Check(False, FAILED_RUNS))
    if failures := [check.finding for check in checks if check.holds is False]:
        return "fail", " ".join(failures)
    findings = [check.finding for check in checks]
    if any(check.holds for check in checks):
        return "pass", " ".join(findings)
    return "fail", " ".join([*findings, "The gate checked nothing: give a tolerance."])


def check_error(row: Row) -> Check | None:
    """Hold the true error, or without a reference the bar, against the tolerance."""
    if row.tolerance is None or row.value is None:
        return None
    error = judged_error(row)
    if error is None:
        return Check(False, f"There is no error bar: the sequence is {row.status}.")
    name = "error bar" if row.reference is None else "error"
    if not row.scale:
        if error == 0:
            return Check(True, f"The {name} is zero.")
        return Check(False, f"The {name} is {error:.3g} about zero: give a scale.")
    holds = error <= row.tolerance * row.scale + _VALUE_ROUNDING * abs(row.value)
    usual = abs(row.value if row.reference is None else row.reference)
    basis = "" if row.scale == usual else f" (relative to {row.scale:.3g})"
    return Check(
        holds,
        f"The relative {name} {error / row.scale:.3g}{basis} "
        f"{'is within' if holds else 'exceeds'} the tolerance {row.tolerance:g}.",
    )


def check_order(row: Row) -> Check | None:
    """Hold the rate against the expected band, from below and from above."""
    if row.expected_order is None:
        return None
    errors = true_errors(row)
    if matches_reference(row) if errors else row.status == "exact":
        return Check(True, "The sequence is exact, so it has no order.")
    if row.rate is None:
        return _without_rate(row, errors)
    low, high = row.expected_order
    found, band = f"The order {row.rate:.3g} is", f"the expected {low:g} to {high:g}."
    if low - _ORDER_ROUNDING <= row.rate <= high + _ORDER_ROUNDING:
        return Check(True, f"{found} within {band}")
    finding = f"{found} {'above' if row.rate > high else 'below'} {band}"
    if errors and min(errors[-2:]) < 0 < max(errors[-2:]):
        finding += " The error changes sign between the finest meshes."
    return Check(False, finding)


def _without_rate(row: Row, errors: list[float]) -> Check:
    if not errors:
        return Check(False, f"No order can be judged: the sequence is {row.status}.")
    if len(errors) == 1:
        return Check(False, "No order can be judged from one mesh.")
    if abs(errors[-1]) <= error_floor(row):
        return Check(None, "The errors are too small to show an order.")
    return Check(False, "The error grows from nothing on the finest mesh.")
