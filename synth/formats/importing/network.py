"""`import_network`: another program's file in, a case out."""

import os
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from synth.case.case import SETTINGS
from synth.core.errors import InputError
from synth.core.units import UnitsName
from synth.formats.common.draft import Draft, refusal
from synth.formats.importing.areas import merge_areas
from synth.formats.importing.case_folder import NOTES_FILE, settings_of, write_draft
from synth.formats.importing.cases import BASELINE, cases_of
from synth.formats.importing.orient import orient
from synth.formats.importing.read import read_draft, read_options
from synth.formats.importing.routing import route
from synth.input.atlas14 import read_atlas14
from synth.input.document import Document
from synth.input.overrides import in_tables, with_cells
from synth.input.parse import parse
from synth.input.read import load
from synth.input.schema import TABLES, Settings
from synth.input.text import read_bytes
from synth.input.validate.layout import NO_SHARES
from synth.output.transaction import check_unused, transaction
from synth.verify.omissions import omission_warnings, standing

FilePath = str | os.PathLike[str]
_RAIN_FILE = "atlas14.csv"


@dataclass(frozen=True)
class Imported:
    """What an import wrote. The case is ready to run when nothing is `missing`."""

    folder: Path
    baseline: Path | None  # the existing design, where it was freed
    structures: int
    pipes: int
    assumptions: tuple[str, ...]
    missing: tuple[str, ...]


