import numpy as np
import pytest

from fem import Isotropic, PlaneProblem, Section, Support, Traction, solve_plane
from fem.meshes.refinement import subdivided
from fem.meshes.selection import nodes_on

SQUARE = """*NODE
1, 0, 0
2, 2, 0
3, 2, 2
4, 0, 2
5, 1, -0.3
6, 2, 1
7, 1, 2
8, 0, 1
9, 1, 1
10, 2, -2
"""
# The parabola through node 5 adds two thirds of its box.
BULGE = 2 / 3 * 2 * 0.3


@pytest.mark.parametrize(
    ("kinds", "nodes", "area"),
    [
        ("CPS3 CPE3 S3", "1, 2, 3", 2),
        ("CPS4 CPE4 CPE4R S4R", "1, 2, 3, 4", 4),
        ("CPS6 CPE6 CPS6M STRI65", "1, 2, 3, 5, 6, 9", 2 + BULGE),
        ("CPS6", "1, 3, 2, 9, 6, 5", 2 + BULGE),
        ("CPS8 CPS8R CPE8 CPE8R S8R", "1, 2, 3, 4,\n5, 6, 7, 8", 4 + BULGE),
        ("CPS8", "1, 4, 3, 2, 8, 7, 6, 5,", 4 + BULGE),
        ("M3D9", "1, 4, 3, 2, 8, 7, 6, 5, 9", 4 + BULGE),
    ],
)
def test_element_types_in_either_sense(read, kinds, nodes, area):
    for kind in kinds.split():
        mesh = read(f"{SQUARE}*ELEMENT, TYPE={kind}\n1, {nodes}\n")
        assert mesh.area == pytest.approx(area)


def test_a_linear_cell_takes_its_quadratic_neighbours_node(read):
    mesh = read(
        f"{SQUARE}*Element, type=CPS8\n1, 1, 2, 3, 4, 5, 6, 7, 8\n"
        "*Element, type=CPS3\n2, 1, 10, 2\n"
    )
    assert (mesh.order, len(mesh.points), len(mesh.boundary)) == (2, 11, 5)
    assert mesh.area == pytest.approx(6)


def test_sets_and_surfaces(read, sample, middles):
    mesh = read(sample("board.inp"))
    assert middles(mesh, "upper") == [(0.5, 1), (1.5, 1)]
    assert middles(mesh, "lower") == [(0.5, 0), (1.5, 0)]
    assert mesh.labels[mesh.group("lower").cells].tolist() == [11, 12]
    assert len(mesh.group("Board-1.every").cells) == 3
    assert mesh.group("corner").points.tolist() == [[2, 1]]


def test_a_surface_without_faces_is_the_free_sides(read, sample, middles):
    mesh = read(sample("board.inp", "Kärnved, S3\nBoard-1.13, S2", "Kärnved"))
    assert middles(mesh, "upper") == [(0, 0.5), (0.5, 0), (0.5, 1)]


def test_a_node_set_round_a_corner_does_not_cut_it_when_refined(read, sample):
    mesh = subdivided(read(sample("board.inp", "Board-1\n60", "Board-1\n20, 30, 60")))
    held = mesh.points[nodes_on(mesh, "corner")].tolist()
    assert sorted(held) == [[1, 0], [1.5, 0], [2, 0], [2, 0.5], [2, 1]]


def test_the_nodes_of_a_region_are_all_held_when_refined(read, sample):
    nodes = "*Nset, nset=Kärnved\n10, 20, 40, 50\n*End Part"
    mesh = subdivided(read(sample("board.inp", "*End Part", nodes)))
    assert len(nodes_on(mesh, "Kärnved")) == 9


def test_a_range_spans_gaps_however_long_it_is(read, sample):
    mesh = read(sample("board.inp", "10, 30, 10", "40, 1000000000000"))
    assert mesh.group("lower").points.tolist() == [[0, 1], [1, 1], [2, 1]]


def second_instance(data):
    return (
        "*End Instance",
        f"*End Instance\n*Instance, name=B, part=Board\n{data}\n*End Instance",
    )


def test_an_instance_is_translated_and_then_turned(read, sample, middles):
    mesh = read(sample("board.inp", *second_instance("5, 0\n4, 0, 0, 4, 0, 1, 90")))
    assert mesh.area == pytest.approx(4)
    assert middles(mesh, "B.lower") == [(4, 1.5), (4, 2.5)]
    assert len(middles(mesh, "lower")) == 4
    assert len(mesh.group("B").cells) == 3


def test_a_second_part_does_not_replace_the_first(read, sample):
    part = (
        f"*Part, name=Other\n{SQUARE}*Element, type=CPS4\n11, 1, 2, 3, 4\n*End Part\n"
    )
    instance = "*Instance, name=B, part=other\n0, 5, 0\n*End Instance\n"
    text = sample(
        "board.inp", "*Assembly", part + "*Assembly", "*Inst", instance + "*Inst"
    )
    mesh = read(text)
    assert (mesh.area, mesh.points[:, 1].max()) == pytest.approx((6, 7))


def test_a_node_set_keeps_to_its_own_face_of_a_split(read, sample):
    mesh = read(sample("board.inp", *second_instance("0, 1")))
    for name, instance in (("B.lower", "B"), ("corner", "Board-1")):
        assert np.isin(nodes_on(mesh, name), nodes_on(mesh, instance)).all()


def test_included_files_and_their_faults(read, refusal, tmp_path):
    (tmp_path / "parts").mkdir()
    nodes = tmp_path / "parts" / "the nodes.inp"
    text = (
        '*Node\n*INCLUDE, INPUT="parts\\the nodes.inp"\n*Element,\n type=CPS3\n1,1,2,3'
    )
    assert "Line 2: the included file" in refusal(text)
    nodes.write_text("1, 0, 0\n2, 1.D0,\n3, , 4\n", "utf-16")
    assert read(text).area == pytest.approx(2)
    nodes.write_text("1, 0, 0\n2, <width>, 0\n")
    assert "Line 2 of the nodes.inp: '<width>' is not a number" in refusal(text)
    nodes.write_text("*Include, input=the nodes.inp\n")
    assert "includes itself" in refusal(text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("12, 20, 30, 60", "12, 20, 30", "Line 16: element 12 has 2 nodes"),
        ("12, 20, 30, 60", "12, 20, 30, 61", "element 12 refers to node 61"),
        ("tip, 12", "tipp, 12", "Did you mean tip?"),
        ("part=Board", "part=Bord", "Did you mean Board?"),
        ("13, S2", "13, S4", "no face 'S4'"),
        ("*End Part", "*Ngen\n10, 30\n*End Part", "Line 26: *NGEN"),
        ("*End Inst", "0, 0, 0\n0, 0, 0, 1, 0, 0, 30\n*End Inst", "not planar"),
    ],
)
def test_faults_are_named(refusal, sample, old, new, message):
    assert message in refusal(sample("board.inp", old, new))


def test_the_files_own_names_carry_a_uniform_stress(read, sample):
    problem = PlaneProblem(
        plane="stress",
        sections=[Section(Isotropic(E=10, nu=0.2), region="every")],
        supports=[Support("lower", u_y=0), Support("corner", u_x=0)],
        loads=[Traction("upper", normal=3)],
    )
    solution = solve_plane(problem, subdivided(read(sample("board.inp"))))
    assert solution.stress((1.3, 0.6)) == pytest.approx([0, 3, 0], abs=1e-10)
