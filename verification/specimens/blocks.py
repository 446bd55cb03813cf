"""The apparent modulus of a block cut from a log."""

import math
import time
from dataclasses import replace
from pathlib import Path

from fem.arrays import Point
from fem.block.loads import Compress, Shear, Tension
from fem.block.problem import Block
from fem.block.solve import solve_block
from fem.block.tolerance import solve_block_to
from fem.limits import check_tolerance
from fem.materials.constants import Material, Plane
from fem.plane.solution import PlaneSolution
from fem.spelling import suggestion
from verification.row import Level, Row
from verification.specimens.answer import Answer, OneMesh, accuracy, named, refined

# Away from the pith each of the two bounds comes this close at little cost.
CLOSE_BOUND = 4e-6
CLOSEST_BOUND = 1e-6
ROUND_OFF = 1e-10
LOADS = {"compress": Compress(), "shear": Shear(), "tension": Tension()}


def block(
    material: str | Material,
    size: Point,
    centre: Point,
    *,
    plane: Plane = "stress",
    load: str = "compress",
    tol: float | None = None,
    method: str | None = None,
    divisions: int | None = None,
    bounds: bool = True,
    plot: str | Path | None = None,
) -> Answer:
    """The apparent modulus of a block squeezed along y, with the pith at the origin.

    It is found to the relative tolerance `tol` (by default 1e-4), or by `method` on
    one mesh of `divisions`. With the pith outside it also gets `lower` and `upper`,
    unless `bounds` is False.
    """
    wood, asked = named(material), accuracy(tol, method, divisions)
    if load not in LOADS:
        raise ValueError(f"There is no load {load!r}. {suggestion(load, LOADS)}")
    specimen = Block(wood.material, size, centre, plane=plane, load=LOADS[load])
    quantity = "shear_modulus" if load == "shear" else "modulus"
    started = time.perf_counter()
    row = Row(case="block", quantity=quantity, value=None, unit=wood.units and "MPa")
    if isinstance(asked, OneMesh):
        solution = solve_block(specimen, *asked)
        row = asked.row(row, specimen.modulus(solution), solution.dofs)
    else:
        row, solution = _to_tolerance(
            row, specimen, asked, bounds and load == "compress"
        )
    row = replace(row, seconds=time.perf_counter() - started)
    title = (
        f"{wood.name}, {size[0]:g} × {size[1]:g} centred at "
        f"({centre[0]:g}, {centre[1]:g}), plane {plane}"
    )
    answer = Answer((row, *_against_straight_grain(row, specimen)), solution, title)
    if plot is not None:
        from verification.report.figures.fields import draw

        legend = "stress over the mean pressure, tension positive"
        scale = {"per": answer.value, "legend": legend, "origin": specimen.pith}
        draw(solution, f"{title}\n{answer}", Path(plot), **scale)
    return answer


def _to_tolerance(
    blank: Row, specimen: Block, tolerance: float, bounds: bool
) -> tuple[Row, PlaneSolution]:
    """Displacements bound the modulus from above, and stresses from below."""
    check_tolerance(tolerance)
    gap = math.hypot(*specimen.pith) if bounds else 0
    aim = min(tolerance, CLOSE_BOUND) if gap >= min(specimen.size) / 4 else tolerance
    found = solve_block_to(specimen, aim)
    levels = [Level(s.h, s.value, s.dofs, s.cells, s.seconds) for s in found.levels]
    row = refined(blank, levels, found.error, tolerance)
    if not gap:
        return row, found.solution

    from analytic import block_modulus
    from verification.adapters import constants

    material = constants(specimen.material, specimen.plane)
    try:
        bound = block_modulus(
            material, specimen.size, specimen.centre, max(aim, CLOSEST_BOUND)
        )
    except ValueError as refusal:
        return replace(row, note=f"There is no lower bound. {refusal}"), found.solution
    # Where the value is exact, round-off can leave it on either side of the truth.
    upper = found.value + min(found.error, ROUND_OFF * found.value)
    return replace(row, lower=bound.lower, upper=upper), found.solution


def _against_straight_grain(row: Row, specimen: Block) -> tuple[Row, Row]:
    assert row.value is not None
    name = f"straight_grained_{row.quantity}"
    straight = getattr(specimen, name)
    return (
        Row(
            case=row.case,
            quantity=name,
            value=straight,
            error=ROUND_OFF * straight,
            unit=row.unit,
            source="Closed form, with the rings' direction at the centre",
        ),
        Row(
            case=row.case,
            quantity=f"{row.quantity}_ratio",
            value=row.value / straight,
            error=None if row.error is None else row.error / straight,
        ),
    )
