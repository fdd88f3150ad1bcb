"""Tables whose headings and words are someone else's: a GIS layer, a worksheet, a list of areas."""

from collections.abc import Iterable, Mapping, Sequence
from statistics import median

from synth.case.schema.elements import Row
from synth.core.errors import InputError
from synth.core.units import SI, US, Units
from synth.core.words import unique
from synth.formats.common.draft import Draft, Options, as_number, fall_of, figure_in, refusal
from synth.formats.common.no_value import is_mark, is_near_datum
from synth.formats.common.sizes import read_shape, read_sizes
from synth.formats.common.unread import account_for
from synth.input.parse import parse
from synth.input.schema import OWN_LIMITS, TABLES
from synth.input.tables.cells import SKIP_MARK, Grid
from synth.input.tables.columns import heading, normalised, without_unit
from synth.input.tables.grid import GridReader, GridSource
from synth.input.tables.header import TITLE_ROWS, find_header, headings_of
from synth.input.tables.kinds import kind_cells
from synth.input.tables.measures import factor, is_unit, normalised_unit
from synth.input.tables.table import Cells
from synth.input.validate.values import is_sump_a_level

_NAMING_A_SECTION = {"street", "gutter", "ditch", "chamber", "inlet_type"}  # of case.toml
_AMBIGUOUS = {"outfall", "entrance", "bench", "losses", "sag", "role", "existing", "pavement", "removal"}
_AMBIGUOUS |= {"end", "sump", "added", "angle", "wall", "bolted"}


def mapped_titles(options: Options, table: str, record: type[Row]) -> dict[str, str]:
    """Each of the user's names, normalised, with the heading that replaces it in this table.

    An entry reads `diameter=SIZE`, `pipes.id=ASSET`, `id=MH_ID,OUTLET_ID` or `diameter (m)=SIZE`.
    """
    titles: dict[str, str] = {}
    for key, names in options.mapping.items():
        title = key.strip().removeprefix(f"{table}.")
        if heading(title, record):
            titles |= {normalised(name): title for name in (names, *names.split(","))}
    return titles


def with_their_unit(title: str, theirs: str, record: type[Row]) -> str:
    """A heading, with the unit that ends the name which it replaces, unless it has its own."""
    item, unit = heading(title, record), without_unit(theirs[:100])[1]
    if not (item and unit and item.column.is_number) or item.unit:
        return title
    suits = item.column.quantity and factor(unit, item.column.quantity, US)
    return f"{title} ({unit})" if suits or (theirs.endswith((")", "]")) and is_unit(unit)) else title


def with_mapped_titles(grid: Grid, titles: Mapping[str, str], record: type[Row]) -> Grid:
    """The grid with the user's names replaced in its header, and any rival for those columns set aside."""

    def replaced(cell: str) -> str | None:
        title = titles.get(normalised(cell)) or titles.get(normalised(without_unit(cell[:100])[0]))
        return title and with_their_unit(title, cell.strip(), record)

    for index, line in enumerate(grid[:TITLE_ROWS] if titles else ()):
        new = [replaced(str(cell)) for cell in line]
        if claimed := {item.key for title in new if title and (item := heading(title, record))}:
            rivals = [(item := heading(str(cell), record)) and item.key in claimed for cell in line]
            header = [
                title or f"{SKIP_MARK * bool(rival)}{cell}"
                for title, rival, cell in zip(new, rivals, line, strict=True)
            ]
            return [*grid[:index], header, *grid[index + 1 :]]
    return grid


class Table:
    """A source, and the same `grid` under our headings where those differ from theirs."""

    def __init__(self, source: GridSource, record: type[Row], grid: Grid | None = None) -> None:
        self.source, self.record, self.grid = source, record, grid or source.grid
        self.start, self.headings = find_header(self.grid, record)[0], headings_of(self.grid, record)

    def cells(self, index: int) -> list[str | float]:
        return [line[index] for line in self.grid[self.start + 1 :] if index < len(line)]

    def column(self, key: str) -> int | None:
        found = (index for index, item in self.headings.items() if item.key == key)
        return min(found, key=lambda index: self.headings[index].rank, default=None)

    def their_name(self, index: int) -> str:
        theirs = self.source.grid[self.start]
        return str(theirs[index] if index < len(theirs) else self.grid[self.start][index])

    def rows(self, draft: Draft) -> list[Cells]:
        """What is not read is accounted for in the draft."""
        file = self.source.file
        reader = GridReader(self.record, self.source, draft.units, lenient=True)
        rows = reader.rows(self.grid if draft.is_ours else self._without_marks(draft))
        if reader.faults:
            raise InputError(reader.faults)
        draft.assumptions += reader.warnings
        account_for(draft, file, self.record, reader.unread)
        return rows

    def _without_marks(self, draft: Draft) -> Grid:
        grid, blanked = [list(line) for line in self.grid], list[str]()
        near_datum = is_near_datum((item, self.cells(index)) for index, item in self.headings.items())
        for index, item in self.headings.items():
            marks = [cell for cell in dict.fromkeys(self.cells(index)) if is_mark(cell, item, near_datum)]
            blanked += (f"{mark!r} in {self.their_name(index)}" for mark in marks)
            for line in grid[self.start + 1 :] if marks else ():
                if index < len(line) and line[index] in marks:
                    line[index] = ""
        draft.assume(f"{self.source.file}: taken to mean no value", blanked)
        return grid


