"""Meshes from VTK's XML format, through meshio."""

import io
import re
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from fem.errors import ModelError
from fem.formats.cursor import CUT_OFF, quoted
from fem.formats.listing import CELL_KINDS, SOLID, Listing, joined
from fem.formats.vtk import vtk_listing
from fem.limits import MOST_CELLS

# No cell brings more than nine nodes.
MOST_POINTS = 9 * MOST_CELLS

_TYPES = {"vertex": 1, "line": 3, "line3": 21, "polygon": 7, "pixel": 8}
_TYPES |= {"triangle": 5, "triangle6": 22, "quad": 9, "quad8": 23, "quad9": 28}
_TYPES |= {"VTK_LAGRANGE_CURVE": 68, "VTK_LAGRANGE_TRIANGLE": 69}
_TYPES |= {"VTK_LAGRANGE_QUADRILATERAL": 70}


def read_vtu(data: bytes) -> Listing:
    promised = _checked_cell_count(data)
    # The arrays are laid out alike in the later versions, which meshio turns away.
    data = re.sub(rb'(<VTKFile[^>]*version=")2\.\d', rb"\g<1>1.0", data, count=1)
    data = re.sub(rb"\A<\?xml[^>]*>", b"", data)
    try:
        listing = _through_meshio(data)
    except ModelError:
        raise
    except Exception as error:  # meshio lets any kind of error out of a damaged file
        cause = f" ({quoted(str(error))})" if str(error) else ""
        raise ModelError(
            f"The XML or an array in the file cannot be read{cause}. {CUT_OFF}"
        ) from error
    if listing.element_count != promised:
        raise ModelError(
            f"Only {listing.element_count:,} of the file's {promised:,} cells are of "
            f"a known type. {CELL_KINDS}"
        )
    return listing


def _checked_cell_count(data: bytes) -> int:
    if b"</VTKFile>" not in data:
        line = data.count(b"\n") + 1
        raise ModelError(f"Line {line}: the file ends without </VTKFile>. {CUT_OFF}")
    pieces = re.findall(rb"<Piece\b[^<>]*", data)
    if b"<UnstructuredGrid" not in data or len(pieces) != 1:
        raise ModelError(
            "The file must hold an unstructured grid in one piece. In ParaView, apply "
            "Clean to Grid and save the result as .vtu."
        )
    if b"vtkLZ4DataCompressor" in data:
        raise ModelError("The arrays are packed with LZ4. Save them with ZLib or none.")
    counts = dict(re.findall(rb"NumberOf(\w+)\s*=\s*[\"']\s*(\d{1,30})", pieces[0]))
    for what, limit in ((b"Points", MOST_POINTS), (b"Cells", MOST_CELLS)):
        if (count := int(counts.get(what, 0))) > limit:
            raise ModelError(
                f"The file's <Piece> claims {count:,} {what.decode().lower()}, and the "
                f"limit is {limit:,}. Export the mesh again, or a coarser one."
            )
    return int(counts.get(b"Cells", 0))


def _through_meshio(data: bytes) -> Listing:
    """`meshio.read` would exit on a bad file, and its readers print their warnings."""
    import meshio

    with (
        TemporaryDirectory() as folder,
        redirect_stdout(io.StringIO()),
        redirect_stderr(io.StringIO()),
        warnings.catch_warnings(action="ignore"),
    ):
        copy = Path(folder, "mesh.vtu")
        copy.write_bytes(data)
        mesh = meshio.vtu.read(copy)
    points = np.asarray(mesh.points, float)
    return vtk_listing(
        np.pad(points, ((0, 0), (0, 3 - points.shape[1]))),
        joined([np.full(len(b), _vtk_type(b.type, b.dim)) for b in mesh.cells]),
        joined([np.full(len(b), b.data.shape[1]) for b in mesh.cells]),
        joined([b.data.ravel().astype(int) for b in mesh.cells]),
        {name: np.concatenate(parts).ravel() for name, parts in mesh.cell_data.items()},
    )


def _vtk_type(name: str, dimension: int) -> int:
    if name not in _TYPES:
        cause = SOLID if dimension == 3 else CELL_KINDS
        raise ModelError(f"The file has cells of the type {name}. {cause}")
    return _TYPES[name]
