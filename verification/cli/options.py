"""Options and output that several commands share."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated

import typer

from verification.files import write_text
from verification.report.records import to_csv, to_json
from verification.row import Row

Json = Annotated[bool, typer.Option("--json", help="Print the rows as JSON alone.")]
Csv = Annotated[
    Path | None, typer.Option("--csv", metavar="FILE", help="Write the rows as CSV.")
]
Jobs = Annotated[
    int | None,
    typer.Option(
        "--jobs", metavar="N", min=1, help="Processes. By default one a core."
    ),
]


def _drawable(path: Path | None) -> Path | None:
    """Refuse a picture's name now, and not after a long solve."""
    if path is not None:
        from verification.report.figures.style import image_format

        image_format(path)
    return path


Plot = Annotated[
    Path | None,
    typer.Option(
        "--plot", metavar="FILE", callback=_drawable, help="Draw to .png, .svg or .pdf."
    ),
]
Material = Annotated[
    str,
    typer.Option(
        "--material",
        metavar="M",
        help="A library name, a TOML file, or constants such as E=210000,nu=0.3.",
    ),
]


def pair(text: str, option: str) -> tuple[float, float]:
    """Read two numbers typed as `1,2`."""
    try:
        first, second = map(float, text.replace("−", "-").strip("()[] ").split(","))
    except ValueError:
        first = second = math.nan
    if not (math.isfinite(first) and math.isfinite(second)):
        raise ValueError(
            f"{option} takes two numbers with a comma between them, such as 1,2.5, "
            f"but got {text!r}."
        )
    return first, second


def finish(
    rows: Sequence[Row],
    show: Callable[[], None],
    *,
    json: bool,
    csv: Path | None,
    then: Callable[[], None] = lambda: None,
) -> None:
    """Print the rows, as JSON or through `show`, and exit with 1 if any failed."""
    if json:
        print(to_json(rows))
    else:
        show()
    if csv is not None:
        write_text(csv, to_csv(rows))
    then()
    if any(row.verdict == "fail" for row in rows):
        raise typer.Exit(1)
