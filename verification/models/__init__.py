"""From a user's model to rows: one solve, or a study that gives each a bar."""

from verification.models.results import Result, solve
from verification.models.studies import study

__all__ = ["Result", "solve", "study"]
