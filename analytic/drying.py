"""Wood with free strains ε_R across the rings and ε_T along them.

A piece that does not surround the pith takes them without stress:

    u_r = ε_R r,   u_θ = (ε_T − ε_R) r θ.

A whole disk cannot, as θ would jump. With σ_r = F / r and σ_t = F′, compatibility is

    s22 (r F′)′ − s11 F / r = ε_R − ε_T.

With k = √(s11 / s22), ρ = r / R and K = (ε_R − ε_T) / (s22 (1 + k)), a free rim gives

    σ_r = K (1 − ρ^(k−1)) / (1 − k),   σ_t = σ_r + K ρ^(k−1).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analytic.constants import Constants
from analytic.fields import Array


@dataclass(frozen=True, kw_only=True)
class DryingBoard:
    """The pith is at the origin. The ray through `centre` does not turn."""

    strain: tuple[float, float]
    centre: tuple[float, float]

    def displacement(self, points: ArrayLike) -> Array:
        """u_x and u_y at points (..., 2), anywhere but on the opposite ray."""
        radial, tangential = self.strain
        z = np.asarray(points, float) @ [1, 1j]
        theta = np.angle(z * complex(*self.centre).conjugate())
        u = z * (radial + 1j * (tangential - radial) * theta)
        return np.stack([u.real, u.imag], axis=-1)


@dataclass(frozen=True, kw_only=True)
class DryingDisk:
    """A disk of unit thickness about the origin."""

    constants: Constants
    strain: tuple[float, float]
    radius: float = 1.0

    @property
    def strain_energy(self) -> float:
        """−½ ∫ σ·ε_free dA, where σ_t has the mean K / (1 + k) and σ_r its opposite."""
        k, K = self.exponent, self._stress_at_rim
        radial, tangential = self.strain
        return math.pi * self.radius**2 * (radial - tangential) * K / (1 + k) / 2

    def polar_stress(self, r: ArrayLike) -> tuple[Array, Array]:
        """σ_r and σ_t at radii above 0, in a form that also holds at k = 1."""
        from scipy.special import exprel

        k, K = self.exponent, self._stress_at_rim
        logarithm = np.log(np.asarray(r, float) / self.radius)
        radial = K * logarithm * exprel((k - 1) * logarithm)
        return radial, radial + K * np.exp((k - 1) * logarithm)

    def radial_displacement(self, r: ArrayLike) -> Array:
        """u_r = r ε_t."""
        _, s22, s12, _ = map(float, self.constants.compliance())
        radial, hoop = self.polar_stress(r)
        return np.asarray(np.multiply(r, s12 * radial + s22 * hoop + self.strain[1]))

    @property
    def exponent(self) -> float:
        """k, for which u grows like r^k from the pith."""
        s11, s22, _, _ = self.constants.compliance()
        return math.sqrt(s11 / s22)

    @property
    def _stress_at_rim(self) -> float:
        """K."""
        s22 = float(self.constants.compliance().s22)
        return (self.strain[0] - self.strain[1]) / (s22 * (1 + self.exponent))
