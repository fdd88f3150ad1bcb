"""A CSV table, edited cell by cell. A line that no edit touches is written back as it was read."""

import csv
import io
import re
from codecs import BOM_UTF8
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

from synth.core.errors import InputError
from synth.core.spreadsheet import disarmed, unescaped
from synth.core.units import Units
from synth.input.schema import TABLES
from synth.input.tables.columns import Heading, columns, heading
from synth.input.tables.grid import Cells, GridSource
from synth.input.tables.header import find_header, with_one_header
from synth.input.tables.measures import factor
from synth.input.tables.numbers import marks_shown, written
from synth.input.tables.table import text_source, without_stray_returns
from synth.input.text import decode, tidy

Value = str | float | None  # text as it was typed, a number in the case's units, or nothing
UNKNOWN = "@"  # and its position: the key of a column that is not read
_FIGURE = re.compile(r"[-+][\d.,]+")


@dataclass
class _Line:
    cells: list[str]
    text: str | None = None  # as it was read, until it is edited

    @property
    def width(self) -> int:
        """Up to its last cell that is filled."""
        return max((n + 1 for n, cell in enumerate(self.cells) if cell.strip()), default=0)

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""

    def put(self, position: int, text: str) -> None:
        self.cells += [""] * (position + 1 - len(self.cells))
        self.cells[position], self.text = text, None

    def insert(self, position: int) -> None:
        if position <= len(self.cells):
            self.cells.insert(position, "")
            self.text = None


