"""Cholesky's method for a sum of Kronecker products, one strip of the plate at a time.

The matrix is Σ A_t ⊗ B_t. The A_t are chains of square blocks that overlap at their
corners, so only one block of the product, the front, is formed at a time.
"""

from collections.abc import Sequence

import numpy as np

from analytic.fields import Array


class Factor:
    """`strips` are the index ranges of the blocks of A, in order.

    Raises LinAlgError if the matrix is not positive definite in double precision.
    """

    def __init__(self, A: Array, B: Array, strips: Sequence[range]) -> None:
        from scipy.linalg import cholesky, solve_triangular

        n = B.shape[1]
        self._steps = []
        carried = np.zeros((0, 0))
        followers = [strip.start for strip in strips[1:]] + [A.shape[1]]
        for strip, follower in zip(strips, followers, strict=True):
            block = A[:, strip.start : strip.stop, strip.start : strip.stop]
            front = np.tensordot(block, B, (0, 0)).swapaxes(1, 2)
            front = front.reshape(len(strip) * n, -1)
            front[: len(carried), : len(carried)] = carried
            own = (follower - strip.start) * n
            if not own:  # a clamped cubic piece has only the functions that it shares
                continue
            lower = cholesky(front[:own, :own].T, lower=True, check_finite=False)
            link = solve_triangular(
                lower, front[own:, :own].T, lower=True, check_finite=False
            )
            carried = front[own:, own:] - link.T @ link
            done = slice(strip.start * n, follower * n)
            self._steps.append((done, slice(done.stop, strip.stop * n), lower, link))

    def solve(self, load: Array) -> Array:
        """The solution, in the shape of the load."""
        from scipy.linalg.blas import dtrsv

        x = load.flatten()
        for own, shared, lower, link in self._steps:
            x[own] = dtrsv(lower, x[own], lower=True)
            x[shared] -= x[own] @ link
        for own, shared, lower, link in reversed(self._steps):
            x[own] = dtrsv(lower, x[own] - link @ x[shared], lower=True, trans=True)
        return x.reshape(load.shape)
