"""A workbook's sheets, and which of them holds a table."""

import io
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from synth.case.schema.elements import Pipe, Row
from synth.core.errors import InputError, refusal
from synth.input.limits import check_unpacked
from synth.input.tables.cells import Grid
from synth.input.tables.columns import NOTES, columns, normalised
from synth.input.tables.grid import GridSource
from synth.input.tables.header import headings_of, with_one_header
from synth.input.tables.table import csv_source
from synth.input.text import OLD_WORKBOOK, read_bytes
from synth.input.workbook import SUFFIXES
from synth.input.workbook.sheet import Sheet

CASE_SHEET = "Case {}"  # in an export, whose other sheets are results


def read_sheets(path: Path) -> dict[str, Sheet]:
    data = read_bytes(path)
    try:
        if data.startswith(OLD_WORKBOOK):
            from synth.input.workbook import xls

            return xls.read(data, path.name)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_unpacked(archive, path.name)
            if "content.xml" in archive.namelist():
                from synth.input.workbook import ods

                return ods.read(archive.read("content.xml"), path.name)
            from synth.input.workbook import xlsx

            return xlsx.read(archive, data, path.name)
    except InputError:
        raise
    except Exception as error:  # the libraries pass on whatever their zip and XML parsers raise
        cause = f"is not a readable .xlsx, .xls or .ods workbook ({str(error)[:80] or type(error).__name__})"
        raise refusal(path.name, f"{cause}. Save it again as a plain .xlsx, with no password.") from None


def named_sheet(sheets: Mapping[str, Sheet], name: str) -> str | None:
    """An export's sheet for that table, else the one of that name, as `Pipes` or `pipes.csv`."""
    titles = (CASE_SHEET.format(name), name, f"{name}.csv")
    return next((own for title in titles for own in sheets if normalised(own) == normalised(title)), None)


def fitting_sheets(sheets: Mapping[str, Sheet], record: type[Row]) -> list[str]:
    """Those that have a table's needed columns and some other, with the fullest first."""
    needed = {name for name, column in columns(record).items() if column.is_required}
    needed -= {"id"} if issubclass(record, Pipe) else set()
    keys = {
        name: {item.key for item in headings_of(with_one_header(sheet.grid, record), record).values()}
        - {NOTES}
        for name, sheet in sheets.items()
    }
    fit = (name for name in sheets if needed <= keys[name] and len(keys[name]) > 1)
    return sorted(fit, key=lambda name: -len(keys[name]))


def sheet_for(sheets: Mapping[str, Sheet], table: str, record: type[Row]) -> str | None:
    return named_sheet(sheets, table) or next(iter(fitting_sheets(sheets, record)), None)


def sole_table(
    path: Path, table: str, record: type[Row], warnings: list[str], headed: Callable[[Grid], Grid] = list
) -> GridSource:
    """A table that has a file to itself: CSV, or a workbook. `headed` may replace its headings."""
    if path.suffix.lower() not in SUFFIXES:
        source = csv_source(path, record, warnings)
        return source._replace(grid=headed(source.grid))
    sheets = {name: replace(sheet, grid=headed(sheet.grid)) for name, sheet in read_sheets(path).items()}
    name = sheet_for(sheets, table, record) or next(iter(sheets), "")
    sheet = sheets.pop(name, Sheet(path.name, []))
    warnings += (f"{sheets[other].place} was not read." for other in fitting_sheets(sheets, record))
    return sheet.source(record)
