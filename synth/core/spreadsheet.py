"""Text that a spreadsheet shows as it is, and never runs as a formula: in CSV and in a workbook."""

import re
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from openpyxl.cell import Cell

# A spreadsheet runs a cell that starts with one of these as a formula, unless an apostrophe precedes it.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NEGATIVE = re.compile(r"-(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_FORCED_TEXT = re.compile(r'="([^"]*)"')  # how some exports keep the zeros of 007
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')  # other countries' spreadsheets split at ; and tabs
# XML has no control characters, so Excel writes one as _x001B_, and the same form for a true underscore.
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def csv_cell(value: Any) -> str:
    """The value as a field of a CSV file. `unescaped` removes the apostrophe that disarms a formula."""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    if value.replace(".", "").isalnum():  # as are most numbers and names
        return value
    text = disarmed(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def disarmed(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE.fullmatch(text) else text


def set_text(cell: "Cell", text: str) -> "Cell":
    """Make a workbook's cell text whatever it starts with, so that it stays text even when edited."""
    cell.value = _NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    cell.data_type = "s"
    if _FORMULA.match(text):
        cell.quotePrefix = True
    return cell


def escaped(value: Any) -> Any:
    """The cell that `unescaped` turns into this value, for a format that needs no guard against formulas."""
    return f"'{value}" if isinstance(value, str) and value and unescaped(value) != value else value


def unescaped(text: str) -> str:
    """The value that a filled cell stands for."""
    if text[0] == "'" and _FORMULA.match(text):
        return text[1:]
    forced = _FORCED_TEXT.fullmatch(text) if text[0] == "=" else None
    return (forced and forced[1]) or text
