"""A hierarchical basis of C1 piecewise polynomials along one side of a plate.

Four Hermite cubics span the whole side. Each inner line then halves an interval, as
nearly as the grid allows, and adds the two cubics that have a value or a slope there
and vanish outside that interval. Each cell adds bubbles, whose second derivatives are
Legendre polynomials. A thin cell thus never has to represent a rigid motion as the
difference of large numbers, which is what ruins a nodal basis. Apart from the first
four, the second derivatives are orthonormal.
"""

import numpy as np
from scipy import sparse

from fem.arrays import Bools, Floats, Ints
from fem.plate.piecewise import polynomials, unit_gauss
from fem.plate.space import HELD_ACROSS

WHOLE_SIDE = 4
"""The first functions: value and slope at the start, then at the end."""


class Line:
    """`tables[d]` (cells, degree + 1, size) holds each function's d-th derivative."""

    def __init__(self, lines: Floats, degrees: Ints, degree: int) -> None:
        self.lines, self.degrees, self.degree = lines, degrees, degree
        self.widths = np.diff(lines)
        self.tables = np.concatenate([self._cubics(), self._bubbles()], axis=-1)
        self.size = self.tables.shape[-1]
        # The same, with one row for each polynomial of each cell.
        self.matrices = [
            sparse.csr_array(t.reshape(-1, self.size)) for t in self.tables
        ]

    def held(self, ends: str) -> Bools:
        held = np.zeros(self.size, dtype=bool)
        held[: HELD_ACROSS[ends[0]]] = held[2 : 2 + HELD_ACROSS[ends[1]]] = True
        return held

    def weighted(self, derivative: int) -> sparse.csr_array:
        """The matrix A for which AᵀA holds the integrals of products."""
        roots = np.repeat(np.sqrt(self.widths), self.degree + 1)
        return sparse.diags_array(roots) @ self.matrices[derivative]

    def prolongation(self, coarse: "Line") -> Floats:
        """The matrix that writes the functions of a subspace in this basis."""
        parent = np.searchsorted(coarse.lines, self.lines[:-1], side="right") - 1
        t, weights = unit_gauss(self.degree + 1)
        offset = (self.lines[:-1] - coarse.lines[parent])[:, None]
        within = (offset + self.widths[:, None] * t) / coarse.widths[parent, None]
        values = polynomials(within, coarse.degree) @ coarse.tables[2][parent]
        second = (weights * polynomials(t, self.degree).T) @ values
        second *= self.widths[:, None, None]
        matrix = self.matrices[2].T @ second.reshape(-1, coarse.size)
        matrix[:WHOLE_SIDE] = matrix[:, :WHOLE_SIDE] = 0
        matrix[:WHOLE_SIDE, :WHOLE_SIDE] = np.eye(WHOLE_SIDE)
        return np.asarray(matrix)

    def samples(self) -> tuple[Floats, Bools, Floats]:
        """Places, whether each takes the slope, and what the functions give there.

        These are as many as the functions, and fix an interpolant.
        """
        last = len(self.widths) - 1
        inner_cells, rank = np.nonzero(
            np.arange(self.degree) < self.degrees[:, None] - 3
        )
        inner = (1 - np.cos(np.pi * (rank + 2) / self.degrees[inner_cells])) / 2
        cells = np.concatenate([np.tile([*range(last + 1), last], 2), inner_cells])
        t = np.concatenate([np.tile([0] * (last + 1) + [1], 2), inner])
        slope = np.arange(self.size) // (last + 2) == 1
        tables = self.tables[slope.astype(int), cells]
        values = np.einsum("pn,pnf->pf", polynomials(t, self.degree), tables)
        return self.lines[cells] + t * self.widths[cells], slope, values

    def _cubics(self) -> Floats:
        first, middle, last = _halvings(self.lines).T
        before = self._hermite(first, middle)[..., 2:]
        inner = before + self._hermite(middle, last)[..., :2]
        # Orthonormalise value and slope in the integral of second derivatives.
        gram = np.einsum("c,cnfi,cnfj->fij", self.widths, inner[2], inner[2])
        mix = np.linalg.inv(np.linalg.cholesky(gram))
        inner = np.einsum("dcnfj,fij->dcnfi", inner, mix)
        whole = self._hermite(np.array([0]), np.array([len(self.widths)]))[..., 0, :]
        length = self.lines[-1]
        whole *= length ** np.array([1.5, 0.5, 1.5, 0.5])
        cubics = np.concatenate([whole, inner.reshape(*whole.shape[:3], -1)], axis=-1)
        return np.pad(cubics, [(0, 0), (0, 0), (0, self.degree - 3), (0, 0)])

    def _hermite(self, first: Ints, last: Ints) -> Floats:
        """The Hermite cubics between pairs of lines: (3, cells, 4, pairs, 4)."""
        points, weights = unit_gauss(4)
        start, end = self.lines[first], self.lines[last]
        length = end - start
        # Distances from both ends, each to full precision even in the thinnest cell.
        widths, points = self.widths[:, None, None], points[:, None]
        t = (self.lines[:-1, None, None] - start + widths * points) / length
        s = (end - self.lines[1:, None, None] + widths * (1 - points)) / length
        values = np.array(
            [
                [s * s * (1 + 2 * t), t * s * s, t * t * (1 + 2 * s), -s * t * t],
                [-6 * t * s, s * (s - 2 * t), 6 * t * s, t * (t - 2 * s)],
                [6 * (t - s), 2 * t - 4 * s, 6 * (s - t), 4 * t - 2 * s],
            ]
        )
        powers = np.array([0, 1, 0, 1]) - np.arange(3)[:, None]
        cells = np.arange(len(self.widths))[:, None, None]
        values *= length ** powers[..., None, None, None]
        values *= (first <= cells) & (cells < last)
        project = weights * polynomials(points[:, 0], 3).T
        return np.asarray(np.moveaxis(project @ values, 1, -1))

    def _bubbles(self) -> Floats:
        n = np.arange(self.degree + 1)
        # Integrating a Legendre polynomial from 0 gives its two neighbours.
        steps = 0.5 / np.sqrt(4 * n[1:] ** 2 - 1)
        integrate = np.diag(steps, -1) - np.diag(steps, 1)
        unit = np.array([integrate @ integrate, integrate, np.eye(len(n))])
        cells, orders = np.nonzero((n >= 2) & (n <= self.degrees[:, None] - 2))
        scales = self.widths[cells, None] ** np.array([1.5, 0.5, -0.5])
        tables = np.zeros((3, len(self.widths), len(n), len(cells)))
        shapes = np.moveaxis(unit[:, :, orders], -1, 0) * scales[..., None]
        tables[:, cells, :, np.arange(len(cells))] = shapes
        return tables


def _halvings(lines: Floats) -> Ints:
    """For each inner line, from coarse to fine: the lines (first, it, last)."""
    found = [np.zeros((0, 3), dtype=int)]
    done = np.array([0, len(lines) - 1])
    while len(done) < len(lines):
        wide = np.diff(done) > 1
        first, last = done[:-1][wide], done[1:][wide]
        centre = (lines[first] + lines[last]) / 2
        nearest = np.abs(lines[:, None] - centre).argmin(axis=0)
        middle = np.clip(nearest, first + 1, last - 1)
        found.append(np.column_stack([first, middle, last]))
        done = np.union1d(done, middle)
    return np.concatenate(found)
