"""Numbers that carry their error onto the page, which shows the digits it allows."""

from typing import NamedTuple

from verification.row import Row


class Bounded(NamedTuple):
    """The true value is within `error` of `value`."""

    value: float
    error: float

    @classmethod
    def of(cls, row: Row) -> "Bounded":
        assert row.value is not None
        assert row.error is not None
        return cls(row.value, row.error)

    def times(self, factor: float) -> "Bounded":
        return Bounded(self.value * factor, self.error * abs(factor))

    def over(self, other: "Bounded") -> "Bounded":
        """The quotient of two positive numbers, with the worst that both bars allow."""
        ratio = self.value / other.value
        most = (self.value + self.error) / (other.value - other.error)
        return Bounded(ratio, most - ratio)

    def exceeds(self, other: "Bounded") -> bool:
        """Whether it is the larger, wherever in their bars the two lie."""
        return self.value - self.error > other.value + other.error
