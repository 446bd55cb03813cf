"""VTK's legacy format, as text or binary, and the cells that it shares with VTU."""

import re
from collections.abc import Mapping
from itertools import product
from urllib.parse import unquote

import numpy as np

from fem.arrays import Floats, Ints
from fem.errors import ModelError
from fem.formats.cursor import CUT_OFF, Cursor, is_whole, quoted
from fem.formats.listing import (
    CELL_KINDS,
    SOLID,
    Elements,
    Listing,
    Numbering,
    Tags,
    by_value,
    joined,
)

POLYGON, PIXEL = 7, 8
# The dimension of each type of cell, and the numbers of nodes that it may have.
TYPES = {1: (0, [1]), 3: (1, [2]), 21: (1, [3]), 68: (1, [2, 3]), 5: (2, [3])}
TYPES |= {POLYGON: (2, [3, 4]), PIXEL: (2, [4]), 9: (2, [4]), 22: (2, [6])}
TYPES |= {23: (2, [8]), 28: (2, [9]), 69: (2, [3, 6]), 70: (2, [4, 9])}
SOLID_TYPES = {*range(10, 17), 24, 25, 26, 27, 29, 31, 32, 33, 41, 42, 71, 72, 73, 74}
POLYDATA = {"VERTICES": 1, "LINES": 3, "POLYGONS": POLYGON, "TRIANGLE_STRIPS": 6}

# The arrays in which well-known programs put a cell's group.
TAG_ARRAYS = ("gmsh:physical", "cellentityids", "medit:ref", "material", "materialids")
# An array with more values than this numbers the cells, and does not group them.
MOST_TAGS = 1000

_BINARY = {"float": "f4", "double": "f8", "vtkidtype": "i4"}
for _name, _size in (("char", 1), ("short", 2), ("int", 4), ("long", 8)):
    _BINARY |= {_name: f"i{_size}", f"unsigned_{_name}": f"u{_size}"}
for _sign, _size in product(("", "u"), (1, 2, 4, 8)):
    _BINARY[f"vtktype{_sign}int{8 * _size}"] = f"{_sign or 'i'}{_size}"
