"""The errors of a row's levels, and their rates, for the gate and the table alike."""

from verification.convergence.rates import observed_rates
from verification.convergence.refinement import ROUND_OFF, magnitude
from verification.row import Row


def round_off(row: Row) -> float:
    """The absolute size below which differences in this row are noise."""
    return ROUND_OFF * magnitude(row.levels, row.scale)


def error_floor(row: Row) -> float:
    """Errors up to this size are round-off or the reference's own, and have no rate."""
    return max(round_off(row), row.reference_error or 0.0)


def true_errors(row: Row) -> list[float]:
    """Value less reference, coarse to fine. Empty without a reference."""
    if row.reference is None:
        return []
    return [level.value - row.reference for level in row.levels]


def true_rates(row: Row) -> list[float | None]:
    """The rate at which the true error fell on the way to each mesh."""
    sizes = [level.h for level in row.levels]
    return observed_rates(sizes, true_errors(row), floor=error_floor(row))


def matches_reference(row: Row) -> bool:
    """Whether the two finest meshes, or the only one, are right to round-off."""
    errors = true_errors(row)[-2:]
    return bool(errors) and all(abs(error) <= round_off(row) for error in errors)


def judged_rate(row: Row) -> float | None:
    """The rate on the finest meshes whose errors are still above the floor.

    Without a reference it is the observed order of a converging sequence.
    """
    if row.reference is None:
        return row.order if row.status == "converging" else None
    floor = error_floor(row)
    pairs = zip(true_errors(row), true_rates(row), strict=True)
    rates = [rate for error, rate in pairs if abs(error) > floor]
    return rates[-1] if rates and not matches_reference(row) else None


def judged_error(row: Row) -> float | None:
    """The true error plus that of the reference, or without a reference, the bar."""
    if row.reference is None or row.value is None:
        return row.error
    return abs(row.value - row.reference) + (row.reference_error or 0.0)
