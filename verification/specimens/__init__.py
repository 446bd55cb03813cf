"""`woodfem block` and `woodfem plate` as functions: results to the digits asked for."""

from verification.specimens.answer import Answer
from verification.specimens.blocks import block
from verification.specimens.plates import plate

__all__ = ["Answer", "block", "plate"]
