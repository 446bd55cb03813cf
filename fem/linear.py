"""Solving the sparse, symmetric, positive definite system of a supported model.

CHOLMOD does it if the extra `fast` is installed, and SciPy's SuperLU otherwise.
"""

import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
from scipy import sparse

from fem.arrays import Floats
from fem.errors import ModelError

Solver = Callable[[Floats], Floats]

# From here on SuperLU takes seconds.
LARGE = 100_000
LONG_ROW = 1000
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


def factorize(matrix: sparse.sparray, ordered: bool = False) -> Solver:
    """Factor the matrix once, and return the function that solves with it.

    Only the lower triangle is read. Loads are (unknowns,) or (unknowns, cases). If
    the unknowns are already `ordered` for a sparse factor, no other order is sought.
    """
    matrix = sparse.csr_array(matrix)
    if not np.isfinite(matrix.data).all():
        raise NotPositiveDefinite
    if not has_cholmod():
        if matrix.shape[0] >= LARGE:
            _recommend_cholmod()
        return _superlu(matrix, ordered)
    triangle, half = _for_cholmod(matrix)
    del matrix  # If the caller kept none, this makes room for the factor.
    return _cholmod(triangle, half, ordered)


def _for_cholmod(lower: sparse.csr_array) -> tuple[Any, str]:
    """CVXOPT's matrix, and whether it holds the upper or the lower triangle.

    Given the upper, CHOLMOD makes one copy fewer. But CVXOPT fills a column in time
    that grows with the square of its length, so a long row must stay a row.
    """
    from cvxopt import matrix, spmatrix

    lengths = np.diff(lower.indptr)
    rows = matrix(np.repeat(np.arange(len(lengths), dtype=np.int32), lengths))
    columns = matrix(lower.indices.astype(np.int32, copy=False))
    values = matrix(lower.data.astype(float, copy=False))
    if lengths.max() > LONG_ROW:
        return spmatrix(values, rows, columns, lower.shape), "L"
    return spmatrix(values, columns, rows, lower.shape), "U"


def _cholmod(triangle: Any, half: str, ordered: bool) -> Solver:
    from cvxopt import cholmod, matrix

    given = {"p": matrix(np.arange(triangle.size[0]))} if ordered else {}
    # The options belong to the whole process. One method means the given order alone.
    options = cholmod.options
    cholmod.options = {"nmethods": 1} if ordered else {}
    try:
        factor = cholmod.symbolic(triangle, uplo=half, **given)
    finally:
        cholmod.options = options
    try:
        cholmod.numeric(triangle, factor)
    except ArithmeticError as error:
        raise NotPositiveDefinite from error

    def solve(load: Floats) -> Floats:
        unknowns = matrix(np.asfortranarray(load, float))
        cholmod.solve(factor, unknowns)
        return np.array(unknowns).reshape(load.shape)

    return solve


def _superlu(rows: sparse.csr_array, ordered: bool) -> Solver:
    from scipy.sparse.linalg import splu

    try:
        factors = splu(
            (sparse.tril(rows, format="csr") + sparse.tril(rows, -1).T).T,
            permc_spec="NATURAL" if ordered else "MMD_AT_PLUS_A",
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
        "Large models solve several times faster with CHOLMOD, and the results are "
        f"the same. To get it, run {HOW_TO_GET_FAST}.",
        file=sys.stderr,
    )
