"""The convergence table of one row, for the terminal."""

from rich.console import Console
from rich.table import Table
from rich.text import Text

from verification.convergence.summary import columns, findings, title
from verification.report.console import table, verdict
from verification.row import Row


def show_sequence(console: Console, row: Row) -> None:
    """Print the meshes, what they show, and the verdict if there is one."""
    console.print(Text(title(row), "bold"))
    if cells := columns(row):
        meshes = table(*cells, left=0)
        meshes.padding = (0, 0, 0, 1)
        for line in zip(*cells.values(), strict=True):
            meshes.add_row(*line)
        console.print(meshes)
        console.print()
    summary = Table.grid(padding=(0, 2))
    summary.add_column(no_wrap=True)
    summary.add_column(overflow="fold")
    for name, text in findings(row).items():
        summary.add_row(name, Text(text))
    if row.verdict:
        reason = f". {row.reason}" if row.reason else ""
        summary.add_row("verdict", Text.assemble(verdict(row.verdict), reason))
    console.print(summary)
