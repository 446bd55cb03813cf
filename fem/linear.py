"""Solving the sparse, symmetric, positive definite system of a supported model."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fem.arrays import Floats


def factorize(matrix: sparse.sparray) -> Callable[[Floats], Floats]:
    """Factor the matrix once, and return the function that solves with it."""
    factors = splu(
        sparse.csc_array(sparse.tril(matrix) + sparse.tril(matrix, -1).T),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    return lambda load: np.asarray(factors.solve(load))
