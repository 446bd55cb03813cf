"""The size past which a request is refused before any work is done."""

from fem.errors import ModelError

MOST_CELLS = 5_000_000


def check_cells(cells: float) -> None:
    if cells > MOST_CELLS:
        raise ModelError(
            f"The mesh would have {cells:.3g} cells, and the limit is {MOST_CELLS:,}. "
            "Ask for fewer divisions or levels."
        )
