"""Excel's older .xls."""

import io
from typing import Any

import xlrd

from synth.input.workbook.number_formats import shown
from synth.input.workbook.sheet import Layout, Merge, Sheet, sheet_of


def read(data: bytes, file: str) -> dict[str, Sheet]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return {
        page.name: sheet_of(
            file,
            page.name,
            ([_value(cell, book) for cell in row] for row in page.get_rows()),
            _layout(page, book),
        )
        for page in book.sheets()
    }


def _layout(page: Any, book: Any) -> Layout:
    def is_struck(cell: Any) -> bool:
        return bool(cell.value != "" and book.font_list[book.xf_list[cell.xf_index].font_index].struck_out)

    return Layout(
        bool(page.visibility),
        [Merge(range(top, bottom), range(left, right)) for top, bottom, left, right in page.merged_cells],
        {at for at, row in page.rowinfo_map.items() if row.hidden},
        {at for at, column in page.colinfo_map.items() if column.hidden},
        {at for at, row in enumerate(page.get_rows()) if any(map(is_struck, row))},
    )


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
