"""Text to lines of cells: CSV, TSV, Markdown and columns set apart by spaces."""

import csv
import re
from dataclasses import replace
from itertools import takewhile

from verification.convergence.tables import limits
from verification.convergence.tables.model import Line, reach
from verification.convergence.tables.numerals import is_full, is_number

SPACE = " "
_SAMPLE = 200
COMMENT = re.compile(r"\s*(?:#+(?![A-Z/0]+[!?]|N/A)|%+|//|!)")
_TRAILING_COMMENT = re.compile(r"\s(?:#(?![A-Z/0]+[!?]|N/A|#)|//|[%!] +[^\W\d]).*")
_RULE = re.compile(r"[-=_+:|\s─-╿]*")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^"]*$')
# A no-break space in front of three digits groups thousands.
_WORD = re.compile(r'"[^"]*"|(?:\S|(?<=\d)[\u00a0\u2009\u202f](?=\d{3}(?!\d)))+')
_NAME_AND_UNIT = re.compile(r'"[^"]*"|\S+(?: ?(?:\[[^\]\[]*\]|\([^()]*\)))?')
_BARS = str.maketrans("│┃║", "|||")


def numbered(text: str) -> list[tuple[int, str]]:
    """The lines that are not blank, with their numbers in the file."""
    lines = re.split(r"\r*\n|\r", re.sub(r"\r{3,}", "\r", text), maxsplit=limits.LINES)
    limits.check(len(lines) - (not lines[-1].strip()), limits.LINES, "lines")
    limits.check(max(map(len, lines)), limits.LINE_CHARACTERS, "characters in a line")
    return [(n, line) for n, line in enumerate(lines, start=1) if line.strip()]


def split(texts: list[tuple[int, str]]) -> tuple[list[Line], str]:
    """Cut each line into cells. Also returns the separator."""
    texts = [(n, text) for n, text in _join_quoted(texts) if not _is_rule(text)]
    if texts and (declared := _DECLARED.fullmatch(texts[0][1])):
        separator, texts = declared[1], texts[1:]
    else:
        separator = _separator([text for _, text in texts if not COMMENT.match(text)])
    lines, cells = [], 0
    for number, text in texts:
        line = _line(number, text, separator)
        cells += len(line.cells)
        limits.check(cells, limits.CELLS, "cells")
        if any(line.cells):
            lines.append(line)
    return _close_tab_stops(lines) if separator == "\t" else lines, separator


def cut(text: str, separator: str) -> tuple[str, ...]:
    if separator == SPACE:
        cells = [word.strip('"') for word in _WORD.findall(text)]
    elif separator == "|":
        inner = text.translate(_BARS).strip().removeprefix("|").removesuffix("|")
        cells = [
            re.sub(r"^(\*\*|`)(.+)\1$", r"\2", cell.strip()).replace("\\|", "|")
            for cell in re.split(r"(?<!\\)\|", inner)
        ]
    else:
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = [text]
    return tuple(" ".join(cell.split()) for cell in cells)


def _line(number: int, text: str, separator: str) -> Line:
    comment = COMMENT.match(text)
    if comment:
        text = text[comment.end() :]
    bare = _without_comment(text)
    line = Line(number, cut(bare, separator), comment=bool(comment))
    if len(line.cells) > limits.COLUMNS or line.full:
        return line
    cuts = [cut(text, separator)]
    if comment:
        cuts.append(cut(text.lstrip(), separator))
    if separator in (SPACE, "\t") or comment:
        cuts.append(tuple(name.strip('"') for name in _NAME_AND_UNIT.findall(bare)))
        cuts.append(tuple(re.split(r"\s{2,}|\t", bare.strip())))
    if separator == SPACE:
        cuts.append(cut(bare, ","))
    return replace(line, other_cuts=tuple(cuts))


def _without_comment(text: str) -> str:
    comment = _TRAILING_COMMENT.search(text)
    if comment and text.count('"', 0, comment.start()) % 2 == 0:
        return text[: comment.start()]
    return text


def _is_rule(text: str) -> bool:
    return bool(_RULE.fullmatch(text) and re.search(r"[-=_─-╿]{2}|:-|-:|\|-\|", text))


def _join_quoted(texts: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Mend a line that a line break inside a quoted cell has cut in two."""
    joined: list[tuple[int, str]] = []
    index = 0
    while index < len(texts):
        number, text = texts[index]
        index += 1
        if text.count('"') % 2 and _OPEN_QUOTE.search(text):
            longer = text
            for taken, (_, more) in enumerate(texts[index : index + 5], start=1):
                longer += " " + more
                if longer.count('"') % 2 == 0:
                    text, index = longer, index + taken
                    break
        joined.append((number, text))
    return joined


def _separator(texts: list[str]) -> str:
    """The first separator that finds two numbers on many of the lines.

    The order matters: a comma between tabs or semicolons is part of a number, and
    a space between commas is part of a name.
    """
    step = len(texts) // _SAMPLE + 1
    sample = [_without_comment(text)[:1000] for text in texts[::step]]
    rows = {
        separator: [
            cells
            for cells in (cut(text, separator) for text in sample)
            if is_full(cells)
        ]
        for separator in ("\t", ";", "|", ",", SPACE)
    }
    if any(
        _holds_several_numbers(cell) for text in sample for cell in text.split("\t")
    ):
        rows["\t"] = []
    commas_in_numbers = sum(
        any("," in cell and is_number(cell) for cell in cells) for cells in rows[SPACE]
    )
    # 18 000,17 can be cut either way, and only a header with commas tells which.
    above = takewhile(lambda text: not is_full(cut(text, ",")), sample)
    header = cut(["", *above][-1], ",")
    comma_header = {len(cells) for cells in rows[","]} == {len(header)}
    if 2 * commas_in_numbers > len(rows[","]) and not comma_header:
        rows[","] = []
    most = max(map(len, rows.values()))
    return next(mark for mark, found in rows.items() if 2 * len(found) >= most)


def _holds_several_numbers(cell: str) -> bool:
    cell = cell.strip()
    return " " in cell and not is_number(cell) and all(map(is_number, cell.split()))


def _close_tab_stops(lines: list[Line]) -> list[Line]:
    """Drop empty cells where runs of tabs only line the columns up."""
    rows = [line for line in lines if not line.comment]
    start = next((i for i, line in enumerate(rows) if line.full), 0)
    above = [line for line in rows[:start][-1:] if any(line.cells[1:])]
    table = above + [line for line in rows if line.full]
    filled = {sum(map(bool, line.cells)) for line in table}
    if len(filled) > 1 or len({reach(line.cells) for line in table}) == 1:
        return lines
    return [replace(line, cells=tuple(filter(None, line.cells))) for line in lines]
