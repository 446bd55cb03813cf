import meshio
import numpy as np
import pytest


@pytest.mark.parametrize("name", ["board.vtk", "board.vtu", "board.mesh"])
def test_numbers_become_groups(read, sample, middles, name):
    mesh = read(sample(name))
    assert (len(mesh.group("1").cells), len(mesh.group("7").cells)) == (1, 2)
    assert middles(mesh, "1") == [(0.5, 0), (1.5, 0)]


def test_medits_vertex_references_are_node_sets(read, sample):
    assert read(sample("board.mesh")).group("nodes 3").points.tolist() == [[2, 1]]


@pytest.mark.parametrize("kind", ["vtk42", "vtk51", "vtu"])
@pytest.mark.parametrize("binary", [False, True])
def test_files_from_another_writer(read, tmp_path, capfd, kind, binary):
    points = [(0, 0), (2, 0), (0, 2), (1, -0.3), (1, 1), (0, 1)]
    arrays = {"material": [[4]], "grade": [[2]], "density": [[0.4]]}
    given = meshio.Mesh(
        np.pad(points, ((0, 0), (0, 1))), {"triangle6": [range(6)]}, cell_data=arrays
    )
    if kind == "vtu":
        meshio.vtu.write(tmp_path / "a", given, binary=binary)
    else:
        meshio.vtk.write(tmp_path / "a", given, ".".join(kind[3:]), binary=binary)
    capfd.readouterr()
    mesh = read((tmp_path / "a").read_bytes())
    assert mesh.area == pytest.approx(2.4)
    assert set(mesh.groups) == {"4", "grade 2"}


def test_polygons_and_pixels(read, sample):
    head = "# vtk DataFile Version 2.0\n\nASCII\nDATASET POLYDATA\n"
    body = "POINTS 4 float\n0 0 0 3 0 0 3 1 0 0 1 0\nPOLYGONS 1 5\n4 0 1 2 3\n"
    assert read(head + body).area == pytest.approx(3)
    pixel = sample("board.vtk", "4 0 1 4 3", "4 0 1 3 4", "3 3 9", "3 3 8")
    assert read(pixel).area == pytest.approx(2)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("board.vtk", "3 3 9", "3 3 6", "Cell 2 has VTK's type 6"),
        ("board.vtk", "3 1 2 5", "3 1 2 7", "Cell 3 refers to point 7"),
        ("board.vtu", "3 3 9", "3 3 6", "Only 4 of the file's 5 cells"),
        ("board.vtu", "2 1 0 9 9 4", "2 1 0", "cut off or damaged"),
        ("board.vtu", "</Piece>", "</Piece><Piece></Piece>", "one piece"),
        ("board.vtu", '"0.1"', '"0.1" compressor="vtkLZ4DataCompressor"', "ZLib"),
        ("board.mesh", "2 3 6 7", "2 3 8 7", "number 1 refers to vertex 8"),
        ("board.mesh", "Triangles 2", "Triangles 1", "Line 23: '2' is out of place"),
    ],
)
def test_faults_are_named(refusal, sample, name, old, new, message):
    assert message in refusal(sample(name, old, new))
