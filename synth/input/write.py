"""A case to its folder."""

import hashlib
import json
from collections.abc import Collection, Sequence
from functools import cache
from pathlib import Path

import tomli_w

from synth.case.case import SETTINGS, Case
from synth.case.schema.elements import BY_STORM, Row
from synth.input.document import Document
from synth.input.schema import TABLES
from synth.input.tables.table import Cells, columns_of, write_table

HEADING = "# Written by StormSynth."


def write_case(case: Case, folder: Path) -> None:
    """Write every value in force, defaults and presets included, so that the folder stands alone."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / SETTINGS).write_text(f"{HEADING}\n{tomli_w.dumps(full_document(case))}", encoding="utf-8")
    for name, rows in full_tables(case).items():
        write_table(folder / f"{name}.csv", *laid_out(TABLES[name], rows))


def case_digest(case: Case) -> str:
    """Of every value in force, wherever it came from, but for `[submittal]`, which no result depends on."""
    values = json.dumps(
        [full_document(case) | {"submittal": None}, full_tables(case)], sort_keys=True, default=str
    )
    return hashlib.sha256(values.encode()).hexdigest()


def full_document(case: Case) -> Document:
    document = case.settings.model_dump(exclude_none=True)
    title = case.settings.ground.title  # the tables hold all that the surface gave
    document["ground"] = {"source": title} if title else {}
    for name, material in case.settings.materials.items():
        document["materials"][name]["sizes"] = [
            size.model_dump(exclude_defaults=True) for size in material.sizes
        ]
    return {key: value for key, value in document.items() if value != {}}


def full_tables(case: Case) -> dict[str, list[Cells]]:
    """The cells of each table that has rows."""
    return {name: [_cells(row) for row in rows] for name in TABLES if (rows := getattr(case, name))}


def _cells(row: Row) -> Cells:
    cells = row.model_dump(by_alias=True, exclude_none=True)
    for name, blank in _blanks(type(row)):
        if cells[name] == blank:
            del cells[name]
    return cells


@cache
def _blanks(record: type[Row]) -> list[tuple[str, object]]:
    """The fields whose default is an empty table or false, and so is not written."""
    defaults = (
        (name, field.get_default(call_default_factory=True)) for name, field in record.model_fields.items()
    )
    return [(name, default) for name, default in defaults if default is False or default == {}]


def laid_out(
    record: type[Row], rows: Sequence[Cells], always: Collection[str] = ()
) -> tuple[list[str], list[Cells]]:
    """The columns in use and those in `always`, and the rows with a cell per storm."""
    flat = [_flattened(cells) for cells in rows]
    used = {column for cells in flat for column in cells} | set(always)
    plain = [column for column in columns_of(record) if column in used]
    return plain + sorted(used - {*plain, "row"}), flat


def _flattened(cells: Cells) -> Cells:
    flat: Cells = {}
    for name, value in cells.items():
        if isinstance(value, dict) and name.endswith(BY_STORM):
            flat |= {f"{name.removesuffix(BY_STORM)}.{storm}": item for storm, item in value.items()}
        elif value is not None:
            flat[name] = value
    return flat
