"""Medit's text format, whose references become groups."""

import re

import numpy as np

from fem.formats.cursor import CUT_OFF, Cursor, number, quoted
from fem.formats.listing import (
    CELL_KINDS,
    SOLID,
    Elements,
    Listing,
    Numbering,
    Tags,
    by_value,
)

# The dimension and the number of nodes under each keyword.
KINDS = {
    "edges": (1, 2),
    "edgesp2": (1, 3),
    "triangles": (2, 3),
    "trianglesp2": (2, 6),
    "quadrilaterals": (2, 4),
    "quadrilateralsq2": (2, 9),
}
SOLIDS = ("tetrahedra", "hexahedra", "prisms", "pyramids", "pentahedra")

_NEXT_KEYWORD = re.compile(rb"(?<!\S)[A-Za-z]|\Z")


def read_medit(data: bytes) -> Listing:
    cursor = Cursor(re.sub(rb'#[^\n]*|"[^"\n]*"', b"", data))
    listing, tags, axes = Listing(), Tags(), 3
    while (keyword := cursor.word().lower()) not in ("", "end"):
        if keyword == "dimension":
            axes = cursor.count("dimensions")
            if axes not in (2, 3):
                raise cursor.error(f"the dimension is {axes}. It must be 2 or 3.")
        elif keyword == "vertices" and not len(listing.points):
            _vertices(cursor, axes, listing)
        elif keyword in KINDS:
            _elements(cursor, keyword, listing, tags)
        else:
            _skip(cursor, keyword)
    tags.name(listing, {})
    return listing


def _vertices(cursor: Cursor, axes: int, listing: Listing) -> None:
    count = cursor.count("vertices")
    what = f"{count:,} vertices"
    table = cursor.floats(count * (axes + 1), what).reshape(-1, axes + 1)
    listing.points = np.pad(table[:, :axes], ((0, 0), (0, 3 - axes)))
    for tag, nodes in by_value(cursor.whole(table[:, axes], what)):
        if tag:
            listing.groups[f"nodes {tag}"].nodes.append(nodes)


def _elements(cursor: Cursor, keyword: str, listing: Listing, tags: Tags) -> None:
    dimension, width = KINDS[keyword]
    count = cursor.count(keyword)
    table = cursor.integers(count * (width + 1), f"{count:,} {keyword}")
    table, labels = table.reshape(-1, width + 1), np.arange(1, count + 1)
    numbering = Numbering(np.arange(1, len(listing.points) + 1), "vertex")
    nodes = numbering.find(table[:, :-1], f"Of the {keyword}, number", labels)
    tags.add(dimension, table[:, -1], listing.add(Elements(dimension, labels, nodes)))


def _skip(cursor: Cursor, keyword: str) -> None:
    """Pass over a section that adds nothing to a plane mesh, such as normals."""
    if keyword.startswith(SOLIDS) and cursor.peek() != "0":
        raise cursor.error(f"{keyword} follow. {SOLID}")
    if re.fullmatch(r"(triangles|quadrilaterals)[pq][34]", keyword):
        raise cursor.error(f"the cells are of an order above 2. {CELL_KINDS}")
    try:
        number(keyword)
    except ValueError:
        if keyword != "vertices" and cursor.peek():
            following = _NEXT_KEYWORD.search(cursor.data, cursor.position)
            assert following
            cursor.position = following.start()
            return
    raise cursor.error(f"{quoted(keyword)} is out of place in the file. {CUT_OFF}")
