"""A grid of cells, from a CSV file or a worksheet, to rows of named values."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from synth.case.schema.elements import BY_STORM, Row, Structure
from synth.core.errors import Fault, InputError, nearest, suggest
from synth.core.spreadsheet import unescaped
from synth.core.units import Units
from synth.input.limits import MAX_COLUMNS, MAX_STRUCTURES, check_count
from synth.input.tables.asides import asides, is_numbering, shifted_rows
from synth.input.tables.cells import SKIP_MARK, Formatted, Grid, Line, is_figure, is_mostly_figures, number_in
from synth.input.tables.columns import NOTES, Column, Heading, columns, heading, normalised, without_unit
from synth.input.tables.format_1 import first_columns, first_headings, later_warnings
from synth.input.tables.header import find_header, with_one_header
from synth.input.tables.measures import NO_UNIT, factor, is_unit, normalised_unit, own_unit, scaled
from synth.input.tables.numbers import Written, marks_shown, written
from synth.input.tables.shorthand import GRADIENT, NOT_GIVEN, Shorthand
from synth.input.tables.synonyms import RESULTS
from synth.input.text import tidy
from synth.verify.warnings.wording import some

Cells = dict[str, Any]

_MISSPELT = 0.75  # the likeness to a known name at which a column of text is taken to be misspelt
_STATION = re.compile(r"[0-9]+\+[0-9]{2,3}([.,][0-9]+)?")  # 1+25.5 in feet, or 0+125.5 in metres
_WORD = re.compile(r"(?!tb[cd]$)[a-z]{3}|(no|[yn])$", re.IGNORECASE)
_PAGE = re.compile(r"(page|sheet)\W*\d+", re.IGNORECASE)
_PLAIN_WORDS = ("sump", "slope", "share")  # which a schedule may use for text of its own
_SERIALS = ("objectid", "fid", "oid")
_COUNTERS = ("", "no", "sno", "item", "itemno", "row")
_MONTH = "(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_SPOILT = re.compile(  # what a spreadsheet makes of a name
    rf"(?P<date>\d{{4}}-\d\d-\d\d 00:00:00|\d\d?-{_MONTH}(-\d\d)?|{_MONTH}-\d\d|\d\d?/\d\d?/\d{{4}})"
    r"|#(REF!|N/A|VALUE!|NAME\?|DIV/0!)|\d[.,]\d+E\+\d\d"
)


def _number(cell: str | float, column: Column) -> Written | None:
    if isinstance(cell, str) and column.name.endswith("slope") and (gradient := GRADIENT.fullmatch(cell)):
        slope = 1 / float(gradient[1].replace(",", "."))
        return Written(slope, slope, "ratio")
    if isinstance(cell, str) and column.name == "station" and _STATION.fullmatch(cell):
        return written(cell.replace("+", ""))
    if isinstance(cell, str) and column.quantity in ("price", "price per area"):
        return written(cell.strip("$€£ "))
    return number_in(cell)


def _counts_rows(title: str, cells: list[str | float]) -> bool:
    """As pandas, a GIS and many schedules do, in a column of their own."""
    word = normalised(title)
    counts = (list(map(str, range(first, first + len(cells)))) for first in (0, 1)[: 1 + (len(cells) > 2)])
    return word in _SERIALS or (word in _COUNTERS and list(map(str, cells)) in counts)


def _text(cell: str | float, column: Column) -> str:
    if not isinstance(cell, str):
        return cell.text if isinstance(cell, Formatted) and not column.is_choice else f"{cell:.15g}"
    return unicodedata.normalize("NFKC", unescaped(cell)).rstrip(".") if column.is_choice else unescaped(cell)


def _is_other_text(item: Heading, cells: Iterable[str | float]) -> bool:
    """Whether words stand under another name for a column of numbers, as `Class III` under `Grade`."""
    if (
        not ((item.rank or item.key in _PLAIN_WORDS) and item.column.is_number)
        or item.unit
        or item.key == "diameter"
    ):
        return False
    texts = set(map(str, cells)) - {""} - NOT_GIVEN
    return bool(texts) and all(map(_WORD.match, texts))


def _without_page(line: Sequence[str | float]) -> list[str]:
    return [_PAGE.sub("", str(cell)) for cell in line]


class GridSource(NamedTuple):
    """A table's cells, and what messages call it."""

    file: str
    grid: Grid
    separator: str = ","  # that of a CSV file, which hints at its decimal mark; empty for a worksheet
    is_layer: bool = False  # of a GIS, in which every row is a feature
    is_format_1: bool = False
    warnings: Sequence[str] = ()  # of how it was saved
    faults: Sequence[Fault] = ()  # likewise. Each counts only if its row is an element

    def rows(self, record: type[Row], units: Units, warnings: list[str]) -> tuple[list[Cells], list[Fault]]:
        reader = GridReader(record, self, units)
        rows = reader.rows(self.grid)
        warnings += reader.warnings
        return rows, reader.faults

    def headings(self, record: type[Row], units: Units) -> dict[int, Heading]:
        """Those of the columns that `rows` reads. Raises `InputError` without a header."""
        return GridReader(record, self, units).parts(self.grid)[1]


