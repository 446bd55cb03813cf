from dataclasses import replace

import meshio
import numpy as np
import pytest

import fem
from fem import Isotropic, Line, PlaneProblem, Section, Support, Traction
from fem.formats.vtu import write_vtu
from fem.meshes.mesh import Group
from fem.plane.methods import of_order
from fem.plate import Plate, solve_plate

SUGI = fem.Wood(E_R=60, E_T=30, G_RT=1.5, nu_RT=0.9)


@pytest.fixture
def written(tmp_path, capfd):
    def picture(solution):
        write_vtu(solution, tmp_path / "result.vtu")
        assert capfd.readouterr() == ("", "")
        return meshio.vtu.read(tmp_path / "result.vtu")

    return picture


@pytest.mark.parametrize("method", ["q4", "t3", "q8", "q9", "t6", of_order(5)])
def test_stress_jumps_between_two_layers(written, tmp_path, method):
    mesh = fem.rectangle_mesh((2, 2), 2, origin=(1, 0))
    heights = mesh.points[mesh.blocks[0].nodes, 1].mean(axis=1)
    mesh = replace(mesh, groups={"upper": Group(np.flatnonzero(heights > 1))})
    problem = PlaneProblem(
        plane="stress",
        sections=[
            Section(Isotropic(E=10, nu=0)),
            Section(Isotropic(E=20, nu=0), region="upper"),
        ],
        supports=[Support(Line(x=1), u_x=0, u_y=0), Support(Line(x=3), u_x=0.2)],
    )
    picture = written(fem.solve_plane(problem, mesh, method))
    data, (x, y, _) = picture.point_data, picture.points.T
    for block, section in zip(picture.cells, picture.cell_data["section"], strict=True):
        assert block.type in ("triangle6", "quad8", "quad9")
        assert data["sigma_x"][block.data] - section[:, None] == pytest.approx(
            0, abs=1e-9
        )
    assert data["displacement"] == pytest.approx(np.outer(x - 1, [0.1, 0, 0]), abs=1e-9)
    assert data["sigma_r"] == pytest.approx(data["sigma_x"] * x**2 / (x**2 + y**2))
    assert fem.read_mesh(tmp_path / "result.vtu").area == pytest.approx(4)


@pytest.mark.parametrize("method", ["polar-q8", "t6"])
def test_the_pith_alone_has_no_stress(written, method):
    problem = PlaneProblem(
        plane="stress",
        sections=[Section(SUGI, pith=(1, 1))],
        supports=[Support("bottom", u_x=0, u_y=0)],
        loads=[Traction("top", normal=-1)],
    )
    solution = fem.solve_plane(problem, fem.rectangle_mesh((2, 2), 4), method)
    picture = written(solution)
    data, points = picture.point_data, picture.points[:, :2]
    for name in ("sigma_x", "sigma_t"):
        assert points[np.isnan(data[name])] == pytest.approx(np.ones((1, 2)))
    assert data["displacement"][:, :2] == pytest.approx(solution.displacement(points))
    polar = solution.polar_stress(points)[:, 1]
    assert data["sigma_t"] == pytest.approx(polar, nan_ok=True, abs=1e-9)


def test_straight_grain_adds_its_own_frame(written):
    problem = PlaneProblem(
        plane="stress",
        sections=[Section(SUGI, angle=30)],
        supports=[Support("bottom", u_y=0), Support(at=(0, 0), u_x=0)],
        loads=[Traction("top", normal=4)],
    )
    data = written(fem.solve_plane(problem, fem.rectangle_mesh((1, 1), 1))).point_data
    assert data["sigma_1"] == pytest.approx(1)
    assert data["sigma_2"] == pytest.approx(3)


def test_a_plate_in_cylindrical_bending(written, tmp_path):
    plate = Plate(
        (2, 1), Isotropic(E=12, nu=0), 1, edges="SFSF", edge_moments=(3, 0, 3, 0)
    )
    picture = written(solve_plate(plate, "bfs", 2))
    data, x = picture.point_data, picture.points[:, 0]
    assert data["deflection"] == pytest.approx(1.5 * x * (2 - x), abs=1e-9)
    assert data["displacement"][:, 2] == pytest.approx(data["deflection"])
    assert data["moment_x"] == pytest.approx(3)
    assert data["moment_xy"] == pytest.approx(0, abs=1e-9)
    assert fem.read_mesh(tmp_path / "result.vtu").area == pytest.approx(2)
