import pytest


@pytest.fixture
def model_file(tmp_path):
    """Write a model from its parts, which are TOML's inline tables."""

    def write(mesh, material="E = 1, nu = 0.3", *, kind="plane-stress", **tables):
        lines = [f'kind = "{kind}"', f"mesh = {mesh}", f"material = [{{ {material} }}]"]
        for name, entries in tables.items():
            lines.append(f"{name} = [{', '.join(f'{{ {e} }}' for e in entries)}]")
        path = tmp_path / "model.toml"
        path.write_text("\n".join(lines))
        return path

    return write


@pytest.fixture
def mesh_file(tmp_path):
    """Write an Abaqus mesh. Nodes count from 1, and cells from 101."""

    def write(points, cells, rest=""):
        lines = ["*Node", *(f"{k}, {x}, {y}" for k, (x, y) in enumerate(points, 1))]
        lines.append(f"*Element, type=CPS{len(cells[0])}")
        lines += [", ".join(map(str, [k, *cell])) for k, cell in enumerate(cells, 101)]
        (tmp_path / "mesh.inp").write_text("\n".join([*lines, rest]))
        return '"mesh.inp"'

    return write
