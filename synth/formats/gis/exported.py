"""The edits to an export of ours that lie outside the case's own properties: its geometry and results."""

from collections.abc import Sequence
from math import dist
from typing import Any

from synth.core.polyline import Point
from synth.formats.common.draft import Draft, place_of
from synth.formats.common.embedded import name_dropped_edits
from synth.formats.gis.ends import ENDS, Line, length_of
from synth.formats.gis.layers import RESULT, part
from synth.input.tables.table import Cells

SHOWN = "shown"  # in the export's member: by table and id, each feature's results and place as written
_UNMOVED = 0.05  # ft or m: degrees are rounded


def take_edits(
    draft: Draft, own: dict[str, Any], table: str, row: Cells, properties: Cells, shape: Line
) -> None:
    """A point that was moved gives x and y, unless those were edited too."""
    then = part(part(part(own, SHOWN), table), row["id"])
    now = {name: value for name, value in properties.items() if name.startswith(RESULT)}
    name_dropped_edits(draft, row["id"], {name: then[name] for name in then.keys() & now.keys()}, now)
    if table == "pipes":
        return
    given, written = place_of(row), place_of(then)
    if shape and (given is None or min(dist(shape[0], at) for at in (given, written or given)) > _UNMOVED):
        if given in (None, written):
            row["x"], row["y"] = shape[0]
        else:
            draft.assume(f"The point of {row['id']} was dropped, since its x and y differ from it.")


def name_redrawn_lines(draft: Draft, own: dict[str, Any], lines: Sequence[Line]) -> None:
    """A pipe runs straight between its structures, wherever its line was drawn."""
    now = {row["id"]: place_of(row) for row in draft.structures}
    shown = part(own, SHOWN)

    def is_at(point: Point, name: str) -> bool:
        places = (now.get(name), place_of(part(part(shown, "structures"), name)))
        return any(at and dist(at, point) <= _UNMOVED for at in places)

    def is_redrawn(pipe: Cells, line: Line) -> bool:
        then = part(part(shown, "pipes"), pipe["id"])
        ends = (is_at(line[at], pipe[end]) or is_at(line[at], str(then.get(end))) for end, at in ENDS.items())
        return bool(then) and (not all(ends) or length_of(line) > dist(line[0], line[-1]) + _UNMOVED)

    draft.assume(
        "Edits to these pipes' lines were dropped, since from, to and length say where a pipe runs",
        (
            pipe["id"]
            for pipe, line in zip(draft.pipes, lines, strict=True)
            if line and is_redrawn(pipe, line)
        ),
    )
