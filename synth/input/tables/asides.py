"""What a schedule holds besides its elements: subtitles, footnotes, totals, and formulas below or beside."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from math import isclose

from synth.case.schema.elements import Row, Structure
from synth.input.tables.cells import Line, is_figure, number_in
from synth.input.tables.columns import Heading
from synth.input.tables.measures import is_unit
from synth.input.tables.shorthand import DASHES, DITTOS

_TOTALS = re.compile(
    r"((grand |sub[ -]?)?totals?|sum)( drainage| pipe)?( area| length| flow)? ?[:=]?", re.IGNORECASE
)
_HINT_OF_TOTALS = re.compile(r"total|\bsum\b|[Σ∑]", re.IGNORECASE)
_FOOTNOTE = re.compile(
    r"notes?\b.*|\*.*|(\S+ ){4}.*|(page|sheet) \d+.*|.*\bcont(inued|['’]d)\b.*", re.IGNORECASE | re.DOTALL
)
_SUBTITLE = re.compile(r"(storm )?(sewer )?(line|run|system|network|phase|branch|lateral) .+", re.IGNORECASE)
_NOTHING = re.compile(r"-?0([.,]0*)?%?|false|-|#[A-Z/0]+[!?]?|Err:\d+", re.IGNORECASE)
_ROUNDING = 0.01  # of a total, since a CSV file holds the figures as they were shown
_FEWEST_NUMBERED = 6  # columns, where the numbers have no brackets to tell them from a row's values


def is_numbering(line: Sequence[str | float]) -> bool:
    """Whether a row counts the columns, as (1), (2), (3) under the header of a manual's form.

    A spreadsheet stores a typed (1) as -1.
    """
    cells = [cell if isinstance(cell, str) else f"{cell:g}" for cell in line if cell != ""]
    counts = [str(number) for number in range(1, len(cells) + 1)]
    is_marked = len(cells) > 1 and cells[0][0] in "([-"
    return (is_marked or len(cells) >= _FEWEST_NUMBERED) and [cell.strip("()[]-") for cell in cells] == counts


def asides(lines: Sequence[Line], headings: Mapping[int, Heading], record: type[Row]) -> dict[int, str]:
    """What each is taken for, by its number."""
    names = [at for at, item in headings.items() if item.column.is_required and not item.column.is_number]
    found: dict[int, str] = {}
    doubtful: dict[int, bool] = {}  # and whether a label speaks of totals
    for number, line in lines:
        given = ["" if line[at] in DASHES else str(line[at]) for at in names]
        is_named = all(given) and not _HINT_OF_TOTALS.search(" ".join(given))
        if is_named and line.count("") < len(line) - 1:
            continue
        filled = [str(cell) for cell in line if cell != ""]
        words = [cell for cell in filled if not (is_figure(cell) or is_unit(cell) or cell in DASHES)]
        is_labelled = bool(words) and all(map(_HINT_OF_TOTALS.search, words))
        if len(filled) == len(words) == 1 < len(line) and _is_note(words[0], number == lines[-1][0], record):
            found[number] = f"{words[0][:60]!r} was taken for a note"
        elif len(words) == 1 and (
            _TOTALS.fullmatch(words[0]) or (is_labelled and _is_only_name(words[0], given))
        ):
            found[number] = f"{words[0][:60]!r} was taken for totals"
        elif not any(given) and all(map(_NOTHING.fullmatch, filled)):
            found[number] = "with no name and no value but 0 or an error, it was taken for spare formulas"
        elif is_labelled or not (words or any(given)):
            doubtful[number] = is_labelled
    for number in _totals(lines, headings, doubtful, found.keys()) if doubtful else ():
        found[number] = "as it adds up other rows, it was taken for totals"
    return dict(sorted(found.items()))


def shifted_rows(lines: Sequence[Line], beyond: Mapping[int, Sequence[str | float]]) -> Iterator[int]:
    """Those whose cells `beyond` the last heading may be their own, and not a side calculation's.

    A side calculation fills every row alike, or stands apart by more than the row could have moved.
    """
    patterns = {tuple(cell != "" for cell in beyond.get(number, ())) for number, _ in lines}
    if len(patterns) == 1 < len(lines):
        return
    others = (line for number, line in lines if number not in beyond)
    always_filled = [at for at, cells in enumerate(zip(*others, strict=True)) if "" not in cells]
    for number, line in (each for each in lines if each[0] in beyond):
        gap = next(at for at, cell in enumerate(beyond[number]) if cell != "")
        if not gap or sum(line[at] == "" for at in always_filled) > gap:
            yield number


def _is_only_name(label: str, names: list[str]) -> bool:
    """Where a row needs several names, as a pipe does, such a row can be no element."""
    return len(names) > 1 and set(names) == {label, ""}


def _is_note(text: str, is_last: bool, record: type[Row]) -> bool:
    """Of a row's only cell. A structure's name may have a space in it."""
    is_subtitle = _SUBTITLE.fullmatch(text) if issubclass(record, Structure) else " " in text
    return bool((is_subtitle and not is_last) or _FOOTNOTE.fullmatch(text))


def _totals(
    lines: Sequence[Line],
    headings: Mapping[int, Heading],
    doubtful: Mapping[int, bool],
    skipped: Collection[int],
) -> Iterator[int]:
    """The doubtful rows that sum the whole table, or its part since the last row that is no element.

    A part has a subtotal without a label only if the last part has one too. Else that row may be an inflow.
    """
    numeric = {at: item for at, item in headings.items() if item.column.is_number}
    elements = {number: line for number, line in lines if number not in doubtful and number not in skipped}
    first, last = lines[0][0], max(doubtful)
    ends_in_total = last > max(elements, default=0)
    part: list[list[str | float]] = []
    for number, line in lines:
        if number in elements:
            part.append(line)
            continue
        if number in doubtful and (doubtful[number] or ends_in_total or number == first):
            summed = (part, list(elements.values())) if number in (first, last) else (part,)
            fewest = 1 if doubtful[number] else 2
            if any(
                _adds_up(line, rows, numeric, mark) for rows in summed for mark in ".," if len(rows) >= fewest
            ):
                yield number
        part = []


def _adds_up(
    line: list[str | float], rows: list[list[str | float]], numeric: Mapping[int, Heading], mark: str
) -> bool:
    """Whether each figure is its column's sum. Beside one may stand a weighted C, or the longest time."""
    has_sum = False
    for at in (at for at in numeric if line[at] != "" and line[at] not in DASHES):
        values, (total,) = list(_values(rows, at, mark)), list(_values([line], at, mark)) or [float("nan")]
        is_mean = len(rows) > 2 and numeric[at].column.quantity in ("ratio", "time")
        if isclose(sum(values), total, rel_tol=_ROUNDING):
            has_sum = True
        elif not (is_mean and values and min(values) <= total <= max(values)):
            return False
    return has_sum


def _values(rows: list[list[str | float]], at: int, mark: str) -> Iterator[float]:
    number = None
    for line in rows:
        number = number if line[at] in DITTOS else number_in(line[at])
        if number and (value := number.value(mark)) is not None:
            yield value
