"""Which row of a grid is its header, and a header of two rows as one."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from synth.case.schema.elements import Row
from synth.core.units import US
from synth.input.limits import MAX_COLUMNS
from synth.input.tables.cells import Grid, is_figure
from synth.input.tables.columns import Heading, heading, normalised, without_unit
from synth.input.tables.measures import Quantity, factor, is_unit
from synth.input.tables.synonyms import RESULTS
from synth.input.text import tidy

TITLE_ROWS = 50  # at most, above the header
# Under one of these, `Area` is not a structure's own, nor `Flow` the design flow.
_QUALIFIER = re.compile(
    r"total|(ac)?cum(ul(ative|ated)?)?|sum|σ|system|full(flow)?|capacity|critical|friction|[he]gl|crown"
    r"|gutter|bypass|carryover|captured|intercepted|travel"
)


def _count_named(line: Sequence[str | float], record: type[Row]) -> int:
    found = (heading(tidy(str(cell)), record) for cell in line[:MAX_COLUMNS])
    return len({item.key for item in found if item})


def find_header(grid: Grid, record: type[Row]) -> tuple[int, int]:
    """The index of the row that names the most columns, and how many it names."""
    counts = [_count_named(line, record) for line in grid[:TITLE_ROWS]] or [0]
    return counts.index(max(counts)), max(counts)


def headings_of(grid: Grid, record: type[Row]) -> dict[int, Heading]:
    line = grid[find_header(grid, record)[0]] if grid else ()
    return {index: item for index, cell in enumerate(line) if (item := heading(tidy(str(cell)), record))}


def with_one_header(grid: Grid, record: type[Row]) -> Grid:
    """A header of two rows, as `Invert` over `Up` and `Down`, joined in the lower of them."""
    start, count = find_header(grid, record)
    for top in (start - 1, start):
        if 0 <= top < len(grid) - 1 and not any(map(is_figure, grid[top + 1][:MAX_COLUMNS])):
            header = list(_joined(grid[top], grid[top + 1], record))
            is_changed = top < start and _numeric(header, record) != _numeric(grid[start], record)
            if is_changed or _count_named(header, record) > count:
                both = grid[top : top + 2]  # which a later page may repeat
                return [*grid[:top], [], header, *([] if line in both else line for line in grid[top + 2 :])]
    return grid


def _numeric(line: Sequence[str | float], record: type[Row]) -> list[tuple[str, str]]:
    """The key and unit of each column of numbers."""
    return [(item.key, item.unit) for item in headings_of([line], record).values() if item.column.is_number]


def _joined(upper: Sequence[str | float], lower: Sequence[str | float], record: type[Row]) -> Iterator[str]:
    """The upper row may name a group of columns, give a unit, or change the meaning."""
    group, unit = "", ""  # a merged cell has its text in its first column only
    measured: Quantity | None = None  # by the group's unit
    for cells in zip_longest(upper, lower, fillvalue=""):
        above, below = (tidy(str(cell)) for cell in cells)
        if above:
            is_bare_unit = below and is_unit(above) and not heading(f"{above} {below}", record)
            group, unit = ("", above.strip("()[] ")) if is_bare_unit else without_unit(above[:100])
        title = _title(above, group, below, record)
        item = heading(title, record)
        quantity = item.column.quantity if item else None
        if above or quantity != measured:
            measured = quantity if above and quantity and factor(unit, quantity, US) else None
        yield f"{title} ({unit})" if measured and item and not item.unit else title
        measured = measured if group else None


def _title(above: str, group: str, below: str, record: type[Row]) -> str:
    both = f"{group.strip()} {below}".strip()
    is_result = RESULTS.fullmatch(normalised(without_unit(both[:100])[0]))
    if below and (heading(both, record) or is_result or (above and _QUALIFIER.fullmatch(normalised(group)))):
        return both
    return below if heading(below, record) else f"{above} {below}".strip()
