"""The look that all terminal output shares."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from rich import box
from rich.console import Console, ConsoleOptions, ConsoleRenderable, RenderHook
from rich.segment import Segment
from rich.table import Table
from rich.text import Text

from verification.row import Verdict


@dataclass(frozen=True)
class _Trimmed:
    """What is printed, without the blanks that pad the ends of its lines."""

    content: ConsoleRenderable

    def __rich_console__(
        self, out: Console, options: ConsoleOptions
    ) -> Iterator[Segment]:
        line: list[Segment] = []
        for segment in out.render(self.content, options):
            if segment.text == "\n":
                while line and not line[-1].control and not line[-1].text.strip(" "):
                    line.pop()
                if line:
                    line[-1] = line[-1]._replace(text=line[-1].text.rstrip(" "))
                yield from (*line, segment)
                line = []
            else:
                # Wrapped prose comes as one segment, with its line ends inside.
                line.append(segment._replace(text=re.sub(" +\n", "\n", segment.text)))
        yield from line


class _Trim(RenderHook):
    def process_renderables(
        self, renderables: list[ConsoleRenderable]
    ) -> list[ConsoleRenderable]:
        return [_Trimmed(each) for each in renderables]


def console(*, stderr: bool = False) -> Console:
    """A console that prints text as it is: brackets and colons are not markup."""
    out = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    out.push_render_hook(_Trim())
    return out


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
