"""Writing parts of a design into its case, where they are locks."""

from collections.abc import Mapping
from itertools import accumulate

from synth.app.files.case import CaseFiles
from synth.app.files.table import Value
from synth.case.case import Case
from synth.case.schema.elements import Pipe
from synth.core.errors import refusal
from synth.formats.common.catalogs import SECTION
from synth.input import schema
from synth.input.parse import parse

LOCKS = ("material", *SECTION, "invert_up", "invert_down")
# These change where a design replaces the pipe.
_OF_EXISTING = ("existing", "n", "wall", "slope", "cross_section")
_OF_A_PART = ("id", "from", "to", "length", "share", "role", "angle")
_OF_A_MANHOLE = ("id", "kind", "x", "y", "rim", "rim_source")


def lock(files: CaseFiles, designed: Case | None, pipe: str, cells: Mapping[str, Value]) -> None:
    """A pipe that the design divided is first divided in the case, since a lock is on one part."""
    if designed and any(value not in (None, "") for value in cells.values()):
        for parts in _divided_pipes(files, designed):
            if any(part.id == pipe for part in parts):
                _divide(files, designed, parts)
    table = files.table("pipes")
    if not (rows := table.rows_with("id", {pipe})):
        raise refusal(table.file, f"no longer has {pipe!r}. Design again.")
    for key, value in cells.items():
        table.set(rows[0], key, value)


def lock_all(files: CaseFiles, designed: Case) -> None:
    """So that the case can be checked. A value given since the design stays, as does a pipe that it lacks."""
    given = {cells.get("id"): cells for cells in files.table("pipes").values.values()}
    for parts in _divided_pipes(files, designed):
        _divide(files, designed, parts)
    pipes, structures = files.table("pipes"), files.table("structures")
    named = {pipe.id: pipe for pipe in designed.pipes}
    for row, (name, existing) in enumerate(zip(pipes.column("id"), pipes.column("existing"), strict=True)):
        if (pipe := named.get(name)) and not pipe.is_in_ground:
            is_replaced = pipe.existing == "replaced" and existing.lower() != "replaced"
            for key in LOCKS + _OF_EXISTING if is_replaced else _still_free(given.get(name, {}), pipe):
                pipes.set(row, key, getattr(pipe, key))
    inlets = {item.id: item.inlet_type for item in designed.structures if item.inlet_type}
    for row, name in enumerate(structures.column("id")):
        if name in inlets:
            structures.set(row, "inlet_type", inlets[name])


def _still_free(given: Mapping[str, object], designed: Pipe) -> list[str]:
    has_other_size = given.get("diameter", designed.diameter) != designed.diameter
    return [key for key in LOCKS if key not in given and not (has_other_size and key in SECTION)]


def unlock_all(files: CaseFiles) -> None:
    """An existing pipe's size and inverts are facts, and stay."""
    pipes = files.table("pipes")
    for row, cells in pipes.values.items():
        pipe, _ = parse(schema.Pipe, cells, pipes.file)
        if isinstance(pipe, Pipe) and not pipe.is_in_ground:
            for key in LOCKS:
                pipes.set(row, key, None)


def _divided_pipes(files: CaseFiles, designed: Case) -> list[list[Pipe]]:
    """The parts of each, from the top down."""
    present = set(files.table("structures").column("id"))
    added = {item.id for item in designed.structures if item.added and item.id not in present}
    below = {pipe.upstream: pipe for pipe in designed.pipes if pipe.upstream in added}
    table = files.table("pipes")
    whole = set(zip(*map(table.column, ("id", "from", "to")), strict=True))
    found = []
    for pipe in designed.pipes:
        parts = [pipe]
        while parts[-1].downstream in below:
            parts.append(below[parts[-1].downstream])
        if len(parts) > 1 and (pipe.id, pipe.upstream, parts[-1].downstream) in whole:
            found.append(parts)
    return found


def _divide(files: CaseFiles, designed: Case, parts: list[Pipe]) -> None:
    manholes = {part.upstream for part in parts[1:]}
    for manhole in designed.structures:
        if manhole.id in manholes:
            cells = {key: getattr(manhole, key) for key in _OF_A_MANHOLE}
            files.table("structures").append(cells | {"added": "true"})
    pipes = files.table("pipes")
    row = pipes.rows_with("id", {parts[0].id})[0]
    has_length = bool(pipes.column("length")[row])
    for _ in parts[1:]:
        pipes.repeat(row)
    for number, part in enumerate(parts, start=row):
        values = part.model_dump(by_alias=True)
        for key in _OF_A_PART:
            if key != "length" or has_length:
                pipes.set(number, key, values[key])
    _move_points(files, parts)


def _move_points(files: CaseFiles, parts: list[Pipe]) -> None:
    """Each ground point and crossing, to the part that it lies on."""
    starts = list(accumulate((part.length or 0.0 for part in parts[:-1]), initial=0.0))
    for table in map(files.table, ("ground", "crossings")):
        for row in table.rows_with("pipe", {parts[0].id}):
            station = table.values.get(row, {}).get("station")
            if isinstance(station, float) and (place := sum(station > start for start in starts[1:])):
                table.set(row, "pipe", parts[place].id)
                table.set(row, "station", station - starts[place])
