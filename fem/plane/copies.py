"""Cells that are scaled copies of one another, grain and all.

Plane stiffness does not depend on scale, so such cells have one matrix. The rings of
a mesh graded toward the pith are the case that matters.
"""

from collections.abc import Iterator

import numpy as np

from fem.arrays import Ints
from fem.elements.cartesian import Cartesian
from fem.plane.batches import Batch

# Cells are alike if their forms and grain angles agree to this many parts.
PARTS = 2.0**38


def sorted_by_form(batch: Batch) -> Iterator[Ints]:
    """Tables (forms, copies) of the batch's rows. Each line lists cells alike."""
    # Up to order 2, a matrix costs little more than the search for its copies.
    if batch.shape.order <= 2 or not isinstance(batch.family, Cartesian):
        yield np.arange(len(batch.cells))[:, None]
        return
    offsets = batch.coordinates - batch.coordinates[:, :1]
    offsets = offsets.reshape(len(offsets), -1)
    offsets /= np.abs(offsets).max(axis=1, keepdims=True)
    # The rays through the nodes of one side and the last node fix the pith.
    marks = [*batch.shape.sides[0], -1]
    grain = batch.section.grain(batch.coordinates[:, marks])
    traits = np.hstack([offsets, np.cos(grain), np.sin(grain)])
    keys = np.rint(traits * PARTS).astype(np.int64, order="C")
    _, form, counts = np.unique(
        keys.view(f"V{keys[0].nbytes}").ravel(), return_inverse=True, return_counts=True
    )
    rows = np.argsort(form, kind="stable")
    for count in np.unique(counts):
        yield rows[counts[form[rows]] == count].reshape(-1, count)
