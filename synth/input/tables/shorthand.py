"""What a schedule writes short: ditto marks, dashes, `(220)` for −220, and `2-24" RCP`."""

import re
from collections.abc import Collection, Iterator

from synth.case.schema.elements import Row
from synth.core.errors import Fault
from synth.input.tables.cells import Line, number_in
from synth.input.tables.columns import NOTES, Heading, columns, normalised
from synth.input.tables.measures import ratio_of

DITTOS = frozenset({'"', "''", "“", "”", "„", "″", "〃", "do.", "Do.", "-do-", "ditto", "Ditto", "DITTO"})
_DITTOS_FOR_A_NUMBER = DITTOS | {"do", "Do", "DO", "DO."}  # elsewhere, DO may be a name
_DASHES = frozenset({"-", "--", "---", "–", "—"})
_NOT_GIVEN = _DASHES | {"n/a", "N/A", "NA", "n.a.", "N.A.", "NULL", "null", "<Null>"}
# A spreadsheet may show 0 as a dash, and in these columns 0 is not the same as no value.
_ZERO_COUNTS = re.compile(
    r"(.*_)?k|(known_)?flow|.*flow\..*|street_capacity|fixed_loss|share|removal|pavement|price"
)
_LEVELS = re.compile(r"rim|.*invert.*|tailwater.*|max_hgl|.*level|top|bottom|elevation.*")
_NEGATIVE = re.compile(r"\((\d[\d.,' ]*%?)\)|(\d[\d.,' ]*)[-−]")
_NEAR_DATUM = 10.0  # feet or metres
_SIZE = re.compile(
    r"(?:(?P<count>[1-6]) ?(?P<sign>[-–@x×]) ?|\((?P<bracketed>[1-6])\) ?-? ?|(?P<word>twin|double|triple) )?"
    r"(?:dn|[ø⌀φ])? ?(?P<size>[1-9]\d*(?:\.\d+)?) ?-?(?P<unit>mm|in\b|inch(?:es)?|\"|''|”|″)?\.?"
    r" ?(?:dia\.?|[ø⌀φ])? ?(?P<material>rcp|cmp|csp|pvc|hdpe|pp|dip|vcp)?",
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
        for at, item in list(self._headings.items()):
            if item.key in ("id", NOTES):
                continue
            cells = {line[at] for _, line in self._lines}
            self._repeat(at, cells & (_DITTOS_FOR_A_NUMBER if item.column.is_number else DITTOS))
            if not item.column.is_required:
                self._empty(
                    at, cells & (_NOT_GIVEN - _DASHES if _ZERO_COUNTS.fullmatch(item.key) else _NOT_GIVEN)
                )
            if item.key in ("x", "y", "slope") or _LEVELS.fullmatch(item.key):
                self._negate(at, cells)
            if item.key == "diameter":
                self._split_sizes(at, cells)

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

    def _empty(self, at: int, marks: Collection[str | float]) -> None:
        if not self._headings[at].column.is_number:  # NA may be a name
            marks = [mark for mark in marks if not str(mark).isalpha()]
        for count, (number, line) in enumerate(self._holding(at, marks)):
            if not count:
                self._warn(at, number, f"{line[at]!r} was taken to mean no value, here and below.")
            line[at] = ""

    def _negate(self, at: int, cells: Collection[str | float]) -> None:
        """A plan also puts an existing level in brackets."""
        texts = (cell for cell in cells if isinstance(cell, str) and cell.endswith((")", "-", "−")))
        negatives = {cell: found[1] or found[2] for cell in texts if (found := _NEGATIVE.fullmatch(cell))}
        if not negatives:
            return
        plain = [_size_of(cell) for cell in cells if cell not in negatives and number_in(cell)]
        is_high = _LEVELS.fullmatch(self._headings[at].key) and min(plain, default=0.0) > _NEAR_DATUM
        for count, (number, line) in enumerate(self._holding(at, negatives)):
            cell = str(line[at])
            line[at] = f"-{negatives[cell]}"
            if is_high and _size_of(negatives[cell]) > _NEAR_DATUM:
                either = f"{line[at]} or {negatives[cell]}"
                self._fault(at, number, f"{cell!r} may be {either}. Write the one that is meant.")
            elif not count:
                self._warn(
                    at, number, f"{cell!r} was read as {line[at]}, and others like it as negative too."
                )

    def _split_sizes(self, at: int, cells: Collection[str | float]) -> None:
        unit = self._headings[at].unit
        parts = {cell: found for cell in cells if isinstance(cell, str) and (found := _parts_of(cell, unit))}
        for number, line in self._holding(at, parts):
            cell = str(line[at])
            line[at], barrels, material = parts[cell]
            if barrels and _size_of(given := self._give(line, "barrels", barrels)) != int(barrels):
                self._fault(
                    at, number, f"{cell!r} has {barrels} barrels, but its row gives {given}. Correct one."
                )
            if material and material.lower() not in normalised(
                given := self._give(line, "material", material)
            ):
                self._warn(at, number, f"{cell!r} was read as of {given}, which its row gives.")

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


def _parts_of(cell: str, column_unit: str) -> tuple[str, str, str] | None:
    """A size, its barrels and its material; None for a plain number, or what may be a box.

    >>> _parts_of('2-24" RCP', ""), _parts_of("2 x 24", ""), _parts_of("4 x 6", "")
    (('24 in', '2', 'RCP'), ('24', '2', ''), None)
    """
    if not (found := _SIZE.fullmatch(cell)) or found["size"] == cell:
        return None
    unit = "" if not found["unit"] else "mm" if found["unit"].lower() == "mm" else "in"
    if found["count"] and not unit:
        is_in_feet = (ratio_of(column_unit, "ft") or 0.0) >= 1
        is_box = found["sign"] in "xX×" and float(found["size"]) <= _FLATTEST_BOX * int(found["count"])
        if is_in_feet or is_box or float(found["size"]) < 12:  # or feet and inches, as 2-6
            return None
    barrels = found["count"] or found["bracketed"] or _COUNTS.get((found["word"] or "").lower(), "")
    return f"{found['size']} {unit}".strip(), barrels, found["material"] or ""
