"""The input deck of Okusa's FORTRAN program."""

from fem.formats.deck.reader import read_deck
from fem.formats.deck.run import DeckRun, StressPoint

__all__ = ["DeckRun", "StressPoint", "read_deck"]
