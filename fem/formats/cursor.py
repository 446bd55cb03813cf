"""Walking through a mesh file whose numbers are text or binary."""

import re
from functools import cached_property

import numpy as np

from fem.arrays import Floats, Ints
from fem.errors import ModelError

CUT_OFF = "It is cut off or damaged: copy or export it again."
LARGEST_WHOLE = 2**53

_WORD = re.compile(rb"\s*(\S*)")


def quoted(text: str) -> str:
    """A short, printable piece of a file, for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def number(word: str) -> float:
    """A number as C or Fortran writes it. Raises ValueError for anything else."""
    if "_" in word or not word.isascii():
        raise ValueError(word)
    return float(word.lower().replace("d", "e"))


def is_whole(values: Floats) -> bool:
    return bool(((np.abs(values) <= LARGEST_WHOLE) & (values == values // 1)).all())


class Cursor:
    """A place in a file. Every count is checked against what is left of the file."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position = 0
        self.byte_order: str | None = None
        """`<` or `>` once the numbers are binary."""

    def error(self, message: str) -> ModelError:
        if self.byte_order:
            return ModelError(f"Byte {self.position}: {message}")
        line = self.data.count(b"\n", 0, max(self.position - 1, 0)) + 1
        return ModelError(f"Line {line}: {message}")

    def word(self) -> str:
        """The next word, or nothing at the end of the file."""
        match = _WORD.match(self.data, self.position)
        assert match
        self.position = match.end()
        return match[1].decode(errors="replace")

    def peek(self) -> str:
        start, word = self.position, self.word()
        self.position = start
        return word

    def line(self) -> str:
        """The rest of this line."""
        start, end = self.position, self.data.find(b"\n", self.position)
        self.position = len(self.data) if end < 0 else end + 1
        return self.data[start : self.position].decode(errors="replace").strip()

    def expect(self, expected: str) -> None:
        if (word := self.word()).casefold() != expected.casefold():
            raise self._unexpected(word, expected)

    def count(self, what: str) -> int:
        """A count that is written as text, even in a binary file."""
        word = self.word()
        if not re.fullmatch(r"[0-9]{1,18}", word):
            raise self._unexpected(word, f"the number of {what}")
        return int(word)

    def take(self, size: int, what: str) -> bytes:
        self._check_room(size, len(self.data) - self.position, "bytes", what)
        self.position += size
        return self.data[self.position - size : self.position]

    def floats(self, count: int, what: str, binary: str = "f8") -> Floats:
        """So many numbers, which have the type `binary` unless they are text."""
        if self.byte_order:
            kind = np.dtype(self.byte_order + binary)
            values = np.frombuffer(self.take(count * kind.itemsize, what), kind)
            return values.astype(float)
        first = self._words_before(self.position)
        self._check_room(count, len(self._word_ends) - first, "numbers", what)
        end = int(self._word_ends[first + count - 1]) if count else self.position
        try:
            words = self.data[self.position : end].split()
            values = np.fromiter(map(float, words), float, count)
        except ValueError:
            values = np.array([self._number(what) for _ in range(count)])
        self.position = end
        return values

    def integers(self, count: int, what: str, binary: str = "i4") -> Ints:
        return self.whole(self.floats(count, what, binary), what)

    def integers_before(self, marker: str, what: str) -> Ints:
        """All the 4-byte or written integers up to a word."""
        end = self.data.find(marker.encode(), self.position)
        if end < 0:
            raise self.error(f"{marker} is missing from the file. {CUT_OFF}")
        if self.byte_order:
            return self.integers((end - self.position) // 4, what)
        count = self._words_before(end) - self._words_before(self.position)
        return self.integers(count, what)

    def whole(self, values: Floats, what: str) -> Ints:
        if not is_whole(values):
            raise self.error(
                f"the {what} that end here have a fraction or a huge value where the "
                f"file needs a whole number. {CUT_OFF}"
            )
        return values.astype(np.int64)

    def _number(self, what: str) -> float:
        word = self.word()
        try:
            return number(word)
        except ValueError:
            raise self._unexpected(word, f"a number of the {what}") from None

    def _unexpected(self, word: str, expected: str) -> ModelError:
        found = f"has {quoted(word)}" if word else "ends"
        return self.error(f"the file {found} where {expected} should be. {CUT_OFF}")

    def _check_room(self, needed: int, left: int, unit: str, what: str) -> None:
        if not 0 <= needed <= left:
            raise self.error(
                f"the {what} should take {needed:,} {unit}, but the file has "
                f"{left:,} left. {CUT_OFF}"
            )

    def _words_before(self, position: int) -> int:
        return int(self._word_ends.searchsorted(position, side="right"))

    @cached_property
    def _word_ends(self) -> Ints:
        space = np.zeros(256, bool)
        space[list(b" \t\n\r\v\f")] = True
        blank = np.append(space[np.frombuffer(self.data, np.uint8)], True)
        return np.flatnonzero(blank[1:] & ~blank[:-1]) + 1
