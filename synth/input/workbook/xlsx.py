"""Excel's .xlsx and .xlsm."""

import io
import re
import warnings
from collections.abc import Container, Iterable, Iterator
from itertools import islice
from typing import Any
from xml.parsers import expat
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring
from openpyxl.cell.rich_text import CellRichText
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.escape import unescape
from openpyxl.worksheet.cell_range import CellRange

from synth.input.limits import MAX_COLUMNS
from synth.input.tables.table import SHEET_ROWS
from synth.input.workbook.number_formats import shown
from synth.input.workbook.sheet import UNSAVED, Layout, Merge, Run, Sheet, sheet_of

_UNCALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')  # by XlsxWriter, which saves 0 for every formula
_MARKUP = re.compile(rb"""<(\w+:)?(f[ />]|mergeCell )|hidden=["'][1t]""")
_RUN = re.compile(rb"<(\w+:)?r>")
_STRICT = b"http://purl.oclc.org/ooxml/"
_TRANSITIONAL = {  # the names that openpyxl knows, for those of a "Strict Open XML Spreadsheet"
    b"spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"officeDocument/": b"http://schemas.openxmlformats.org/officeDocument/2006/",
}


def read(archive: ZipFile, data: bytes, file: str) -> dict[str, Sheet]:
    is_strict = any(_STRICT in archive.read(name) for name in archive.namelist() if name.endswith(".rels"))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of the formatting that openpyxl does not keep
        stream = _transitional(archive) if is_strict else io.BytesIO(data)
        reader = ExcelReader(stream, read_only=True, data_only=True, rich_text=True)
        reader.read()
        parts = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
        is_uncalculated = _UNCALCULATED.search(archive.read(reader.parser.workbook_part_name))
        sheets = {}
        for page in reader.wb.worksheets:
            markup = _Markup(archive.read(parts[page.title]))
            markup.layout.is_hidden = page.sheet_state != "visible"
            lines = _lines(page, markup, (None, 0) if is_uncalculated else (None,))
            sheets[page.title] = sheet_of(file, page.title, lines, markup.layout)
    return sheets


def _transitional(archive: ZipFile) -> io.BytesIO:
    with ZipFile(stream := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            for strict, usual in _TRANSITIONAL.items():
                part = part.replace(_STRICT + strict, usual)
            copy.writestr(name, part)
    return stream


class _Markup:
    """What openpyxl does not tell of a sheet that it streams: its layout, formulas and inline fonts."""

    def __init__(self, xml: bytes) -> None:
        self.layout = Layout()
        self.formulas: dict[int, list[int]] = {}  # their columns, by row
        self._row, self._named, self._since = -1, "", 0  # a cell need not give its place
        self._inline: list[tuple[int, int]] = []  # the cells that hold their own text
        has_runs = _RUN.search(xml)
        if has_runs or _MARKUP.search(xml):
            parser = expat.ParserCreate()
            parser.StartElementHandler = self._note
            parser.Parse(xml, True)
        texts: Iterable[Any] = fromstring(xml).iterfind(".//{*}is") if has_runs else ()
        self.rich_texts = dict(zip(self._inline, map(CellRichText.from_tree, texts), strict=False))

    @property
    def _column(self) -> int:
        return (coordinate_to_tuple(self._named)[1] if self._named else 0) + self._since - 1

    def _note(self, tag: str, given: dict[str, str]) -> None:
        match tag.rpartition(":")[2]:
            case "c":
                self._named, self._since = (given["r"], 0) if "r" in given else (self._named, self._since + 1)
            case "f" if tag != "xm:f":  # which is an extension's
                self.formulas.setdefault(self._row, []).append(self._column)
            case "is":
                self._inline.append((self._row, self._column))
            case "row":
                self._row = int(float(given.get("r", self._row + 2))) - 1
                self._named, self._since = "", 0
                if given.get("hidden") in ("1", "true"):
                    self.layout.hidden_rows.add(self._row)
            case "col" if given.get("hidden") in ("1", "true"):
                self.layout.hidden_columns.update(
                    range(int(given["min"]) - 1, min(int(given["max"]), MAX_COLUMNS))
                )
            case "mergeCell":
                span = CellRange(given["ref"])
                rows, columns = range(span.min_row - 1, span.max_row), range(span.min_col - 1, span.max_col)
                self.layout.merges.append(Merge(rows, columns))


def _lines(page: Any, markup: _Markup, blanks: Container[Any]) -> Iterator[list[str | float]]:
    """`blanks` are the values of a formula that was never worked out."""
    page.reset_dimensions()  # which some programs write wrongly
    for at, row in enumerate(islice(page.iter_rows(), SHEET_ROWS)):
        cells = row[: MAX_COLUMNS + 1]
        line = [cell_value(cell) for cell in cells]
        for column in markup.formulas.get(at, ()):
            if column < len(cells) and cells[column].data_type == "n" and cells[column].value in blanks:
                line[column] = UNSAVED
        for column, cell in enumerate(cells):
            if isinstance(text := markup.rich_texts.get((at, column), cell.value), CellRichText):
                line[column] = markup.layout.text_of(list(_runs(text, cell.font)), at, column)
            elif cell.value is not None and cell.font.strike:
                markup.layout.struck_rows.add(at)
        yield line


def _runs(text: Iterable[Any], cell_font: Any) -> Iterator[Run]:
    for part in text:
        font = getattr(part, "font", cell_font)
        yield Run(unescape(str(part)), bool(font.strike), font.vertAlign == "superscript")


def cell_value(cell: Any) -> str | float:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return unescape(value) if "_x" in value else value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return shown(value, cell.number_format or "")
