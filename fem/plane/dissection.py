"""An order of the nodes that keeps the stiffness's factor sparse.

Nested dissection (George, SIAM J. Numer. Anal. 10, 1973) cuts the mesh in two, orders
each half in the same way, and puts the nodes on the cut last.
"""

import numpy as np

from fem.arrays import Bools, Floats, Ints
from fem.meshes.mesh import Mesh

# A cell's path through the cuts has a bit for each, and must be exact as a float.
MOST_CUTS = 52


def dissect(mesh: Mesh, uncut: int) -> Ints:
    """A rank for each node. Parts of up to `uncut` cells are left whole.

    The nodes on one cut, or inside one such part, have the same rank.
    """
    path = _paths(mesh, uncut)
    first, last = np.full(len(mesh.points), path.max()), np.zeros(len(mesh.points), int)
    for (_, nodes), cells in mesh.numbered_blocks():
        paths = np.repeat(path[cells], nodes.shape[1])
        np.minimum.at(first, nodes.ravel(), paths)
        np.maximum.at(last, nodes.ravel(), paths)
    # A node lies on the cut at which the paths of its cells part.
    height = np.frexp(first ^ last)[1].astype(int)
    end_of_part = last | ((1 << height) - 1)
    return np.asarray(end_of_part * (MOST_CUTS + 1) + height)


def _paths(mesh: Mesh, uncut: int) -> Ints:
    """For each cell, the side of each cut on which it lies, as binary digits."""
    measures, pairs = _measures(mesh), _neighbours(mesh)
    part, path = np.zeros((2, mesh.cell_count), int)
    for _ in range(MOST_CUTS):
        large = np.bincount(part) > uncut
        if not large.any():
            break
        cuts = [_cut(measure, part, pairs) for measure in measures]
        sides, costs = map(np.array, zip(*cuts, strict=True))
        side = sides[costs.argmin(axis=0)[part], np.arange(len(part))]
        side &= large[part]
        if not side.any():
            break
        path, halves = 2 * path + side, 2 * part + side
        part = (np.cumsum(np.bincount(halves) > 0) - 1)[halves]
        pairs = pairs.compress(side[pairs[0]] == side[pairs[1]], axis=1)
    return path


def _cut(measure: Floats, part: Ints, pairs: Ints) -> tuple[Bools, Floats]:
    """Each cell's side of its part's mean, and what each part's cut would cost.

    The cost is the number of sides cut, over the product of the halves' cells.
    """
    cells = np.bincount(part)
    excess = measure - (np.bincount(part, measure) / cells)[part]
    # The margin keeps round-off from scattering a row of cells that lies at the mean.
    side = excess > 1e-6 * (np.bincount(part, np.abs(excess)) / cells)[part]
    beyond = np.bincount(part, side)
    parted = pairs[0][side[pairs[0]] != side[pairs[1]]]
    length = np.bincount(part[parted], minlength=len(cells))
    product = beyond * (cells - beyond)
    return side, np.where(product > 0, length / np.maximum(product, 1), np.inf)


def _measures(mesh: Mesh) -> list[Floats]:
    """Cuts follow x, y or, for graded meshes, circles about the smallest cell."""
    corners = [mesh.points[nodes.T[: shape.corners]] for shape, nodes in mesh.blocks]
    x, y = np.concatenate([each.mean(axis=0) for each in corners]).T
    size = np.concatenate([np.hypot(*np.ptp(each, axis=0).T) for each in corners])
    focus = size.argmin()
    return [x, y, np.log(np.hypot(x - x[focus], y - y[focus]) + size[focus])]


def _neighbours(mesh: Mesh) -> Ints:
    """The cells (2, pairs) that share a side."""
    cell = mesh.sides[:, 0]
    owner = np.empty(mesh.edges.max() + 1, int)
    owner[mesh.edges] = cell
    other = owner[mesh.edges]
    return np.stack([cell, other]).compress(cell != other, axis=1)
