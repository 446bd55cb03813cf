"""Eliminating the unknowns inside each cell, by Cholesky's method.

NumPy has no triangular solve for a stack of matrices. So a few unknowns go at a time,
from the last, and nearly all the work is in products. Arrays of unknowns are
(forms, copies, dofs), and a form's matrix acts on signs × u[dofs].
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.linear import NotPositiveDefinite

UNKNOWNS_AT_ONCE = 8


class _Stage(NamedTuple):
    """Its own unknowns have the matrix L Lᵀ, and K to those that are left."""

    own: slice
    left: slice
    inverse: Floats
    """L⁻¹."""
    coupling: Floats
    """L⁻¹ K."""


class Interior(NamedTuple):
    """At each stage, u[own] = L⁻ᵀ (load[own] − coupling u[left])."""

    dofs: Ints
    signs: Floats
    stages: Sequence[_Stage]
    load: Floats

    def fill(self, u: Floats) -> None:
        """Find the inner unknowns from the outer ones, in place."""
        local = self.signs * u[self.dofs]
        for own, left, inverse, coupling in reversed(self.stages):
            rest = self.load[..., own] - local[..., left] @ coupling.mT
            local[..., own] = rest @ inverse
        u[self.dofs] = self.signs * local


def condense(
    matrix: Floats, dofs: Ints, signs: Floats, rim: int, load: Floats
) -> tuple[Floats, Interior]:
    """Keep the first `rim` unknowns, and pass the others' `load` to them in place."""
    condensed, stages = _eliminate(matrix, rim)
    local = signs * load[dofs]
    local[..., :rim] = 0
    if local.any():
        for own, left, inverse, coupling in stages:
            local[..., own] = local[..., own] @ inverse.mT
            local[..., left] -= local[..., own] @ coupling
        load[dofs[..., rim:]] = 0
        np.add.at(load, dofs[..., :rim], (signs * local)[..., :rim])
    return condensed, Interior(dofs, signs, stages, local)


def _eliminate(matrix: Floats, rim: int) -> tuple[Floats, list[_Stage]]:
    forms, size, _ = matrix.shape
    couplings, stages = np.empty((forms, size - rim, size)), []
    for end in range(size, rim, -UNKNOWNS_AT_ONCE):
        start = max(end - UNKNOWNS_AT_ONCE, rim)
        own, left = slice(start, end), slice(start)
        done = couplings[:, : size - end, :end]
        rows = matrix[:, own, :end] - done[..., own].mT @ done
        try:
            inverse = np.linalg.inv(np.linalg.cholesky(rows[..., own]))
        except np.linalg.LinAlgError as error:
            raise NotPositiveDefinite from error
        stages.append(_Stage(own, left, inverse, inverse @ rows[..., left]))
        couplings[:, size - end : size - start, left] = stages[-1].coupling
    outer = couplings[..., :rim]
    return matrix[:, :rim, :rim] - outer.mT.copy() @ outer, stages
