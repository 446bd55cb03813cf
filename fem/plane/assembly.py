"""The equations of the free unknowns, with those inside each cell condensed out.

Arrays of unknowns are (forms, copies, dofs): the copies of a form share its matrix.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.arrays import Bools, Floats, Ints
from fem.plane.batches import Batch
from fem.plane.copies import sorted_by_form
from fem.plane.supports import Restraint


def cell_stiffness(batch: Batch) -> Floats:
    """K = ∫ Bᵀ D B dV for each cell (Okusa, eq. 16.1), as SᵀS with D = L Lᵀ."""
    position, volume = batch.quadrature(batch.rule)
    weights = np.sqrt(volume)[..., None, None] * np.linalg.cholesky(batch.elasticity).T
    grain = batch.section.grain(position)
    root = batch.strain_operator(batch.rule.points, grain, weights)
    root = root.reshape(len(root), -1, root.shape[-1])
    return np.asarray(np.swapaxes(root, 1, 2) @ root)


class Interior(NamedTuple):
    """u[inner] = particular − u[outer] coupling, cell by cell."""

    inner: Ints
    outer: Ints
    coupling: Floats
    particular: Floats


class Terms:
    """Terms to be summed into a sparse matrix. Room that stays unused costs nothing."""

    def __init__(self, size: int, room: int) -> None:
        self._size, self._count = size, 0
        self._columns = [np.empty(room, kind) for kind in (float, np.int32, np.int32)]

    def add(self, terms: Floats, numbers: Ints, lower: bool = False) -> None:
        """Terms (..., d, d) between unknowns (..., d), but not those numbered −1."""
        rows = np.repeat(numbers[..., None], numbers.shape[-1], axis=-1)
        columns = np.ascontiguousarray(rows.mT)
        wanted = np.flatnonzero((columns >= 0) & (rows >= (columns if lower else 0)))
        start, self._count = self._count, self._count + len(wanted)
        for kept, new in zip(self._columns, (terms, rows, columns), strict=True):
            kept[start : self._count] = new.take(wanted)

    def hand_over(self) -> sparse.coo_array:
        """The matrix, which then has the terms' memory to itself."""
        values, rows, columns = (kept[: self._count] for kept in self._columns)
        self._columns.clear()
        return sparse.coo_array((values, (rows, columns)), shape=(self._size,) * 2)


@dataclass(frozen=True, eq=False)
class System:
    """Bᵀ K B q = Bᵀ (f − K offset), where u = offset + B q."""

    basis: sparse.csr_array
    stiffness: Terms
    """The lower triangle of Bᵀ K B."""
    at_supports: sparse.coo_array
    """K of the cells that touch a support, which is all of K in the held rows."""
    load: Floats
    """f, with the loads inside the cells passed on to their rims."""
    interiors: Sequence[Interior]

    def fill_interiors(self, u: Floats) -> None:
        for inner, outer, coupling, particular in self.interiors:
            u[inner] = particular - u[outer] @ coupling


def assemble(batches: Sequence[Batch], load: Floats, restraint: Restraint) -> System:
    """Sum the cells' matrices. One with a support or anchor inside stays whole."""
    load = load.copy()
    held = np.zeros(len(load) // 2, bool)
    held[restraint.nodes] = True
    parts = list(_by_inner_nodes(batches, held))
    active, room, room_at_supports = np.ones_like(held), 0, 0
    for batch, inner in parts:
        active[batch.nodes[:, batch.nodes.shape[1] - inner :]] = False
        dofs = batch.dofs
        each = (dofs.shape[1] - 2 * inner) ** 2
        room += each * len(dofs)
        room_at_supports += each * int(held[dofs // 2].any(axis=1).sum())
    basis = restraint.basis(active)
    # Each row of the basis has at most one entry.
    moves = np.diff(basis.indptr) > 0
    number, weight = np.full(len(load), -1, np.int32), np.zeros(len(load))
    number[moves], weight[moves] = basis.indices, basis.data

    stiffness = Terms(basis.shape[1], room)
    at_supports = Terms(len(load), room_at_supports)
    interiors = []
    for batch, inner in parts:
        for matrix, dofs in _matrices(batch):
            if inner:
                matrix, interior = _condense(matrix, dofs, 2 * inner, load)
                dofs = interior.outer
                interiors.append(interior)
            form, copy = np.nonzero(held[dofs // 2].any(axis=2))
            at_supports.add(matrix[form], dofs[form, copy])
            scale = weight[dofs]
            terms = matrix[:, None] * scale[..., None]
            terms *= scale[..., None, :]
            stiffness.add(terms, number[dofs], lower=True)
    return System(basis, stiffness, at_supports.hand_over(), load, interiors)


def _by_inner_nodes(
    batches: Sequence[Batch], held: Bools
) -> Iterator[tuple[Batch, int]]:
    """Parts of the batches, with how many nodes of each cell can be condensed."""
    kept = held.copy()
    kept[[batch.anchor for batch in batches if batch.anchor is not None]] = True
    for batch in batches:
        inner = len(batch.shape.nodes) - batch.shape.rim
        whole = kept[batch.nodes[:, batch.shape.rim :]].any(axis=1)
        if whole.any():
            yield batch[whole], 0
        if not whole.all():
            yield batch[~whole] if whole.any() else batch, inner


def _matrices(batch: Batch) -> Iterator[tuple[Floats, Ints]]:
    """The matrices of a few forms at a time, and the unknowns of all their copies."""
    dofs = batch.dofs
    for table in sorted_by_form(batch):
        start = 0
        for forms in batch[table[:, 0]].chunks():
            end = start + len(forms.cells)
            yield cell_stiffness(forms), dofs[table[start:end]]
            start = end


def _condense(
    matrix: Floats, dofs: Ints, count: int, load: Floats
) -> tuple[Floats, Interior]:
    """Eliminate the last `count` unknowns, and pass their `load` on in place."""
    rim = dofs.shape[-1] - count
    outer, inner = dofs[..., :rim], dofs[..., rim:]
    across = matrix[:, :rim, rim:]
    right = np.concatenate([across, load[inner]], axis=1)
    solved = np.linalg.solve(matrix[:, rim:, rim:], right.mT)
    passed_on = across @ solved
    np.subtract.at(load, outer, passed_on[..., rim:].mT)
    load[inner] = 0
    interior = Interior(inner, outer, solved[..., :rim].mT, solved[..., rim:].mT)
    return matrix[:, :rim, :rim] - passed_on[..., :rim], interior
