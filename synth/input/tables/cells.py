"""A table's cells, before they have a meaning."""

import re
from collections.abc import Sequence

from synth.input.tables.measures import is_unit
from synth.input.tables.numbers import Written, written

Grid = Sequence[Sequence[str | float]]
Line = tuple[int, list[str | float]]  # a row's number and cells

SKIP_MARK = "#"  # before the heading of a column that is not to be read


class Formatted(float):
    """A workbook's number, with the `text` that its cell shows. As a name, 1.010 is not 1.01."""

    __slots__ = ("text",)
    text: str


def formatted(number: float, text: str) -> Formatted:
    cell = Formatted(number)
    cell.text = text
    return cell


def number_in(cell: str | float) -> Written | None:
    return written(cell) if isinstance(cell, str) else Written(float(cell), float(cell))


def is_figure(cell: str | float) -> bool:
    number = number_in(cell)
    return number is not None and (not number.unit or is_unit(number.unit))


def is_mostly_figures(filled: Sequence[str | float]) -> bool:
    return bool(filled) and 2 * sum(map(is_figure, filled)) >= len(filled)


def with_unit(number: float, unit: str) -> str:
    return re.sub(r"\.\d{3}$", r"\g<0>0", f"{number:.12g}") + unit  # 1.125 could be a thousand
