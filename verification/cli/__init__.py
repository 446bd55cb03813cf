"""The `woodfem` command: parse, call, print.

Each command imports what it computes with inside its function, so that start-up
and `--help` stay quick.
"""

import sys
from collections.abc import Sequence

import typer

from verification.cli.converge import converge
from verification.cli.mesh import mesh
from verification.cli.reference import reference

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


@app.callback()
def _woodfem() -> None:
    pass


app.command()(converge)
app.command()(mesh)
app.add_typer(reference, name="reference")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Returns 0 if all holds, 1 if a gate fails, 2 for bad input."""
    try:
        app(args=argv, prog_name="woodfem")
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else 0
    except ValueError as error:
        print(f"woodfem: {error}", file=sys.stderr)
        return BAD_INPUT
    return 0
