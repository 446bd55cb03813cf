"""Three meshes and the model φ(h) = φ₀ + α hᵖ, for any refinement ratios.

Celik et al., J. Fluids Eng. 130 (2008) 078001, number the meshes from the finest,
with r₂₁ = h₂/h₁, r₃₂ = h₃/h₂ and steps ε₂₁, ε₃₂ between the values. The order solves

    |ε₃₂/ε₂₁| = r₂₁ᵖ (r₃₂ᵖ − s) / (r₂₁ᵖ − s),    s = sign(ε₃₂/ε₂₁).

They take the absolute value of p, which makes growing steps look like convergence.
Here p keeps its sign. The right side rises with p, so the root is unique.
"""

import math
from dataclasses import dataclass

from verification.row import Level

GCI_SAFETY = 1.25


@dataclass(frozen=True)
class Triple:
    """Three successive meshes."""

    coarse: Level
    middle: Level
    fine: Level

    @property
    def first_step(self) -> float:
        return self.middle.value - self.coarse.value

    @property
    def last_step(self) -> float:
        return self.fine.value - self.middle.value

    @property
    def turns(self) -> bool:
        """Whether the two steps go in opposite directions."""
        return (self.first_step > 0) != (self.last_step > 0)

    def order(self) -> float:
        """The observed order, negative where the steps grow. Neither may be zero."""
        seen = math.log(abs(self.first_step)) - math.log(abs(self.last_step))
        first, last = self._log_ratios()
        if math.isclose(first, last, rel_tol=1e-13):
            return seen / last

        from scipy.optimize import brentq

        def misfit(order: float) -> float:
            return self.log_step_ratio(order) - seen

        reach = 8.0
        while misfit(-reach) > 0 or misfit(reach) < 0:
            reach *= 2
        return float(brentq(misfit, -reach, reach, xtol=1e-14, maxiter=500))

    def log_step_ratio(self, order: float) -> float:
        """ln |ε₃₂/ε₂₁| as the model has it for this order, free of overflow."""
        first, last = self._log_ratios()
        if order == 0 and not self.turns:
            return math.log(first / last)

        def log_distance(x: float) -> float:  # ln |eˣ − s|
            rest = 1 + math.exp(-abs(x)) if self.turns else -math.expm1(-abs(x))
            return max(x, 0) + math.log(rest)

        return log_distance(order * first) - log_distance(-order * last)

    def steps_left(self, order: float) -> float:
        """The way still to go as a multiple of the last step: 1 / (r₂₁ᵖ − 1)."""
        exponent = -order * self._log_ratios()[1]
        return -math.exp(exponent) / math.expm1(exponent)

    def _log_ratios(self) -> tuple[float, float]:
        return (
            math.log(self.coarse.h / self.middle.h),
            math.log(self.middle.h / self.fine.h),
        )
