"""The ways to solve a case: our elements, their variants, and other people's solvers.

A solver of your own needs at most the two names here. See docs/compare.md.
"""

from verification.methods.interface import Declined, Problem

__all__ = ["Declined", "Problem"]
