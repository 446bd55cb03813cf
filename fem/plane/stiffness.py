"""The stiffness matrix of each cell."""

from collections.abc import Iterator

import numpy as np

from fem.arrays import Floats, Ints
from fem.elements.cartesian import Cartesian
from fem.elements.family import inverse
from fem.elements.tensor import gradient_form, is_tensor_product
from fem.materials.rotation import strain_rotation
from fem.plane.batches import Batch
from fem.plane.copies import sorted_by_form

MATRIX_ENTRIES_AT_ONCE = 400_000
# From ∂u_x/∂x, ∂u_x/∂y, ∂u_y/∂x and ∂u_y/∂y to ε_x, ε_y and γ_xy.
STRAIN_OF_GRADIENT = np.array([[1.0, 0, 0, 0], [0, 0, 0, 1], [0, 1, 1, 0]])


def cell_stiffness(batch: Batch) -> Floats:
    """K = ∫ Bᵀ D B dV for each cell (Okusa, eq. 16.1), as SᵀS with D = L Lᵀ."""
    position, volume = batch.quadrature(batch.rule)
    weights = np.sqrt(volume)[..., None, None] * np.linalg.cholesky(batch.elasticity).T
    grain = batch.section.grain(position)
    if _sums_factorize(batch):
        return _by_sum_factorization(batch, weights @ strain_rotation(grain))
    root = batch.strain_operator(batch.rule.points, grain, weights)
    root = root.reshape(len(root), -1, root.shape[-1])
    return np.asarray(root.mT @ root)


def form_matrices(batch: Batch) -> Iterator[tuple[Floats, Ints]]:
    """The matrices of a few forms at a time, and the unknowns of all their copies."""
    dofs = batch.dofs
    step = batch.cells_at_once
    if _sums_factorize(batch):
        step = max(1, MATRIX_ENTRIES_AT_ONCE // dofs.shape[1] ** 2)
    for table in sorted_by_form(batch):
        for start in range(0, len(table), step):
            rows = table[start : start + step]
            yield cell_stiffness(batch[rows[:, 0]]), dofs[rows]


def _sums_factorize(batch: Batch) -> bool:
    """Up to order 2 it would save nothing."""
    shape, cartesian = batch.shape, isinstance(batch.family, Cartesian)
    return cartesian and shape.order > 2 and is_tensor_product(shape)


def _by_sum_factorization(batch: Batch, weights: Floats) -> Floats:
    """`weights` (c, q, 3, 3) take the strain in x and y to the rows of S."""
    mapped = batch.family.map(batch.shape, batch.coordinates, batch.rule.points)
    points = weights.shape[:2]
    on_gradient = (weights.reshape(-1, 3) @ STRAIN_OF_GRADIENT).reshape(*points, 6, 2)
    root = (on_gradient @ inverse(mapped.jacobian)).reshape(*points, 3, 4)
    return gradient_form(batch.shape, root.mT.copy() @ root)
