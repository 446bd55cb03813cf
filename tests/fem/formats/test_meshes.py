"""What holds for every format."""

import csv
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fem import ModelError, read_mesh
from fem.meshes.quality import jacobian_ratios

OWN_READERS = ["board22.msh", "board41.msh", "board.inp", "board.vtk", "board.mesh"]
SAMPLES = [*OWN_READERS, "board.vtu"]


def contents(mesh):
    groups = {
        name: (group.cells.tolist(), group.sides.tolist(), group.points.tolist())
        for name, group in mesh.groups.items()
    }
    return mesh.points.tolist(), [b.nodes.tolist() for b in mesh.blocks], groups


@pytest.mark.parametrize("name", SAMPLES)
def test_cells_turn_counter_clockwise_and_unused_nodes_go(read, sample, name):
    mesh = read(sample(name))
    assert (mesh.cell_count, len(mesh.points)) == (3, 6)
    assert mesh.area == pytest.approx(2)
    assert jacobian_ratios(mesh) == pytest.approx(1)


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_saved_on_windows_is_the_same(read, sample, name, encoding):
    saved = sample(name).replace("\n", "\r\n").encode(encoding)
    assert contents(read(saved)) == contents(read(sample(name)))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_cut_off_file_is_refused_with_its_place(refusal, sample, name):
    text = sample(name)
    assert re.search(r"Line \d+: .*cut off", refusal(text[: len(text) // 2 + 10]))


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("board22.msh", "$Nodes\n7", "$Nodes\n1000000000"),
        ("board22.msh", "$Elements\n7", "$Elements\n1000000000"),
        ("board41.msh", "2 7 5 60", "2 1000000000 5 60"),
        ("board41.msh", "2 1 0 5", "2 1 0 1000000000"),
        ("board.vtk", "POINTS 7", "POINTS 1000000000"),
        ("board.vtu", 'Points="7"', 'Points="1000000000"'),
        ("board.mesh", "Vertices\n7", "Vertices\n1000000000"),
    ],
)
def test_a_header_that_claims_a_billion(refusal, sample, name, old, new):
    assert re.search("1,000,000,000.*again", refusal(sample(name, old, new)))


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("board22.msh", ("11 3 2", "11 4 2")),
        ("board41.msh", ("2 1 3 1", "3 1 4 1")),
        ("board.inp", ("CPS4R", "C3D4")),
        ("board.vtk", ("3 3 9", "3 3 10")),
        ("board.vtu", ("3 3 9", "3 3 10")),
        ("board.mesh", ("Quadrilaterals", "Tetrahedra")),
    ],
)
def test_a_solid_mesh_is_refused(refusal, sample, name, changes):
    assert "solid cells" in refusal(sample(name, *changes))


def test_a_mesh_must_be_flat_but_may_lie_at_any_height(read, refusal, sample):
    assert "not planar" in refusal(sample("board22.msh", "60 2 1 0", "60 2 1 0.01"))
    raised = re.sub(r"(?m)^(\d0 \d \d) 0$", r"\1 3.5", sample("board22.msh"))
    assert raised.count("3.5") == 6
    assert read(raised).area == pytest.approx(2)


def test_a_folded_cell_is_refused_by_its_number_in_the_file(refusal, sample):
    assert "Cell 11," in refusal(sample("board41.msh", "20 50 40", "20 40 50"))


@pytest.mark.parametrize("value", ["nan", "inf", "1e300"])
def test_a_wild_coordinate_is_refused(refusal, sample, value):
    assert "finite" in refusal(sample("board22.msh", "60 2 1", f"60 {value} 1"))


def test_what_is_no_mesh_is_refused_with_the_cause(refusal, tmp_path):
    assert "empty" in refusal("", "a.msh")
    assert "known format" in refusal("Point(1) = {0, 0, 0};", "a.msh")
    assert "cylindrical" in refusal("BEGIN BULK\nGRID,1,1,2.,90.,0.\n", "a.bdf")
    with pytest.raises(ModelError, match="Cannot read"):
        read_mesh(tmp_path / "absent.msh")


WORDS = [b"", b"-1", b"0", b"1", b"3", b"1e999", b"nan", b"9" * 30, b"0.5", b"*", b"\n"]
DAMAGE = st.tuples(st.integers(0, 999), st.sampled_from(WORDS) | st.binary(max_size=3))


@pytest.mark.parametrize("name", OWN_READERS)
@settings(max_examples=100)
@given(damage=st.lists(DAMAGE, min_size=1, max_size=3), kept=st.integers(0, 4000))
def test_damage_gives_a_sound_mesh_or_a_message(
    tmp_path_factory, sample, name, damage, kept
):
    words = re.split(rb"([\s,=]+)", sample(name).encode())
    for place, word in damage:
        words[place % len(words)] = word
    path = tmp_path_factory.getbasetemp() / name
    path.write_bytes(b"".join(words)[: 4000 - kept])
    try:
        area = read_mesh(path).area
    except ModelError:
        return
    assert 0 < area < np.inf


def test_public_meshes_give_their_areas_and_groups(public_data):
    folder = public_data / "meshes"
    with (folder / "SOURCES.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert rows
    for row in rows:
        if row["file"].endswith(".bdf"):
            with pytest.raises(ModelError, match="cylindrical"):
                read_mesh(folder / row["file"])
            continue
        mesh = read_mesh(folder / row["file"])
        assert mesh.area == pytest.approx(float(row["area"]), rel=1e-9)
        assert len(mesh.points) == int(row["nodes"])
        names = row["groups"].split("; ")
        if row["groups"].startswith("none"):
            names = re.findall(r"\d+", row["groups"])
        assert set(names) <= set(mesh.groups)
