"""Excel's older .xls."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from synth.input.workbook.number_formats import shown
from synth.input.workbook.sheet import Layout, Merge, Run, Sheet, sheet_of

_SUPERSCRIPT = 1


def read(data: bytes, file: str) -> dict[str, Sheet]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheets = {}
    for page in book.sheets():
        layout = _layout(page)
        sheets[page.name] = sheet_of(file, page.name, _lines(page, book, layout), layout)
    return sheets


def _layout(page: Any) -> Layout:
    return Layout(
        bool(page.visibility),
        [Merge(range(top, bottom), range(left, right)) for top, bottom, left, right in page.merged_cells],
        {at for at, row in page.rowinfo_map.items() if row.hidden},
        {at for at, column in page.colinfo_map.items() if column.hidden},
    )


def _lines(page: Any, book: Any, layout: Layout) -> Iterator[list[str | float]]:
    """Adds to the layout what is struck through."""
    for at, row in enumerate(page.get_rows()):
        line = [_value(cell, book) for cell in row]
        for column, cell in enumerate(row):
            font = book.xf_list[cell.xf_index].font_index
            if changes := page.rich_text_runlist_map.get((at, column)):
                line[column] = layout.text_of(
                    list(_runs(cell.value, [(0, font), *changes], book)), at, column
                )
            elif cell.value != "" and book.font_list[font].struck_out:
                layout.struck_rows.add(at)
        yield line


def _runs(text: str, fonts: list[tuple[int, int]], book: Any) -> Iterator[Run]:
    """`fonts` gives where each starts, and its index."""
    ends = [*(start for start, _ in fonts[1:]), len(text)]
    for (start, index), end in zip(fonts, ends, strict=True):
        font = book.font_list[index]
        yield Run(text[start:end], bool(font.struck_out), font.escapement == _SUPERSCRIPT)


def _value(cell: Any, book: Any) -> str | float:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            return shown(cell.value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str)
        case xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
    return str(cell.value)
