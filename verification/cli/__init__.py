"""The `woodfem` command: parse, call, print.

Each command imports what it computes with inside its function, so that start-up
and `--help` stay quick.
"""

import io
import sys
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from verification.cli.compare import compare
from verification.cli.converge import converge
from verification.cli.lesson import lesson
from verification.cli.listing import list_
from verification.cli.mesh import mesh
from verification.cli.messages import say
from verification.cli.reference import reference
from verification.cli.solve import solve
from verification.cli.specimens import block, plate
from verification.cli.study import study
from verification.cli.sweep import sweep
from verification.cli.usage import Command
from verification.cli.verify import verify

__all__ = ["main"]

BAD_INPUT = 2
# Typer does not export the parent of the parser's errors.
_UsageError: Any = typer.BadParameter.__base__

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


for _command in (verify, study, compare, converge, solve, block, plate, mesh, lesson):
    app.command(cls=Command)(_command)
app.command("list", cls=Command)(list_)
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
        status = app(args=words, prog_name="woodfem", obj=words, standalone_mode=False)
    except SystemExit as stop:
        status = stop.code
    except typer.Abort:
        say("woodfem: The input ended too soon.")
        return 1
    except _UsageError as error:
        _misused(error, words)
        return BAD_INPUT
    except ValueError as error:
        say(f"woodfem: {error}", words)
        return BAD_INPUT
    return status if isinstance(status, int) else 0


def _misused(error: Any, words: Sequence[str]) -> None:
    """Give the parser's complaint the form of every other message."""
    cause = error.format_message().replace("Value error, ", "")
    if cause.startswith("Usage:"):  # no command was given, and this is the help
        error.show()
        return
    cause = " ".join(map(str.strip, cause.splitlines()))
    stop = "" if cause.endswith((".", "?", "?)")) else "."
    hint = f" See `{error.ctx.command_path} --help`." if error.ctx else ""
    say(f"woodfem: {cause}{stop}{hint}", words)
