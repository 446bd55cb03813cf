"""The unknowns and the memory of a solve, foreseen from the number of cells."""

import math

from fem.limits import check_unknowns
from fem.meshes.mesh import Mesh
from fem.plane.methods import PlaneMethod

# Bytes, fitted to the peak memory of uniform blocks.
AT_START = 8e7
PER_UNKNOWN = 100
PER_TERM = 40


def cell_counts(mesh: Mesh) -> tuple[int, int]:
    """Of quadrilaterals and of triangles."""
    triangles = sum(len(nodes) for shape, nodes in mesh.blocks if shape.corners == 3)
    return mesh.cell_count - triangles, triangles


def size_of_solve(
    method: PlaneMethod, quadrilaterals: float, triangles: float = 0
) -> tuple[float, float]:
    """Unknowns and bytes. The factor of a plane mesh of n cells fills like n log n."""
    if method.quadrilateral is None:
        counts = {method.triangle: 2 * quadrilaterals + triangles}
    else:
        counts = {method.quadrilateral: quadrilaterals, method.triangle: triangles}
    unknowns = terms = couplings = 0.0
    for shape, cells in counts.items():
        inner, rim = 2 * (len(shape.nodes) - shape.rim), 2 * shape.rim
        # A side is shared by two cells, and a corner by four or six.
        unknowns += cells * (inner + rim / 2 - 2)
        terms += cells * rim * (rim + 1) / 2
        couplings += cells * inner * (rim + inner)
    entries = 0.4 * terms * math.log2(quadrilaterals + triangles + 1)
    factor = 8 * (entries + couplings)
    return unknowns, AT_START + factor + PER_UNKNOWN * unknowns + PER_TERM * terms


def check_size(
    method: PlaneMethod, quadrilaterals: float, triangles: float = 0
) -> None:
    """Refuse a solve beyond the limit of unknowns or the machine's memory."""
    check_unknowns(*size_of_solve(method, quadrilaterals, triangles))
