"""A table between the file and the sequences: lines, then named columns."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from verification.convergence.tables.numerals import (
    is_failure,
    is_full,
    is_meant_as_number,
    is_number,
)

Cells = tuple[str, ...]


@dataclass(frozen=True)
class Line:
    """One line of a file, or one row of a sheet, cut into cells."""

    number: int
    cells: tuple[str, ...]
    comment: bool = False
    other_cuts: tuple[tuple[str, ...], ...] = ()
    """Other ways to cut the line, to try if it turns out to be the header."""

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @cached_property
    def numbers(self) -> int:
        return sum(map(is_number, self.cells))

    @cached_property
    def full(self) -> bool:
        return is_full(self.cells)


@dataclass(frozen=True, eq=False)
class Column:
    """The cells of one column, as text, and the line that each came from."""

    name: str
    position: int
    """Counted from 1."""
    cells: tuple[str, ...]
    lines: tuple[int, ...]
    unit: str = ""
    named: bool = True

    @cached_property
    def numeric(self) -> bool:
        """True if the cells are mostly numbers, or else all failed runs."""
        filled = [cell for cell in self.cells if cell]
        results = [cell for cell in filled if not is_failure(cell)]
        if results:
            return 2 * sum(map(is_meant_as_number, results)) >= len(results)
        return any(" " not in cell and cell.strip("-–—") for cell in filled)


@dataclass(frozen=True)
class Table:
    columns: tuple[Column, ...]
    zones: tuple[str, ...] = ()
    """The Tecplot zone of each row."""
    separator: str = ""


def reach(cells: Cells) -> int:
    """The number of cells, without the empty ones at the end."""
    return max((i for i, cell in enumerate(cells, start=1) if cell), default=0)


def quoted(text: str) -> str:
    """Somebody's text, short enough for a message."""
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def listed(columns: Iterable[Column]) -> str:
    names = [quoted(column.name) for column in columns]
    return ", ".join(names[:20]) + (", ..." if names[20:] else "")
