import csv
import math
import shutil
from pathlib import Path

import meshio
import numpy as np
import pytest

import fem
from fem.plate import Plate, PlateForce

EXAMPLES = Path(__file__).parents[3] / "examples"
BAR = '{ shape = "rectangle", size = [4, 2], divisions = 1 }'
HELD = ["on = { x = 0 }, u_x = 0", "at = [0, 0], u_y = 0"]
PULL = {"support": HELD, "load": ["on = { x = 4 }, normal = 3"]}
CORNERS = [(0, 0), (4, 0), (4, 2), (0, 2)]
WOOD = "E_R = 60, E_T = 30, G_RT = 1.5"


def value(run, quantity):
    assert run.status == 0, run.err
    return sum(row["value"] for row in run.rows if row["quantity"] == quantity)


def refusal(run):
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert "model.toml" in run.err
    return run.err


@pytest.mark.parametrize("method", ["q8", "t6", "q9", "q4", "t3"])
def test_a_bar_in_tension_is_exact(woodfem, model_file, method):
    material = "E = 10, nu = 0.25, thickness = 5"
    path = model_file(BAR, material, probe=["at = [3, 1]"], **PULL)
    run = woodfem("solve", path, "--json", "--method", method)
    expected = {"strain_energy": 18, "reaction_x": -30, "u_x": 0.9, "u_y": -0.075}
    expected |= {"sigma_x": 3, "sigma_y": 0, "tau_xy": 0, "reaction_y": 0, "balance": 0}
    assert {r["quantity"]: r["value"] for r in run.rows} == pytest.approx(expected)
    assert {(r["error"], r["method"]) for r in run.rows} == {(None, method)}


def test_the_terminal_gives_the_assumptions_and_no_estimate(woodfem):
    out = woodfem("solve", EXAMPLES / "split_log.toml").out
    for words in ("plane strain", "MPa", "q8", "douglas-fir", "strain energy"):
        assert words in out
    for words in ("reaction_y", "balance", "sigma_r", "no error estimate", "study"):
        assert words in out


def test_every_kind_of_load_reaches_the_supports(woodfem, model_file, mesh_file):
    mesh = mesh_file(CORNERS, [(1, 2, 3, 4)], "*Nset, nset=7\n3")
    loads = ["body_force = [1, 0]", "on = { y = 2 }, tangential = 10"]
    loads += ["on = 7, force = [100, 1]", "at = [1, 1], force = [0, 2]"]
    run = woodfem("solve", model_file(mesh, support=HELD, load=loads), "--json")
    assert value(run, "reaction_x") == pytest.approx(-(8 - 40 + 100))
    assert value(run, "reaction_y") == pytest.approx(-3)


def test_a_displacement_along_a_slant(woodfem, model_file):
    held = [*HELD, "at = [4, 2], direction = [3, 4], displacement = 0.5"]
    run = woodfem(
        "solve", model_file(BAR, support=held, probe=["at = [4, 2]"]), "--json"
    )
    assert 0.6 * value(run, "u_x") + 0.8 * value(run, "u_y") == pytest.approx(0.5)


def test_the_other_poissons_ratio_is_converted(woodfem, model_file):
    for ratio in ("nu_RT = 0.9", "nu_TR = 0.45"):
        path = model_file(BAR, f"{WOOD}, {ratio}", probe=["at = [0, 2]"], **PULL)
        u_y = value(woodfem("solve", path, "--json"), "u_y")
        assert u_y == pytest.approx(-0.9 * 3 / 60 * 2)


@pytest.mark.parametrize(
    ("ratios", "words"),
    [
        ("nu_RT = 0.9, nu_TR = 0.9", "at odds"),
        ("nu = 0.3", "bare nu"),
        ("nu_RT = 1.5", "sqrt(E_R / E_T) = 1.414, but it is 1.5. Is it nu_TR"),
    ],
)
def test_doubtful_constants_are_refused(woodfem, model_file, ratios, words):
    path = model_file(BAR, f"{WOOD}, {ratios}", **PULL)
    assert words in refusal(woodfem("solve", path))


def test_no_stress_is_made_up_at_the_pith(woodfem, model_file):
    material = 'name = "sugi", pith = [1.3, 0.4]'
    path = model_file(BAR, material, probe=["at = [1.3, 0.4]"], **PULL)
    rows = [
        row for row in woodfem("solve", path, "--json").rows if row["at"] == [1.3, 0.4]
    ]
    assert [row["value"] is None for row in rows] == [False] * 2 + [True] * 6
    assert all("unbounded at the pith" in row["note"] for row in rows[2:])


