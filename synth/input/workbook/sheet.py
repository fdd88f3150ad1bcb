"""One sheet of a workbook, whichever program saved it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from synth.case.schema.elements import Row
from synth.core.errors import Fault, refusal
from synth.input.limits import MAX_COLUMNS, MAX_STRUCTURES, check_count
from synth.input.tables.cells import SKIP_MARK, Grid, is_figure
from synth.input.tables.columns import Heading
from synth.input.tables.grid import GridSource
from synth.input.tables.header import TITLE_ROWS, find_header, headings_of, with_one_header
from synth.input.tables.numbers import SUPERSCRIPTS
from synth.verify.warnings.wording import some

UNSAVED = "=(a formula with no saved value: open the workbook in Excel and save it)"
_RAISED = str.maketrans("0123456789", SUPERSCRIPTS)


class Run(NamedTuple):
    """A part of a cell's text that has one font."""

    text: str
    is_struck: bool
    is_raised: bool = False


class Merge(NamedTuple):
    """Cells that are merged. The first of them holds the value."""

    rows: range
    columns: range


@dataclass
class Layout:
    """What a sheet shows besides its values. Rows and columns are counted from 0."""

    is_hidden: bool = False
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)  # by hand, or by a filter
    hidden_columns: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)  # in which a value is struck through
    partly_struck: dict[tuple[int, int], str] = field(default_factory=dict)  # what is left, by row and column

    def text_of(self, runs: Sequence[Run], row: int, column: int) -> str:
        """A cell's text, less any part that is struck through. Joined, a struck 90 and 100 would be 90100."""
        states = {run.is_struck for run in runs if run.text.strip()}
        kept = [run for run in runs if not run.is_struck] if len(states) > 1 else runs
        text = "".join(run.text.translate(_RAISED) if run.is_raised else run.text for run in kept)
        if len(states) > 1:
            self.partly_struck[row, column] = text.strip()
        elif True in states:
            self.struck_rows.add(row)
        return text


@dataclass(frozen=True)
class Sheet:
    place: str  # as "book.xlsx, sheet Pipes"
    grid: Grid
    layout: Layout = field(default_factory=Layout)

    def source(self, record: type[Row]) -> GridSource:
        """Its cells, with none that would pass for "not given" though it shows a value."""
        grid = [list(line) for line in with_one_header(self.grid, record)]
        start, headings = find_header(grid, record)[0], headings_of(grid, record)
        self.check_saved(headings)
        merges = (merge for merge in self.layout.merges if start < merge.rows.start < len(grid))
        merges = (merge for merge in merges if grid[merge.rows.start] != grid[start])  # on a later page
        faults = [fault for merge in merges if (fault := self._unmerge(grid, merge, headings))]
        warnings = list(self.unseen(start, grid[start] if grid else []))
        return GridSource(self.place, grid, separator="", warnings=warnings, faults=faults)

    def _unmerge(
        self, grid: list[list[str | float]], merge: Merge, headings: Mapping[int, Heading]
    ) -> Fault | None:
        """Give each cell the value, where that is all that the merging can mean. Words only fill down."""
        top, left = merge.rows.start, merge.columns.start
        value = grid[top][left] if left in headings and left < len(grid[top]) else ""
        if value == "":
            return None
        first = headings[left].column
        covered = (
            [at for at in headings if at in merge.columns] if first.is_number and is_figure(value) else [left]
        )
        lines = [line for line in grid[top : merge.rows.stop] if line]
        is_additive = first.quantity in ("area", "flow") or first.name in ("length", "dwellings")
        if is_additive and len(lines) > 1 and is_figure(value):
            cause = "is merged down several rows, so it may be their sum or each one's. Unmerge it."
            return Fault(self.place, f"its {headings[left].key} {cause}", top + 1)
        for other in (headings[at] for at in covered if headings[at].column != first):
            if is_additive or not first.quantity or other.column.quantity != first.quantity:
                cause = (
                    f"is merged across {headings[left].key} and {other.key}. Unmerge it, and fill in each."
                )
                return Fault(self.place, f"cell {_letters(left)}{top + 1} {cause}", top + 1)
        for line in lines:
            line += [""] * (covered[-1] + 1 - len(line))
            for at in covered:
                line[at] = value
        return None

    def unseen(self, header: int, titles: Iterable[str | float] = ()) -> Iterator[str]:
        """Warnings of what is read, below the header, though the sheet's user may not count it."""

        def rows(found: set[int]) -> list[str]:
            return [f"row {at + 1}" for at in sorted(found) if header < at < len(self.grid) and self.grid[at]]

        hidden = rows(self.layout.hidden_rows) + [
            f"column {title!r}"
            for at, title in enumerate(map(str, titles))
            if at in self.layout.hidden_columns and title and not title.startswith(SKIP_MARK)
            if any(at < len(line) and line[at] != "" for line in self.grid[header + 1 :])
        ]
        remedy = "Delete what should not count."
        if self.layout.is_hidden:
            yield f"{self.place} is hidden, and was read. Check that it is the one that you mean."
        if hidden:
            yield f"{self.place}, {some(hidden)}: hidden or filtered out, but read like the rest. {remedy}"
        if struck := rows(self.layout.struck_rows):
            yield f"{self.place}, {some(struck)}: struck through, but read like the rest. {remedy}"
        left = self.layout.partly_struck.items()
        if cells := [f"cell {_letters(column)}{row + 1} as {text[:40]!r}" for (row, column), text in left]:
            yield f"{self.place}: text that is struck through was left out, to read {some(cells)}."

    def check_saved(self, columns: Iterable[int]) -> None:
        read = set(columns)
        for number, line in enumerate(self.grid, start=1):
            if UNSAVED in line and (unsaved := [at for at in read if at < len(line) and line[at] == UNSAVED]):
                message = "is a formula with no saved value. Open the workbook in Excel, and save it."
                raise refusal(self.place, f"cell {_letters(min(unsaved))}{number} {message}", number)


def _letters(column: int) -> str:
    from openpyxl.utils import get_column_letter

    return get_column_letter(column + 1)


def sheet_of(file: str, name: str, lines: Iterable[list[str | float]], layout: Layout) -> Sheet:
    grid, filled = [], 0
    for line in lines:
        line = line[: MAX_COLUMNS + 1]
        while line and line[-1] == "":  # so that rows which look alike are alike
            line.pop()
        filled += bool(line)
        check_count(filled - TITLE_ROWS, "rows in a sheet", file, MAX_STRUCTURES)
        grid.append(line)
    return Sheet(f"{file}, sheet {name}", grid, layout)
