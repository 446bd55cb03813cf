"""The equations of a supported model: Bᵀ K B q = Bᵀ (f − K offset), u = offset + B q.

B is the identity but at the held nodes, where it has their free axes.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from fem.arrays import Floats
from fem.linear import NotPositiveDefinite
from fem.meshes.mesh import Mesh
from fem.plane.assembly import Forms, Supported, assemble, in_forms
from fem.plane.batches import Batch
from fem.plane.condensation import Interior
from fem.plane.dissection import dissect
from fem.plane.fronts import Fronts
from fem.plane.supports import Restraint
from fem.threads import in_threads, thread_count

# With fewer nodes, threads lose more in waiting for each other than they gain.
LEAST_NODES_FOR_THREADS = 40_000


class System:
    """Bᵀ K B, factored: first the unknowns inside each cell, and then the rest."""

    def __init__(
        self, mesh: Mesh, batches: Sequence[Batch], restraint: Restraint
    ) -> None:
        self._restraint = restraint
        # An anchor is tied to every polar cell.
        anchors = [batch.anchor for batch in batches if batch.anchor is not None]
        schedule = dissect(mesh, last=anchors)
        work: list[Forms] = []
        for batch in batches:
            # Cells that wait for the same task then come in one stack.
            order = np.argsort(schedule.task[batch.nodes].min(axis=1), kind="stable")
            work += in_forms(batch[order], outer=[*restraint.nodes, *anchors])

        # An unknown is idle if it is held, or of the spare node that pads the fronts.
        idle = np.zeros((len(mesh.points) + 1, 2), bool)
        idle[restraint.nodes], idle[-1] = ~restraint.free_axes.any(axis=1), True
        fronts = Fronts(schedule, idle)
        self._of_cells: list[Interior] = []
        self._supported: list[Supported] = []
        threads = thread_count() if len(mesh.points) >= LEAST_NODES_FOR_THREADS else 1
        for cells in in_threads(partial(assemble, restraint=restraint), work, threads):
            fronts.add(cells.stack)
            if cells.interior:
                self._of_cells.append(cells.interior)
            if len(cells.supported.dofs):
                self._supported.append(cells.supported)
        self._of_fronts = fronts.factorize(threads)

    @np.errstate(over="ignore", invalid="ignore")  # The result is checked instead.
    def solve(self, forces: Floats) -> tuple[Floats, Floats]:
        """The displacements and the reactions (nodes, 2) under these forces."""
        held, axes = self._restraint.nodes, self._restraint.free_axes
        load = forces.flatten()
        for interior in self._of_cells:
            interior.forward(load)
        spare = [0, 0]
        q = np.vstack([-self._unbalanced(self._restraint.offset, load), spare])
        q[held] = np.einsum("nij,ni->nj", axes, q[held])
        for interior in self._of_fronts:
            interior.forward(q.ravel())
        for interior in reversed(self._of_fronts):
            interior.backward(q.ravel())
        q[held] = np.einsum("nij,nj->ni", axes, q[held])
        u = self._restraint.offset + q[:-1]
        for interior in self._of_cells:
            interior.backward(u.ravel())
        if not np.isfinite(u).all():
            raise NotPositiveDefinite
        reactions = np.zeros_like(u)
        reactions[held] = self._unbalanced(u, load)[held]
        return u, reactions

    def _unbalanced(self, u: Floats, load: Floats) -> Floats:
        """K u − f, with K of the cells at the supports alone.

        Those make up the held nodes' rows, and all that the offset gives.
        """
        forces = -load
        for matrices, dofs, signs in self._supported:
            local = matrices @ (signs * u.ravel()[dofs])[..., None]
            np.add.at(forces, dofs.ravel(), (signs * local[..., 0]).ravel())
        return forces.reshape(u.shape)