def import_network(
    files: FilePath | Sequence[FilePath],
    out: FilePath,
    *,
    free: bool = False,
    existing: Literal["fixed", "replaceable"] | None = None,
    areas: FilePath | None = None,
    rainfall: FilePath | None = None,
    return_period: float | None = None,
    outfalls: Sequence[str] = (),
    cut_splits: bool = False,
    simulate: bool = False,
    units: UnitsName | None = None,
    mapping: Mapping[str, str] | None = None,
    snap: float | None = None,
    crs: str | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> Imported:
    """Write a case from another program's file or layers, in a format that `synth import --help` lists.

    `free` leaves sizes and inverts for `design` to choose, and keeps the existing ones in `existing/`.
    `existing` instead marks the pipes as in the ground, for a retrofit. `areas` is a table of drainage
    areas, and `rainfall` a NOAA Atlas 14 download, read at `return_period` years. `outfalls` names outfalls
    that the file does not mark. `cut_splits` sends all of a split flow down the lowest pipe. `units`,
    `mapping`, `snap` and `crs` say what GIS layers or a workbook do not. `overrides` sets dotted keys of
    `case.toml`, or cells, as `structures.J1.rim`.

    `simulate` runs a SWMM model in its engine, and takes each link's peak flow. It needs the `swmm` extra.

    A case with gaps is still written; `InputError` means that nothing was.
    """
    paths = [Path(files)] if isinstance(files, str | os.PathLike) else [Path(file) for file in files]
    folder, options = Path(out), read_options(units, mapping or {}, snap, crs, simulate)
    cells = {key: value for key, value in (overrides or {}).items() if in_tables(key)}
    settings = {key: value for key, value in (overrides or {}).items() if key not in cells}
    if existing not in (None, "fixed", "replaceable") or (existing and free):
        raise refusal(
            "--existing", f"{existing!r} cannot be used. Give fixed or replaceable, without --free."
        )
    if (rainfall is None) != (return_period is None):
        raise refusal("--rainfall", "and --return-period go together. Give both, or neither.")
    if "units" in settings:
        raise refusal(
            "units", "cannot be set, as no value would be converted. Use --units for a file without any."
        )
    extras = [_RAIN_FILE] * bool(rainfall) + [BASELINE] * free
    check_unused(folder, [SETTINGS, NOTES_FILE, *(f"{table}.csv" for table in TABLES), *extras])
    draft = read_draft(paths, options)
    if areas is not None:
        merge_areas(draft, Path(areas), options)
    orient(draft, [outfalls] if isinstance(outfalls, str) else outfalls, cut_splits)
    _set_cells(draft, cells)
    route(draft)
    _place_losses(draft, has_standard="standard" in settings)
    rain = None
    if rainfall is not None:
        rain, kept = _rain_file(Path(rainfall), return_period), _kept_of_rainfall(draft)
        draft.settings["rainfall"] = {"file": _RAIN_FILE, "return_period": return_period} | kept
    cases = cases_of(draft, settings_of(draft, settings), free, existing)

    with transaction(folder) as change:
        scratch = change.staging
        for name, (document, tables) in cases.items():
            write_draft(scratch / name, draft, document, tables)
            if rain is not None:
                (scratch / name / _RAIN_FILE).write_bytes(rain)
        faults, warnings = _validate(scratch)
        omitted = _omitted(cases[""][0], draft)
        if BASELINE in cases and (faults or draft.gaps or omitted):
            draft.assume(f"{BASELINE}/ has the same gaps. --rainfall, --areas and --set fill both at once.")
        imported = Imported(
            folder,
            folder / BASELINE if BASELINE in cases else None,
            len(draft.structures),
            len(draft.pipes),
            tuple(dict.fromkeys(text for text in draft.assumptions + warnings if text not in omitted)),
            tuple(omitted + draft.gaps + faults),
        )
        (scratch / NOTES_FILE).write_bytes(_notes(imported, paths).encode("utf-8", "replace"))
    return imported


def _set_cells(draft: Draft, cells: Mapping[str, Any]) -> None:
    if "flow_scale" in cells:
        raise refusal("flow_scale", "is not stored in a case. Set it in `synth design` or `synth check`.")
    tables = {name: [row for row in draft.tables.get(name, ()) if "id" in row] for name in TABLES}
    for name, rows in with_cells(tables, cells).items():
        for row, changed in zip(tables[name], rows, strict=True):
            names = {key: row[key] for key in ("id", "from", "to") if key in row}  # which cannot be blank
            row.clear()
            row |= names | changed


def _place_losses(draft: Draft, has_standard: bool) -> None:
    """Only now is it known which structure is above each pipe. A split takes its outlets' greatest K."""
    above: dict[str, float] = {}
    for pipe in draft.pipes:
        if pipe["id"] in draft.losses:
            above[pipe["from"]] = max(above.get(pipe["from"], 0.0), draft.losses[pipe["id"]])
    for structure in draft.structures:
        if structure["id"] in above:
            structure.setdefault("k", above[structure["id"]])
    if above and not has_standard:
        some_lack_k = any(pipe["from"] not in above for pipe in draft.pipes)
        draft.settings["hydraulics"] = {"losses": "k"} | ({"k": 0.0} if some_lack_k else {})


def _rain_file(path: Path, years: float | None) -> bytes:
    if years not in (periods := read_atlas14(path)):
        listed = ", ".join(f"{period:g}" for period in periods)
        raise refusal("--return-period", f"{years} is not in {path.name}. Give one of {listed} (years).")
    return read_bytes(path)


def _kept_of_rainfall(draft: Draft) -> Document:
    given = draft.settings.get("rainfall")
    return {key: given[key] for key in ("min_time", "scale") if isinstance(given, dict) and key in given}


def _omitted(document: Document, draft: Draft) -> list[str]:
    """The warnings that each result will give, though the case may not load yet."""
    given: Document = {key: document[key] for key in ("format", "units", "omissions") if key in document}
    settings, _ = parse(Settings, given, SETTINGS)
    return omission_warnings(standing(settings.omissions, draft.structures)) if settings else []


def _validate(folder: Path) -> tuple[list[str], list[str]]:
    """The faults and the warnings of the case as it was written."""
    try:
        return [], list(load(folder).warnings)
    except InputError as error:
        # A split has been named already, with what the import can do about it.
        return [str(fault) for fault in error.faults if NO_SHARES not in fault.message], []


def _notes(imported: Imported, paths: list[Path]) -> str:
    lines = [
        f"Imported from {', '.join(path.name for path in paths)}: "
        f"{imported.pipes} pipes and {imported.structures} structures."
    ]
    for title, entries in (("Still missing", imported.missing), ("Assumed", imported.assumptions)):
        lines += ["", title, "-" * len(title)]
        lines += [
            textwrap.fill(entry, 110, initial_indent="- ", subsequent_indent="  ", break_on_hyphens=False)
            for entry in entries or ("Nothing.",)
        ]
    return "\n".join(lines) + "\n"
