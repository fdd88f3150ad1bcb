"""Which column of a table a heading means, and in what unit."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from synth.case.schema.base import FLOW, LENGTH, NOMINAL_SIZE, PER_AREA, PER_LENGTH, VELOCITY, SiFactor, Unit
from synth.case.schema.elements import BY_STORM, Row
from synth.input.tables.measures import NO_UNIT, Quantity, is_unit, normalised_unit
from synth.input.tables.synonyms import synonyms

NOTES = "notes"
_QUANTITIES: dict[Quantity, str] = {
    "length": "x y rim tailwater min_invert max_invert max_hgl freeboard length invert_up invert_down "
    "station level top bottom clearance fixed_loss",
    "size": "diameter span",
    "flow": "inflow piped_inflow known_flow flow street_capacity",
    "area": "area subdrain_area",
    "time": "inlet_time",
    "angle": "angle bend",
    "ratio": "min_slope max_slope slope_step max_flow_ratio max_fill_ratio capacity_reserve min_gutter_slope "
    "c k n slope gutter_slope cross_slope ditch_slope street_slope approach_share impervious share",
}
_MARKED: dict[Any, Quantity] = {
    LENGTH: "length",
    NOMINAL_SIZE: "size",
    FLOW: "flow",
    VELOCITY: "velocity",
    PER_LENGTH: "price",
    PER_AREA.unit: "price per area",
}
_BRACKETED = re.compile(r"(.*?)[(\[]([^()\[\]]*)[)\]]", re.DOTALL)
_LAST_WORD = re.compile(r"(.+)[\s_,]([^\s_,]+)", re.DOTALL)
_PERCENT = re.compile(r"(?:%|percent|pct)(.+)|(.+)%", re.IGNORECASE)
_INVERT_IN = re.compile(r"(inv|el|fl).*[\s_]in$", re.IGNORECASE)  # which is no level in inches
_WITH_SYMBOL = re.compile(r"(.+?)(?:,?\s+|,|\s*\()(\w\w?)\)?(\s*[(\[].*)?", re.DOTALL)
_SYMBOLS = {"area": "a", "c": "c", "inlet_time": "t tc ti", "length": "l", "diameter": "d", "slope": "s so"}
_SYMBOLS |= {"flow": "q", "inflow": "q", "n": "n", "k": "k"}
_LONGEST = 100  # characters of a heading


@dataclass(frozen=True)
class Column:
    name: str
    is_number: bool = False
    quantity: Quantity | None = None
    is_required: bool = False
    is_choice: bool = False  # among a few words


@dataclass(frozen=True)
class Heading:
    column: Column
    storm: str | None = None
    unit: str = ""
    rank: int = 0  # of its word: 0 for the column's own name

    @property
    def key(self) -> str:
        return self.column.name if self.storm is None else f"{self.column.name}.{self.storm}"


def parts_of(annotation: Any) -> Iterator[Any]:
    """A type, and all that it is built from."""
    yield annotation
    for argument in get_args(annotation):
        yield from parts_of(argument)


def unit_mark(field: FieldInfo) -> Unit | None:
    parts = (*field.metadata, *parts_of(field.annotation))
    marks = (part.unit if isinstance(part, SiFactor) else part for part in parts)
    return next((mark for mark in marks if isinstance(mark, Unit)), None)


def normalised(name: str) -> str:
    return re.sub(r"[\s_.'’*:-]", "", unicodedata.normalize("NFKC", name).lower())


@cache
def columns(record: type[Row]) -> dict[str, Column]:
    """A table's columns by name, with the notes last. Those given per storm end in `_by_storm`."""
    found = {}
    for field_name, field in record.model_fields.items():
        if field_name in Row.model_fields:
            continue
        name = field.alias or field_name
        stem, parts = name.removesuffix(BY_STORM), [*parts_of(field.annotation), *field.metadata]
        quantities = [quantity for mark, quantity in _MARKED.items() if any(part is mark for part in parts)]
        quantities += [quantity for quantity, names in _QUANTITIES.items() if stem in names.split()]
        is_number = any(part is float or part is int for part in parts)
        found[name] = Column(
            stem,
            is_number,
            quantities[0] if quantities and is_number else None,
            field.is_required(),
            any(get_origin(part) is Literal or part is bool for part in parts),
        )
    return found | {NOTES: Column(NOTES)}


@cache
def _by_word(record: type[Row]) -> dict[str, tuple[Column, int]]:
    plain = {name: column for name, column in columns(record).items() if not name.endswith(BY_STORM)}
    others = {
        word: (column, rank)
        for name, column in plain.items()
        for rank, word in enumerate(synonyms(record.__name__, name), start=1)
    }
    return others | {normalised(name): (column, 0) for name, column in plain.items()}


@lru_cache(maxsize=4096)
def heading(text: str, record: type[Row]) -> Heading | None:
    """Read `Invert Up (ft)`, `invert_up_ft`, `Area, A (ac)` or `flow.major [cfs]`; None if unknown."""
    if not text or len(text) > _LONGEST or text == "TC":  # on a plan, the top of the curb
        return None
    text = re.sub(r'["“](\w+)["”]', r"\1", text)
    if match := _WITH_SYMBOL.fullmatch(text):
        item = _with_unit(match[1] + (match[3] or ""), record)
        if item and match[2].lower() in _SYMBOLS.get(item.key, "").split():
            return item
    return _with_unit(text, record)


def _with_unit(text: str, record: type[Row]) -> Heading | None:
    if not _BRACKETED.fullmatch(text) and (whole := _named(text, record, "")):
        return whole
    name, unit = without_unit(text)
    return _named(name, record, unit)


def without_unit(text: str) -> tuple[str, str]:
    """A heading's name and its unit, if it has one. Whatever stands in brackets is taken for a unit."""
    if match := _BRACKETED.fullmatch(text):
        return match[1], "" if normalised_unit(match[2]) in NO_UNIT else match[2].strip()
    if match := _PERCENT.fullmatch(text):
        return match[1] or match[2], "%"
    match = _LAST_WORD.fullmatch(text)
    has_unit = match and is_unit(match[2]) and not _INVERT_IN.search(text)
    return (match[1].rstrip(","), match[2]) if match and has_unit else (text, "")


def _named(text: str, record: type[Row], unit: str) -> Heading | None:
    stem, _, storm = (part.strip() for part in text.partition("."))
    if storm and (column := columns(record).get(re.sub(r"[\s-]+", "_", stem.lower()) + BY_STORM)):
        return Heading(column, storm.lower(), unit)
    known = _by_word(record).get(normalised(text))
    return Heading(known[0], None, unit, known[1]) if known else None
