"""A fault in a paper, with what shows it."""

from typing import NamedTuple


class Misprint(NamedTuple):
    place: str
    printed: str
    right: str
    evidence: str
