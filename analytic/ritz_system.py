"""The Ritz equations for products of a basis along x and a basis along y.

The energy ½ ∫ κᵀ D κ, with κ = (w_xx, w_yy, 2 w_xy), splits into nine products of
integrals along x and along y. Thin pieces make the matrix ill conditioned, so
its Cholesky factor only preconditions: residuals are formed from the
curvatures, where rounding does no such harm.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from analytic.fields import Array
from analytic.frontal import Factor
from analytic.plate import Point
from analytic.ritz_basis import Basis

ORDERS = ((2, 0), (0, 2), (1, 1))
"""The derivatives by x and by y in each curvature."""
TWIST = np.array([1.0, 1.0, 2.0])
MAX_STEPS = 30


class System:
    """Loads and solutions are arrays, indexed by the functions along x and along y.

    Raises LinAlgError if the pieces are too thin for double precision.
    """

    def __init__(
        self, D: Array, along: Basis, across: Basis, supports: Sequence[Point]
    ) -> None:
        self._bases = along, across
        self._D = D * np.outer(TWIST, TWIST)
        (self._dx, self._X), (self._dy, self._Y) = along.sample(), across.sample()
        self._supports = [self.force(point) for point in supports]
        # A spring at a point support does no work, and makes the matrix definite.
        self._spring = D.trace() / (along.knots[-1] * across.knots[-1])
        self._factor = Factor(*self._products(supports), along.strips())

    def force(self, point: Point) -> Array:
        """The load of a unit force. Its product with a solution is w there."""
        along, across = self._bases
        return np.outer(along.at(point[0])[0], across.at(point[1])[0])

    def pressure(self) -> Array:
        """The load of a unit pressure."""
        return np.outer(self._dx @ self._X[0], self._dy @ self._Y[0])

    def moments(self, solution: Array, point: Point) -> Array:
        """(M_x, M_y, M_xy) at a point."""
        X, Y = (basis.at(x) for basis, x in zip(self._bases, point, strict=True))
        derivatives = np.array([X[i] @ solution @ Y[j] for i, j in ORDERS])
        return np.asarray(-self._D @ derivatives / TWIST)

    def solve(self, loads: Sequence[Array]) -> Array:
        """A solution for each load, with the reactions of the point supports."""
        free = np.array([self._refined(load) for load in (*loads, *self._supports)])
        loaded, reacting = free[: len(loads)], free[len(loads) :]
        if not self._supports:
            return loaded
        gaps = np.tensordot(np.array(self._supports), free, ((1, 2), (1, 2)))
        reactions = np.linalg.lstsq(gaps[:, len(loads) :], gaps[:, : len(loads)])[0]
        return np.asarray(loaded - np.tensordot(reactions.T, reacting, 1))

    def _refined(self, load: Array) -> Array:
        solution, residual = np.zeros_like(load), load
        for _ in range(MAX_STEPS):
            step = self._factor.solve(residual)
            solution = solution + step
            if abs(np.vdot(step, residual)) <= 1e-16 * np.vdot(solution, load):
                return solution
            residual = load - self._resistance(solution)
        raise np.linalg.LinAlgError("Iterative refinement did not converge.")

    def _resistance(self, solution: Array) -> Array:
        X, Y = self._X, self._Y
        curvatures = np.array([X[i] @ solution @ Y[j].T for i, j in ORDERS])
        moments = np.tensordot(self._D, curvatures, 1) * np.outer(self._dx, self._dy)
        forces = [X[i].T @ M @ Y[j] for (i, j), M in zip(ORDERS, moments, strict=True)]
        springs = [self._spring * np.vdot(at, solution) * at for at in self._supports]
        return np.asarray(np.sum(forces + springs, axis=0))

    def _products(self, supports: Sequence[Point]) -> tuple[Array, Array]:
        """The matrix is the sum of the Kronecker products of these."""
        along, across = self._bases
        X, Y = self._X, self._Y
        in_x, in_y = [], []
        for (row, (i, j)), (column, (k, n)) in product(enumerate(ORDERS), repeat=2):
            in_x.append(self._D[row, column] * (X[i].T * self._dx) @ X[k])
            in_y.append((Y[j].T * self._dy) @ Y[n])
        for x, y in supports:
            f, g = along.at(x)[0], across.at(y)[0]
            in_x.append(self._spring * np.outer(f, f))
            in_y.append(np.outer(g, g))
        return np.array(in_x), np.array(in_y)
