import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import analytic
from analytic.laminate import Laminate
from fem import ModelError, Orthotropic, read_model
from fem.materials.layup import Layup, read_layup
from fem.plate import Plate, PlateForce, solve_plate
from fem.plate.mirror import mirrored
from verification.specimens import plate

CONSTANTS = {"E_1": 15000, "E_2": 700, "G_12": 900, "nu_12": 0.45}
VENEER = Orthotropic(**CONSTANTS)
ANGLES = st.floats(-180, 180)
PANEL = ("plate", "--size", "600,400", "--force", 100, "--material")


@given(st.lists(st.tuples(ANGLES, st.floats(0.1, 5)), min_size=1, max_size=5), ANGLES)
def test_the_stiffness_is_that_of_the_lamination_parameters(half, angle):
    ours = Plate((1, 1), VENEER, 2, angle=angle, layup=read_layup(half + half[::-1]))
    theirs = Laminate(
        constants=analytic.Constants(**CONSTANTS),
        thickness=2,
        length=1,
        width=1,
        angle=angle,
        half=tuple(half),
    )
    assert ours.rigidity == pytest.approx(theirs.rigidity(), abs=1e-12 * VENEER.E_1)


def test_the_core_of_three_equal_plies_gives_one_part_in_27():
    Q = VENEER.stiffness()
    D = read_layup("0/90/0").bending_stiffness(Q)
    assert D[0, 0] == pytest.approx((26 * Q[0, 0] + Q[1, 1]) / 27)


def test_plies_of_one_grain_are_a_solid_board():
    solid = plate(VENEER, 6, (60, 40), angle=30, force=1, at=(10, 10))
    stack = [(20, 1), (200, 5)]
    glued = plate(VENEER, None, (60, 40), angle=10, layup=stack, force=1, at=(10, 10))
    assert glued.value == pytest.approx(solid.value, abs=solid.error + glued.error)


@pytest.mark.parametrize("flip", [(True, False), (False, True), (True, True)])
def test_the_mirror_image_of_a_layup_deflects_alike(flip):
    at, layup = (1, 0.5), read_layup("30/-60/30")
    panel = Plate((4, 2), VENEER, 1, angle=10, layup=layup, forces=[PlateForce(at, 1)])
    image, there = mirrored(panel, at, np.array(flip))
    assert solve_plate(image, "bfs", 4).deflection(there) == pytest.approx(
        solve_plate(panel, "bfs", 4).deflection(at), rel=1e-9
    )


@pytest.mark.parametrize(
    ("typed", "layup"),
    [
        ("0/90/0", Layup((0, 90, 0))),
        (" 0°, 90°, 0° ", Layup((0, 90, 0))),
        ("0 90 0", Layup((0, 90, 0))),
        ("[0, 90, 180]", Layup((0, 90, 180))),
        ("[0/90]_S", Layup((0, 90, 90, 0))),
        ("[±45]2s", Layup((45, -45, 45, -45, -45, 45, -45, 45))),
        ("−30 : 1.5 / 90:3 / -30:1.5", Layup((-30, 90, -30), (1.5, 3, 1.5))),
        ("0:1/0:1/90:1/0:2", Layup((0, 0, 90, 0), (1, 1, 1, 2))),
    ],
)
def test_layups_are_read_as_people_write_them(typed, layup):
    assert read_layup(typed) == layup


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("0/90", "couples bending with stretching"),
        ("45/-45", "not symmetric"),
        ("0:1/90:1/0:2", "not symmetric"),
        ("0:1/90/0:1", "every ply a thickness"),
        ("0:1,5/90:3/0:1,5", "Cannot read"),
        ("0:1:2", "Cannot read"),
        ("", "Cannot read"),
        ([[]], "Cannot read"),
        ([], "from 1 to 1,000 plies"),
        ("[0/90]999999999s", "from 1 to 1,000 plies"),
        ("0/nan/0", "Ply 2 needs a finite angle"),
        ("0:1/90:0/0:1", "Ply 2 needs"),
    ],
)
def test_a_bad_layup_is_refused_with_its_cause(given, cause):
    with pytest.raises(ModelError, match=cause):
        read_layup(given)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("redwood", "--layup", "0/90/0"), "Give the thickness"),
        (("redwood", "--layup", "0:1/90:1/0:1", "--thickness", 4), "add up to 3"),
        (("PL60", "--layup", "0/90/0"), "whole plywood"),
        (("sugi", "--layup", "0/90/0", "--thickness", 4), "along the grain"),
    ],
)
def test_the_command_refuses_a_layup_that_does_not_fit(woodfem, words, cause):
    run = woodfem(*PANEL, *words)
    assert run.status == 2
    assert cause in run.err


def panel_file(folder, layup):
    path = folder / "panel.toml"
    path.write_text(
        f'kind = "plate"\nsize = [600, 400]\n[[material]]\nname = "redwood"\n{layup}\n'
        "angle = 20\n[[load]]\npressure = 0.001\n[[probe]]\nat = [150, 100]\n"
    )
    return path


@pytest.mark.parametrize(
    "keys",
    [
        'layup = "0:2/60:2/0:2"',
        "layup = [0, 60, 0]\nthickness = 6",
        "layup = [[0, 2], [60, 2], [0, 2]]",
    ],
)
def test_a_model_file_gives_the_plate_of_the_command(tmp_path, keys):
    options = {"angle": 20, "layup": "0/60/0", "method": "bfs", "divisions": 2}
    typed = plate("redwood", 6, (600, 400), pressure=1, **options).solution.plate
    read = read_model(panel_file(tmp_path, keys)).problem
    assert read.rigidity == pytest.approx(typed.rigidity, rel=1e-12)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [('layup = "0/90"', "not symmetric"), ("layup = [0, true]", "It takes plies")],
)
def test_a_model_file_names_the_line_of_a_bad_layup(tmp_path, keys, cause):
    with pytest.raises(ModelError, match=f"line 5, layup of material 1: .*{cause}"):
        read_model(panel_file(tmp_path, keys))
