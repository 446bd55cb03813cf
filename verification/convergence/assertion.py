"""A convergence check for a user's own test suite."""

from collections.abc import Iterable

from verification.convergence.assessment import assess
from verification.convergence.gate import Gate
from verification.convergence.refinement import to_levels
from verification.convergence.summary import plain_text
from verification.row import Row


def assert_converges(
    sizes: Iterable[float],
    values: Iterable[float | None],
    *,
    exact: float | None = None,
    order: float | tuple[float, float] | None = None,
    tolerance: float | None = None,
    scale: float | None = None,
) -> Row:
    """Raise AssertionError, with the convergence table, unless the gate passes.

    `order`, `tolerance` and `scale` are those of `Gate`; give at least one of the
    first two. For relative error norms, pass `exact=0, scale=1`.
    """
    __tracebackhide__ = True  # pytest then points at the caller's line
    gate = Gate(tolerance=tolerance, order=order, scale=scale)
    levels = to_levels(sizes, values)
    row = assess("sequence", "value", levels, reference=exact, gate=gate)
    if row.verdict != "pass":
        raise AssertionError(f"{row.reason}\n\n{plain_text(row)}")
    return row
