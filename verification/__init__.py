"""The runner: refinement sequences in, verdicts out.

This file loads neither `fem` nor `analytic`, so that `verification.convergence`
can be used beside any other solver, even one that is also called `fem`.
"""

from verification.row import Level, Row

__all__ = ["Level", "Row"]
