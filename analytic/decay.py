"""Two decaying exponentials in a form that is real, whatever their rates.

Orthotropy gives pairs of rates a ± d, where d² is positive, zero or negative. The
usual basis exp(−(a ± d) t) is complex in the last case and degenerate in the second.

    C = exp(−a t) cosh(d t)        S = exp(−a t) sinh(d t) / d

span the same space and are smooth functions of d². They obey C' = d² S − a C and
S' = C − a S. For t ≥ 0, |C| ≤ exp(−ν t) and |S| ≤ t exp(−ν t), where ν is the smaller
real part of the rates.
"""

from typing import NamedTuple

import numpy as np

from analytic.fields import Array


class Rates(NamedTuple):
    """The rates a ± d. Their product a² − d² is kept, as it may cancel."""

    mean: Array | float
    gap_squared: Array | float
    product: Array | float

    def slowest(self) -> Array:
        """ν, the smaller real part."""
        fastest = self.mean + np.sqrt(np.abs(self.gap_squared))
        return np.where(self.gap_squared > 0, self.product / fastest, self.mean)

    def pair(self, t: Array) -> tuple[Array, Array]:
        """C and S at t ≥ 0, without overflow."""
        real = np.asarray(self.gap_squared > 0)
        gap = np.sqrt(np.abs(self.gap_squared))
        envelope = np.exp(-self.slowest() * t)
        if not real.any():
            return envelope * np.cos(gap * t), envelope * t * np.sinc(gap * t / np.pi)
        drop = np.expm1(-2 * gap * t)
        even, odd = 1 + drop / 2, -drop / np.where(real, 2 * gap, 1)
        if not real.all():
            even = np.where(real, even, np.cos(gap * t))
            odd = np.where(real, odd, t * np.sinc(gap * t / np.pi))
        return envelope * even, envelope * odd
