"""Small matrices, summed into a sparse one."""

from functools import cache

import numpy as np
from scipy import sparse

from fem.arrays import Floats, Ints
from fem.linear import factorize


class Terms:
    """The lower triangle of a matrix whose unknowns are in the order of elimination."""

    def __init__(self, size: int, room: int) -> None:
        self._size, self._count = size, 0
        self._columns = [np.empty(room, kind) for kind in (float, np.int32, np.int32)]

    def add(self, matrices: Floats, numbers: Ints, scale: Floats) -> None:
        """Symmetric matrices (forms, d, d) between unknowns (forms, copies, d).

        Each unknown is `scale` times the one of its number. Those that are left out
        have the number −1 and the scale 0.
        """
        i, j = _lower_triangle(numbers.shape[-1])
        terms = scale.take(i, axis=-1)
        terms *= scale.take(j, axis=-1)
        terms *= matrices[:, None, i, j]
        first, second = numbers.take(i, axis=-1), numbers.take(j, axis=-1)
        # Where two unknowns share a number, both mirror images fall on the diagonal.
        terms[(first == second) & (i != j)] *= 2
        rows, columns = np.maximum(first, second), np.minimum(first, second)
        wanted = columns >= 0
        start, self._count = self._count, self._count + int(wanted.sum())
        for kept, new in zip(self._columns, (terms, rows, columns), strict=True):
            kept[start : self._count] = new[wanted]

    def solve(self, load: Floats) -> Floats:
        """The unknowns under this load. It uses the terms up."""
        return factorize(self._hand_over(), ordered=True)(load)

    def _hand_over(self) -> sparse.coo_array:
        """The matrix, which then has the terms' memory to itself."""
        values, rows, columns = (kept[: self._count] for kept in self._columns)
        self._columns.clear()
        return sparse.coo_array((values, (rows, columns)), shape=(self._size,) * 2)


@cache
def _lower_triangle(size: int) -> tuple[Ints, Ints]:
    return np.tril_indices(size)
