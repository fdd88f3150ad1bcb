"""The sheet that stands for `case.toml`: a row for each dotted key, with its value and any unit."""

from typing import Any, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from synth.core.errors import Fault, InputError
from synth.core.units import UNITS
from synth.input.document import Document, overridden, parse_toml
from synth.input.presets import record_in
from synth.input.schema import Settings
from synth.input.tables.cells import SKIP_MARK
from synth.input.tables.columns import normalised, parts_of, unit_mark
from synth.input.tables.header import TITLE_ROWS
from synth.input.tables.measures import NO_UNIT, is_unit, normalised_unit, ratio_of, scaled
from synth.input.tables.numbers import written
from synth.input.text import tidy
from synth.input.workbook.sheet import Sheet

SETTINGS_SHEET = "settings"
_HEADER = {"key": "key", "setting": "key", "value": "value", "unit": "unit", "units": "unit"}


def field_at(key: str) -> FieldInfo | None:
    """That of a dotted key, as `storms.major.scale`; None if the schema has none."""
    record: type[BaseModel] | None = Settings
    field, steps = None, iter(key.split("."))
    for step in steps:
        if record is None or (field := record.model_fields.get(step)) is None:
            return None
        record = record_in(field.annotation)
        if get_origin(field.annotation) is dict:
            next(steps, None)  # a name
    return field


def unit_at(key: str, system: str) -> str:
    mark = (field := field_at(key)) and unit_mark(field)
    return str(getattr(mark, system)) if mark else ""


def read_settings(sheet: Sheet, warnings: list[str]) -> Document:
    """A sheet without the headings `Key` and `Value` holds the lines of `case.toml`, as an export's does."""
    for start, line in enumerate(sheet.grid[:TITLE_ROWS], start=1):
        places = {
            _HEADER[word]: at for at, cell in enumerate(line) if (word := normalised(str(cell))) in _HEADER
        }
        if places.keys() >= {"key", "value"}:
            sheet.check_saved(places.values())
            warnings += sheet.unseen(start - 1)
            return _document(sheet, start, [places.get(name) for name in ("key", "value", "unit")])
    warnings += sheet.unseen(-1)
    return parse_toml("\n".join(str(line[0]) if line else "" for line in sheet.grid), sheet.place)


def _document(sheet: Sheet, start: int, places: list[int | None]) -> Document:
    given: dict[str, tuple[int, str, str]] = {}
    faults = []
    for row, line in enumerate(sheet.grid[start:], start=start + 1):
        key, value, unit = (_text(line[at]) if at is not None and at < len(line) else "" for at in places)
        if not value or key.startswith(SKIP_MARK):
            continue
        if not key or key in given:
            cause = (
                f"is also in row {given[key][0]}. Keep one" if key else f"{value!r} has no key. Give it one"
            )
            faults.append(Fault(sheet.place, f"{cause}.", row, key))
        else:
            given[key] = row, value, unit
    system = given["units"][1].lower() if "units" in given else ""
    values = {}
    for key, (row, value, unit) in given.items():
        try:
            values[key] = _value(key, value, unit, system if system in UNITS else None)
        except ValueError as error:
            faults.append(Fault(sheet.place, str(error), row, key))
    if faults:
        raise InputError(faults)
    return overridden({}, values)


def _text(cell: str | float) -> str:
    return tidy(cell) if isinstance(cell, str) else f"{cell:.15g}"


def _value(key: str, text: str, unit: str, system: str | None) -> Any:
    """Raises `ValueError` with what is wrong."""
    parts = list(parts_of(field.annotation)) if (field := field_at(key)) else []
    if text.lower() in parts:  # one of its choices
        return text.lower()
    if text.lower() in ("true", "false") and str not in parts:
        return text.lower() == "true"
    is_list = text[0] in "[{" and not (parts and parts[0] in (str, str | None))
    number = None if str in parts else written(text)
    value = number.value(None if "," in text else ".") if number else None
    if number and value is None:
        raise ValueError(f"{text!r} may be {number.comma:g} or {number.point:g}. Give it as a number.")
    if value is None and not is_list:
        return text
    own, unit = unit_at(key, system or "us"), (number and number.unit) or unit
    by = 1.0 if system is None or normalised_unit(unit) in NO_UNIT else ratio_of(unit, own or "ratio")
    if field is None and number and number.unit and not is_unit(number.unit):  # a file's name, as 2026.csv
        return text
    if by is None or (is_list and by != 1):
        raise ValueError(f"the unit {unit!r} does not suit it. Give it {f'in {own}' if own else 'no unit'}.")
    if value is not None:
        return int(value) if (value := scaled(value, by)).is_integer() else value
    try:
        return parse_toml(f"value = {text}", "")["value"]
    except InputError:
        raise ValueError(f"{text[:60]!r} is no list or table as case.toml writes one. Correct it.") from None
