"""Help with a name that was not found."""

from collections.abc import Iterable
from difflib import get_close_matches

LISTED = 20


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known names, or else lists them."""
    names = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), names, n=3, cutoff=0.7)
    if near:
        return f"Did you mean {' or '.join(names[name] for name in near)}?"
    if not names:
        return "There are none."
    more = ", ..." if len(names) > LISTED else "."
    return f"Choose from {', '.join(list(names.values())[:LISTED])}{more}"
