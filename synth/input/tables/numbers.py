"""Numbers as spreadsheets in any country write them.

Only a form such as 1,234 or 1.234 can mean two things. The rest of its table settles which.
"""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

PLAIN = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
NO_VALUE = frozenset({"-", "--", "–", "—", "n/a", "na", "n.a.", "null", "<null>", "none", "unknown", "unk"})
_WRITTEN = re.compile(r"([+-]?[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?(?:[eE][+-]?[0-9]+)?) ?(.*)")
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_FOOTNOTED = re.compile(rf"(^\W*|[0-9][., ]?)[{SUPERSCRIPTS}₀-₉①-⑳]")  # 100¹ is not 1001, nor ¹100 1100
_FEET_AND_INCHES = re.compile(
    r"(?<![\d.,'’])(?<!\d )(\d{1,4}) ?(?:['’′]|ft\.?) ?[-–]? ?"
    r"((?:1[01]|0?\d)(?:\.\d\d?)?) ?(?:[\"”″]|''|in\b)"
)
_SIGNS = str.maketrans("−–‒’", "---'")
_LONGEST = 64  # characters


def _form(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:[{grouping}' ][0-9]{{2,3}})*[{grouping}' ][0-9]{{3}}"
    return re.compile(rf"[+-]?(?:{whole})(?:[{decimal}][0-9]*)?(?:[eE][+-]?[0-9]+)?")


_FORMS = {".": _form(".", ","), ",": _form(",", ".")}


class Written(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma; and any unit after it."""

    point: float | None
    comma: float | None
    unit: str = ""

    @property
    def is_ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma

    def value(self, mark: str | None) -> float | None:
        if self.is_ambiguous:
            return {".": self.point, ",": self.comma, None: None}[mark]
        return self.comma if self.point is None else self.point


def in_inches(text: str) -> str:
    """With any feet and inches, as 1'-6", in inches alone."""
    return _FEET_AND_INCHES.sub(lambda found: f'{12 * int(found[1]) + float(found[2]):.9g}"', text)


def written(cell: str) -> Written | None:
    """None where the cell does not begin with a well-formed number."""
    if len(cell) > _LONGEST:
        return None
    if PLAIN.fullmatch(cell) and not _EITHER.fullmatch(cell):
        return Written(float(cell), None if "." in cell else float(cell))
    match = _WRITTEN.fullmatch(unicodedata.normalize("NFKC", in_inches(cell)).translate(_SIGNS))
    if not match or _FOOTNOTED.search(cell):
        return None
    digits, unit = match.groups()
    point, comma = (
        float(re.sub(rf"[^0-9eE+{mark}-]", "", digits).replace(",", ".")) if form.fullmatch(digits) else None
        for mark, form in _FORMS.items()
    )
    return None if point is None and comma is None else Written(point, comma, unit)


def marks_shown(numbers: Iterable[Written]) -> set[str]:
    """The decimal marks of those numbers that can be read in only one way."""
    return {"." if item.comma is None else "," for item in numbers if None in (item.point, item.comma)}
