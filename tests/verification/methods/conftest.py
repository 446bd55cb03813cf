import sys
import textwrap
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.fixture
def examples():
    return EXAMPLES


@pytest.fixture
def solver(tmp_path, monkeypatch):
    """Write a solver with this body. It may call `right`, which is scikit-fem."""
    monkeypatch.setattr(sys, "path", [*sys.path, str(EXAMPLES / "solvers")])
    monkeypatch.chdir(tmp_path)

    def write(body, name="mine", after=""):
        head = (
            "import os, sys, numpy as np\nfrom verification.methods import Declined\n"
        )
        if "right" in body:
            pytest.importorskip("skfem")
            head += "from with_skfem import solve as right\n"
        text = f"{head}def solve(p):\n{textwrap.indent(body, '    ')}\n{after}\n"
        (tmp_path / f"{name}.py").write_text(text)
        return f"{name}.py:solve"

    return write
