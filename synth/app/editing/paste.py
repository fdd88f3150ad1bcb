"""Cells copied from a spreadsheet."""

from collections.abc import Sequence

from synth.app.files.table import UNKNOWN, TableFile
from synth.core.errors import refusal
from synth.input.limits import MAX_COLUMNS
from synth.input.schema import TABLES
from synth.input.tables.columns import heading
from synth.input.tables.measures import own_unit, ratio_of
from synth.input.tables.numbers import written
from synth.input.tables.table import split_text
from synth.input.text import tidy

_PLACE = "The paste"


def paste(table: TableFile, row: int, keys: Sequence[str], text: str) -> None:
    """From `row` down, into the columns of `keys`; or by heading and id, if it starts with headings."""
    lines = split_text(text, "\t", _PLACE)
    width = max(map(len, lines), default=1) or 1
    if width > MAX_COLUMNS:
        raise refusal(_PLACE, f"has more than {MAX_COLUMNS} columns, which is the limit.")
    lines = [line + [""] * (width - len(line)) for line in lines]
    if len(lines) > 1 and _are_headings(table, lines[0]):
        _paste_table(table, row, lines[0], [line for line in lines[1:] if any(line)])
        return
    if any(any(line[len(keys) :]) for line in lines):
        remedy = "Add the columns first, or copy their headings too."
        raise refusal(_PLACE, f"is {width} columns wide, and there is room for {len(keys)}. {remedy}")
    for number, line in enumerate(lines, start=row):
        for key, cell in zip(keys, line, strict=False):
            table.set(number, key, cell)


def _are_headings(table: TableFile, line: Sequence[str]) -> bool:
    titles = [cell for cell in line if cell]
    known = {found.key for title in titles if (found := heading(tidy(title), TABLES[table.name]))}
    return len(known) >= 2 and not any(number and not number.unit for number in map(written, titles))


def _paste_table(table: TableFile, row: int, titles: Sequence[str], lines: Sequence[Sequence[str]]) -> None:
    """A line goes to the row with its id, or else below the rest."""
    keys: dict[str, int] = {}
    for position, title in enumerate(titles):
        if title and (key := _column_for(table, title)) in keys:
            raise refusal(
                _PLACE, f"has both {titles[keys[key]]!r} and {title!r} for one column. Leave one out."
            )
        if title:
            keys[key] = position
    units = {key: _other_unit(table, key, titles[position]) for key, position in keys.items()}
    rows = {name: number for number, name in enumerate(table.column("id")) if name}
    for number, line in enumerate(lines, start=row):
        if "id" in keys:
            number = rows.pop(tidy(line[keys["id"]]), len(table))  # a repeated id is kept, and then reported
        for key, position in keys.items():
            cell = line[position].strip()
            needs_unit = units[key] and (figure := written(cell)) and not figure.unit
            table.set(number, key, f"{cell} {units[key]}" if needs_unit else cell)


def _column_for(table: TableFile, title: str) -> str:
    if (key := table.key_of(title)) in table.titles:
        return key or ""
    position = table.add_column(title)
    if key and key not in table.titles:  # format 1 does not know that word for it
        table.rename_column(f"{UNKNOWN}{position}", key)
    return key or f"{UNKNOWN}{position}"


def _other_unit(table: TableFile, key: str, title: str) -> str:
    """That of the pasted heading, if the column is in another. Each cell then states it."""
    if not (found := heading(tidy(title), TABLES[table.name])) or not found.column.quantity:
        return ""
    usual = own_unit(found.column.quantity, table.units)
    pasted, present = found.unit or usual, table.unit(key) or usual
    return "" if ratio_of(pasted, present) == 1 else pasted
