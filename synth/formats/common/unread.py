"""The columns or properties that an import did not read: harmless, or an omission."""

import re
from collections.abc import Collection, Mapping

from synth.case.schema.elements import Row, Structure
from synth.formats.common.draft import Draft, as_number
from synth.input.tables.cells import is_figure
from synth.input.tables.columns import normalised, without_unit
from synth.input.tables.numbers import NO_VALUE
from synth.input.tables.synonyms import RESULTS

# Names of places and people; then records, and what is worked out from the geometry.
_PLACE = re.compile(r"street|road|address|locat|ward|district|owner|project|watershed|basin|name$|^result")
_RECORD = re.compile(
    r"(id|key|no|num|number|code|label|by|yr)$|^(age|lat|lon|long|sta|station|offset)$|date|year|install|coding"
    r"|creat|edit|updat|inspect|zone|sheet|map|grid|source|accura|condition|score|rating|rotat|symbol"
    r"|enabled|photo|latitude|longitude|easting|northing|^shape(st)?(len|area)|depth|slope"
)
_OF_A_STRUCTURE = re.compile(r"diam|size|width|length|height|angle|ground|surface")
_HYDRAULIC_NAME = re.compile(
    r"flow(?!dir)|pump|weir|orifice|flap|valve|gate|tailw|storage|liner|lined|lining|barrel"
)
_HYDRAULIC_VALUE = re.compile(
    r"\b(abandon|removed|plugged|inactive|force ?main|pressur|pump|weir|orifice|siphon|flap|valve|ditch"
    r"|swale|channel|pond|detention|sanitary|retired|abnd|aban\b|^fm$|^san$)",
    re.IGNORECASE,
)
_NOTHING = {"", "no", "n", "false", *NO_VALUE}


def _doubt(name: str, cells: Collection[str | float], record: type[Row]) -> str | None:
    """The column's name, with any value that raises the doubt; None if it is harmless."""
    word = normalised(without_unit(name[:100])[0])
    values = {cell for cell in cells if str(cell).strip().lower() not in _NOTHING and as_number(cell) != 0}
    if not values or _PLACE.search(word) or RESULTS.fullmatch(word):
        return None
    if odd := min((str(cell) for cell in values if _HYDRAULIC_VALUE.search(str(cell))), default=None):
        return f"{name} ({odd[:40]})"
    if _HYDRAULIC_NAME.search(word):
        return name
    if _RECORD.search(word) or (issubclass(record, Structure) and _OF_A_STRUCTURE.search(word)):
        return None
    return name if 2 * sum(map(is_figure, values)) >= len(values) else None


def account_for(
    draft: Draft, file: str, record: type[Row], unread: Mapping[str, Collection[str | float]]
) -> None:
    """A column could matter if it speaks of flow, or holds figures that are not known to be harmless."""
    doubts = {name: _doubt(name, cells, record) for name, cells in unread.items()}
    draft.assume(
        f"{file}: not used, and taken to change no flow or level", (x for x in doubts if not doubts[x])
    )
    draft.omit(
        "unread-columns",
        "Columns or properties were not read, and may change a flow or a level. Check each.",
        filter(None, doubts.values()),
    )
