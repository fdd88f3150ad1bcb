"""What a schedule writes short: ditto marks, dashes, `(220)` for −220, `1:200`, and `2-24" RCP`."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from synth.case.schema.elements import Row
from synth.core.errors import Fault
from synth.input.tables.cells import Formatted, Line, number_in, with_unit
from synth.input.tables.columns import NOTES, Heading, columns, normalised
from synth.input.tables.measures import ratio_of
from synth.input.tables.numbers import in_inches
from synth.verify.warnings.wording import some

DITTOS = frozenset({'"', "''", "“", "”", "„", "″", "〃", "do.", "Do.", "-do-", "ditto", "Ditto", "DITTO"})
_DITTO_WORDS = frozenset({"do", "Do", "DO", "DO."})  # in a column of names, DO may be one
DASHES = frozenset({"-", "--", "---", "–", "—"})
NOT_GIVEN = frozenset({"n/a", "N/A", "NA", "n.a.", "N.A.", "NULL", "null", "<Null>"})
# A spreadsheet may show 0 as a dash, and in these columns 0 is not the same as no value.
_ZERO_COUNTS = re.compile(
    r"(.*_)?k|(known_)?flow|.*flow\..*|street_capacity|fixed_loss|share|removal|pavement|price"
)
_LEVELS = re.compile(r"rim|.*invert.*|tailwater.*|max_hgl|.*level|top|bottom|elevation.*")
_NEGATIVE = re.compile(r"\((\d[\d.,' ]*%?)\)|(\d[\d.,' ]*)[-−]")
_FARTHEST_BELOW = 10.0  # feet or metres, from a table's lowest plain level to its highest negative one
GRADIENT = re.compile(  # 1 in 200, or 1/200. But 1/8 may be inches to the foot, and 1/2 a percentage
    r"1 ?(?::|in|/(?= ?(?:[2-9]\d|\d{3}))) ?([1-9]\d{0,4}(?:[.,](?:\d{1,2}|\d{4,}))?)", re.IGNORECASE
)
_GRADIENT_UNIT = re.compile(r"1 ?(:|in|/) ?[xn]?", re.IGNORECASE)
_STRENGTH = re.compile(
    r",? ?\(?\b(?:cl(?:ass)?[-. ]*(?:i{1,3}|i?v|[1-5])|(?:sdr|sch)[-. ]*\d\d|\d\d? ?ga(?:u?ge)?)\b\.?\)?",
    re.IGNORECASE,
)
_SIZE = re.compile(
    r"(?:(?P<count>[1-6]) ?(?P<sign>[-–@x×]) ?|\((?P<bracketed>[1-6])\) ?-? ?|(?P<word>twin|double|triple) )?"
    r"(?:dn|[ø⌀φ])? ?(?P<size>[1-9]\d*(?:\.\d+)?) ?-?(?P<unit>mm|in\b|inch(?:es)?|\"|''|”|″)?\.?"
    r" ?(?:dia\.?|[ø⌀φ])? ?(?P<material>rcp|cmp|csp|pvc|hdpe|pp|dip|vcp)?"
    r"(?(count)|(?(bracketed)|(?(word)|(?: ?\((?P<after>[1-6])\))?)))",  # unless a count came first
    re.IGNORECASE,
)
_COUNTS = {"twin": "2", "double": "2", "triple": "3"}
_FLATTEST_BOX = 4  # so 3 x 12 may be a box in feet, and 2 x 12 is not


class Shorthand:
    """Spells it out, in the lines themselves. A size may add a column to them and to `headings`."""

    def __init__(self, file: str, record: type[Row], headings: dict[int, Heading], lines: list[Line]) -> None:
        self._file, self._columns, self._headings, self._lines = file, columns(record), headings, lines
        self.faults: list[Fault] = []
        self.warnings: list[str] = []

    def spell_out(self) -> None:
        read = {at: item for at, item in self._headings.items() if item.key not in ("id", NOTES)}
        dashed = []
        for at, item in read.items():
            cells, is_name = self._cells(at), not (item.column.is_number or item.column.is_choice)
            self._repeat(at, cells & (DITTOS if is_name else DITTOS | _DITTO_WORDS))
            if item.column.is_required:
                continue
            if not _ZERO_COUNTS.fullmatch(item.key) and self._empty(at, cells & DASHES):
                dashed.append(item.key)
            marks = {mark for mark in NOT_GIVEN if mark in cells and not (is_name and mark.isalpha())}
            if rows := [f"row {number}" for number in self._empty(at, marks)]:
                shown = " or ".join(map(repr, sorted(marks)))
                self.warnings.append(
                    f"{self._file}, {some(rows)}, {item.key}: {shown} was taken to mean no value."
                )
        if dashed:
            self.warnings.append(f"{self._file}: a dash was taken to mean no value, in {', '.join(dashed)}.")
        for at, item in read.items():  # now that every cell says what it means
            if item.key in ("x", "y", "slope") or _LEVELS.fullmatch(item.key):
                self._negate(at)
            if item.key.endswith("slope"):
                self._gradients(at)
            if item.key == "diameter":
                self._split_sizes(at)

    def _cells(self, at: int) -> set[str | float]:
        return {line[at] for _, line in self._lines}

    def _holding(self, at: int, cells: Collection[str | float]) -> Iterator[Line]:
        return (each for each in (self._lines if cells else ()) if each[1][at] in cells)

    def _fault(self, at: int, number: int, message: str) -> None:
        self.faults.append(Fault(self._file, message, number, self._headings[at].key))

    def _warn(self, at: int, number: int, message: str) -> None:
        self.warnings.append(str(Fault(self._file, message, number, self._headings[at].key)))

    def _repeat(self, at: int, marks: Collection[str | float]) -> None:
        above: str | float = ""
        for number, line in self._lines if marks else ():
            if line[at] in marks:
                if above == "":
                    self._fault(
                        at, number, f"{line[at]!r} repeats the cell above, which is empty. Give a value."
                    )
                line[at] = above
            above = line[at]

    def _empty(self, at: int, marks: Collection[str | float]) -> list[int]:
        """Returns the numbers of the rows that held a mark."""
        found = list(self._holding(at, marks))
        for _, line in found:
            line[at] = ""
        return [number for number, _ in found]

    def _negate(self, at: int) -> None:
        """A plan also puts an existing level in brackets, so a negative one must lie near the others."""
        texts = (cell for cell in self._cells(at) if isinstance(cell, str) and cell.endswith((")", "-", "−")))
        negatives = {cell: found[1] or found[2] for cell in texts if (found := _NEGATIVE.fullmatch(cell))}
        if not negatives:
            return
        is_in_doubt = (
            _LEVELS.fullmatch(self._headings[at].key)
            and self._lowest_level() + min(map(_size_of, negatives.values())) > _FARTHEST_BELOW
        )
        for count, (number, line) in enumerate(self._holding(at, negatives)):
            cell = str(line[at])
            line[at] = f"-{negatives[cell]}"
            if is_in_doubt:
                either = f"{line[at]} or {negatives[cell]}"
                self._fault(at, number, f"{cell!r} may be {either}. Write the one that is meant.")
            elif not count:
                self._warn(
                    at, number, f"{cell!r} was read as {line[at]}, and others like it as negative too."
                )

    def _lowest_level(self) -> float:
        """Of the plain numbers in any column; 0 without one."""
        levels = (at for at, item in self._headings.items() if _LEVELS.fullmatch(item.key))
        numbers = (number_in(cell) for at in levels for cell in self._cells(at))
        return min((x.value(".") or 0.0 for x in numbers if x and x.unit != "-"), default=0.0)

    def _gradients(self, at: int) -> None:
        """200 is 1:200 under `Slope (1:X)`, or where its cell shows it so."""
        if is_headed := _GRADIENT_UNIT.fullmatch(self._headings[at].unit):
            self._headings[at] = replace(self._headings[at], unit="")
        for _, line in self._lines:
            cell = line[at]
            if isinstance(cell, str):
                is_plain = is_headed and (number := number_in(cell)) and not number.unit
                line[at] = f"1:{cell}" if is_plain else cell
            elif is_headed or (isinstance(cell, Formatted) and cell >= 1 and GRADIENT.fullmatch(cell.text)):
                line[at] = f"1:{cell:.9f}"

    def _split_sizes(self, at: int) -> None:
        parts_of = cache(partial(_parts_of, column_unit=self._headings[at].unit))
        classed = []
        for number, line in self._lines:
            held = line[at]
            cell = held.text if isinstance(held, Formatted) else str(held)
            if not (parts := parts_of(cell)):
                continue
            size, unit, barrels, material, doubt = parts
            if _STRENGTH.search(cell):
                classed.append(f"row {number}")
            if doubt and not self._give(line, "barrels", ""):
                self._warn(at, number, f"{cell!r} was read as {barrels} barrels, but {doubt}.")
            line[at] = f"{size} {unit}".strip() if isinstance(held, str) else with_unit(held, unit)
            if barrels and _size_of(given := self._give(line, "barrels", barrels)) != int(barrels):
                self._fault(
                    at, number, f"{cell!r} has {barrels} barrels, but its row gives {given}. Correct one."
                )
            if material and material.lower() not in normalised(
                given := self._give(line, "material", material)
            ):
                self._warn(
                    at, number, f"{cell!r} names a material, but its row gives {given}, which was used."
                )
        if classed:
            self.warnings.append(
                f"{self._file}, {some(classed)}: the class or gauge beside a size was not used, and is not "
                "checked. A pipe takes the cheapest class that suits its cover."
            )

    def _give(self, line: list[str | float], key: str, text: str) -> str:
        """Fill a line's cell if it is empty, and return what it then holds."""
        at = next((at for at, item in self._headings.items() if item.key == key), len(line))
        if at == len(line):
            self._headings[at] = Heading(self._columns[key])
            for _, each in self._lines:
                each.append("")
        line[at] = line[at] or text
        return str(line[at])


