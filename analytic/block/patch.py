"""Tensor-product splines for the stress function φ on one box, and their energy."""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BSpline

from analytic.block.boxes import Box

Array = NDArray[np.float64]

# Orders of the derivatives along x and y that give σ_x, σ_y and −τ_xy.
DERIVATIVES = ((0, 2), (2, 0), (1, 1))

_gauss = cache(np.polynomial.legendre.leggauss)


class Axis:
    """The splines of a box along x or y.

    The two B-splines at each end carry the value and the slope there, and are `fixed`
    by the box outside. Beside a platen the running sums B0, B0 + B1, B0 + B1 + B2...
    stand in for the B-splines. Only the first has a slope to fix, and a φ that is
    level across the thin spans there needs no cancellation to be so. A `glued`
    platen takes shear, so there the slope is free too.
    """

    def __init__(
        self,
        knots: tuple[float, ...],
        degree: int,
        on_platen: tuple[bool, bool] = (False, False),
        glued: bool = False,
    ) -> None:
        self.knots = np.array(knots)
        padded = np.pad(self.knots, degree, mode="edge")
        self.count = len(knots) + degree - 1
        self.fixed = np.zeros(self.count, dtype=bool)
        mixture = np.eye(self.count)
        for inward, platen in zip((1, -1), on_platen, strict=True):
            self.fixed[::inward][:2] = not (platen and glued), not platen
            if platen:
                # Well short of half a unit in, where a hole may begin.
                from_end = np.abs(padded[::inward] - padded[::inward][0])
                sums = min(int(np.sum(from_end < 1 / 8)), self.count // 2)
                mixture[::inward, ::inward][:sums, :sums] = np.tri(sums).T
        self.splines = BSpline(padded, mixture, degree)
        # Greville's points, at which interpolation is well conditioned.
        self.nodes = np.convolve(padded[1:-1], np.ones(degree), "valid") / degree

    def coefficients(self, values: Array) -> Array:
        """Of the splines that take these values, column by column, at the nodes."""
        return np.linalg.solve(self.splines(self.nodes), values)

    def quadrature(self, order: int) -> tuple[Array, Array]:
        """Gauss's points and weights, `order` of them to a span."""
        points, weights = _gauss(order)
        half = np.diff(self.knots)[:, None] / 2
        points = self.knots[:-1, None] + half * (1 + points)
        return points.ravel(), (half * weights).ravel()


class Integral:
    """∫ σ·Sσ dA over a box without its hole, by one Gauss rule."""

    def __init__(self, patch: "Patch", order: int) -> None:
        box = patch.box
        (x, along_x), (y, along_y) = (axis.quadrature(order) for axis in patch.axes)
        self.x = [patch.axes[0].splines(x, nu) for nu, _ in DERIVATIVES]
        self.y = [patch.axes[1].splines(y, nu) for _, nu in DERIVATIVES]
        self.weights = np.outer(along_x, along_y)
        if box.hole:
            (left, right), (bottom, top) = box.hole
            self.weights[np.ix_((left < x) & (x < right), (bottom < y) & (y < top))] = 0
        angle = 2 * np.arctan2(y - box.pith[1], x[:, None] - box.pith[0])
        self.cos, self.sin = np.cos(angle), np.sin(angle)
        self.compliance = patch.compliance

    def _polar(self, xx: Array, yy: Array, minus_xy: Array) -> Array:
        """σ_r, σ_t and τ_rt, by Mohr's circle."""
        mean, half = (xx + yy) / 2, (xx - yy) / 2
        radial = half * self.cos - minus_xy * self.sin
        shear = -half * self.sin - minus_xy * self.cos
        return np.array([mean + radial, mean - radial, shear])

    def value(self, coefficients: Array) -> float:
        """From the stresses themselves, free of the cancellation in `matrix`."""
        grid = coefficients.reshape(self.x[0].shape[1], -1)
        parts = (x @ grid @ y.T for x, y in zip(self.x, self.y, strict=True))
        stress = self._polar(*parts).reshape(3, -1)
        density = (stress * (self.compliance @ stress)).sum(axis=0)
        return float(density @ self.weights.ravel())

    def matrix(self) -> Array:
        """The quadratic form in the coefficients, summed one axis at a time."""
        stress = np.array([self._polar(*unit) for unit in np.eye(3)])
        strain = np.tensordot(self.compliance, stress, (1, 1)) * self.weights
        (i, k), (j, m) = (
            np.nonzero(np.abs(values).T @ np.abs(values))
            for values in (self.x[0], self.y[1])
        )
        # One triangle of the symmetric 3 × 3 form; the transpose adds the other.
        entries = np.zeros((len(i), len(j)))
        for a, b in zip(*np.triu_indices(3), strict=True):
            form = (stress[a] * strain[:, b]).sum(axis=0) / (2 if a == b else 1)
            x, y = self.x[a][:, i] * self.x[b][:, k], self.y[a][:, j] * self.y[b][:, m]
            entries += np.linalg.multi_dot([x.T, form, y])
        nx, ny = self.x[0].shape[1], self.y[0].shape[1]
        matrix = np.zeros((nx * ny, nx * ny))
        matrix[i[:, None] * ny + j, k[:, None] * ny + m] = entries
        return matrix + matrix.T


class Patch:
    """The splines on a box. Coefficients run along y first."""

    def __init__(self, box: Box, degree: int, compliance: Array, glued: bool) -> None:
        self.box = box
        x = Axis(box.knots[0], degree)
        y = Axis(box.knots[1], degree, box.on_platen, glued)
        self.axes = x, y
        self.compliance = _softest(compliance) if box.is_core else compliance
        self.coarse, self.fine = Integral(self, degree + 2), Integral(self, degree + 5)
        self.count = x.count * y.count
        fixed = np.logical_or.outer(x.fixed, y.fixed).ravel()
        self.fixed = np.flatnonzero(fixed)
        # A spline that lies wholly in the hole has no energy, and is left out.
        rule = self.coarse
        outside_hole = rule.x[0].T @ rule.weights @ rule.y[1] > 0
        self.free = np.flatnonzero(~fixed & outside_hole.ravel())

    def rim(self, along_x: Array, along_y: Array) -> Array:
        """The fixed coefficients of every product f(x) g(y), given at the nodes."""
        x, y = self.axes
        i, j = np.divmod(self.fixed, y.count)
        f, g = x.coefficients(along_x)[i], y.coefficients(along_y)[j]
        return (f[:, :, None] * g[:, None, :]).reshape(len(i), -1)

    def without_plane(self, rim: Array) -> Array:
        """Less the nearest a + bx + cy, which has no stress but brings round-off."""
        lines = (np.vander(axis.nodes, 2) for axis in self.axes)
        planes = np.linalg.qr(self.rim(*lines)[:, 1:]).Q  # all but xy
        return np.asarray(rim - planes @ (planes.T @ rim))


def _softest(compliance: Array) -> Array:
    """An isotropic compliance that gives any stress at least as much energy."""
    norm = np.array([1.0, 1.0, 2.0])  # σ:σ = σ_r² + σ_t² + 2 τ_rt²
    largest = np.linalg.eigvalsh(compliance / np.sqrt(np.outer(norm, norm)))[-1]
    return np.diag(largest * norm)
