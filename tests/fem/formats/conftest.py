from pathlib import Path

import pytest

from fem import ModelError, read_mesh

SAMPLES = Path(__file__).parent / "samples"


@pytest.fixture(scope="session")
def sample():
    """The text of a file in samples/, with pairs of old and new text swapped."""

    def text(name, *changes):
        found = (SAMPLES / name).read_text()
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert old in found
            found = found.replace(old, new, 1)
        return found

    return text


@pytest.fixture
def read(tmp_path, capfd):
    """Read text or bytes as a mesh file. Nothing may be printed meanwhile."""

    def mesh(content, name="mesh"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        try:
            return read_mesh(path)
        finally:
            assert capfd.readouterr() == ("", "")

    return mesh


@pytest.fixture
def refusal(read):
    def message(content, name="mesh"):
        with pytest.raises(ModelError) as caught:
            read(content, name)
        return str(caught.value)

    return message


@pytest.fixture(scope="session")
def middles():
    """The middle of each side of a group, in order."""

    def places(mesh, name):
        along = mesh.points[mesh.side_nodes(mesh.group(name).sides)]
        return sorted(map(tuple, along.mean(axis=1).round(9).tolist()))

    return places