class TableFile:
    """Its rows are numbered from 0, and leave out any title, header, row of units and totals."""

    def __init__(
        self, name: str, data: bytes | None, units: Units, page_of: Callable[[], str], is_format_1: bool
    ) -> None:
        self.name, self._record, self.units, self._data = name, TABLES[name], units, data
        self._is_edited = False
        text = without_stray_returns(decode(data or b"", self.file, page_of=page_of))
        if not text.strip():
            text = (
                ",".join(key for key, column in columns(self._record).items() if column.is_required) + "\r\n"
            )
        source = text_source(text, self.file, self._record)._replace(is_format_1=is_format_1)
        self._separator, self._is_format_1 = source.separator, is_format_1
        self._newline = "\r\n" if "\r\n" in text else "\n"
        grid = with_one_header(source.grid, self._record)
        lines, header = list(self._lines(text)), find_header(grid, self._record)[0]
        self._header = lines[header]
        self._header.cells = list(map(str, grid[header]))  # a header of two rows, joined
        self._headings = self._read_headings(source)
        parsed = self._parsed(source)
        start, end = self._body(lines, header, parsed)
        self._above, self._rows, self._below = lines[:start], lines[start:end], lines[end:]
        self.first_number = start + 1  # of row 0, as a spreadsheet and a fault count it
        # By row, as they were read, in the case's units.
        self.values = {cells["row"] - self.first_number: cells for cells in parsed or ()}

    @property
    def file(self) -> str:
        return f"{self.name}.csv"

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def titles(self) -> dict[str, str]:
        """Each column's heading as it is written, by its key."""
        keys = {position: key for key, (position, _) in self._headings.items()}
        return {keys.get(n, f"{UNKNOWN}{n}"): self._header.cell(n) for n in range(self._width)}

    def unit(self, key: str) -> str:
        """That which the file states for a column, if any."""
        return self._headings[key][1].unit if key in self._headings else ""

    def texts(self) -> list[list[str]]:
        positions = range(self._width)
        return [[_shown(line.cell(position)) for position in positions] for line in self._rows]

    def column(self, key: str) -> list[str]:
        if (position := self._position(key)) is None:
            return [""] * len(self)
        return [tidy(_shown(line.cell(position))) for line in self._rows]

    def rows_with(self, key: str, names: Collection[str]) -> list[int]:
        return [row for row, name in enumerate(self.column(key)) if name in names]

    def key_of(self, title: str) -> str | None:
        """The column that a heading means, whether or not the file has it yet."""
        if found := heading(tidy(title), self._record):
            return found.key
        return next((key for key, own in self.titles.items() if own == title), None)

    def set(self, row: int, key: str, value: Value) -> None:
        """A row or a column that the file lacks is added, unless there is nothing to put in it."""
        text = self._text(key, value)
        position = self._position(key)
        if not text and (position is None or row >= len(self)):
            return
        position = self.add_column(key) if position is None else position
        self._rows += [_Line([]) for _ in range(row + 1 - len(self))]
        if self._rows[row].cell(position) != text:
            self._rows[row].put(position, text)
            self._is_edited = True

    def append(self, cells: dict[str, Value]) -> None:
        row = len(self)
        for key, value in cells.items():
            self.set(row, key, value)

    def repeat(self, row: int) -> None:
        """Put a copy of the row below it."""
        self._rows.insert(row + 1, _Line(list(self._rows[row].cells)))
        self._is_edited = True

    def remove(self, rows: Collection[int]) -> None:
        kept = [line for row, line in enumerate(self._rows) if row not in rows]
        self._is_edited |= len(kept) < len(self)
        self._rows = kept

    def add_column(self, title: str) -> int:
        """After the last heading. A side calculation moves right, and so stays outside the table."""
        position = self._header.width
        if position < self._width:
            for line in (*self._above, *self._rows, *self._below):
                line.insert(position)
            self._width += 1
        self._retitle(position, title)
        titles = [line.cells for line in self._above]  # a later page's must stay the same as these
        for line in self._rows:
            if line.cells not in titles:
                line.put(position, "")
        return position

    def rename_column(self, key: str, title: str) -> None:
        if (position := self._position(key)) is None:
            self.add_column(title)
        else:
            self._retitle(position, title)

    def contents(self) -> bytes | None:
        """UTF-8, with a byte-order mark where Excel needs one or the file had one."""
        if not self._is_edited:
            return self._data
        out = io.StringIO()
        writer = csv.writer(out, delimiter=self._separator, lineterminator=self._newline)
        for line in (*self._above, *self._rows, *self._below):
            if line.text is None:  # a header padded to the longest row would hide that row's fault
                writer.writerow(map(line.cell, range(max(len(self._header.cells), line.width))))
            else:
                out.write(line.text if line.text.endswith(("\r", "\n")) else line.text + self._newline)
        text = out.getvalue()
        is_marked = (self._data or b"").startswith(BOM_UTF8) or not text.isascii()
        return text.encode("utf-8-sig" if is_marked else "utf-8", "replace")

    def _lines(self, text: str) -> Iterator[_Line]:
        physical, start = io.StringIO(text, newline="").readlines(), 0
        reader = csv.reader(physical, delimiter=self._separator, skipinitialspace=True)
        for cells in reader:
            yield _Line(cells, "".join(physical[start : reader.line_num]))
            start = reader.line_num

    def _read_headings(self, source: GridSource) -> dict[str, tuple[int, Heading]]:
        try:
            found = source.headings(self._record, self.units)
        except InputError:  # which loading the case reports
            return {}
        return {item.key: (position, item) for position, item in reversed(found.items())}

    def _parsed(self, source: GridSource) -> list[Cells] | None:
        try:
            return source.rows(self._record, self.units, [])[0]
        except InputError:  # which loading the case reports
            return None

    def _body(self, lines: list[_Line], header: int, parsed: list[Cells] | None) -> tuple[int, int]:
        """A first or last line that fills known columns, and yet is not read, is units or totals."""
        filled = [index for index in range(header + 1, len(lines)) if any(lines[index].cells)]
        read = {cells["row"] - 1 for cells in parsed or ()}

        def is_passed_over(index: int) -> bool:
            is_known = any(tidy(lines[index].cell(position)) for position, _ in self._headings.values())
            return parsed is not None and is_known and index not in read

        start = filled.pop(0) + 1 if filled and is_passed_over(filled[0]) else header + 1
        if filled and is_passed_over(filled[-1]):
            filled.pop()
        return start, filled[-1] + 1 if filled else start

    @cached_property
    def _width(self) -> int:
        return max(line.width for line in (self._header, *self._rows, *self._below))

    @cached_property
    def _decimal_marks(self) -> Collection[str]:
        positions = [position for position, found in self._headings.values() if found.column.is_number]
        cells = {line.cell(position) for line in self._rows for position in positions}
        return marks_shown(filter(None, map(written, cells)))

    def _position(self, key: str) -> int | None:
        if key.startswith(UNKNOWN) and key[1:].isdecimal() and int(key[1:]) < self._width:
            return int(key[1:])
        return self._headings[key][0] if key in self._headings else None

    def _retitle(self, position: int, title: str) -> None:
        self._width = max(self._width, position + 1)
        for line in [self._header, *(row for row in self._rows if row.cells == self._header.cells)]:
            line.put(position, disarmed(title))
        grid = [line.cells for line in (*self._above, *self._rows, *self._below)]
        source = GridSource(self.file, grid, self._separator, is_format_1=self._is_format_1)
        self._headings, self._is_edited = self._read_headings(source), True

    def _text(self, key: str, value: Value) -> str:
        if value is None or isinstance(value, str):
            text = (value or "").strip()
            return text if _FIGURE.fullmatch(text) else disarmed(text)
        unit = self.unit(key)
        quantity = self._headings[key][1].column.quantity if unit else None
        scale = factor(unit, quantity, self.units) if quantity else None
        return self._figure(value / (scale or 1.0))

    def _figure(self, value: float) -> str:
        """With the table's decimal mark. Where that is in doubt, 1.125 is 1.1250, which cannot be 1125."""
        marks = self._decimal_marks
        mark = "," if marks == {","} or (not marks and self._separator == ";") else "."
        text = f"{value:.12g}".replace(".", mark)
        is_in_doubt = len(marks) != 1 and (figure := written(text)) and figure.is_ambiguous
        return f"{text}0" if is_in_doubt else text


def _shown(cell: str) -> str:
    return cell and unescaped(cell)
