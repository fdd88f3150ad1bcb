"""Faults in values that are each well formed, but incomplete or at odds with one another."""

from collections import Counter
from collections.abc import Iterator
from math import radians

from synth.case.case import PIPES, SETTINGS, STRUCTURES, Case
from synth.case.schema.elements import BY_STORM, Row
from synth.case.schema.storms import DESIGN_STORM
from synth.core.errors import Fault, suggest
from synth.core.units import Units
from synth.designs.catalog import sizes_open_to

DEEPEST_SUMP_FEET = 10.0
SUMP_REMEDY = "Give the depth below the outgoing invert, or head a column of levels Sump Elev."
_FLOOR_FEET = (1.0, 40.0)  # under a structure's rim


def cost_faults(case: Case) -> Iterator[Fault]:
    for key in case.costs.placeholders:
        if key not in (known := type(case.costs).model_fields):
            message = f"{key!r} is not a key of [costs]. {suggest(key, known)}"
            yield Fault(SETTINGS, message, key="costs.placeholders")


def may_be_floor(level: float | None, rim: float | None, units: Units) -> bool:
    least, most = _FLOOR_FEET
    return level is not None and rim is not None and least <= (rim - level) / units.foot <= most


def is_sump_a_level(sump: float | None, rim: float | None, units: Units) -> bool:
    return (sump or 0.0) > DEEPEST_SUMP_FEET * units.foot and may_be_floor(sump, rim, units)


def structure_faults(case: Case) -> Iterator[Fault]:
    for row in case.structures:
        name = f"{row.kind} {row.id}"
        if row.rim is None and not row.is_outfall and not case.settings.ground.surface:  # which says why
            yield Fault(
                STRUCTURES, f"{name} has no rim. Give its level, or a [ground] surface.", row.row, "rim"
            )
        if (row.x is None) != (row.y is None):
            key = "x" if row.x is None else "y"
            yield Fault(STRUCTURES, f"{name} has only one coordinate. Give both or neither.", row.row, key)
        if row.area and row.c is None:
            yield Fault(STRUCTURES, f"{name} has an area but no runoff coefficient. Give c.", row.row, "c")
        if not row.is_outfall and (row.tailwater is not None or row.tailwater_by_storm):
            message = f"{name} has a tailwater, but is not an outfall. Remove it, or use max_hgl."
            yield Fault(STRUCTURES, message, row.row, "tailwater")
        if row.known_flow_by_storm and row.known_flow is None:
            message = f"{name} has a known flow in one storm, but none in the design storm. Give that too."
            yield Fault(STRUCTURES, message, row.row, "known_flow")
        if row.is_outfall and row.sump is not None:
            message = f"{name} has no outgoing pipe to measure a sump from. Remove it."
            yield Fault(STRUCTURES, message, row.row, "sump")
        elif is_sump_a_level(row.sump, row.rim, case.units):
            yield Fault(
                STRUCTURES, f"{row.sump:g} at {name} looks like a level. {SUMP_REMEDY}", row.row, "sump"
            )
        for key, high in (("max_invert", row.max_invert), ("rim", row.rim)):
            if row.min_invert is not None and high is not None and row.min_invert > high:
                message = f"{row.min_invert:g} at {name} is above its {key}, {high:g}. Correct one of them."
                yield Fault(STRUCTURES, message, row.row, "min_invert")
    yield from _without_a_structure(case)
    for crossing in case.crossings:
        if crossing.bottom > crossing.top:
            message = f"{crossing.bottom:g} is above the top, {crossing.top:g}. Swap them."
            yield Fault("crossings.csv", message, crossing.row, "bottom")


def curve_faults(case: Case) -> Iterator[Fault]:
    for pipe in case.pipes:
        if pipe.bend_radius and not pipe.bend:
            yield Fault(PIPES, f"pipe {pipe.id} has a radius but no bend. Give its angle.", pipe.row, "bend")
        elif pipe.bend_radius and pipe.bend and pipe.length:
            arc = pipe.bend_radius * radians(pipe.bend)
            if arc > 1.01 * pipe.length:  # which allows for rounding
                message = f"makes a curve {arc:.4g} long, in a pipe of {pipe.length:g}. Correct one of them."
                yield Fault(PIPES, message, pipe.row, "bend_radius")


def _without_a_structure(case: Case) -> Iterator[Fault]:
    entered = {pipe.downstream for pipe in case.pipes}
    piped = [pipe for pipe in case.pipes if case.kind_of(pipe) == "pipe"]
    joints = {pipe.downstream for pipe in piped} & {pipe.upstream for pipe in piped}
    outlets = Counter(pipe.upstream for pipe in case.pipes)
    for row in (row for row in case.structures if not row.is_access_hole and not row.is_outfall):
        what, keys = "an open end", ["sump", "gutter", "cross_slope", "inlet_type"]
        if row.is_blind:
            what, keys = "a blind junction", [*keys, "end", "entrance", "bolted", "ditch", "sag"]
            if row.id not in entered or outlets[row.id] > 1:
                message = f"{row.id} is {what}, which pipes enter and one leaves. Make it a manhole."
                yield Fault(STRUCTURES, message, row.row, "kind")
        elif row.id in joints:
            message = f"a pipe enters {row.id}, which is {what}. End that pipe at an outfall of its own."
            yield Fault(STRUCTURES, message, row.row, "end")
        for key in (key for key in keys if getattr(row, key)):
            yield Fault(STRUCTURES, f"needs a structure, and {row.id} is {what}. Remove one.", row.row, key)


