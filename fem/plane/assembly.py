"""The cells' matrices, condensed to their rims and turned to the nodes' free axes.

Arrays of unknowns are (forms, copies, dofs): the copies of a form share its matrix.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.plane.batches import Batch
from fem.plane.condensation import Interior, condense
from fem.plane.copies import sorted_by_form
from fem.plane.stacks import Stack
from fem.plane.stiffness import cell_stiffness
from fem.plane.supports import Restraint

# Of the matrices that are worked on at once: few enough for the processor's cache.
MOST_CELLS, MOST_ENTRIES = 1000, 400_000


class Forms(NamedTuple):
    """One cell of each form, whose matrix acts on signs × u[dofs] for every copy."""

    batch: Batch
    dofs: Ints
    signs: Floats
    rim: int
    """How many of a cell's unknowns are not condensed out."""


class Supported(NamedTuple):
    """The cells that touch a support, one by one."""

    matrices: Floats
    dofs: Ints
    signs: Floats


class Assembled(NamedTuple):
    stack: Stack
    interior: Interior | None
    supported: Supported


def in_forms(batch: Batch, outer: Sequence[int]) -> Iterator[Forms]:
    """A few forms at a time. A cell stays whole if an `outer` node lies inside it."""
    size, inside = batch[:1].dofs.size, batch.nodes[:, batch.shape.rim :]
    whole = np.asarray(np.isin(inside, outer).any(axis=1))
    step = min(MOST_CELLS, 1 + MOST_ENTRIES // size**2)
    for cells, rim in ((whole, size), (~whole, size - 2 * inside.shape[1])):
        if not cells.any():
            continue
        part = batch if cells.all() else batch[cells]
        for rows, dofs, signs in sorted_by_form(part):
            for start in range(0, len(rows), step):
                some = slice(start, start + step)
                yield Forms(part[rows[some]], dofs[some], signs[some], rim)


def assemble(forms: Forms, restraint: Restraint) -> Assembled:
    batch, dofs, signs, rim = forms
    matrices, interior = cell_stiffness(batch), None
    if rim < dofs.shape[-1]:
        matrices, interior = condense(matrices, dofs, signs, rim)
        dofs, signs = dofs[..., :rim], signs[..., :rim]
    nodes = dofs[..., ::2] // 2
    form, copy = np.nonzero((restraint.row_of[nodes] >= 0).any(axis=2))
    supported = Supported(matrices[form], dofs[form, copy], signs[form, copy])
    # A form's first copy is the form itself.
    if dofs.shape[1] > 1:
        matrices = matrices[:, None] * signs[..., None]
        matrices *= signs[..., None, :]
    stack = Stack(matrices.reshape(-1, rim, rim), nodes.reshape(-1, rim // 2))
    return Assembled(_along_free_axes(stack, restraint), interior, supported)


def _along_free_axes(stack: Stack, restraint: Restraint) -> Stack:
    """Bᵀ K B, where B is the identity but for the free axes of held nodes."""
    count, m = stack.nodes.shape
    blocks = stack.matrices.reshape(count, m, 2, m, 2)
    rows = restraint.row_of[stack.nodes]
    cell, node = np.nonzero(rows >= 0)
    axes = restraint.free_axes[rows[cell, node]]
    for side in (blocks, blocks.transpose(0, 3, 4, 1, 2)):
        turned = axes.mT @ side[cell, node].reshape(-1, 2, 2 * m)
        side[cell, node] = turned.reshape(-1, 2, m, 2)
    return Stack(blocks.reshape(stack.matrices.shape), stack.nodes)
