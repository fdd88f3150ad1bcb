"""Small tables on the terminal."""

import math
from collections.abc import Collection, Sequence

from synth.cli.terminal import say


def figure(value: float | None, spec: str) -> str:
    return "" if value is None or math.isnan(value) else format(value, spec)


def show_columns(titles: Sequence[str], rows: Sequence[Sequence[str]], right: Collection[str] = ()) -> None:
    """Aligned and never cut short, whatever the terminal's width. `right` names the columns of figures."""
    from rich.cells import cell_len

    widths = [max(map(cell_len, column)) for column in zip(titles, *rows, strict=True)]

    def line(cells: Sequence[str]) -> str:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(cells, widths, strict=True))
        padded = zip(titles, cells, gaps, strict=True)
        return "  ".join(gap + cell if title in right else cell + gap for title, cell, gap in padded).rstrip()

    say(line(titles), "bold")
    for row in rows:
        say(line(row))