_COMPONENTS = {"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6, "GLOBAL_IDS": 1}


def vtk_listing(
    points: Floats,
    types: Ints,
    sizes: Ints,
    connectivity: Ints,
    arrays: Mapping[str, Floats | Ints],
) -> Listing:
    """Cells and nodes count from 0. Integer arrays over the cells give the groups."""
    if len(types) != len(sizes) or sizes.sum() != len(connectivity):
        raise ModelError(f"The file's lists of cells differ in length. {CUT_OFF}")
    if solid := SOLID_TYPES.intersection(np.unique(types).tolist()):
        raise ModelError(f"VTK's cell type {min(solid)} is in the file. {SOLID}")
    listing, numbering = Listing(points), Numbering(np.arange(len(points)), "point")
    starts, placed = np.cumsum(sizes) - sizes, []
    for code, alike in by_value(types):
        for size, rows in by_value(sizes[alike]):
            cells = alike[rows]
            dimension, allowed = TYPES.get(code, (2, []))
            if size not in allowed:
                raise ModelError(
                    f"Cell {cells[0]} has VTK's type {code}, with {size} nodes. "
                    f"{CELL_KINDS}"
                )
            order = [0, 1, 3, 2] if code == PIXEL else np.arange(size)
            nodes = connectivity[starts[cells, None] + order]
            block = Elements(dimension, cells, numbering.find(nodes, "Cell", cells))
            placed.append((dimension, cells, listing.add(block)))

    usable = {
        name: values.astype(int)
        for name, values in arrays.items()
        if values.shape == types.shape
        and (values.dtype.kind in "iu" or name.lower() in TAG_ARRAYS)
        and is_whole(values.astype(float))
        and len(np.unique(values)) <= MOST_TAGS
    }
    known = [name for name in usable if name.lower() in TAG_ARRAYS or len(usable) == 1]
    for name, values in usable.items():
        tags = Tags()
        for dimension, cells, elements in placed:
            tags.add(dimension, values[cells], elements)
        tags.name(listing, {}, "" if [name] == known[:1] else f"{name} ")
    return listing


def read_vtk(data: bytes) -> Listing:
    cursor = Cursor(data)
    cursor.line(), cursor.line()
    cursor.byte_order = ">" if cursor.word().upper() == "BINARY" else None
    cursor.expect("DATASET")
    if (dataset := cursor.word().upper()) not in ("UNSTRUCTURED_GRID", "POLYDATA"):
        raise cursor.error(
            f"the data set is {quoted(dataset)}. Save it as an unstructured grid."
        )
    points, types, sizes, connectivity = np.empty((0, 3)), [], [], []
    on_cells: dict[str, Floats | Ints] = {}
    arrays, length = {}, 0
    while keyword := _keyword(cursor):
        if keyword == "POINTS":
            count = cursor.count("points")
            values = _array(cursor, 3 * count, f"{count:,} points")
            points = values.astype(float).reshape(-1, 3)
        elif keyword == "CELLS" or keyword in POLYDATA:
            own_sizes, nodes = _cells(cursor)
            sizes.append(own_sizes)
            connectivity.append(nodes)
            if keyword in POLYDATA:
                types.append(np.full(len(own_sizes), POLYDATA[keyword]))
        elif keyword == "CELL_TYPES":
            count = cursor.count("cells")
            cursor.line()
            types.append(cursor.integers(count, f"types of {count:,} cells"))
        elif keyword in ("CELL_DATA", "POINT_DATA"):
            length = cursor.count("values")
            arrays = on_cells if keyword == "CELL_DATA" else {}
        else:
            arrays.update(_attribute(cursor, keyword, length))
    cells = joined(types), joined(sizes), joined(connectivity)
    return vtk_listing(points, *cells, on_cells)


def _keyword(cursor: Cursor) -> str:
    _skip_metadata(cursor)
    return cursor.word().upper()


def _skip_metadata(cursor: Cursor) -> None:
    if cursor.peek().upper() == "METADATA":
        cursor.word(), cursor.line()
        while cursor.line():
            pass


def _array(
    cursor: Cursor, count: int, what: str, kind: str | None = None
) -> Floats | Ints:
    """The numbers that start on the next line. Their type ends this one."""
    kind = (kind or cursor.word()).lower()
    if kind not in _BINARY:
        raise cursor.error(
            f"the {what} have the type {quoted(kind)}, which is not one of numbers. "
            "Save the mesh without that array, or as VTU."
        )
    cursor.line()
    values = cursor.floats(count, what, _BINARY[kind])
    return values if _BINARY[kind][0] == "f" else cursor.whole(values, what)


def _cells(cursor: Cursor) -> tuple[Ints, Ints]:
    """The number of nodes of each cell, and all their nodes in a row."""
    count, total = cursor.count("cells"), cursor.count("entries")
    what = f"{count:,} cells"
    if cursor.peek().upper() == "OFFSETS":
        cursor.word()
        offsets = _array(cursor, count, what).astype(int)
        cursor.expect("CONNECTIVITY")
        return np.diff(offsets), _array(cursor, total, what).astype(int)
    cursor.line()
    values = cursor.integers(total, what)
    # Each cell starts with its length, so they can only be found one by one.
    numbers, heads, at = values.tolist(), [], 0
    while at < total and numbers[at] >= 0:
        heads.append(at)
        at += numbers[at] + 1
    if len(heads) != count or at != total:
        raise cursor.error(f"the file does not have the {what} it promises. {CUT_OFF}")
    return values[heads], np.delete(values, heads)


def _attribute(cursor: Cursor, keyword: str, length: int) -> dict[str, Floats | Ints]:
    """The named arrays under a keyword."""
    name, arrays = unquote(cursor.word()), {}
    if keyword == "FIELD":
        for _ in range(cursor.count("arrays")):
            _skip_metadata(cursor)
            name = unquote(cursor.word())
            count = cursor.count("components") * cursor.count("values")
            arrays[name] = _array(cursor, count, f"values of {quoted(name)}")
        return arrays
    what = f"values of {quoted(name)}"
    if keyword == "SCALARS":
        kind, components = cursor.word(), cursor.line() or "1"
        if re.fullmatch(r"[0-9]{1,3}", components):
            cursor.expect("LOOKUP_TABLE")
            return {name: _array(cursor, length * int(components), what, kind)}
    elif keyword in _COMPONENTS:
        _array(cursor, length * _COMPONENTS[keyword], what)
        return {}
    elif keyword == "TEXTURE_COORDINATES":
        _array(cursor, length * cursor.count("components"), what)
        return {}
    elif keyword in ("COLOR_SCALARS", "LOOKUP_TABLE"):
        count = cursor.count("colours") * (4 if keyword == "LOOKUP_TABLE" else length)
        _array(cursor, count, what, "char" if cursor.byte_order else "float")
        return {}
    raise cursor.error(f"{quoted(keyword)} is out of place in the file. {CUT_OFF}")
