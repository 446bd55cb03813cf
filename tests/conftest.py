import json
import os
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from verification.cli import main

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40
)
settings.load_profile("seeded")


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return json.loads(self.out)["rows"]


@pytest.fixture
def woodfem(capsys, monkeypatch):
    """Run the command in this process, on a terminal of 80 columns."""
    monkeypatch.setenv("COLUMNS", "80")

    def run(*words):
        status = main([str(word) for word in words])
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def public_data():
    """The folder of other people's meshes and tables."""
    folder = os.environ.get("WOODFEM_PUBLIC_DATA")
    if not folder:
        pytest.skip("WOODFEM_PUBLIC_DATA is not set")
    return Path(folder)