def test_a_probe_on_the_true_circle_is_snapped(woodfem, model_file):
    mesh = '{ shape = "disk", radius = 1, sector = [0, 90], divisions = [2, 6] }'
    tables = {
        "support": ['on = "start", u_y = 0', 'on = "end", u_x = 0'],
        "load": ['on = "outer", normal = 1'],
    }
    x, y = math.cos(0.06), math.sin(0.06)
    on_circle = model_file(mesh, probe=[f"at = [{x}, {y}]"], **tables)
    assert value(woodfem("solve", on_circle, "--json"), "sigma_x") == pytest.approx(1)
    outside = model_file(mesh, probe=["at = [1.1, 0]"], **tables)
    assert "0.1 outside" in refusal(woodfem("solve", outside))


def test_clockwise_cells_and_loose_nodes_are_mended(woodfem, model_file, mesh_file):
    points = [(9, 9), *CORNERS, (2, 0), (4, 1), (2, 2), (0, 1)]
    mesh = mesh_file(points, [(2, 5, 4, 3, 9, 8, 7, 6)], "*Nset, nset=end\n1, 3, 4, 7")
    path = model_file(mesh, support=HELD, load=['on = "end", normal = 3'])
    assert value(woodfem("solve", path, "--json"), "strain_energy") == pytest.approx(36)


def test_a_folded_cell_is_refused_by_its_number(woodfem, model_file, mesh_file):
    mesh = mesh_file([(0, 0), (4, 0), (1, 0.5), (0, 2)], [(1, 2, 3, 4)])
    assert "Cell 101" in refusal(woodfem("solve", model_file(mesh, support=HELD)))


def test_supports_must_hold_each_piece_and_agree(woodfem, model_file, mesh_file):
    def refused(mesh, supports):
        return refusal(woodfem("solve", model_file(mesh, support=supports)))

    assert "free to slide along y" in refused(BAR, HELD[:1])
    assert "no supports" in refused(BAR, [])
    assert "contradict" in refused(BAR, [*HELD, 'on = "top", u_x = 1'])
    points = CORNERS + [(x + 5, y) for x, y in CORNERS]
    two = mesh_file(points, [(1, 2, 3, 4), (5, 6, 7, 8)])
    assert "piece with cell 102" in refused(two, HELD)


def test_a_force_between_nodes_keeps_force_and_moment(woodfem, model_file):
    held = ["at = [0, 0], u_x = 0, u_y = 0", "at = [4, 0], u_y = 0"]
    path = model_file(BAR, support=held, load=["at = [1.3, 0.7], force = [2, -10]"])
    rows = woodfem("solve", path, "--json").rows
    right = (1.3 * 10 + 0.7 * 2) / 4
    assert [row["value"] for row in rows[1:4]] == pytest.approx([-2, 10 - right, right])


def test_a_plates_moments_are_global_and_sagging_positive():
    """A plate has no cells to list, so it is described from another corner instead."""
    wood = fem.read_material("PL60").material

    def moments(size, angle, edges, force, at):
        loads = [PlateForce(force, 1)]
        plate = Plate(size, wood, 1, angle=angle, edges=edges, forces=loads)
        return fem.Model(plate, 4).solve().moments(at)

    m_x, m_y, m_xy = moments((4, 2), 30, "SFSF", (1, 0.5), (2.2, 1.2))
    turned = moments((2, 4), 120, "FSFS", (1.5, 1), (0.8, 2.2))
    assert turned == pytest.approx([m_y, m_x, -m_xy])
    assert m_x > 0


def test_edge_moments_bend_a_plate_evenly(woodfem, tmp_path):
    path = tmp_path / "plate.toml"
    path.write_text(
        'kind = "plate"\nsize = [4, 2]\nmaterial = { E = 12, nu = 0 }\nload = ['
        '{ on = "left", edge_moment = 3 }, { on = "right", edge_moment = 3 }]'
    )
    run = woodfem("solve", path, "--json")
    assert value(run, "moment_x") == pytest.approx(3)
    assert value(run, "deflection") == pytest.approx(3 * 4**2 / 8)


