"""Conjugate gradients for a tensor-product space, in the modes of two beams.

The stiffness is a sum of nine Kronecker products, so it is applied by small dense
products and never assembled. In the basis of the beams' vibration modes the terms in
D11 and D22 are diagonal. They bound the rest, so the number of iterations depends on
the material and not on the grid or the degree.
"""

from itertools import product

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, cg

from fem.arrays import Floats
from fem.plate.line import WHOLE_SIDE, Line
from fem.plate.space import CURVATURE_FACTORS, CURVATURES

_REDUCTION = 1e-2
_MAX_ITERATIONS = 400


def beam_modes(line: Line, ends: str) -> Floats:
    """Columns that are orthonormal, with orthogonal second derivatives.

    On a graded grid the eigenvalues span fifty powers of ten. Jacobi's method finds
    each to full relative accuracy, which the usual eigensolvers do not (Demmel and
    Veselić).
    """
    free = ~line.held(ends)
    basis = np.eye(line.size)[:, free]
    if not free.any():
        return basis
    values, second = line.weighted(0), line.weighted(2)
    # A trace of mass gives the rigid motions a stiffness to be normalised by.
    whole = basis[:, : np.count_nonzero(free[:WHOLE_SIDE])]
    both = np.vstack([second @ whole, 1e-6 * (values @ whole) / line.lines[-1] ** 2])
    if whole.size:
        whole[:] = whole @ np.linalg.inv(np.linalg.qr(both, mode="r"))
    root = np.linalg.qr(values @ basis, mode="r")
    _, _, vectors, _, _, failed = linalg.lapack.dgejsv(root, joba=0, jobu=0, jobr=0)
    if failed:
        raise np.linalg.LinAlgError("Jacobi's method did not converge.")
    return np.asarray(basis @ (vectors / np.linalg.norm(root @ vectors, axis=0)))


class ModalInverse:
    """Solves to two digits, on the deflections that the point supports allow."""

    def __init__(
        self,
        lines: tuple[Line, Line],
        rigidity: Floats,
        edges: str,
        constraints: sparse.csr_array,
    ) -> None:
        self._modes = (
            beam_modes(lines[0], edges[::2]),
            beam_modes(lines[1], edges[1::2]),
        )
        x, y = (
            [line.weighted(d) @ modes for d in range(3)]
            for line, modes in zip(lines, self._modes, strict=True)
        )
        weights = rigidity * np.outer(CURVATURE_FACTORS, CURVATURE_FACTORS)
        bend_x, bend_y = (np.sum(table[2] ** 2, axis=0) for table in (x, y))
        self._bending = weights[0, 0] * bend_x[:, None] + weights[1, 1] * bend_y
        self._terms = [
            (weights[a, b] * x[i].T @ x[k], y[m].T @ y[j])
            for (a, (i, j)), (b, (k, m)) in product(enumerate(CURVATURES), repeat=2)
            if (a != b or a == 2) and abs(weights[a, b]) > 1e-14 * weights[2, 2]
        ]
        twist_x, twist_y = map(np.diag, self._terms[-1])
        # Rigid motions, which only point supports resist, count as the softest bending.
        softest = np.linalg.eigvalsh(rigidity)[0] / max(s.lines[-1] for s in lines) ** 4
        self._scale = (self._bending + np.outer(twist_x, twist_y) + softest) ** -0.5

        rows = constraints.toarray().reshape(-1, lines[0].size, lines[1].size)
        rows = self._to_modes(rows).reshape(len(rows), self._scale.size)
        norms = np.linalg.norm(rows, axis=1, keepdims=True)
        norms[norms == 0] = 1
        left, sizes, right = np.linalg.svd(rows / norms, full_matrices=False)
        # A coarse grid may have more point supports in a cell than it has unknowns.
        keep = sizes > 1e-14
        self._blocked = right[keep]
        self._to_supports = left[:, keep] / sizes[keep] / norms

    def __call__(self, load: Floats, gaps: Floats) -> tuple[Floats, Floats]:
        x, y = self._modes
        target = self._to_modes(load.reshape(len(x), len(y))).ravel()
        amplitudes = gaps @ self._to_supports @ self._blocked
        if len(gaps):
            target -= self._forces(amplitudes)
        step = self._conjugate_gradients(self._allowed(self._allowed(target)))
        if len(gaps):
            target -= self._forces(step)
        amplitudes = (amplitudes + step).reshape(self._scale.shape) * self._scale
        reactions = self._to_supports @ (self._blocked @ target)
        return (x @ amplitudes @ y.T).ravel(), reactions

    def _to_modes(self, load: Floats) -> Floats:
        return np.asarray(self._modes[0].T @ load @ self._modes[1] * self._scale)

    def _allowed(self, amplitudes: Floats) -> Floats:
        return np.asarray(amplitudes - (self._blocked @ amplitudes) @ self._blocked)

    def _forces(self, amplitudes: Floats) -> Floats:
        table = amplitudes.reshape(self._scale.shape) * self._scale
        forces = self._bending * table
        for along_x, along_y in self._terms:
            forces += along_x @ table @ along_y
        return np.ravel(forces * self._scale)

    def _conjugate_gradients(self, load: Floats) -> Floats:
        size = np.abs(load).max(initial=0)
        if size == 0:
            return load
        operator = LinearOperator(
            (len(load), len(load)),
            lambda v: self._allowed(self._forces(v)),
            dtype=float,
        )
        step, _ = cg(operator, load / size, rtol=_REDUCTION, maxiter=_MAX_ITERATIONS)
        return self._allowed(step * size)
