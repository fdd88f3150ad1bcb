"""Raw values to records, with every fault put in the engineer's words."""

import re
from collections.abc import Mapping, Sequence
from copy import deepcopy
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from synth.case.schema.elements import BY_STORM
from synth.core.errors import Fault, suggest
from synth.input.presets import record_in
from synth.input.tables.numbers import NO_VALUE

R = TypeVar("R", bound=BaseModel)
Place = Sequence[str | int]

_NOT_A_NUMBER = "is not a number. Give a plain number, without units"
_NOT_WHOLE = "is not a whole number. Give one"
_NOT_YES_OR_NO = "is neither true nor false. Give one of those"
_NOT_A_TABLE = "is not a table. Give it as a [section] or in {{ braces }}"
_CAUSES = {
    "float_parsing": _NOT_A_NUMBER,
    "float_type": _NOT_A_NUMBER,
    "int_parsing": _NOT_WHOLE,
    "int_from_float": _NOT_WHOLE,
    "int_type": _NOT_WHOLE,
    "bool_parsing": _NOT_YES_OR_NO,
    "bool_type": _NOT_YES_OR_NO,
    "model_type": _NOT_A_TABLE,
    "dict_type": _NOT_A_TABLE,
    "string_type": "is not text. Put it in quotes",
    "tuple_type": "is not a list. Give it in [ brackets ]",
    "too_short": "is too short. List at least {min_length}",
    "too_long": "is too long. List at most {max_length}",
    "greater_than": "is too small. Give more than {gt:g}",
    "greater_than_equal": "is too small. Give at least {ge:g}",
    "less_than": "is too large. Give less than {lt:g}",
    "less_than_equal": "is too large. Give at most {le:g}",
    "literal_error": "is unknown. Use {expected}",
    "value_error": "{error}",
}
_HINTS = {  # for the mistakes of unit that put a value out of range
    ("diameter", "greater_than_equal"): ": the unit is inches or millimetres, not feet or metres",
    ("span", "greater_than_equal"): ": the unit is inches or millimetres, not feet or metres",
    ("slope", "less_than_equal"): ", or head the column Slope (%)",
    ("sump", "less_than_equal"): ": it is the depth below the outgoing invert, not a level",
    ("c", "less_than_equal"): ", and not a percentage",
}


def parse(record: type[R], values: Mapping[str, Any], file: str) -> tuple[R | None, list[Fault]]:
    """The record and its faults.

    Faulty values are set aside and the rest is kept, so that later checks can still find their own
    faults in the same run. None if too little is left.
    """
    faults: list[Fault] = []
    row = values.get("row") if "row" in record.model_fields else None
    while True:
        try:
            return record.model_validate(values), faults
        except ValidationError as failure:
            errors = failure.errors()
        places = [[step for step in error["loc"] if not str(step).startswith("<")] for error in errors]
        faults = faults or [
            Fault(file, _message(record, error, place), row, _key(place))
            for error, place in zip(errors, places, strict=True)
            if error["type"] != "too_short" or not error["input"]  # else its items have their own faults
        ]
        values = deepcopy(dict(values))
        invalid = [
            place[:-1] if error["type"] == "missing" else place
            for error, place in zip(errors, places, strict=True)
        ]
        if not any([_set_aside(values, place) for place in invalid]):  # noqa: C419 - all must run
            return None, faults


def _set_aside(values: Any, place: Place) -> bool:
    """Remove the value at `place`, or the whole list that it lies in."""
    for step, following in zip(place, [*place[1:], None], strict=False):
        if not isinstance(values, dict) or step not in values:
            return False
        if not isinstance(following, str):
            del values[step]
            return True
        values = values[step]
    return False


def _key(place: Place) -> str | None:
    key = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in place)
    return key[1:].replace(BY_STORM, "") or None


def _message(record: type[BaseModel], error: ErrorDetails, place: Place) -> str:
    if error["type"] == "missing":
        return "is missing. Give it a value."
    if error["type"] == "extra_forbidden":
        return f"is an unknown key. {_key_remedy(record, place)}"
    cause = _CAUSES.get(error["type"])
    text = cause.format(**error.get("ctx", {})) if cause else f"is not valid: {error['msg']}"
    if error["type"] == "float_parsing":
        text = _number_cause(str(error["input"])) or text
    if error["type"] == "literal_error" and error["input"] in error["ctx"]["expected"].split(" or "):
        text = "is in quotes. Remove them"
    if error["type"] == "value_error" and isinstance(error["input"], dict):
        return f"{text}."
    shown = repr(error["input"]).removesuffix(".0")
    hint = _HINTS.get((str(place[-1]) if place else "", error["type"]), "")
    return f"{shown if len(shown) <= 60 else shown[:57] + '...'} {text}{hint}."


def _number_cause(cell: str) -> str | None:
    """For what spreadsheets and people put in place of a number."""
    if cell.lower() in NO_VALUE:
        return "is not a number. Leave the cell empty for no value, or write 0"
    if re.fullmatch(r"(\d{4}-\d\d-\d\d )?\d\d:\d\d:\d\d", cell):
        return "is a date or a time, not a number. Format the cell as a number, and type it again"
    if cell.startswith("#"):
        return "is a spreadsheet's error, not a number. Correct the formula, and save again"
    if re.fullmatch(r"[\d.]+\W* ?[x×X-] ?[\d.]+\W*", cell):
        return 'is two figures. Give a box as its diameter and span, and two barrels as 2-24" or 2-600mm'
    if re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", cell):
        return "is not a number. If it is negative, put a minus sign before it"
    return None


def _key_remedy(record: type[BaseModel], place: Place) -> str:
    for section, field in record.model_fields.items() if len(place) <= 2 else ():
        inner = field.annotation
        if isinstance(inner, type) and issubclass(inner, BaseModel) and place[-1] in inner.model_fields:
            return f"It belongs under [{section}]."
    for step in place[:-1]:
        if isinstance(step, str) and step in record.model_fields:
            record = record_in(record.model_fields[step].annotation) or record
    return suggest(str(place[-1]), record.model_fields)