@pytest.mark.parametrize(
    "shape",
    ['"ring", inner = 0.5, outer = 2', '"disk", radius = 2'],
    ids=["ring", "disk"],
)
def test_polar_elements_work_all_round_the_pith(woodfem, model_file, shape):
    """Equal moduli and an outer pull give Lamé's solution, whatever G is."""
    mesh = f"{{ shape = {shape}, divisions = [2, 16] }}"
    path = model_file(
        mesh,
        "E_R = 1, E_T = 1, G_RT = 0.1, nu_RT = 0, pith = [0, 0]",
        support=["on = { y = 0 }, u_y = 0", "on = { x = 0 }, u_x = 0"],
        load=['on = "outer", normal = 1'],
        probe=["at = [-2, 0]"],
    )
    run = woodfem("study", path, "--json", "--method", "polar-q8")
    hoop = (4 + 0.25) / (4 - 0.25) if "ring" in shape else 1
    (u_x,) = (row for row in run.rows if row["quantity"] == "u_x")
    assert abs(u_x["value"] + 2 * hoop) <= u_x["error"] < 0.01


def test_outputs_are_written_and_never_over_an_input(woodfem, model_file, mesh_file):
    mesh_file(CORNERS, [(1, 2, 3, 4)])
    path = model_file('"main.inp"', 'name = "oak.toml"', probe=["at = [1, 1]"], **PULL)
    folder = path.parent
    (folder / "main.inp").write_text("*Include, input=mesh.inp")
    (folder / "oak.toml").write_text("E = 1\nnu = 0")
    (folder / "link").symlink_to(path)
    before = {file: file.read_bytes() for file in folder.iterdir()}
    for file in before:
        for words in (("solve", "--vtu"), ("solve", "--csv"), ("study", "--csv")):
            run = woodfem(words[0], path, words[1], file)
            assert (run.status, "written over the input" in run.err) == (2, True)
    vtu, table = folder / "out.vtu", folder / "out.csv"
    assert woodfem("solve", path, "--vtu", vtu, "--csv", vtu).status == 2
    assert {file: file.read_bytes() for file in folder.iterdir()} == before
    assert woodfem("solve", path, "--vtu", vtu, "--csv", table).status == 0
    assert np.allclose(meshio.read(vtu).point_data["sigma_x"], 3)
    assert "sigma_x" in table.read_text()


def test_a_users_title_stays_text(woodfem, model_file):
    path = model_file(BAR, **PULL)
    path.write_text('title = "=1+[bold]2\\u001b[2J"\n' + path.read_text())
    table = path.with_suffix(".csv")
    assert "=1+[bold]2\\x1b[2J" in woodfem("solve", path, "--csv", table).out
    assert "'=1+" in table.read_text()


def test_a_deck_gives_each_run_in_order(woodfem, tmp_path):
    from fem.formats.deck import read_deck

    deck = shutil.copy(EXAMPLES / "solid_log.deck", tmp_path)
    runs = read_deck(deck)
    table = tmp_path / "log.csv"
    run = woodfem(
        "solve", deck, "--json", "--vtu", tmp_path / "log.vtu", "--csv", table
    )
    energies = [row["value"] for row in run.rows if row["quantity"] == "strain_energy"]
    solved = (fem.solve_plane(one.problem, one.mesh, "polar-q8") for one in runs)
    assert energies == [solution.strain_energy for solution in solved]
    assert {path.name for path in tmp_path.glob("*.vtu")} == {"log-1.vtu", "log-2.vtu"}
    rows = csv.DictReader(table.read_text().splitlines())
    assert sum(r["quantity"] == "u_x" for r in rows) == 2 * len(runs[0].node_numbers)
    assert woodfem("solve", deck, "--method", "t6").out.count("sigma_r") == 2
    assert woodfem("solve", deck, "--csv", deck).status == 2
    assert "cannot be split" in woodfem("study", deck).err


def test_the_hollow_log_deck(woodfem, public_data):
    rows = woodfem("solve", public_data / "hollow_log.deck", "--json").rows
    found = {(row["quantity"], row["place"]): row["value"] for row in rows}
    assert found["strain_energy", None] == pytest.approx(0.0521920084, abs=1e-10)
    assert found["u_x", "node 1"] == pytest.approx(0.0665284715, abs=1e-10)
    assert found["sigma_r", "element 10"] == pytest.approx(-0.3925247, abs=1e-7)
    assert found["sigma_t", "element 10"] == pytest.approx(1.0328209, abs=1e-7)


def test_a_mesh_is_not_taken_for_a_model(woodfem):
    for command in ("solve", "study"):
        assert "a mesh and not a model" in woodfem(command, EXAMPLES / "le1.msh").err
