"""Solving the sparse, symmetric, positive definite system of a plate.

CHOLMOD does it if the extra `fast` is installed, and SciPy's SuperLU otherwise.
"""

import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module

import numpy as np
from scipy import sparse

from fem.arrays import Floats
from fem.errors import ModelError

Solver = Callable[[Floats], Floats]

# From here on SuperLU takes seconds.
LARGE = 100_000
HOW_TO_GET_FAST = 'pip install ".[fast]" in woodfem\'s source directory'


class NotPositiveDefinite(ModelError, np.linalg.LinAlgError):
    def __init__(self) -> None:
        super().__init__(
            "The stiffness matrix is not positive definite to working precision. Look "
            "for a part that the supports barely hold, cells that are nearly flat, or "
            "stiffnesses that differ by many orders of magnitude."
        )


@cache
def has_cholmod() -> bool:
    try:
        import_module("cvxopt.cholmod")
    except ImportError:
        return False
    return True


def factorize(matrix: sparse.sparray) -> Solver:
    """Factor the matrix once, and return the function that solves with it.

    Only the lower triangle is read. Loads are (unknowns,) or (unknowns, cases).
    """
    lower = sparse.coo_array(sparse.tril(matrix), dtype=float)
    if not np.isfinite(lower.data).all():
        raise NotPositiveDefinite
    if has_cholmod():
        return _cholmod(lower)
    if lower.shape[0] >= LARGE:
        _recommend_cholmod()
    return _superlu(lower)


def _cholmod(lower: sparse.coo_array) -> Solver:
    from cvxopt import cholmod, matrix, spmatrix

    rows, columns = (matrix(index.astype(np.int32)) for index in lower.coords)
    triangle = spmatrix(matrix(lower.data), rows, columns, lower.shape)
    factor = cholmod.symbolic(triangle)
    try:
        cholmod.numeric(triangle, factor)
    except ArithmeticError as error:
        raise NotPositiveDefinite from error

    def solve(load: Floats) -> Floats:
        unknowns = matrix(np.asfortranarray(load, float))
        cholmod.solve(factor, unknowns)
        return np.array(unknowns).reshape(load.shape)

    return solve


def _superlu(lower: sparse.coo_array) -> Solver:
    from scipy.sparse.linalg import splu

    try:
        factors = splu(
            sparse.csc_array(lower + sparse.tril(lower, -1).T),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
    except RuntimeError as error:
        raise NotPositiveDefinite from error
    # With every pivot on the diagonal, their signs are those of the eigenvalues.
    if (factors.perm_r != factors.perm_c).any() or factors.U.diagonal().min() <= 0:
        raise NotPositiveDefinite
    return lambda load: np.asarray(factors.solve(load))


@cache
def _recommend_cholmod() -> None:
    print(
        "Large plates solve several times faster with CHOLMOD, and the results are "
        f"the same. To get it, run {HOW_TO_GET_FAST}.",
        file=sys.stderr,
    )
