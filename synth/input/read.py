"""A case's folder or workbook, read."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from synth.case.case import SETTINGS, WORKBOOK, Case
from synth.case.schema.elements import REQUIRED_TABLES, Row
from synth.core.errors import Fault, InputError, nearest
from synth.core.garbage import without_gc
from synth.core.units import UNITS, US
from synth.input import workbook
from synth.input.assemble import assemble, value_warnings
from synth.input.document import Document, overridden, read_toml
from synth.input.overrides import in_tables, with_cells
from synth.input.schema import TABLES
from synth.input.tables.format_1 import has_first_headings
from synth.input.tables.grid import GridSource
from synth.input.tables.table import Cells, csv_source

CaseSource = Case | str | os.PathLike[str]


class Source(NamedTuple):
    """Where a case's parts are. Each is read on its own, so that one run finds the faults of all."""

    path: Path | None  # of the settings
    settings: Callable[[], Document]
    tables: Mapping[str, Callable[[], GridSource]]
    places: Mapping[str, str]  # as in `Case`
    warnings: list[str]


def settings_file(case: str | os.PathLike[str]) -> Path:
    """The `case.toml` or the workbook that is meant by a folder or a file."""
    path = Path(case)
    if path.suffix.lower() in (".toml", *workbook.SUFFIXES) and not path.is_dir():
        return path
    return next(
        (path / name for name in (SETTINGS, WORKBOOK) if os.path.lexists(path / name)), path / SETTINGS
    )


@without_gc()
def load(case: CaseSource, overrides: Mapping[str, Any] | None = None) -> Case:
    """Read a case from its folder, its `case.toml` or a workbook, or vary one already loaded.

    `overrides` maps dotted keys to values, as `{"criteria.min_cover": 3, "pipes.P1.diameter": 24}`.
    Raises `InputError` with every fault found.
    """
    if not isinstance(case, Case):
        path = settings_file(case)
        if path.parent.is_file():
            message = "is no case. Give a case's folder, or save its workbook as .xlsx."
            raise InputError([Fault(str(path.parent), message)])
        if not path.is_file():
            message = "does not exist. Give a case's folder or its workbook; `synth new DIR` writes one."
            raise InputError([Fault(str(path), message)])
        return read_source((_folder if path.suffix.lower() == ".toml" else _workbook)(path), overrides or {})
    if not overrides:
        return case
    keys, cells = _keys_and_cells(overrides)
    rows = with_cells({name: [cells_of(row) for row in getattr(case, name)] for name in TABLES}, cells)
    open_to_change = value_warnings(case) if case.warnings else []  # the overrides may settle them
    kept = [warning for warning in case.warnings if warning not in open_to_change]
    return assemble(overridden(case.document, keys), rows, case.source, (), kept, case, keys, case.places)


def _keys_and_cells(overrides: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    cells = {key: value for key, value in overrides.items() if in_tables(key)}
    return {key: value for key, value in overrides.items() if key not in cells}, cells


def read_source(source: Source, overrides: Mapping[str, Any]) -> Case:
    keys, cells = _keys_and_cells(overrides)
    faults: list[Fault] = []
    document, is_format_1 = None, False
    try:
        document = overridden(own := source.settings(), keys)
        # Release 0.1.0 read only a folder's files. No override but `format` changes what a heading means.
        is_format_1 = not source.places and has_first_headings(own | {"format": document.get("format")})
    except InputError as error:
        faults += error.faults
    if document and (system := str(document.get("units")).lower()) in UNITS:
        document["units"] = system  # "SI" is how everyone writes it
    units = UNITS.get(str((document or {}).get("units")), US)
    tables: dict[str, list[Cells]] = {}
    for name, read in source.tables.items():
        try:
            table = read()._replace(is_format_1=is_format_1)
            tables[name], table_faults = table.rows(TABLES[name], units, source.warnings)
            faults += table_faults
        except InputError as error:
            faults += error.faults

    def assembled(rows: Mapping[str, list[Cells]]) -> Case:
        return assemble(document, rows, source.path, faults, source.warnings, None, keys, source.places)

    try:
        loaded = assembled(tables)
    except InputError:
        single = {key: value for key, value in cells.items() if key.partition(".")[0] in tables}
        if (
            faults
            or not single
            or not all("id" in row for key in single for row in tables[key.split(".")[0]])
        ):
            raise
        loaded = assembled(with_cells(tables, single))  # the overrides may fill the very cells at fault
    return load(loaded, cells)


def _folder(path: Path) -> Source:
    files, warnings = _table_files(path.parent)
    if (path.parent / WORKBOOK).is_file():
        warnings.append(f"{WORKBOOK} was not read, since {path.name} is beside it. To use it, give its path.")
    tables = {name: partial(csv_source, file, TABLES[name], warnings) for name, file in files.items()}
    return Source(path.resolve(), partial(read_toml, path, warnings), tables, {}, warnings)


def _workbook(path: Path) -> Source:
    from synth.input.workbook.case import case_sheets
    from synth.input.workbook.settings import read_settings

    warnings: list[str] = []
    settings, sheets = case_sheets(path, warnings)
    tables = {name: partial(sheet.source, TABLES[name]) for name, sheet in sheets.items()}
    places = {SETTINGS: settings.place} | {f"{name}.csv": sheet.place for name, sheet in sheets.items()}
    return Source(path.resolve(), partial(read_settings, settings, warnings), tables, places, warnings)


def _table_files(folder: Path) -> tuple[dict[str, Path], list[str]]:
    """The file of each table, in any letter case, and warnings of files that look like misnamed tables."""
    present = {path.name.lower(): path for path in sorted(folder.glob("*.[cC][sS][vV]"))}
    files, warnings = {}, []
    for name in TABLES:
        path = present.pop(f"{name}.csv", None)
        if path or name in REQUIRED_TABLES:
            files[name] = path or folder / f"{name}.csv"
    for path in present.values():
        stem = path.stem.rpartition(" - ")[2]  # Google Sheets puts the workbook's name first
        if meant := nearest(stem, TABLES.keys() - files.keys()):
            warnings.append(f"{path.name} was not read. If it is the {meant} table, name it {meant}.csv.")
    for path in sorted(folder.glob("*")):
        meant, suffix = path.stem.lower(), path.suffix.lower()
        is_table = suffix in (*workbook.SUFFIXES, ".tsv") or (
            suffix == ".txt" and meant != "ground"
        )  # a survey's
        if is_table and meant in TABLES.keys() - files.keys():
            warnings.append(f"{path.name} was not read. If it is the {meant} table, save it as {meant}.csv.")
    return files, warnings


def cells_of(row: Row) -> Cells:
    """A row as the values that would be parsed into it."""
    return row.model_dump(by_alias=True, exclude_defaults=True) | {"row": row.row}
