"""The `woodfem` command: parse, call, print.

Each command imports what it computes with inside its function, so that start-up
and `--help` stay quick.
"""

import io
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from verification.cli.compare import compare
from verification.cli.converge import converge
from verification.cli.lesson import lesson
from verification.cli.listing import list_
from verification.cli.mesh import mesh
from verification.cli.reference import reference
from verification.cli.solve import solve
from verification.cli.specimens import block, plate
from verification.cli.study import study
from verification.cli.sweep import sweep
from verification.cli.verify import verify

__all__ = ["main"]

BAD_INPUT = 2

app = typer.Typer(
    help="Finite elements for wood. No number without its error.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"woodfem {version('woodfem')}")
        raise typer.Exit


@app.callback()
def _woodfem(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_version, is_eager=True, help="Show the version."
        ),
    ] = False,
) -> None:
    pass


app.command()(verify)
app.command()(study)
app.command()(compare)
app.command()(converge)
app.command()(solve)
app.command()(block)
app.command()(plate)
app.command()(mesh)
app.command()(lesson)
app.command("list")(list_)
app.add_typer(sweep, name="sweep")
app.add_typer(reference, name="reference")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Returns 0 if all holds, 1 if a gate fails, 2 for bad input."""
    # A terminal that lacks a character, such as σ, shows a stand-in for it.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.errors != "backslashreplace":
            stream.reconfigure(errors="replace")
    # A report ends on these.
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        app(args=words, prog_name="woodfem", obj=words)
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else 0
    except ValueError as error:
        print(f"woodfem: {error}", file=sys.stderr)
        return BAD_INPUT
    return 0
