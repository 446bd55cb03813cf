import pytest

LAMELLAS = """
kind = "plane-stress"
[mesh]
shape = "rectangle"
size = [1, 3]
divisions = [1, {rows}]
regions = {{ top = {{ y = [2, 3] }} }}
[[material]]
E = 2
nu = 0
[[material]]
E = 5
nu = 0
region = "top"
[[support]]
on = "bottom"
u_x = 0
u_y = 0
[[load]]
on = "top"
normal = 10
[[probe]]
at = [0, 3]
"""


@pytest.fixture
def model(tmp_path):
    def write(rows):
        path = tmp_path / "lamellas.toml"
        path.write_text(LAMELLAS.format(rows=rows))
        return path

    return write


@pytest.mark.parametrize("command", ["solve", "study"])
def test_a_box_gives_part_of_a_shape_its_own_material(woodfem, model, command):
    rows = woodfem(command, model(3), "--json").rows
    (stretch,) = (row["value"] for row in rows if row["quantity"] == "u_y")
    assert stretch == pytest.approx(10 * (2 / 2 + 1 / 5))


def test_a_box_that_cuts_a_cell_is_refused(woodfem, model):
    run = woodfem("solve", model(2))
    assert run.status == 2
    assert "cuts through the cell at (0.5, 2.25)" in run.err


def test_solve_draws_the_stress(woodfem, model, tmp_path):
    assert woodfem("solve", model(3), "--plot", tmp_path / "stress.svg").status == 0
    assert "τ_xy" in (tmp_path / "stress.svg").read_text(encoding="utf-8")
