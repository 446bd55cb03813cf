"""`woodfem study`."""

from pathlib import Path
from typing import Annotated

import typer

from verification.cli.options import Csv, Json, finish
from verification.cli.solve import MESH_FILES, read_guarded

MOST_LEVELS = 12


def study(
    subject: Annotated[
        str,
        typer.Argument(
            metavar="CASE|MODEL",
            help="A case, a family, a pattern, or a model (.toml).",
        ),
    ],
    levels: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, max=MOST_LEVELS, help="How many meshes. 3 for a model."
        ),
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(metavar="M", help="By default the case's first, or the model's."),
    ] = None,
    json: Json = False,
    csv: Csv = None,
) -> None:
    """Refine the mesh and show how each quantity converges."""
    file = Path(subject)
    if file.suffix.lower() in (".toml", ".deck", ".dat", *MESH_FILES):
        _study_model(file, levels, method, json, csv)
    else:
        _study_cases(subject, levels, method, json, csv)


def _study_model(
    file: Path, levels: int | None, method: str | None, json: bool, csv: Path | None
) -> None:
    from verification.models import decks, studies
    from verification.report.console import console
    from verification.report.models import show_study
    from verification.report.progress import counted

    if decks.is_deck(file):
        raise ValueError(f"{file}: {decks.NO_ESTIMATE}")
    result = studies.study(
        read_guarded(file, method, {"--csv": csv}),
        levels or studies.LEVELS,
        progress=lambda steps: counted(steps, len(steps), "meshes"),
    )
    finish(result.rows, lambda: show_study(console(), result), json=json, csv=csv)


def _study_cases(
    subject: str, levels: int | None, method: str | None, json: bool, csv: Path | None
) -> None:
    from verification import runner
    from verification.cases.catalogue import select
    from verification.methods.catalogue import choose
    from verification.report.console import console
    from verification.report.progress import counted
    from verification.report.sequence import show_sequence
    from verification.report.verdicts import show_unsolved

    cases = select([subject])
    asked = choose([method], cases)[0] if method else None
    cases = [case for case in cases if not asked or asked.applies(case)]
    results = (
        runner.run(case, asked or case.methods[0], levels, gated=False)
        for case in cases
    )
    rows = [row for result in counted(results, len(cases), "cases") for row in result]
    rows = runner.require_results(rows)

    def show() -> None:
        out = console()
        for row in rows:
            if not row.reason:
                show_sequence(out, row)
                out.print()
        show_unsolved(out, rows)

    finish(rows, show, json=json, csv=csv)
