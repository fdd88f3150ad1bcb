"""Layers, read: lines are pipes, and points are structures."""

import re
from collections import defaultdict
from collections.abc import Sequence

from synth.core.units import UNITS
from synth.core.words import counted
from synth.formats.common.draft import Draft, Options, as_number, refusal
from synth.formats.common.embedded import restore_case
from synth.formats.common.no_value import has_nines
from synth.formats.common.records import place_levels
from synth.formats.common.tables import (
    Table,
    assign_missing_ids,
    draft_in_units_shown,
    mapped_titles,
    settle_open_ends,
    take_pipes,
    take_structures,
)
from synth.formats.common.unread import account_for
from synth.formats.gis.ends import ENDS, NEAR, Line, connect_ends, gap_between, measure
from synth.formats.gis.exported import name_redrawn_lines, take_edits
from synth.formats.gis.geometry import projector, units_of
from synth.formats.gis.layers import RESULT, Features, Layer, layers_of
from synth.formats.gis.properties import Titles, check_mapping, is_serial, table_of, titles_of
from synth.input.tables.kinds import kind_cells
from synth.input.tables.numbers import NO_VALUE
from synth.input.tables.table import Cells

_SNAP = {"us": 3.0, "si": 1.0}
_OTHER_UTILITY = re.compile(r"sanit|foul|waste|potable|hydrant|(?<!storm)(?<!storm.)water.?(main|line|valve)")
_OF_A_PIPE = ("diameter", "invert_", "elevation_")


def read(name: str, files: Sequence[Features], options: Options, notes: list[str]) -> Draft:
    layers = [layer for features in files for layer in layers_of(features)]
    titles = {layer: titles_of(layer, options, notes) for layer in layers if layer.table}
    check_mapping(options, list(titles))
    titles = {layer: titles[layer] for layer in _of_the_network(titles)}
    if not any(layer.table == "pipes" for layer in titles):
        raise refusal(
            files[0].file if files else name,
            "has no lines. Give the layer of pipes too.",
        )
    own = next((features.own for features in files if features.own), {})
    tables = {layer: table_of(layer, titles[layer]) for layer in titles}
    if units := UNITS.get(str(own.get("units"))) or options.units:
        draft = Draft(name, units, is_ours=bool(own))
    else:
        draft = draft_in_units_shown(name, list(tables.values()), units_of(list(titles)))
    draft.assumptions += notes
    _account_for_layers(draft, layers, titles)
    _take_network(draft, titles, tables, options, is_plane=bool(own) and not own.get("crs"))
    draft.is_ours = False
    if own:
        restore_case(draft, str(own.get("case", "")), files[0].file)
    return draft


def _of_the_network(titles: dict[Layer, Titles]) -> list[Layer]:
    """A town's bundle may also hold its roads, and its other pipes."""
    others = {x for x in titles if x.source.is_bundled and _OTHER_UTILITY.search(_title(x).lower())}
    storm = [x for x in titles if x not in others]
    storm = storm if any(x.table == "pipes" for x in storm) else list(titles)
    sized = [x for x in storm if any(title.startswith(_OF_A_PIPE) for title in titles[x].values())]
    return [x for x in storm if x.table == "structures" or not x.source.is_bundled or x in sized or not sized]


def _title(layer: Layer) -> str:
    """Without its bundle's or its folder's."""
    return re.split(", |/", layer.file)[-1]


def _account_for_layers(draft: Draft, layers: list[Layer], taken: dict[Layer, Titles]) -> None:
    left = [layer for layer in layers if layer not in taken]
    others = [layer for layer in left if _OTHER_UTILITY.search(_title(layer).lower())]
    draft.assume("Left out, not being storm sewers", (layer.file for layer in others))
    draft.omit(
        "unread-features",
        "Polygons, and lines with no size or invert, were left out. If they are drainage areas, give those "
        "with --areas; if channels or ponds, add them.",
        (f"{layer.file} ({counted(len(layer.shapes), 'feature')})" for layer in left if layer not in others),
    )
    draft.assume("Heights in the geometry were not read", (x.file for x in taken if any(x.heights)))


