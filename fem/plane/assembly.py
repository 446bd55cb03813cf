"""The equations of the free unknowns, with those inside each cell condensed out.

Arrays of unknowns are (forms, copies, dofs): the copies of a form share its matrix.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fem.arrays import Bools, Floats, Ints
from fem.meshes.mesh import Mesh
from fem.plane.batches import Batch
from fem.plane.condensation import Interior, condense
from fem.plane.dissection import dissect
from fem.plane.fronts import Fronts
from fem.plane.stiffness import form_matrices
from fem.plane.supports import Restraint
from fem.plane.terms import Terms

# Parts of so few cells are left whole: to cut them costs more than it saves.
UNCUT_IF_DENSE, UNCUT_IF_SPARSE = 6, 2


@dataclass(frozen=True, eq=False)
class System:
    """Bᵀ K B q = Bᵀ (f − K offset), where u = offset + B q."""

    basis: sparse.csr_array
    stiffness: Terms | Fronts
    """Bᵀ K B."""
    at_supports: Sequence[tuple[Floats, Ints, Floats]]
    """The matrices, unknowns and signs of the cells that touch a support."""
    load: Floats
    """f, with the loads inside the cells passed on to their rims."""
    interiors: Sequence[Interior]

    def unbalanced(self, u: Floats) -> Floats:
        """K u − f in the held rows, and in all if `u` is zero off the supports."""
        forces = -self.load
        for matrices, dofs, signs in self.at_supports:
            local = matrices @ (signs * u[dofs])[..., None]
            np.add.at(forces, dofs, signs * local[..., 0])
        return forces


def assemble(
    mesh: Mesh, batches: Sequence[Batch], load: Floats, restraint: Restraint
) -> System:
    """Sum the cells' matrices. One with a support or anchor inside stays whole."""
    load = load.copy()
    held = np.zeros(len(mesh.points), bool)
    held[restraint.nodes] = True
    anchors = [batch.anchor for batch in batches if batch.anchor is not None]
    parts = list(_by_inner_nodes(batches, held, anchors))
    active, room = np.ones_like(held), 0
    for batch, inner in parts:
        active[batch.nodes[:, batch.nodes.shape[1] - inner :]] = False
        rim = batch[:1].dofs.size - 2 * inner
        room += len(batch.cells) * rim * (rim + 1) // 2

    dense = mesh.order > 2
    rank = dissect(mesh, UNCUT_IF_DENSE if dense else UNCUT_IF_SPARSE)
    rank[anchors] = rank.max() + 1  # An anchor is tied to every polar cell.
    basis, run = _in_order(restraint.basis(active), rank)
    # Each row of the basis has at most one entry.
    moves = np.diff(basis.indptr) > 0
    number, weight = np.full(len(load), -1, np.int32), np.zeros(len(load))
    number[moves], weight[moves] = basis.indices, basis.data

    stiffness = Fronts(run) if dense else Terms(len(run), room)
    at_supports, interiors = [], []
    for batch, inner in parts:
        for matrix, dofs, signs in form_matrices(batch):
            if inner:
                rim = dofs.shape[-1] - 2 * inner
                matrix, interior = condense(matrix, dofs, signs, rim, load)
                dofs, signs = dofs[..., :rim], signs[..., :rim]
                interiors.append(interior)
            form, copy = np.nonzero(held[dofs // 2].any(axis=2))
            if len(form):
                at_supports.append((matrix[form], dofs[form, copy], signs[form, copy]))
            stiffness.add(matrix, number[dofs], signs * weight[dofs])
    return System(basis, stiffness, at_supports, load, interiors)


def _by_inner_nodes(
    batches: Sequence[Batch], held: Bools, anchors: list[int]
) -> Iterator[tuple[Batch, int]]:
    """Parts of the batches, with how many nodes of each cell can be condensed."""
    kept = held.copy()
    kept[anchors] = True
    for batch in batches:
        inner = len(batch.shape.nodes) - batch.shape.rim
        whole = np.asarray(kept[batch.nodes[:, batch.shape.rim :]].any(axis=1))
        if whole.any():
            yield batch[whole], 0
        if not whole.all():
            yield batch[~whole] if whole.any() else batch, inner


def _in_order(basis: sparse.csr_array, rank: Ints) -> tuple[sparse.csr_array, Ints]:
    """The basis with its columns sorted by their nodes' ranks, and those ranks."""
    ranks = np.empty(basis.shape[1], int)
    ranks[basis.indices] = rank[np.flatnonzero(np.diff(basis.indptr)) // 2]
    order = np.argsort(ranks, kind="stable")
    return basis[:, order], ranks[order]
