import pytest


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    """A sweep without a CSV file keeps its journal in the current folder."""
    monkeypatch.chdir(tmp_path)
