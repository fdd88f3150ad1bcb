"""CSV files to rows of named cells, and back."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from synth.case.schema.elements import BY_STORM, Row
from synth.core.errors import Fault, InputError
from synth.core.spreadsheet import csv_cell
from synth.core.units import US, Units
from synth.input.limits import MAX_STRUCTURES, MAX_TABLE_BYTES, check_count
from synth.input.tables.columns import columns
from synth.input.tables.grid import Cells as Cells
from synth.input.tables.grid import GridSource
from synth.input.tables.header import TITLE_ROWS, find_header
from synth.input.text import read_text

SEPARATORS = ",;\t|"
_STRAY_RETURN = re.compile(r"\r(?=[\r,;\t|])")  # as when columns from a Windows file are joined to others
SHEET_ROWS = 1_048_576  # a spreadsheet may save every one of its empty rows


def columns_of(record: type[Row]) -> list[str]:
    """A table's plain columns, with the notes last."""
    return [name for name in columns(record) if not name.endswith(BY_STORM)]


def read_table(
    path: Path, record: type[Row], units: Units = US, warnings: list[str] | None = None
) -> tuple[list[Cells], list[Fault]]:
    """The filled cells of each row, with its `row` number, and the faults of the table's own form.

    Numbers whose heading names a unit are converted to `units`. Warnings are added to `warnings`.
    """
    return csv_source(path, record, warnings).rows(record, units, [] if warnings is None else warnings)


def csv_source(path: Path, record: type[Row], warnings: list[str] | None = None) -> GridSource:
    """A file's cells, split at the separator that reveals most of the record's columns."""
    return text_source(without_stray_returns(read_text(path, MAX_TABLE_BYTES, warnings)), path.name, record)


def without_stray_returns(text: str) -> str:
    has_few = "\n" in text.rstrip() and text.count("\r") <= 2 * text.count("\n") + 2
    return _STRAY_RETURN.sub("", text) if has_few else text


def text_source(text: str, file: str, record: type[Row]) -> GridSource:
    def columns_named(separator: str) -> int:
        try:
            return find_header(list(islice(_split(text[:100_000], separator), TITLE_ROWS)), record)[1]
        except csv.Error:
            return 0

    separator = max(SEPARATORS, key=columns_named)
    return GridSource(
        file, split_text(text, separator, file), separator, warnings=_joined_rows(text, separator, file)
    )


def _joined_rows(text: str, separator: str, file: str) -> list[str]:
    """Two ditto marks that were typed into a CSV file quote all that stands between them."""
    mark = re.escape(separator)
    found = re.search(rf'"(?<={mark}")(?:{mark}[^"\n]*)?\r?\n[^"]*{mark}"(?:{mark}|\r?$)', text, re.MULTILINE)
    if not found:
        return []
    line = text.count("\n", 0, found.start()) + 1
    return [f'{file}, line {line}: a lone " made one cell of several rows. For a ditto mark, write do.']


def _split(text: str, separator: str, strict: bool = False) -> Iterable[list[str]]:
    return csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
    )


def split_text(text: str, separator: str, file: str) -> list[list[str]]:
    """Stray quotes are put up with, unless one has swallowed the rows below it."""
    for strict in (True, False):
        grid: list[list[str]] = []
        filled = 0
        try:
            for line in _split(text, separator, strict):
                if not strict and any("\n" in cell or "\r" in cell for cell in line):
                    break
                filled += any(line)
                check_count(max(filled - TITLE_ROWS, len(grid) - SHEET_ROWS), "rows", file, MAX_STRUCTURES)
                grid.append(line if any(line) else [])
            else:
                return grid
        except csv.Error:
            continue
    message = 'has a quote (") that is not closed, or a cell far too long. Close or remove the quote.'
    raise InputError([Fault(file, message, len(grid) + 1)])


def write_table(path: Path, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    lines = [columns, *(map(row.get, columns) for row in rows)]
    write_lines(path, (map(csv_cell, line) for line in lines))


def write_lines(path: Path, lines: Iterable[Iterable[str]]) -> None:
    """Of CSV fields. UTF-8, with a byte-order mark only where Excel needs one to show a name as it is."""
    text = "".join([",".join(line) + "\r\n" for line in lines])
    path.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace"))
