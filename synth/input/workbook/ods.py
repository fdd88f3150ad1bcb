"""LibreOffice's .ods, by OpenDocument 1.3, part 3, section 9.1."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from synth.input.limits import MAX_COLUMNS
from synth.input.tables.cells import with_unit
from synth.input.tables.measures import is_unit
from synth.input.tables.numbers import written
from synth.input.tables.table import SHEET_ROWS
from synth.input.workbook.number_formats import as_shown
from synth.input.workbook.sheet import UNSAVED, Layout, Merge, Run, Sheet, sheet_of

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)


def read(content: bytes, file: str) -> dict[str, Sheet]:
    """From the archive's content.xml."""
    root, sheets = fromstring(content), {}
    hidden = _styles(root, f"{_TABLE}display", "false")
    fonts = _Fonts(root)
    for table in root.iter(f"{_TABLE}table"):
        name, layout = (
            table.get(f"{_TABLE}name", ""),
            Layout(hidden.get(table.get(f"{_TABLE}style-name"), False)),
        )
        sheets[name] = sheet_of(file, name, _lines(table, layout, fonts), layout)
    return sheets


def _styles(root: Element, key: str, pattern: str) -> dict[str | None, bool]:
    """For each style that sets a property, whether its value starts so."""
    return {
        style.get(f"{_STYLE}name", ""): bool(re.match(pattern, value))
        for style in root.iter(f"{_STYLE}style")
        for properties in style
        if (value := properties.get(key))
    }


class _Fonts:
    def __init__(self, root: Element) -> None:
        # LibreOffice may give a part of a cell only the line's type.
        self.struck = _styles(root, f"{_STYLE}text-line-through-type", "(?!none)")
        self.struck |= _styles(root, f"{_STYLE}text-line-through-style", "(?!none)")
        self._raised = _styles(root, f"{_STYLE}text-position", "super|[1-9]")

    def runs(self, cell: Element, is_struck: bool) -> Iterator[Run]:
        for space in cell.iter(f"{_TEXT}s"):
            space.text = " " * min(int(space.get(f"{_TEXT}c", 1)), 100)
        for count, paragraph in enumerate(cell.findall(f"{_TEXT}p")):
            yield Run("\n" if count else "", False)
            yield from self._within(paragraph, Run("", is_struck))

    def _within(self, element: Element, outer: Run) -> Iterator[Run]:
        style = element.get(f"{_TEXT}style-name")
        is_struck, is_raised = (
            self.struck.get(style, outer.is_struck),
            self._raised.get(style, outer.is_raised),
        )
        yield (own := Run(element.text or "", is_struck, is_raised))
        for inner in element:
            yield from self._within(inner, own)
            yield own._replace(text=inner.tail or "")


def _count(element: Element, what: str, most: int) -> int:
    return min(int(element.get(f"{_TABLE}number-{what}", 1)), most)


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _lines(table: Element, layout: Layout, fonts: _Fonts) -> Iterator[list[str | float]]:
    """Fills in the layout as it goes."""
    columns: list[Element] = []
    for column in table.iter(f"{_TABLE}table-column"):
        columns += [column] * _count(column, "columns-repeated", MAX_COLUMNS + 1 - len(columns))
    layout.hidden_columns.update(at for at, column in enumerate(columns) if _is_hidden(column))
    usual = {at: column.get(f"{_TABLE}default-cell-style-name") for at, column in enumerate(columns)}
    at = given = 0
    for row in table.iter(f"{_TABLE}table-row"):
        line: list[str | float] = []
        for cell in row:
            down, across = (_count(cell, f"{what}-spanned", SHEET_ROWS) for what in ("rows", "columns"))
            if down * across > 1:
                layout.merges.append(Merge(range(at, at + down), range(len(line), len(line) + across)))
            is_struck = fonts.struck.get(cell.get(f"{_TABLE}style-name", usual.get(len(line))), False)
            value = _value(cell, layout.text_of(list(fonts.runs(cell, is_struck)), at, len(line)))
            line += [value] * _count(cell, "columns-repeated", MAX_COLUMNS + 1 - len(line))
        repeats = _count(row, "rows-repeated", SHEET_ROWS - at)
        if line.count("") < len(line):  # the empty rows after the last are a million
            yield from [[]] * (at - given) + [line] * repeats
            given = at + repeats
            layout.hidden_rows.update(range(at, given) if _is_hidden(row) else ())
        at += repeats


def _value(cell: Element, text: str) -> str | float:
    kind = cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "currency", "percentage") and not re.match("#[A-Z]|Err:", text):
        value, number = float(cell.attrib[f"{_OFFICE}value"]), written(text.strip(" Ø⌀ø"))
        if kind == "percentage":
            return with_unit(value * 100, "%")
        if number and is_unit(number.unit):
            return with_unit(value, number.unit)
        return as_shown(value, _without_separators(text.strip(), value))
    if cell.get(f"{_TABLE}formula") and not kind and not len(cell):
        return UNSAVED
    return cell.get(f"{_OFFICE}boolean-value", text)


def _without_separators(text: str, number: float) -> str:
    """Those of thousands, so that a name is the same as in an .xlsx."""
    groups = f"{abs(number):,.12f}".partition(".")[0].split(",")
    return re.sub(r"[,.'’\s]".join(groups), "".join(groups), text, count=1) if len(groups) > 1 else text