def _take_network(
    draft: Draft, titles: dict[Layer, Titles], tables: dict[Layer, Table], options: Options, is_plane: bool
) -> None:
    place = projector(draft, list(titles), options, is_plane)
    snap = _SNAP[draft.units.name] if options.snap is None else options.snap
    shapes = {layer: [[place(layer, point) for point in shape] for shape in layer.shapes] for layer in titles}
    pipes, points = ([x for x in titles if x.table == table] for table in ("pipes", "structures"))
    rows = {layer: _rows(draft, layer, titles[layer], tables[layer]) for layer in pipes}
    assign_missing_ids(draft, [row for layer in pipes for row in rows[layer]], "P", "pipes")
    for layer in pipes:
        take_pipes(draft, tables[layer], rows[layer])
    lines = [line for layer in pipes for line in shapes[layer]]
    for layer in points:
        if not draft.is_ours and "id" not in mapped_titles(options, layer.table, layer.record).values():
            named = _with_id_that_pipes_name(draft, lines, layer, titles[layer], shapes[layer], snap)
            if named != titles[layer]:
                titles[layer], tables[layer] = named, table_of(layer, named)
        rows[layer] = _rows(draft, layer, titles[layer], tables[layer])
    assign_missing_ids(draft, [row for layer in points for row in rows[layer]], "S", "structures")
    for layer in titles:
        _take_shapes(draft, layer, rows[layer], shapes[layer])
    for layer in points:
        take_structures(draft, rows[layer], kind_cells(re.sub("(?<=[a-z])(?=[A-Z])", " ", _title(layer))))
    _drop_marks_for_ends(draft)
    connect_ends(draft, lines, snap)
    measure(draft, lines)
    place_levels(draft)
    settle_open_ends(draft)
    for layer in pipes[:1]:
        name_redrawn_lines(draft, layer.source.own, lines)


def _rows(draft: Draft, layer: Layer, titles: Titles, table: Table) -> list[Cells]:
    """One for each feature, even one with no properties."""
    if not draft.is_ours:
        read_as = (f"{title}={name}" for name, title in titles.items() if name != title)
        draft.assume(f"{layer.file}, {layer.table}, as read (--map overrules)", read_as)
    rows = {row["row"]: row for row in table.rows(draft)}
    unread = (x for x in layer.names if x not in titles and not (draft.is_ours and x.startswith(RESULT)))
    account_for(draft, layer.file, layer.record, {name: layer.values(name) for name in unread})
    return [rows.get(number, {}) for number in range(2, len(layer.shapes) + 2)]


def _take_shapes(draft: Draft, layer: Layer, rows: list[Cells], shapes: list[Line]) -> None:
    for row, properties, shape in zip(rows, layer.properties, shapes, strict=True):
        if layer.source.own:
            take_edits(draft, layer.source.own, layer.table, row, properties, shape)
        elif shape and layer.table == "structures":
            row["x"], row["y"] = shape[0]
    draft.omit(
        "parts",
        "Features whose parts do not join were each read as one pipe, or their first point. Check them.",
        (rows[index]["id"] for index in layer.scattered),
    )


def _with_id_that_pipes_name(
    draft: Draft, lines: list[Line], layer: Layer, titles: Titles, points: list[Line], snap: float
) -> Titles:
    """A value counts only where the pipe that names it ends at its point: numbers agree by chance."""
    naming: dict[str | float, list[Line]] = defaultdict(list)
    for pipe, line in zip(draft.pipes, lines, strict=True):
        for end in ENDS.keys() & pipe.keys():
            naming[pipe[end]].append(line)

    def references(name: str) -> int:
        return sum(
            gap_between(point[0], line) <= NEAR * snap if point and line else not is_serial(name)
            for value, point in zip(layer.values(name), points, strict=True)
            for line in naming.get(value, ())[:10]
        )

    guessed = [name for name, title in titles.items() if title == "id"]
    free = (name for name in layer.names if name not in titles)
    counts = {name: references(name) for name in (*guessed, *free)}
    if not any(counts.values()):
        return titles
    best = max(counts, key=lambda name: counts[name])
    return {name: title for name, title in titles.items() if title != "id"} | {best: "id"}


def _drop_marks_for_ends(draft: Draft) -> None:
    """Or every pipe that gives 0 for an unknown end would meet at one structure."""
    names, marks = {row["id"] for row in draft.structures}, []
    for pipe in () if draft.is_ours else draft.pipes:
        for end in (end for end in ENDS if end in pipe and pipe[end] not in names):
            number = as_number(pipe[end])
            if pipe[end].lower() in NO_VALUE or (number is not None and (number <= 0 or has_nines(number))):
                marks.append(f"{pipe.pop(end)!r} in {draft.their_names[end]}")
    draft.assume("Taken to mean no structure", marks)
