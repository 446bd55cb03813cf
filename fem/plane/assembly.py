"""The stiffness matrix, with the unknowns inside each cell condensed out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.arrays import Floats, Ints
from fem.plane.batches import Batch


def cell_stiffness(batch: Batch) -> Floats:
    """K = ∫ Bᵀ D B dV for each cell (Okusa, eq. 16.1), as SᵀS with D = L Lᵀ."""
    position, volume = batch.quadrature(batch.rule)
    strain = batch.strain_operator(batch.rule.points, batch.section.grain(position))
    root = np.linalg.cholesky(batch.elasticity).T @ strain
    root *= np.sqrt(volume)[..., None, None]
    root = root.reshape(len(root), -1, root.shape[-1])
    return np.asarray(np.swapaxes(root, 1, 2) @ root)


class Interior(NamedTuple):
    """u[inner] = particular − coupling u[outer], cell by cell."""

    inner: Ints
    outer: Ints
    coupling: Floats
    particular: Floats


@dataclass(frozen=True, eq=False)
class System:
    """K u = f. The rows and columns of condensed unknowns are empty."""

    stiffness: sparse.csr_array
    load: Floats
    interiors: Sequence[Interior]

    def fill_interiors(self, u: Floats) -> None:
        for inner, outer, coupling, particular in self.interiors:
            u[inner] = particular - (coupling @ u[outer][..., None])[..., 0]


def assemble(batches: Sequence[Batch], load: Floats, keep: Ints) -> System:
    """Sum the cells' matrices. Those with an inner unknown in `keep` stay whole."""
    load = load.copy()
    matrices, unknowns, interiors = [], [], []
    for batch in (part for whole in batches for part in whole.chunks()):
        matrix, dofs = cell_stiffness(batch), batch.dofs
        rim = dofs.shape[1] - 2 * (len(batch.shape.nodes) - batch.shape.rim)
        if rim < dofs.shape[1] and not np.isin(dofs[:, rim:], keep).any():
            inner, dofs = dofs[:, rim:], dofs[:, :rim]
            right = np.concatenate(
                [matrix[:, rim:, :rim], load[inner][..., None]], axis=2
            )
            solved = np.linalg.solve(matrix[:, rim:, rim:], right)
            passed_on = matrix[:, :rim, rim:] @ solved
            matrix = matrix[:, :rim, :rim] - passed_on[..., :-1]
            np.subtract.at(load, dofs, passed_on[..., -1])
            load[inner] = 0
            interiors.append(Interior(inner, dofs, solved[..., :-1], solved[..., -1]))
        matrices.append(matrix.ravel())
        unknowns.append(dofs.astype(np.int32))
    rows = np.concatenate([np.repeat(d, d.shape[1], axis=1).ravel() for d in unknowns])
    columns = np.concatenate([np.tile(d, d.shape[1]).ravel() for d in unknowns])
    entries = np.concatenate(matrices), (rows, columns)
    return System(sparse.csr_array(entries, shape=(len(load),) * 2), load, interiors)
