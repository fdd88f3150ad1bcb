"""A draft's sizes and inverts: locked for `check`, freed for `design`, or marked as existing."""

import math
from dataclasses import replace
from statistics import median

from synth.formats.common.draft import Draft, as_number, filled
from synth.formats.importing.materials import DESIGNED, design_materials, existing_materials, mark_existing
from synth.input.document import Document, merged
from synth.input.tables.cells import SKIP_MARK
from synth.input.tables.table import Cells

BASELINE = "existing"
_SHOWN = ("material", "diameter", "invert_up", "invert_down")  # of a freed pipe, beside its empty cells


def cases_of(
    draft: Draft, document: Document, free: bool, in_ground: str | None
) -> dict[str, tuple[Document, dict[str, list[Cells]]]]:
    """The settings and tables to write, by subfolder."""
    if not any(
        row.get(key)
        for row in draft.structures + draft.pipes
        for key in ("area", "inflow", "piped_inflow", "known_flow", "flow")
    ):
        draft.add_gap(
            "There are no flows. Give area and c, or inflow, in structures.csv, or import again with --areas."
        )
    for structure in draft.structures:
        structure.setdefault("kind", "manhole")
    has_design = any(pipe.get(key) is not None for pipe in draft.pipes for key in DESIGNED)
    short = _short_lengths(draft)
    freed = [pipe["id"] for pipe in draft.pipes if free and has_design and not _stays(pipe)]
    mapped = {name: short.pop(name) for name in freed if name in short}
    draft.assume("Lengths kept, though less than half the distance between the pipe's ends", short)
    draft.assume(
        f"Lengths taken from the map, as the file's are under half of those ({BASELINE}/ keeps them)", mapped
    )
    is_for_check = has_design and not free and not in_ground
    for_design = document
    if "materials" not in document and not is_for_check:
        for_design = document | {"materials": design_materials(draft)}
    if in_ground:
        offered = for_design["materials"]
        mark_existing(draft, in_ground, offered if isinstance(offered, dict) else ())
        return {"": (for_design, draft.tables)}
    existing = merged(draft.existing_settings, document) if has_design else for_design
    if has_design and "materials" not in document:
        existing["materials"] = existing_materials(draft)
    if not free or not has_design:
        draft.assume(
            "Without a size or an invert, so `synth check` needs those, or `synth design` will choose them",
            [pipe["id"] for pipe in draft.pipes if has_design and _is_unfinished(pipe)],
        )
        return {"": (existing, draft.tables)}
    outfalls = {row["id"] for row in draft.structures if row["kind"] == "outfall" and "min_invert" not in row}
    draft.assume(
        f"Sizes, materials and inverts are free. {BASELINE}/ keeps the file's own, for `synth check`."
    )
    draft.assume(
        "The outfalls' inverts are free too. To hold one, give it a min_invert; they were",
        (
            f"{pipe['to']} {invert:.10g}"
            for pipe in draft.pipes
            if pipe["to"] in outfalls and (invert := as_number(pipe.get("invert_down"))) is not None
        ),
    )
    new = replace(draft, pipes=[_freed(pipe, mapped.get(pipe["id"])) for pipe in draft.pipes])
    return {"": (for_design, new.tables), BASELINE: (existing, draft.tables)}


def _short_lengths(draft: Draft) -> dict[str, float]:
    """The distance between the ends of each pipe whose length is under half of it.

    Such a placeholder makes a false slope. It shows only where the rest of the map is to scale.
    """
    places = {row["id"]: [as_number(row.get(axis)) for axis in "xy"] for row in draft.structures}
    points = {name: (x, y) for name, (x, y) in places.items() if x is not None and y is not None}
    lengths = {
        pipe["id"]: (length, apart)
        for pipe in draft.pipes
        if {pipe["from"], pipe["to"]} <= points.keys()
        and "cross_section" not in pipe
        and (length := as_number(pipe.get("length")))
        and (apart := math.dist(points[pipe["from"]], points[pipe["to"]]))
    }
    if not lengths or abs(median(length / apart for length, apart in lengths.values()) - 1) >= 0.1:
        return {}
    return {name: round(apart, 2) for name, (length, apart) in lengths.items() if length < apart / 2}


def _stays(pipe: Cells) -> bool:
    return pipe.get("existing") in ("fixed", "replaceable") or bool(pipe.get("cross_section"))


def _freed(pipe: Cells, length: float | None) -> Cells:
    """A new pipe must reach from one structure to the other, so it takes any `length` from the map."""
    if _stays(pipe):
        return pipe
    kept = {key: value for key, value in pipe.items() if key not in DESIGNED} | filled(length=length)
    return kept | {f"{SKIP_MARK}was_{key}": pipe.get(key) for key in _SHOWN}


def _is_unfinished(pipe: Cells) -> bool:
    size = "cross_section" if pipe.get("cross_section") else "diameter"
    return any(pipe.get(key) is None for key in (size, "invert_up", "invert_down"))
