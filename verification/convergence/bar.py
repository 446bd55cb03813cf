"""The rule for the error bar: a half-width about the value on the finest mesh.

The GCI trusts the observed order. This rule trusts only as much of it as coarser
meshes confirm, and falls back on the spread of the values where there is no order.
"""

import math
import sys
from collections.abc import Sequence

from verification.convergence.refinement import spread
from verification.convergence.richardson import Triple
from verification.row import Level, Status

SAFETY = 1.5
UNCONFIRMED_ORDER = 4.0
"""The most that three meshes alone can show: that of quadratic elements in energy."""
UNCONFIRMED_SHARE = 0.8
"""The share of an unconfirmed order that is expected to last."""
LAST_PLACES = 64 * sys.float_info.epsilon


def error_bar(levels: Sequence[Level], status: Status, scale: float) -> float | None:
    """The bar of a sequence given coarse to fine, or None where there can be none."""
    if status == "exact":
        width = 2 * spread(levels[-3:])
    elif status == "diverging" or len(levels) < 3:
        return None
    elif status == "converging":
        width = SAFETY * _way_left(levels)
    else:
        width = SAFETY * _wander(levels)
    return max(width, LAST_PLACES * scale)


def _way_left(levels: Sequence[Level]) -> float:
    """The sum of all further steps, if they shrink at a cautious order."""
    finest = Triple(*levels[-3:])
    order, earlier = finest.order(), _earlier_order(levels)
    if earlier is None:
        credible = min(order, UNCONFIRMED_ORDER)
        lasting = UNCONFIRMED_SHARE * credible
    else:
        credible = min(order, max(earlier, order / 2))
        # A falling order may fall as far again. A rising one can mean that a slower
        # term of the other sign is about to take over.
        lasting = max(credible - abs(order - earlier), credible / 2)
    # Just before the values turn back, the last step is small by accident.
    expected_step = abs(finest.first_step) * math.exp(-finest.log_step_ratio(credible))
    return max(abs(finest.last_step), expected_step) * finest.steps_left(lasting)


def _earlier_order(levels: Sequence[Level]) -> float | None:
    """The order without the finest mesh, if those values converge from one side."""
    if len(levels) < 4:
        return None
    earlier = Triple(*levels[-4:-1])
    if earlier.first_step == 0 or earlier.turns:
        return None
    order = earlier.order()
    return order if order > 0 else None


def _wander(levels: Sequence[Level]) -> float:
    """The spread of the values around their last turn.

    Meshes that span less than a factor of two show only a part of the error: at
    first order, their ratio less one.
    """
    around = levels[-3:] if Triple(*levels[-3:]).turns else levels[-4:]
    return spread(around) / min(1.0, around[0].h / around[-1].h - 1)
