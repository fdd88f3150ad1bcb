"""The sheets of a workbook that serves as a case."""

from pathlib import Path

from synth.case.schema.elements import REQUIRED_TABLES
from synth.core.errors import nearest, refusal
from synth.input.schema import TABLES
from synth.input.tables.header import find_header
from synth.input.workbook.edits import dropped_edits
from synth.input.workbook.settings import SETTINGS_SHEET
from synth.input.workbook.sheet import Sheet
from synth.input.workbook.sheets import CASE_SHEET, named_sheet, read_sheets, sheet_for

_REMEDY = "`synth new DIR --workbook` writes one to start from, and `synth import` reads any other layout."


def case_sheets(path: Path, warnings: list[str]) -> tuple[Sheet, dict[str, Sheet]]:
    """The sheet of settings, and that of each table."""
    sheets = read_sheets(path)
    warnings += dropped_edits(sheets)
    if (name := named_sheet(sheets, SETTINGS_SHEET)) is None:
        raise refusal(path.name, f"has no sheet named Settings, so it is not a whole case. {_REMEDY}")
    settings, is_export = sheets.pop(name), name == CASE_SHEET.format(SETTINGS_SHEET)
    tables = {table: sheets.pop(name) for table in TABLES if (name := named_sheet(sheets, table))}
    for table in reversed(REQUIRED_TABLES):  # a sheet of pipes has an id too
        if table not in tables:
            if (name := sheet_for(sheets, table, TABLES[table])) is None:
                raise refusal(path.name, f"has no sheet of {table}. {_REMEDY}")
            tables[table] = sheets.pop(name)
    for name, sheet in {} if is_export else sheets.items():
        named = {table: find_header(sheet.grid, TABLES[table])[1] for table in TABLES}
        alike = max(named, key=named.__getitem__) if max(named.values()) > 1 else None
        if meant := nearest(name, TABLES.keys() - tables.keys()) or alike:
            warnings.append(
                f"{sheet.place} was not read. Put any {meant} on one sheet, named {meant.title()}."
            )
    return settings, tables
