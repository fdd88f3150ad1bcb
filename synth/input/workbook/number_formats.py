"""What a cell's number format adds to its number, by ECMA-376, part 1, section 18.8.31."""

import re
from decimal import ROUND_HALF_UP, Decimal
from functools import cache

from synth.input.tables.cells import formatted, with_unit
from synth.input.tables.measures import is_unit

_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]')
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|,|(General|[0#?.@])|(.)', re.IGNORECASE | re.DOTALL)
_NOT_DIGITS = re.compile(r"E[+-]|[?#0]/")  # an exponent or a fraction
_LARGEST = 1e15  # beyond which a spreadsheet keeps no digits


def shown(number: float, number_format: str) -> str | float:
    """0.005 shown as 0.5% is no 0.005 under `Slope (%)`, and 7 shown as MH-007 is that name.

    A plain whole number is text, since it may be a name.
    """
    if "%" in number_format and "%" in _LITERAL.sub("", number_format):
        return with_unit(number * 100, "%")
    if unit := _unit_in(number_format):
        return with_unit(number, unit)
    is_shown = (pattern := _pattern(number_format)) and 0 <= number < _LARGEST
    return as_shown(number, _text(number, pattern) if is_shown else "")


def as_shown(number: float, text: str) -> str | float:
    is_whole = abs(number) < _LARGEST and number == int(number)
    if is_whole and text in ("", str(int(number))):
        return str(int(number))
    return formatted(number, text) if text else number


@cache
def _unit_in(number_format: str) -> str:
    """That which follows the digits, as in `0.00" ha"`, whatever the format's colour and padding."""
    text = "".join("\0" if place else literal for place, literal in _pattern(number_format)).strip()
    found = re.fullmatch("[Ø⌀ø]? ?\0+([^\0]+)", text)
    return found[1] if found and is_unit(found[1]) else ""


@cache
def _pattern(number_format: str) -> tuple[tuple[str, str], ...]:
    """Each token as a place for digits or as literal text; none where the format adds nothing to a name."""
    section = number_format.partition(";")[0]
    if section.lower() in ("general", "@") or _NOT_DIGITS.search(_LITERAL.sub("", section)):
        return ()
    tokens = tuple(
        (place, quoted + escaped + bare) for quoted, escaped, place, bare in _TOKEN.findall(section)
    )
    return tokens if any(place for place, _ in tokens) else ()


def _text(number: float, pattern: tuple[tuple[str, str], ...]) -> str:
    """Without thousands separators, which are the reader's and not the file's.

    >>> [_text(7.01, _pattern(each)) for each in ("0.000", '"MH-"000', "0-00", "#.0#;-0", '"P"General')]
    ['7.010', 'MH-007', '0-07', '7.01', 'P7.01']
    """
    places = "".join(place for place, _ in pattern)
    if places.strip("0#?."):
        return "".join(f"{number:.11g}" if place else text for place, text in pattern).strip()
    before, point, after = places.partition(".")
    rounded = Decimal(f"{number:.15g}").quantize(Decimal(1).scaleb(-min(len(after), 12)), ROUND_HALF_UP)
    whole, _, fraction = f"{rounded:f}".partition(".")
    whole = whole.lstrip("0").zfill(len(before.lstrip("#?")))
    fraction = fraction.rstrip("0").ljust(len(after.rstrip("#?")), "0")
    extra = len(whole) - len(before)  # digits, which all go in the first place
    digits = [whole[: extra + 1], *whole[extra + 1 :]] if extra >= 0 else [*[""] * -extra, *whole]
    filling = iter([*digits, point, *fraction] if before else [whole + point, *fraction])
    return "".join(next(filling, "") if place else text for place, text in pattern).strip()