class GridReader:
    """Reads one table. `faults` and `warnings` collect what is wrong with its form.

    Where `lenient`, as for another program's table, every unknown column is passed over, and its cells are
    kept in `unread`.
    """

    def __init__(self, record: type[Row], source: GridSource, units: Units, lenient: bool = False) -> None:
        self.record, self.units, self.lenient = record, units, lenient
        self.file, self.separator, self.is_layer = source.file, source.separator, source.is_layer
        self.is_format_1, self._row_faults = source.is_format_1, source.faults
        self.header_row = 1
        self.faults: list[Fault] = []
        self.warnings = list(source.warnings)
        self.unread: dict[str, list[str | float]] = {}

    def rows(self, grid: Grid) -> list[Cells]:
        """The filled cells of each row, with its `row` number. Raises `InputError` without a header."""
        titles, headings, lines = self.parts(grid)
        check_count(
            len(lines), "rows", self.file, MAX_STRUCTURES if issubclass(self.record, Structure) else None
        )
        for index, title in enumerate(titles):
            if index not in headings:
                self._unknown(title, index, [(number, line[index]) for number, line in lines])
        present = {item.key for item in headings.values()}
        if absent := [n for n, c in columns(self.record).items() if c.is_required and n not in present]:
            message = f"has no column {' or '.join(map(repr, absent))}. Add it to the header."
            raise InputError([*self.faults, Fault(self.file, message, self.header_row)])
        if self.is_format_1:
            filled = (item for at, item in headings.items() if any(line[at] != "" for _, line in lines))
            self.warnings += later_warnings(self.file, filled, self.record)
        shorthand = Shorthand(self.file, self.record, headings, lines)
        shorthand.spell_out()
        self.faults += shorthand.faults
        self.warnings += shorthand.warnings
        return self._values(headings, lines)

    def parts(self, grid: Grid) -> tuple[list[str], dict[int, Heading], list[Line]]:
        """Each column's title, the meaning of those that are read, and the rows that are elements."""
        grid = with_one_header(grid, self.record)
        start, count = find_header(grid, self.record)
        if not count or (count == 1 and any(map(is_figure, grid[start]))):  # a value, such as "outfall"
            names = [column.name for column in columns(self.record).values()]
            cause = "has no header row" if any(any(line) for line in grid) else "is empty"
            raise InputError([Fault(self.file, f"{cause}. Start it with {', '.join(names[:5])}, ...")])
        self.header_row = start + 1
        titles = [tidy(str(cell)) for cell in grid[start]]
        while not titles[-1]:
            titles.pop()
        if self.lenient:  # so that a column without a heading is accounted for
            titles += [""] * (min(max(map(len, grid)), MAX_COLUMNS) - len(titles))
        if len(titles) > MAX_COLUMNS:
            message = f"has more than {MAX_COLUMNS} columns, which is the limit. Remove those not needed."
            raise InputError([Fault(self.file, message, self.header_row)])
        lines, beyond = self._lines(grid, len(titles))
        headings = self._headings(titles, lines)
        if not self.is_layer:
            lines = self._elements(headings, lines)
        if beyond:
            self._pass_over(beyond, lines, grid)
        if not self.lenient:
            headings = {
                at: item
                for at, item in headings.items()
                if not _is_other_text(item, (line[at] for _, line in lines))
            }
        return titles, headings, lines

    def _lines(self, grid: Grid, width: int) -> tuple[list[Line], dict[int, list[str | float]]]:
        """The rows under the header, and by row any cells to the right of its last heading."""
        lines, beyond, overlong = [], {}, []
        above = [] if self.is_layer else list(filter(any, grid[: self.header_row]))  # each page may repeat it
        paged = [_without_page(line) for line in above if any(_PAGE.search(str(cell)) for cell in line)]
        for number, raw in enumerate(grid[self.header_row :], start=self.header_row + 1):
            line = [tidy(cell) if isinstance(cell, str) else cell for cell in raw]
            if line.count("") == len(line) or str(line[0]).startswith("```") or raw in above:
                continue
            if paged and _without_page(raw) in paged:
                continue
            own = line[:width] + [""] * (width - len(line))
            if not self.lenient and any(cell != "" for cell in line[width:]):
                beyond[number] = line[width:]
            elif self._is_overlong(grid, number):
                overlong.append(number)
            if own.count("") < width:
                lines.append((number, own))
        if 0 < len(overlong) < len(lines):
            self.warnings.append(
                f"{self.file}, row {overlong[0]}: has more separators than the header. "
                "Check that no decimal comma has shifted its values."
            )
        return lines, beyond

    def _is_overlong(self, grid: Grid, number: int) -> bool:
        """A spreadsheet saves as many separators in the header as in any row."""
        return bool(self.separator) and len(grid[number - 1]) > len(grid[self.header_row - 1])

    def _pass_over(self, beyond: dict[int, list[str | float]], lines: list[Line], grid: Grid) -> None:
        """The cells to the right of the table, unless they may be a row's own."""
        shifted, passed = set(shifted_rows(lines, beyond)), []
        remedy = "Move it back, or give that column a name, which may start with # to keep it unread."
        if self.separator:
            remedy += " Put quotes around a value that holds the separator, such as a decimal comma."
        for number, cells in beyond.items():
            is_remark = not self.separator and not any(map(is_figure, cells))
            if self._is_overlong(grid, number) or (number in shifted and not is_remark):
                first = next(cell for cell in cells if cell != "")
                message = f"has more cells than the header: {first!r} is in no column. {remedy}"
                self.faults.append(Fault(self.file, message, number))
            else:
                passed.append(f"row {number}")
        if passed:
            self.warnings.append(
                f"{self.file}, {some(passed)}: cells to the right of the last heading were not used. "
                "Check that each heading stands over its own column."
            )

    def _headings(self, titles: list[str], lines: list[Line]) -> dict[int, Heading]:
        found = first_headings(titles, lines, self.record) if self.is_format_1 else None
        if found is None:
            self.is_format_1 = False
            found = {at: item for at, title in enumerate(titles) if (item := heading(title, self.record))}
        taken: dict[str, int] = {}
        for index, item in sorted(found.items(), key=lambda pair: pair[1].rank):
            first = taken.setdefault(item.key, index)
            if first == index or item.key == NOTES:
                continue
            del found[index]
            if item.rank == found[first].rank:
                message = f"column {titles[index]!r} appears twice. Remove one."
                self.faults.append(Fault(self.file, message, self.header_row, item.key))
                titles[index] = SKIP_MARK
        return found

    def _take_units_row(self, headings: dict[int, Heading], lines: list[Line]) -> None:
        cells = {index: str(lines[0][1][index]) for index in headings} if lines else {}
        given = {index: cell for index, cell in cells.items() if normalised_unit(cell) not in NO_UNIT}
        numeric = [cell for index, cell in given.items() if headings[index].column.is_number]
        named = any(
            headings[index].column.is_required
            and not headings[index].column.is_number
            and cell[0] not in "(["
            for index, cell in given.items()
        )
        if not cells or named or (given and not any(map(is_unit, numeric))) or any(map(is_figure, numeric)):
            return
        number, units = lines[0]
        lines[:] = [each for each in lines if each[1] != units]  # on every page
        for index, cell in given.items():
            item, unit = headings[index], cell.strip("()[] ")
            if item.unit and normalised_unit(item.unit) != normalised_unit(unit):
                message = f"{unit!r} differs from {item.unit!r} in the header. Keep one unit."
                self.faults.append(Fault(self.file, message, number, item.key))
            headings[index] = Heading(item.column, item.storm, unit)

    def _elements(self, headings: dict[int, Heading], lines: list[Line]) -> list[Line]:
        """The rows less those of units, totals and notes."""
        if numbering := [line for _, line in lines[:2] if is_numbering(line)]:
            lines = [each for each in lines if each[1] not in numbering]
        self._take_units_row(headings, lines)
        skipped = asides(lines, headings, self.record)
        rows: dict[str, list[str]] = {}
        for number, remark in skipped.items():
            rows.setdefault(remark, []).append(f"row {number}")
        self.warnings += (f"{self.file}, {some(rows[remark])}: {remark}, and skipped." for remark in rows)
        self.faults += (fault for fault in self._row_faults if fault.row not in skipped)
        return [each for each in lines if each[0] not in skipped] if skipped else lines

    def _unknown(self, title: str, index: int, cells: list[tuple[int, str | float]]) -> None:
        """Passing over a misspelt column could verify a design against the wrong data."""
        filled = [(number, cell) for number, cell in cells if cell != ""]
        if not filled or title.startswith(SKIP_MARK) or _counts_rows(title, [cell for _, cell in cells]):
            return
        if self.lenient:
            self.unread[title or f"column {index + 1}"] = [cell for _, cell in filled]
            return
        known = [name for name in columns(self.record) if not name.endswith(BY_STORM)]
        known = first_columns(self.record) if self.is_format_1 else known
        word = normalised(without_unit(title[:100])[0])
        match = nearest(word, known)
        is_near = match and SequenceMatcher(None, word, normalised(match)).ratio() >= _MISSPELT
        is_misspelt = is_near and word not in _PLAIN_WORDS
        name = repr(title[:100]) if title else str(index + 1)
        item = heading(title, self.record)
        if item and _is_other_text(item, (cell for _, cell in filled)):
            self.warnings.append(f"{self.file}: column {name} holds words, not numbers, and was not used.")
        elif self.is_format_1 and item and not item.column.is_required:
            remedy = f"Format 2 takes it for {item.key}."
            self.warnings.append(
                f"{self.file}: column {name} is unknown in format 1, and was not used. {remedy}"
            )
        elif RESULTS.fullmatch(word):
            self.warnings.append(f"{self.file}: column {name} is taken for a result, and was not used.")
        elif not (is_misspelt or is_mostly_figures([cell for _, cell in filled])):
            self.warnings.append(f"{self.file}: column {name} is unknown, and was not used.")
        elif title:
            remedy = f"{suggest(word, known)} To keep it unread, start its name with {SKIP_MARK}."
            self.faults.append(
                Fault(self.file, f"column {name} is unknown. {remedy}", self.header_row, match)
            )
        else:
            number, figure = next(each for each in filled if is_figure(each[1]))
            message = f"{figure!r} is in column {name}, which has no name. Give it one, or empty it."
            self.faults.append(Fault(self.file, message, number))

    def _values(self, headings: dict[int, Heading], lines: list[Line]) -> list[Cells]:
        numbers = {
            index: {cell: _number(cell, item.column) for cell in {line[index] for _, line in lines} - {""}}
            for index, item in headings.items()
            if item.column.is_number
        }
        marks = marks_shown(item for column in numbers.values() for item in column.values() if item)
        rows: list[Cells] = [{} for _ in lines]
        for index, item in headings.items():
            paired = zip(rows, lines, strict=True)
            cells = [(row, number, line[index]) for row, (number, line) in paired if line[index] != ""]
            if item.column.is_number:
                self._fill_numbers(item, cells, numbers[index], marks)
                continue
            if item.column.is_required:
                self._check_names(item.key, cells)
            key, column = item.key, item.column
            for row, _, cell in cells:
                text = _text(cell, column)
                row[key] = f"{row[key]}; {text}" if key in row else text
        for row, (number, _) in zip(rows, lines, strict=True):
            if row:
                row["row"] = number
        return list(filter(None, rows))

    def _check_names(self, key: str, cells: list[tuple[Cells, int, str | float]]) -> None:
        for _, number, cell in cells:
            if spoilt := _SPOILT.fullmatch(str(cell)):
                what = "a date, as a spreadsheet makes of 1-2" if spoilt["date"] else f"now {cell}"
                remedy = "Format the column as text, and type it again."
                self.warnings.append(f"{self.file}, row {number}: its {key} is {what}. {remedy}")
                return

    def _fill_numbers(
        self,
        item: Heading,
        cells: list[tuple[Cells, int, str | float]],
        numbers: dict[str | float, Written | None],
        marks: set[str],
    ) -> None:
        scale = self._scale(item, item.unit)
        if scale is None and cells:
            message = f"the unit {item.unit!r} does not suit this column. {self._unit_remedy(item)}"
            self.faults.append(Fault(self.file, message, self.header_row, item.key))
        if scale == 0.01 and item.column.quantity == "ratio":
            self._check_percentages(item, numbers.values())
        has_whole = any(number and number.point == number.comma for number in numbers.values())
        plain = {  # nearly all, each worked out once
            cell: scaled(figure, scale or 1.0)
            for cell, each in (numbers.items() if item.storm is None else ())
            if each and not each.unit and (figure := each.value(None)) is not None
        }
        for row, line, cell in cells:
            if cell in plain:
                row[item.column.name] = plain[cell]
                continue
            # What is no number is left for the record, which takes `inf` for some limits.
            value: str | float | None = unescaped(cell) if isinstance(cell, str) else cell
            number = numbers[cell]
            by = self._scale(item, number.unit) if number and number.unit else scale or 1.0
            if number and by:
                mark = self._mark(str(cell), marks, has_whole) if number.is_ambiguous else None
                if (value := number.value(mark)) is None:
                    small, large = sorted((number.point or 0.0, number.comma or 0.0), key=abs)
                    message = (
                        f"{cell!r} may be {small:g} or {large:g}: the table does not show which mark is "
                        f"its decimal mark. Write {small:.4f} or {large:g}."
                    )
                    self.faults.append(Fault(self.file, message, line, item.key))
                    continue
                if mark and mark not in str(cell) and (mark == "," or not marks):
                    self.warnings.append(f"{self.file}, row {line}: {cell!r} was read as {value:g}.")
                value = scaled(value, by)
            elif "_" in str(cell):  # which Python would take for a thousands separator
                message = f"{cell!r} is not a number. Give a plain number."
                self.faults.append(Fault(self.file, message, line, item.key))
                continue
            if item.storm is None:
                row[item.column.name] = value
            else:
                row.setdefault(item.column.name + BY_STORM, {})[item.storm] = value

    def _check_percentages(self, item: Heading, numbers: Iterable[Written | None]) -> None:
        """pandas and scripts give a cell that shows 65% as 0.65, under the same heading."""
        largest = max((abs(x.value(".") or 0.0) for x in numbers if x and not x.unit), default=0.0)
        if not 0 < largest <= (0.05 if "slope" in item.key else 1.0):
            return
        message = (
            f"is headed as a percentage, but no value is over {largest:g}. If they are ratios, take the "
            "unit from the heading; if not, write % after each."
        )
        fault = Fault(self.file, message, self.header_row, item.key)
        if item.key in ("c", "impervious"):  # which would leave out most of the runoff
            self.faults.append(fault)
        else:
            self.warnings.append(str(fault))

    def _mark(self, cell: str, marks: set[str], has_whole: bool) -> str | None:
        """The decimal mark by which to read 1,234 or 1.234; None if it would be a guess."""
        if marks:
            return next(iter(marks)) if len(marks) == 1 else None
        usual = "," if self.separator == ";" else "."
        return usual if usual in cell or (self.separator in ("", ",") and has_whole) else None

    def _scale(self, item: Heading, unit: str) -> float | None:
        if not unit:
            return 1.0
        return factor(unit, item.column.quantity, self.units) if item.column.quantity else None

    def _unit_remedy(self, item: Heading) -> str:
        if item.column.quantity in (None, "ratio"):
            return "Leave the unit out."
        return f"Give the values in {own_unit(item.column.quantity or 'ratio', self.units)}."
