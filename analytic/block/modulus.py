"""The apparent modulus of a block of wood between frictionless, parallel platens.

Any stress function φ gives a stress in equilibrium:

    σ_x = φ_yy,   σ_y = φ_xx,   τ_xy = −φ_xy.

The sides are free if φ is linear in x beside each, and the platens are frictionless
if φ_y = 0 on them. With x measured from the centre, all such φ of unit mean stress are

    φ = x²/2 + m x³ + ψ,   ψ = ψ_x = 0 on the sides,   ψ_y = 0 on the platens,

where m is the moment that keeps the platens parallel. The true stress has the least
complementary energy of them all, and its ∫ σ·Sσ dA is A / E′. So for every m and ψ

    E′ ≥ A / ∫ σ·Sσ dA.

ψ is a sum of splines on nested boxes about the pith, each zero with its slope at the
rim of its box. The last box around the pith, where S has no limit and Gauss's rule
fails, takes an isotropic S that is softer than the wood, which keeps the bound.
"""

import math
from dataclasses import dataclass

import numpy as np

from analytic.block.boxes import Box, Pair, Resolution, nested_boxes
from analytic.constants import Constants

# Each resolution, with the share of the energy that it may leave in the last box. Each
# is finer than the one before in the body, at the corners and at the pith: an error
# that two stages had in common would not show in their difference.
STAGES = (
    (Resolution(4, 2, 1, 2), 1e-4),
    (Resolution(5, 4, 3, 3), 3e-6),
    (Resolution(5, 6, 5, 4), 3e-7),
    (Resolution(7, 8, 5, 5), 1e-8),
    (Resolution(9, 10, 5, 6), 1e-9),
    (Resolution(9, 14, 7, 7), 1e-10),
)
MAX_DEPTH = 400
MAX_SLENDERNESS = 100
MAX_WORK = 2e11  # Σ (splines on a box)³ in one stage; it bounds time and memory


@dataclass(frozen=True)
class BlockModulus:
    """The modulus is at least `lower`, and by estimate at most `lower + error`."""

    lower: float
    error: float
    unknowns: int


def block_modulus(
    constants: Constants, size: Pair, centre: Pair, tolerance: float = 1e-6
) -> BlockModulus:
    """Mean stress over mean strain of a block squeezed along y, bounded from below.

    `size` is (width, height), and `centre` is the block's centre seen from the pith.
    Refines until `error` is within `tolerance` times `lower`; where that is out of
    reach, the best bound comes back with its larger `error`.
    """
    from analytic.block.airy import lower_bound

    _check(size, centre, tolerance)
    s11, s22, s12, s66 = constants.compliance()
    compliance = np.array([[s11, s12, 0], [s12, s22, 0], [0, 0, s66]]) / s11
    compliance = compliance.astype(float)
    exponent = _smallest_exponent(compliance)
    # The load runs past the pith in a band about λ radians wide. Wood has λ above 0.2;
    # below that the early stages miss the band, and their gains promise too much.
    caution = max(1.0, 0.2 / exponent) ** 2
    # Uniform strain in the stiffest direction bounds the modulus from above.
    ceiling = 1 / float(np.linalg.eigvalsh(compliance * [1, 1, 0.5])[0])

    best, gain, error, unknowns = 0.0, math.inf, math.inf, 0
    # Halvings before the boxes are smaller than the block both ways.
    lead = math.log2(max(size) / min(size))
    for resolution, share in STAGES:
        depth = min(math.ceil(lead - math.log2(share) / (2 * exponent)), MAX_DEPTH)
        boxes = nested_boxes(size, centre, resolution, depth)
        if best and _work(boxes, resolution.degree) > MAX_WORK:
            break
        try:
            bound = lower_bound(boxes, resolution.degree, compliance)
        except np.linalg.LinAlgError:
            break
        core = 4 * 4 ** (-exponent * (depth - lead)) if boxes[-1].is_core else 0
        unseen = (core + 2 * bound.margin) * bound.lower
        if bound.lower <= best:  # nothing is left to gain but round-off
            error = min(error, best - bound.lower + unseen)
            break
        gain, earlier_gain = bound.lower - best, gain
        if best:
            error = caution * _gains_to_come(gain, earlier_gain) + unseen
        best, unknowns = bound.lower, bound.unknowns
        if error <= tolerance * best:
            break
    scale = float(1 / s11)
    return BlockModulus(best * scale, min(error, ceiling - best) * scale, unknowns)


def _gains_to_come(gain: float, earlier_gain: float) -> float:
    """The rest of a geometric series, whose ratio is never taken to be below 1/3."""
    ratio = min(max(gain / earlier_gain, 1 / 3), 0.95)
    return gain * ratio / (1 - ratio)


def _smallest_exponent(compliance: np.ndarray) -> float:
    """The least λ > 0 for which φ = r^(1+λ) cos nθ is compatible.

    s22 λ⁴ − (s11 + s22 + n² (2 s12 + s66)) λ² + s11 (n² − 1)² = 0, and the energy
    within r of the pith goes like r^(2λ).
    """
    (s11, s12, _), (_, s22, _), (_, _, s66) = compliance
    squares = [
        np.roots([s22, -(s11 + s22 + n**2 * (2 * s12 + s66)), s11 * (n**2 - 1) ** 2])
        for n in (0, 1, 2)
    ]
    roots = np.sqrt(np.concatenate(squares).astype(complex))
    return float(roots[roots != 0].real.min())


def _work(boxes: list[Box], degree: int) -> float:
    return sum(math.prod(len(axis) + degree for axis in b.knots) ** 3 for b in boxes)


def _check(size: Pair, centre: Pair, tolerance: float) -> None:
    if len(size) != 2 or not all(0 < side < math.inf for side in size):
        raise ValueError(f"size is {size}: give a positive width and height.")
    if max(size) > MAX_SLENDERNESS * min(size):
        raise ValueError(
            f"size is {size}: keep the sides within {MAX_SLENDERNESS} : 1."
        )
    if len(centre) != 2 or not all(map(math.isfinite, centre)):
        raise ValueError(f"centre is {centre}: give a finite x and y.")
    if not tolerance > 0:
        raise ValueError(f"tolerance is {tolerance}: give a positive fraction.")
