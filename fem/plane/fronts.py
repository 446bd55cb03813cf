"""The multifrontal method (Duff and Reid, ACM Trans. Math. Softw. 9, 1983).

Cells of high order have large dense matrices, and to take them apart into a sparse
one costs more than to factor it. Here they stay dense. The unknowns go in runs: the
matrices that hold a run are summed into a front, LAPACK eliminates the run from it, and
what is left waits for a later run.
"""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from scipy.linalg import blas, lapack

from fem.arrays import Floats, Ints
from fem.linear import NotPositiveDefinite


class Fronts:
    """A matrix that is kept as the sum of dense ones."""

    def __init__(self, run: Ints) -> None:
        """`run` is the same for unknowns that go together, and never falls."""
        _, starts, self._run = np.unique(run, return_index=True, return_inverse=True)
        self._bounds: list[int] = [*starts.tolist(), len(run)]
        # For each run, the matrices and unknowns that wait for it.
        self._cells: dict[int, list[tuple[Floats, Ints]]] = defaultdict(list)
        self._rests: dict[int, list[tuple[Floats, Ints]]] = defaultdict(list)

    def add(self, matrices: Floats, numbers: Ints, scale: Floats) -> None:
        """As `Terms.add`. Each matrix waits for the run of its first unknown."""
        last = numbers.max(axis=-1, keepdims=True)
        # What is left out has no scale, and may stand under any number of its cell.
        numbers = np.where(numbers < 0, last, numbers)
        form, copy = np.nonzero(last[..., 0] >= 0)
        runs = self._run[numbers[form, copy].min(axis=-1)]
        for run in set(runs.tolist()):
            cells = form[runs == run], copy[runs == run]
            terms, factors = matrices[cells[0]], scale[cells]
            if (factors != 1).any():
                terms *= factors[:, :, None] * factors[:, None, :]
            self._cells[run].append((terms, numbers[cells]))

    def solve(self, load: Floats) -> Floats:
        """The unknowns under this load. It uses the matrices up."""
        u, factors = load.copy(), []
        for run, (start, end) in enumerate(pairwise(self._bounds)):
            front, numbers = self._front(run)
            own, count, left = slice(start, end), end - start, numbers[end - start :]
            root, failed = lapack.dpotrf(front[:count, :count], lower=True, clean=False)
            if failed:
                raise NotPositiveDefinite
            u[own] = blas.dtrsv(root, u[own], lower=True)
            coupling = blas.dtrsm(
                1, root, front[count:, :count], side=1, lower=True, trans_a=True
            )
            if len(left):
                u[left] -= blas.dgemv(1, coupling, u[own])
                rest = blas.dsyrk(-1, coupling, 1, front[count:, count:], lower=True)
                self._rests[int(self._run[left[0]])].append((rest, left))
            factors.append((own, left, root, coupling))
        for own, left, root, coupling in reversed(factors):
            if len(left):
                u[own] -= blas.dgemv(1, coupling, u[left], trans=True)
            u[own] = blas.dtrsv(root, u[own], lower=True, trans=True)
        if not np.isfinite(u).all():
            raise NotPositiveDefinite
        return u

    def _front(self, run: int) -> tuple[Floats, Ints]:
        """The sum of the waiting matrices, in its lower triangle, and its unknowns."""
        cells, rests = self._cells.pop(run, []), self._rests.pop(run, [])
        unknowns = np.unique(np.concatenate([n.ravel() for _, n in cells + rests]))
        size = len(unknowns)
        entries = np.zeros(size * size)
        for terms, numbers in cells:
            at = unknowns.searchsorted(numbers)
            places = size * at[:, :, None] + at[:, None, :]
            np.add.at(entries, places.ravel(), terms.ravel())
        front = entries.reshape(size, size, order="F")
        for rest, numbers in rests:
            # Its unknowns are in order, and lie in a few unbroken stretches.
            at = unknowns.searchsorted(numbers)
            breaks = np.flatnonzero(np.diff(at) > 1) + 1
            for start, end in pairwise([0, *breaks.tolist(), len(at)]):
                rows = slice(at[start], at[end - 1] + 1)
                front.T[at[:end], rows] += rest.T[:end, start:end]
        return front, unknowns
