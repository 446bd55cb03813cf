"""`woodfem study`."""

from typing import Annotated

import typer

from verification.cli.options import Csv, Json, finish

MOST_LEVELS = 12


def study(
    subject: Annotated[
        str, typer.Argument(metavar="CASE", help="A case, a family or a pattern.")
    ],
    levels: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=MOST_LEVELS, help="How many meshes."),
    ] = None,
    method: Annotated[
        str | None, typer.Option(metavar="M", help="By default the case's first.")
    ] = None,
    json: Json = False,
    csv: Csv = None,
) -> None:
    """Refine the mesh and show how each quantity converges."""
    from verification import runner
    from verification.cases.catalogue import select
    from verification.report.console import console
    from verification.report.progress import counted
    from verification.report.sequence import show_sequence

    cases = select([subject])
    methods = [case.method(method) for case in cases]
    results = (
        runner.run(case, chosen, levels, gated=False)
        for case, chosen in zip(cases, methods, strict=True)
    )
    rows = [row for result in counted(results, len(cases), "cases") for row in result]

    def show() -> None:
        out = console()
        for row in rows:
            show_sequence(out, row)
            out.print()

    finish(rows, show, json=json, csv=csv)
