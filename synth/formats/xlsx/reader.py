"""Workbooks, read: a sheet of pipes, and usually one of structures."""

import re
from dataclasses import replace
from pathlib import Path

from synth.case.case import Case
from synth.core.units import UNITS
from synth.formats.common.draft import Draft, Options, refusal
from synth.formats.common.records import RECORDS, place_levels
from synth.formats.common.tables import (
    Table,
    assign_missing_ids,
    draft_in_units_shown,
    mapped_titles,
    settle_open_ends,
    take_pipes,
    take_structures,
    with_mapped_titles,
    with_their_unit,
)
from synth.input.read import load
from synth.input.tables.cells import SKIP_MARK
from synth.input.tables.columns import heading, normalised
from synth.input.tables.header import find_header
from synth.input.text import tidy
from synth.input.workbook.edits import dropped_edits
from synth.input.workbook.settings import SETTINGS_SHEET, read_settings
from synth.input.workbook.sheet import Sheet
from synth.input.workbook.sheets import CASE_SHEET, named_sheet, read_sheets, sheet_for
from synth.input.write import full_document, full_tables

_TIME_WITH_TRAVEL = re.compile("tc|timeofconc")  # beside a pipe, and so no inlet time


def read(paths: list[Path], options: Options) -> Draft:
    (path,) = paths
    sheets = read_sheets(path)
    own = _own_draft(path, sheets)
    if own and _names_a_file(own.settings):
        return _standing_alone(own, load(path))
    tables = _take_tables(sheets, options, by_name=own is not None)
    if "pipes" not in tables:
        message = "has no sheet with the columns from and to. Name them so, or say which they are with --map."
        raise refusal(path.name, message)
    if not any(map(any, tables["pipes"].grid[tables["pipes"].start + 1 :])):
        raise refusal(tables["pipes"].source.file, "has no pipes. Add a row for each.")
    draft = own or (options.units and Draft(tidy(path.stem), options.units))
    draft = draft or draft_in_units_shown(tidy(path.stem), list(tables.values()))
    if own:
        draft.assumptions += dropped_edits(sheets)
    else:
        _account_for_sheets(draft, sheets)
    if "structures" not in tables:
        tables["structures"], tables["pipes"] = _split_sheet(tables["pipes"], options)
        draft.assume(
            "With no sheet of structures, any rim or drainage in a pipe's row is its upper structure's."
        )
    _take_pipes(draft, tables.pop("pipes"))
    rows = tables.pop("structures").rows(draft)
    assign_missing_ids(draft, rows, "S", "structures")
    take_structures(draft, rows)
    place_levels(draft)
    settle_open_ends(draft)
    draft.other_tables = {name: rows for name, table in tables.items() if (rows := table.rows(draft))}
    return draft


def _own_draft(path: Path, sheets: dict[str, Sheet]) -> Draft | None:
    """For an export, or a workbook that serves as a case. Another's sheet of settings is not ours."""
    name = named_sheet(sheets, SETTINGS_SHEET)
    if name is None:
        return None
    keys = {cell for line in sheets[name].grid for cell in line}
    if name != CASE_SHEET.format(SETTINGS_SHEET) and not keys >= {"format", "units"}:
        return None
    warnings: list[str] = []
    document = read_settings(sheets.pop(name), warnings)
    if (units := UNITS.get(str(document.get("units")).lower())) is None:
        raise refusal(f"{path.name}, sheet {name}", "does not give its units. Make them us or si.")
    return Draft(
        str(document.get("name", path.stem)), units, settings=document, assumptions=warnings, is_ours=True
    )


def _names_a_file(value: object, key: str = "") -> bool:
    if isinstance(value, dict):
        return any(_names_a_file(item, name) for name, item in value.items())
    return key in ("file", "price_list", "surface") or str(value).endswith(".toml")


def _standing_alone(draft: Draft, case: Case) -> Draft:
    """The new folder will not have the files that lie beside the workbook."""
    tables = full_tables(case)
    draft.structures, draft.pipes = tables.pop("structures"), tables.pop("pipes")
    draft.settings, draft.other_tables = full_document(case), tables
    draft.assumptions += case.warnings
    draft.assume("The workbook names other files, whose values are now written in the case.")
    return draft


def _take_tables(sheets: dict[str, Sheet], options: Options, by_name: bool) -> dict[str, Table]:
    """Removes their sheets from `sheets`."""
    tables = {}
    for table in sorted(RECORDS, key=lambda table: table == "structures"):  # whose columns others have too
        record = RECORDS[table]
        titles = mapped_titles(options, table, record)
        mapped = {
            name: replace(sheet, grid=with_mapped_titles(sheet.grid, titles, record))
            for name, sheet in sheets.items()
        }
        if name := named_sheet(mapped, table) if by_name else sheet_for(mapped, table, record):
            tables[table] = Table(mapped[name].source(record), record)
            del sheets[name]
    return tables


def _account_for_sheets(draft: Draft, unread: dict[str, Sheet]) -> None:
    tabular = [
        name
        for name, sheet in unread.items()
        if any(find_header(sheet.grid, record)[1] > 1 for record in RECORDS.values())
    ]
    draft.assume("Sheets with no table of the network, not read", (x for x in unread if x not in tabular))
    draft.omit(
        "unread-sheets",
        "Sheets that look like tables of the network were not read. Put all the structures on one sheet and "
        "all the pipes on another, and give drainage areas with --areas.",
        tabular,
    )


def _take_pipes(draft: Draft, table: Table) -> None:
    if table.column("id") is None:
        header = list(table.grid[table.start])
        table = _headed(table, "pipes", [*header, *[""] * (max(map(len, table.grid)) - len(header)), "id"])
    rows = table.rows(draft)
    assign_missing_ids(draft, rows, "P", "pipes")
    if loose := next((row for row in rows if not row.keys() >= {"from", "to"}), None):
        raise refusal(table.source.file, f"pipe {loose['id']} lacks its from or to. Give both.", loose["row"])
    take_pipes(draft, table, rows)


def _headed(table: Table, name: str, header: list[str | float]) -> Table:
    grid = [*([] for _ in range(table.start)), header, *table.grid[table.start + 1 :]]
    return Table(table.source._replace(grid=grid), RECORDS[name])


def _split_sheet(table: Table, options: Options) -> tuple[Table, Table]:
    """One sheet as two tables, each with the other's columns marked to be skipped."""
    record = RECORDS["structures"]
    header = [str(cell) for cell in table.grid[table.start]]
    header += [""] * (max(map(len, table.grid)) - len(header))
    titles = mapped_titles(options, "structures", record)
    renamed = [with_their_unit(titles.get(normalised(title), title), title, record) for title in header]
    own = {
        index
        for index, title in enumerate(renamed)
        if index not in table.headings and (item := heading(title, record)) and item.key != "id"
        if not _TIME_WITH_TRAVEL.match(normalised(title))
    }
    start = table.column("from")
    structures: list[str | float] = [
        "id" if index == start else title if index in own else SKIP_MARK
        for index, title in enumerate(renamed)
    ]
    pipes: list[str | float] = [SKIP_MARK if index in own else title for index, title in enumerate(header)]
    return _headed(table, "structures", structures), _headed(table, "pipes", pipes)