def draft_in_units_shown(name: str, tables: Sequence[Table], hint: Units | None = None) -> Draft:
    """By the tables' headings, else their diameters, else the `hint` of their coordinate system."""
    headings = (item for table in tables for item in table.headings.values())
    named = {normalised_unit(item.unit) for item in headings if item.column.quantity in ("length", "size")}
    metric, customary = named & {"m", "metres", "meters"}, named & {"ft", "feet"}
    columns = ((table, table.column("diameter")) for table in tables)
    cells = (cell for table, index in columns if index is not None for cell in table.cells(index))
    sizes = [size for cell in cells if (size := figure_in(cell)) and 0 < size < 9000]
    if bool(metric) != bool(customary):
        units, evidence = SI if metric else US, "its headings"
    elif sizes and (by_sizes := _units_of_sizes(sizes)):
        units, evidence = by_sizes, "its diameters"
    elif hint:
        units, evidence = hint, "its coordinate system"
    else:
        cause = "does not show whether it is in feet or metres"
        raise refusal(tables[0].source.file, f"{cause}. Give --units us or --units si.")
    draft = Draft(name, units)
    draft.assume(
        f"Going by {evidence}, the file is in {units.length} and {units.size}, except where a heading names "
        "another unit (--units overrules)."
    )
    return draft


def _units_of_sizes(sizes: Sequence[float]) -> Units | None:
    """Millimetres, metres or inches. Sizes of 30, 40 and 50 are likelier to be centimetres than inches."""
    if not 0.95 < (typical := median(sizes)) < 150:
        return SI
    sold_in_inches = sum(size % 3 == 0 or size in (4, 8, 10) for size in sizes)
    return US if 6 <= typical <= 96 and 3 * sold_in_inches > 2 * len(sizes) else None


def take_structures(draft: Draft, rows: Iterable[Cells], usual: Cells | None = None) -> None:
    """`usual` are the cells for a row that does not say its kind."""
    for row in rows:
        word = row.pop("kind", "")
        cells = kind_cells(word)
        if word and not cells:
            draft.omit(
                "kinds",
                "Structures of these kinds were taken for plain manholes or inlets. Check that none stores, "
                "pumps or holds back water.",
                [word],
            )
        draft.structures.append((cells or usual or ({"kind": "inlet"} if row.get("area") else {})) | row)


def take_pipes(draft: Draft, table: Table, rows: Sequence[Cells]) -> None:
    """Each row must have its id."""
    draft.pipes += rows
    draft.their_names |= {item.key: table.their_name(index) for index, item in table.headings.items()}
    if draft.is_ours:
        return
    if (index := table.column("diameter")) is not None:
        span_has_unit = any(item.key == "span" and item.unit for item in table.headings.values())
        read_sizes(draft, rows, table.headings[index].unit, table.their_name(index), span_has_unit)
    for row in rows:
        if word := row.pop("cross_section", None):  # theirs is a shape, and names nothing in case.toml
            row.setdefault("shape", word)
        read_shape(
            draft, row, draft.their_names.get("shape") or draft.their_names.get("cross_section", "shape")
        )


def settle_open_ends(draft: Draft) -> None:
    """One is an outfall unless a pipe falls from it, whichever way that was drawn.

    Nor is a pond's "outlet" one, which a pipe both leaves and falls from.
    """
    left = {pipe["from"] for pipe in draft.pipes if (fall_of(pipe) or 0.0) > 0 and not draft.is_ours}
    outlets = [row for row in draft.structures if row.get("kind") == "outfall" and row["id"] in left]
    for row in outlets:
        del row["kind"]
    text = "These are marked as outlets, but a pipe falls from each, so none is an outfall."
    draft.omit("outlets", f"{text} Check what it holds back.", (row["id"] for row in outlets))
    heads = {pipe["from" if (fall_of(pipe) or 0.0) >= 0 else "to"] for pipe in draft.pipes}
    for row in draft.structures:
        if "kind" not in row and row.get("end") in ("headwall", "flared"):
            row["kind"] = "inlet" if row["id"] in heads else "outfall"


def skip_conflicting_columns(draft: Draft) -> None:
    """Another's "Street" is not ours, their "Slope" no lock, their "Freeboard" no limit. Keep each unread."""
    for table, rows in draft.tables.items():
        results = {"slope", *OWN_LIMITS.get(table, ())}
        conflicting = {key for row in rows for key in row} & (_NAMING_A_SECTION | results)
        for row in (row for row in rows if row.keys() & _AMBIGUOUS):
            conflicting |= _AMBIGUOUS & {str(fault.key) for fault in parse(TABLES[table], row, table)[1]}
        sumps = ((as_number(row["sump"]), as_number(row.get("rim"))) for row in rows if "sump" in row)
        if any(is_sump_a_level(sump, rim, draft.units) for sump, rim in sumps):
            conflicting.add("sump")
        for row in rows:
            row |= {f"{SKIP_MARK}{key}": row.pop(key) for key in conflicting & row.keys()}
        draft.assume(
            f"Columns of {table}.csv that seem to mean something else, left unread behind a #",
            sorted(conflicting),
        )


def assign_missing_ids(draft: Draft, rows: Sequence[Cells], prefix: str, what: str) -> None:
    """Give an id to each row that has none."""
    taken = {row["id"] for row in rows if row.get("id")}
    unnamed = [(number, row) for number, row in enumerate(rows, start=1) if not row.get("id")]
    for number, row in unnamed:
        row["id"] = unique(f"{prefix}{number}", taken)
        taken.add(row["id"])
    if unnamed:
        draft.assume(f"{len(unnamed)} {what} had no name, and were numbered from {unnamed[0][1]['id']}.")
