"""CalculiX as a woodfem method: write an .inp, run `ccx`, and read the .dat.

woodfem verify --method examples/solvers/with_calculix.py:solve

CalculiX turns plane cells into a slab of solid ones, so its plane stress is that of a
thick slab. Its plane strain is exact. Every problem is therefore written as plane
strain of unit thickness, in a material that has the given stiffness times the thickness
in the plane, and no coupling to the third axis.
"""

import shutil
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from verification.methods import Declined

TYPES = {"q8": "CPE8", "t6": "CPE6"}
GATED_AT_ROUND_OFF = ("patch-plane", "lever")


def solve(problem):
    if problem.case in GATED_AT_ROUND_OFF:
        raise Declined("CalculiX prints seven digits, and the gates here need ten")
    if not shutil.which("ccx"):
        raise RuntimeError("ccx is not on PATH. On Debian, install calculix-ccx")
    with tempfile.TemporaryDirectory() as folder:
        lines = input_lines(enlarged(problem))
        Path(folder, "job.inp").write_text("\n".join(lines) + "\n")
        run = subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, text=True)
        # ccx may report an error and still exit with 0.
        errors = run.stdout.split("*ERROR")[1:]
        if errors or run.returncode:
            cause = " ".join((errors[0] if errors else run.stderr).split())[:200]
            raise RuntimeError(f"ccx failed with status {run.returncode}: {cause}")
        table = np.loadtxt(Path(folder, "job.dat"), skiprows=3)
    return table[np.argsort(table[:, 0]), 1:3]


def line(*items):
    """ccx reads only the first 20 characters of a number."""
    return ",".join(f"{x:.13e}" if isinstance(x, float) else str(x) for x in items)


def enlarged(problem):
    """ccx takes a Jacobian below 1e-20 for a folded cell, and cells at the pith are
    that small. The stiffness of a plane cell does not depend on its size.
    """
    corners = (problem.nodes[cells[:, :3]] for cells in problem.cells.values())
    shortest = min(np.linalg.norm(np.diff(c, axis=1), axis=2).min() for c in corners)
    scale = max(1, 1e-8 / shortest)
    return replace(problem, nodes=scale * problem.nodes, pith=scale * problem.pith)


def input_lines(problem):
    yield "*NODE,NSET=EVERY"
    yield from (line(k, x, y) for k, (x, y) in enumerate(problem.nodes, 1))
    start = 1
    for shape, cells in problem.cells.items():
        yield f"*ELEMENT,TYPE={TYPES[shape]}"
        yield from (line(k, *nodes + 1) for k, nodes in enumerate(cells, start))
        start += len(cells)
    yield from sections(problem)
    yield from supports(problem)
    yield from ("*STEP", "*STATIC", "*CLOAD")
    for node, axis in np.argwhere(problem.forces):
        yield line(node + 1, axis + 1, problem.forces[node, axis])
    yield from ("*NODE PRINT,NSET=EVERY", "U", "*END STEP")


def sections(problem):
    D = problem.stiffness * problem.thickness[:, None, None]
    curved = np.isnan(problem.angle)
    grain = np.nan_to_num(np.column_stack([curved, problem.pith, problem.angle]))
    traits = np.column_stack([D[:, 0, 0], D[:, 0, 1], D[:, 1, 1], D[:, 2, 2], grain])
    kinds, kind_of_cell = np.unique(traits, axis=0, return_inverse=True)
    for k, (d11, d12, d22, shear, has_pith, x, y, angle) in enumerate(kinds):
        yield f"*ELSET,ELSET=CELLS{k}"
        yield from map(line, np.flatnonzero(kind_of_cell == k) + 1)
        yield from (f"*MATERIAL,NAME=WOOD{k}", "*ELASTIC,TYPE=ORTHO")
        yield line(d11, d12, d22, 0, 0, d11, shear, shear)
        yield line(shear)
        if has_pith:
            # Two points on the axis of the stem.
            yield f"*ORIENTATION,NAME=GRAIN{k},SYSTEM=CYLINDRICAL"
            yield line(x, y, 0, x, y, 1)
        else:
            c, s = np.cos(angle), np.sin(angle)
            yield f"*ORIENTATION,NAME=GRAIN{k}"
            yield line(c, s, 0, -s, c, 0)
        yield f"*SOLID SECTION,ELSET=CELLS{k},MATERIAL=WOOD{k},ORIENTATION=GRAIN{k}"
        yield line(1.0)


def supports(problem):
    held = problem.held_nodes + 1, problem.held_directions, problem.held_values
    for node, direction, value in zip(*held, strict=True):
        minor, major = np.argsort(np.abs(direction))
        if direction[minor] == 0:
            yield "*BOUNDARY"
            yield line(node, major + 1, major + 1, value / direction[major])
        elif value == 0:
            yield from ("*EQUATION", "2")
            yield line(
                node, major + 1, direction[major], node, minor + 1, direction[minor]
            )
        else:
            raise Declined("an *EQUATION cannot move a node along a skew direction")
