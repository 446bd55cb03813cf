import ast
import runpy
from pathlib import Path

import pytest

import fem

ROOT = Path(__file__).parents[2]
FAULTS = runpy.run_path(str(ROOT / "benchmarks/seeded_faults/faults.py"))["FAULTS"]


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.name)
def test_each_fault_still_fits_the_source(fault):
    source = (Path(fem.__file__).parent / fault.file).read_text(encoding="utf-8")
    assert source.count(fault.right) == 1
    assert ast.dump(ast.parse(source.replace(fault.right, fault.wrong))) != ast.dump(
        ast.parse(source)
    )