def storm_faults(case: Case) -> Iterator[Fault]:
    settings = case.settings
    drained = [structure for structure in case.structures if structure.area]
    curves = {"rainfall": settings.rainfall} | {
        f"storms.{name}.rainfall": storm.rainfall for name, storm in settings.storms.items() if storm.rainfall
    }
    at_surface = any(row.gutter or row.cross_slope or row.inlet_type or row.ditch for row in drained)
    if drained and (at_surface or settings.inlets or any(pipe.flow is None for pipe in case.pipes)):
        soonest = min(structure.inlet_time or 0.0 for structure in drained)
        for key, rainfall in curves.items():
            if not rainfall.is_given:
                message = f"is missing, but {drained[0].id} has a drainage area. Give a, b and c, or a table."
                yield Fault(SETTINGS, message, key=key)
            elif rainfall.table and (time := max(soonest, rainfall.min_time)) < rainfall.table[0][0]:
                message = f"starts after {time:g} minutes, which is needed. Extend it, or raise min_time."
                yield Fault(SETTINGS, message, key=f"{key}.table")

    sized: dict[str, str] = {}
    for name, storm in settings.storms.items():
        key = f"storms.{name}"
        limits = (storm.freeboard, storm.sag_freeboard, storm.tailwater)
        if name == DESIGN_STORM or name != name.lower():
            yield Fault(
                SETTINGS, f"cannot be a storm's name. Use lower case, and not {DESIGN_STORM!r}.", key=key
            )
        if storm.sizes and (first := sized.setdefault(storm.sizes, name)) != name:
            yield Fault(SETTINGS, f"sizes the {storm.sizes}s, as {first!r} does. Keep one.", key=key)
        if storm.sizes and limits != (None, None, None):
            message = "sizes pipes, so the design storm's tailwater and freeboard apply. Remove its own."
            yield Fault(SETTINGS, message, key=key)

    tables: dict[str, tuple[Row, ...]] = {STRUCTURES: case.structures, PIPES: case.pipes}
    for file, rows in tables.items():
        for field in (name for name in type(rows[0]).model_fields if name.endswith(BY_STORM)) if rows else ():
            for name in sorted({name for row in rows for name in getattr(row, field)} - set(settings.storms)):
                message = f"names no storm. Add [storms.{name}] to case.toml, or correct the column."
                yield Fault(file, message, key=f"{field.removesuffix(BY_STORM)}.{name}")


def size_warning(size: float, units: Units) -> str:
    """A remark on a diameter that is evidently in another unit; else nothing."""
    if units.name == "us":
        likely = "feet" if size < 4 else "millimetres" if size >= 200 else ""
    elif size >= 10_000:
        return f"{size:g} {units.size} is larger than any pipe. Check it, and its unit."
    else:
        likely = "metres" if size < 4 else "inches" if size < 75 else ""
    return likely and f"{size:g} looks like {likely}, but the unit of a diameter is {units.size}."


def material_faults(case: Case) -> Iterator[Fault]:
    materials = case.settings.materials
    for name, material in materials.items():
        seen = set()
        for number, size in enumerate(material.sizes, start=1):
            identity = (size.diameter, size.shape, size.span, size.barrels, size.strength)
            if identity in seen:
                message = f"repeats diameter {size.diameter:g}. Remove one, or give each its strength."
                yield Fault(SETTINGS, message, key=f"materials.{name}.sizes[{number}]")
            seen.add(identity)
    offered = set()  # locks already found in the catalog
    for pipe in case.pipes:
        lock = (pipe.material, pipe.diameter, pipe.shape, pipe.span, pipe.barrels)
        if lock in offered or pipe.is_in_ground:
            continue
        if pipe.material is not None and pipe.material not in materials:
            message = f"{pipe.material!r} is not a material of this case. {suggest(pipe.material, materials)}"
            yield Fault(PIPES, message, pipe.row, "material")
        elif sizes_open_to(pipe, materials):
            offered.add(lock)
        else:
            given = pipe.model_dump(include={"diameter", "shape", "span", "barrels"}, exclude_none=True)
            locks = ", ".join(f"{key} {value}".removesuffix(".0") for key, value in given.items())
            chosen = [materials[pipe.material]] if pipe.material else materials.values()
            listed = {size.diameter for material in chosen for size in material.sizes}
            warning = size_warning(pipe.diameter, case.units) if pipe.diameter else ""
            message = (
                f"pipe {pipe.id} has {locks}, which {pipe.material or 'this case'} does not offer. "
                f"Add it to case.toml, or use one of {', '.join(f'{size:g}' for size in sorted(listed))} "
                f"{case.units.size}. {warning}"
            )
            yield Fault(PIPES, message.rstrip(), pipe.row, "diameter")
