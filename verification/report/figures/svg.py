"""Figures as small SVG text that depends on nothing but the results."""

import re
import warnings
from collections.abc import Callable
from typing import ParamSpec

from matplotlib.figure import Figure

from verification.report.figures.style import render, styled

Arguments = ParamSpec("Arguments")

_FONTS = re.compile("font-family: [^;\"]*|(?<=px )'DejaVu Sans'[^;\"]*")
_UNUSED = re.compile(
    r'<\?xml.*?\?>|<!DOCTYPE.*?>|<metadata>.*?</metadata>|(?<=<g) id="[^"]*"'
    r'| transform="rotate\(-0 [^"]*"',
    re.DOTALL,
)
# Lines in a row that look alike, as those of a mesh do.
_ALIKE = re.compile(
    r'<path d="[^"]*"( (?:clip-path="[^"]*" )?style="fill: none[^"]*"/>)'
    r'(?:<path d="[^"]*"\1)+'
)
_LINES = re.compile(r"[ML][-\d. L]*")
_PLACES = re.compile(r'(?<= )(?:d|x|y|transform)="[^"]*"')


def drawn(
    draw: Callable[Arguments, Figure], *args: Arguments.args, **kwargs: Arguments.kwargs
) -> str:
    """Call `draw` in the shared style."""
    with styled(), warnings.catch_warnings():
        # The text stays text, and the reader's browser has fonts that we lack.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does")
        figure = draw(*args, **kwargs)
        # That font may also run a little wider.
        figure.set_layout_engine("constrained", w_pad=0.08, h_pad=0.06)
        text = render(figure, "svg").decode()
    text = re.sub(r">\s*\n\s*<", "><", _UNUSED.sub("", text)).strip()
    return _ALIKE.sub(_joined, re.sub("<[^>]*>", _compact, text)) + "\n"


def _joined(paths: re.Match[str]) -> str:
    strokes = "".join(re.findall(' d="([^"]*)"', paths[0]))
    return f'<path d="{strokes}"{paths[1]}'


def _compact(tag: re.Match[str]) -> str:
    """To a hundredth of a point, which also hides the round-off of the results."""

    def rounded(attribute: re.Match[str]) -> str:
        text = re.sub(r"-?\d+\.\d{3,}", lambda n: f"{float(n[0]):z.2f}", attribute[0])
        # After a move or a line, further points are lines by default.
        return _LINES.sub(lambda run: run[0].replace(" L", ""), " ".join(text.split()))

    return _FONTS.sub(_short_fonts, _PLACES.sub(rounded, tag[0]))


def _short_fonts(found: re.Match[str]) -> str:
    prefix = "font-family: " if found[0].startswith("font-family") else ""
    return f"{prefix}'DejaVu Sans',Verdana,sans-serif"
