"""Eliminating the last unknowns from a stack of matrices, by Cholesky's method.

With the inner block L Lᵀ and its coupling K to the rim, the rim's matrix loses CᵀC,
where C = L⁻¹ K. Arrays of unknowns are (forms, copies, dofs), and a form's matrix acts
on signs × u[dofs].

NumPy has no triangular solve, so LAPACK takes the matrices one by one. It works in
place on their transposes, which lie in Fortran's order.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from fem.arrays import Floats, Ints
from fem.linear import NotPositiveDefinite

_IN_PLACE = {"lower": True, "overwrite_b": True}


class Interior(NamedTuple):
    """A piece of Cholesky's factor: that of the unknowns inside cells or fronts."""

    dofs: Ints
    signs: Floats | float
    roots: Floats
    """Lᵀ, in the upper triangle."""
    couplings: Floats
    """C = L⁻¹ K, as (forms, inner unknowns, the rim's)."""

    def forward(self, load: Floats) -> None:
        """In place, pass the inner load f on to the rim, and leave L⁻¹ f."""
        rim = self.couplings.shape[-1]
        if not load[self.dofs[..., rim:]].any():
            return
        inner = (self.signs * load[self.dofs])[..., rim:]
        inner = self._divided(inner, transposed=False)
        local = self.signs * np.concatenate([-inner @ self.couplings, inner], axis=-1)
        load[self.dofs[..., rim:]] = 0
        np.add.at(load, self.dofs.ravel(), local.ravel())

    def backward(self, u: Floats) -> None:
        """In place, turn L⁻¹ f into the inner unknowns, given those on the rim."""
        rim, local = self.couplings.shape[-1], self.signs * u[self.dofs]
        inner = local[..., rim:] - local[..., :rim] @ self.couplings.mT
        local[..., rim:] = self._divided(inner, transposed=True)
        u[self.dofs] = self.signs * local

    def _divided(self, inner: Floats, transposed: bool) -> Floats:
        """L⁻¹ or L⁻ᵀ times each copy's vector."""
        inner = inner.copy()
        for root, copies in zip(self.roots.mT, inner.mT, strict=True):
            blas.dtrsm(1, root, copies, trans_a=transposed, **_IN_PLACE)
        return inner


def condense(
    matrices: Floats, dofs: Ints, signs: Floats | float, rim: int
) -> tuple[Floats, Interior]:
    """The matrices of the first `rim` unknowns, and the way back to the others."""
    roots, couplings = matrices[:, rim:, rim:].copy(), matrices[:, rim:, :rim].copy()
    for root, coupling in zip(roots.mT, couplings.mT, strict=True):
        if lapack.dpotrf(root, lower=True, clean=False, overwrite_a=True)[1]:
            raise NotPositiveDefinite
        blas.dtrsm(1, root, coupling, side=1, trans_a=True, **_IN_PLACE)
    if not np.isfinite(np.einsum("nii->ni", roots)).all():
        raise NotPositiveDefinite
    rest = couplings.mT @ couplings
    np.subtract(matrices[:, :rim, :rim], rest, out=rest)
    return rest, Interior(dofs, signs, roots, couplings)
