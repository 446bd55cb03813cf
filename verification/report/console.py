"""The look that all terminal output shares."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from verification.row import Verdict


def console(*, stderr: bool = False) -> Console:
    """A console that prints text as it is: brackets and colons are not markup."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def table(*headers: str, left: int = 1) -> Table:
    """A plain table. The first `left` columns hold text and the rest numbers."""
    plain = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=0)
    for index, header in enumerate(headers):
        plain.add_column(
            header, justify="left" if index < left else "right", overflow="fold"
        )
    return plain


def verdict(word: Verdict | None) -> Text:
    """A failure is in capitals, so that it stands out without colour too."""
    if word is None:
        return Text()
    return Text("pass", "green") if word == "pass" else Text("FAIL", "bold red")
