"""The input deck of Okusa's FORTRAN program."""

from fem.formats.deck.reader import read_deck as read_deck
from fem.formats.deck.run import DeckRun as DeckRun
from fem.formats.deck.run import StressPoint as StressPoint
