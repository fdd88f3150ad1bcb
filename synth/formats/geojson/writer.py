"""GeoJSON, written: a point for each structure and a line for each pipe, with their results."""

import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from synth.case.case import Case
from synth.case.schema.elements import Structure
from synth.formats.common.embedded import PROGRAM, embed_case
from synth.formats.gis.exported import SHOWN
from synth.formats.gis.layers import MEMBER, RESULT
from synth.input.projection import LON_LAT, crs_named, per_unit, transform
from synth.input.schema import TABLES
from synth.input.write import full_tables, laid_out
from synth.results.outcome import Outcome, verdict_of
from synth.results.tables import pipe_rows, structure_rows
from synth.verify.omissions import with_omissions

_SHOWN = {
    "structures": ("invert", "drop", "hgl", "egl", "freeboard", "cost"),
    "pipes": ("slope", "flow", "capacity", "velocity", "hgl_up", "hgl_down", "egl_up", "egl_down", "cost"),
}
_PLACING = ("x", "y", "from", "to")


def write(result: Outcome, path: Path, crs: str | None = None) -> None:
    """In longitude and latitude where `crs` says what x and y are; else in x and y themselves."""
    verdict = verdict_of(result)
    assert verdict
    case, position = result.case, _positions(result.case, crs)
    geometries = {
        "structures": [_geometry("Point", position(structure)) for structure in case.structures],
        "pipes": [
            _geometry("LineString", [position(link.upstream), position(link.downstream)])
            for link in case.network.links
        ],
    }
    outcomes = {"structures": structure_rows(verdict), "pipes": pipe_rows(verdict)}
    lengths = {link.pipe.id: {"length": round(link.length, 4)} for link in case.network.links}
    tables, features = full_tables(case), []
    written: dict[str, dict[str, Any]] = {table: {} for table in _SHOWN}
    for table, shown in _SHOWN.items():
        _, rows = laid_out(TABLES[table], tables[table])
        for cells, outcome, geometry in zip(rows, outcomes[table], geometries[table], strict=True):
            properties = dict(cells)
            if table == "pipes":
                properties.setdefault("length", lengths[cells["id"]]["length"])
            for key in shown:
                if outcome[key] is not None and math.isfinite(outcome[key]):
                    properties[RESULT + key] = outcome[key]
            written[table][cells["id"]] = {
                key: value for key, value in properties.items() if key.startswith(RESULT) or key in _PLACING
            }
            features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    status = with_omissions(result.status, result.omissions)
    own = {"program": PROGRAM, "status": status, "units": case.units.name, "crs": crs}
    measured = {pipe.id: lengths[pipe.id] for pipe in case.pipes if pipe.length is None}
    embedded = embed_case(case, dict.fromkeys(_SHOWN), {"pipes": measured})
    head = {"type": "FeatureCollection", MEMBER: own | {"case": embedded, SHOWN: written}}
    body = ",\n".join(json.dumps(feature, ensure_ascii=False) for feature in features)
    path.write_text(f'{json.dumps(head)[:-1]},\n"features": [\n{body}\n]}}\n', encoding="utf-8")


def _positions(case: Case, crs: str | None) -> Callable[[Structure], list[float] | None]:
    plane = crs_named(crs) if crs else None
    to_degrees, by = (transform(plane, LON_LAT), per_unit(plane, case.units)) if plane else (None, 1.0)

    def position(structure: Structure) -> list[float] | None:
        if structure.x is None or structure.y is None:
            return None
        if to_degrees is None:
            return [structure.x, structure.y]
        return [round(angle, 9) for angle in to_degrees(structure.x / by, structure.y / by)]

    return position


def _geometry(kind: str, coordinates: list[Any] | None) -> dict[str, Any] | None:
    return None if coordinates is None or None in coordinates else {"type": kind, "coordinates": coordinates}