def _size_of(cell: str | float) -> float:
    number = number_in(cell)
    return (number and number.value(".")) or 0.0


class _Parts(NamedTuple):
    size: str
    unit: str
    barrels: str
    material: str
    doubt: str  # what else the count of barrels may be


def _parts_of(cell: str, column_unit: str) -> _Parts | None:
    """Of a size; None for a plain number, or what may be a box.

    >>> _parts_of('2-24" RCP', "")[:4], _parts_of("2 x 24", "")[:4], _parts_of("4 x 6", "")
    (('24', 'in', '2', 'RCP'), ('24', '', '2', ''), None)
    """
    if not (found := _SIZE.fullmatch(_STRENGTH.sub("", in_inches(cell)))) or found["size"] == cell:
        return None
    unit = "" if not found["unit"] else "mm" if found["unit"].lower() == "mm" else "in"
    if found["count"] and not unit:
        is_in_feet = (ratio_of(column_unit, "ft") or 0.0) >= 1
        is_box = found["sign"] in "xX×" and float(found["size"]) <= _FLATTEST_BOX * int(found["count"])
        if is_in_feet or is_box or float(found["size"]) < 12:  # or feet and inches, as 2-6
            return None
    barrels = found["count"] or found["bracketed"] or _COUNTS.get((found["word"] or "").lower(), "")
    doubt = ""
    if found["after"]:
        barrels, doubt = found["after"], "that may be a footnote's number. If it is, remove it"
    elif found["sign"] in ("-", "–") and unit == "in" and float(found["size"]) < 12:
        doubt = f"""may be {barrels} ft {found["size"]} in. If it is, write {barrels}'-{found["size"]}\""""
    return _Parts(found["size"], unit, barrels, found["material"] or "", doubt)
