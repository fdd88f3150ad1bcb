"""The headings of a format 1 case. It passed over a column of text that it did not know, and still does."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

from pydantic import ValidationError

from synth.case.schema.elements import Row
from synth.input.tables.cells import SKIP_MARK, Line, is_mostly_figures
from synth.input.tables.columns import Heading, columns, heading, normalised, without_unit

# As release 0.1.0 had them. Never add to these.
_COLUMNS = {
    "Structure": "id kind x y rim inflow area c inlet_time tailwater min_invert max_invert max_hgl k losses "
    "fixed_loss bench bend_k transition_k entrance outfall sag rock_level gutter gutter_slope cross_slope "
    "max_spread inlet_type grate_k bypass_to approach_share ditch ditch_slope subdrain_area dwellings "
    "chamber chamber_rows manifold_head notes",
    "Pipe": "id from to length flow material n diameter shape span barrels invert_up invert_down role angle "
    "bend bend_k allowed_materials existing wall removal pavement street street_slope street_capacity notes",
    "GroundPoint": "pipe station level notes",
    "Crossing": "id pipe station top bottom clearance side notes",
}
_SYNONYMS = {
    "id": "pipeid pipename pipe structureid structurename structure nodeid node name label",
    "kind": "type structuretype",
    "x": "easting xcoord xcoordinate",
    "y": "northing ycoord ycoordinate",
    "rim": "rimelev rimelevation rimlevel coverlevel coverelevation groundelevation groundlevel",
    "area": "drainagearea catchmentarea",
    "inlet_time": "timeofentry",
    "c": "runoffcoefficient runoffcoeff runoffc cvalue",
    "from": "upstream fromnode fromid fromstructure upstreamnode upstreamstructure startnode startstructure",
    "to": "downstream tonode toid tostructure downstreamnode downstreamstructure endnode endstructure",
    "length": "pipelength",
    "diameter": "dia diam size pipesize pipediameter rise",
    "n": "manning mannings manningn manningsn",
    "invert_up": "upinvert upstreaminvert invertupstream usinvert invup startinvert",
    "invert_down": "downinvert dninvert downstreaminvert invertdownstream dsinvert invdn invertdn endinvert",
    "notes": "note comment comments remark remarks description",
}
# Later columns that only a design writes, or that need later settings.
_PASSED_OVER = ("added", "rim_source", "source", "gap", "overflow", "cross_section")


def has_first_headings(settings: Mapping[str, Any]) -> bool:
    """Not with a section that 0.1.0 refused. Every case that is written now has `layout`."""
    return settings.get("format") == 1 and not settings.keys() & {"layout", "cross_sections"}


def first_columns(record: type[Row]) -> list[str]:
    return _COLUMNS[record.__name__].split()


def first_headings(titles: Sequence[str], lines: list[Line], record: type[Row]) -> dict[int, Heading] | None:
    """The columns that are read; None for a table that 0.1.0 refused, which has no meaning to keep.

    A later site condition or limit counts too, under its exact name, if it holds only its own values.
    """
    found = {at: item for at, title in enumerate(titles) if (item := _first_heading(title, record))}
    needed = {name for name, column in columns(record).items() if column.is_required or name == "kind"}
    if not needed <= {item.key for item in found.values()}:
        return None
    for at, title in enumerate(titles):
        if at in found or not title or title.startswith(SKIP_MARK):
            continue
        filled = [line[at] for _, line in lines if line[at] != ""]
        if is_mostly_figures(filled):
            return None
        item = heading(title, record)
        is_exact = item and item.key == title and title not in _PASSED_OVER
        if item and is_exact and all(_is_value(cell, title, record) for cell in set(filled)):
            found[at] = item
    return dict(sorted(found.items()))


def later_warnings(file: str, found: Iterable[Heading], record: type[Row]) -> Iterator[str]:
    """Of the later columns that are read. In an old case, `bolted` may have been only a remark."""
    known = first_columns(record)
    for key in (item.key for item in found if not item.storm and item.key not in known):
        yield (
            f"{file}: column {key!r} was read, though release 0.1.0 passed over it. It means: "
            f"{record.model_fields[key].description}. Put a {SKIP_MARK} before its name if yours does not."
        )


@cache
def _by_word(record: type[Row]) -> dict[str, tuple[str, int]]:
    names = first_columns(record)
    ranked = ((name, enumerate(_SYNONYMS.get(name, "").split(), start=1)) for name in names)
    others = {word: (name, rank) for name, words in ranked for rank, word in words}
    return others | {normalised(name): (name, 0) for name in names}


def _first_heading(title: str, record: type[Row]) -> Heading | None:
    if (item := heading(title, record)) and item.storm:
        return item
    for text, unit in ((title, ""), without_unit(title[:100])):
        if known := _by_word(record).get(normalised(text)):
            return Heading(columns(record)[known[0]], None, unit, known[1])
    return None


def _is_value(cell: str | float, key: str, record: type[Row]) -> bool:
    try:
        record.model_validate({key: cell})
    except ValidationError as failure:
        return all(error["loc"][:1] != (key,) for error in failure.errors())
    return True
