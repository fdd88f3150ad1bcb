"""From raw settings and cells to a validated case."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from synth.case.case import PIPES, SETTINGS, STRUCTURES, Case
from synth.case.schema.elements import BY_STORM, REQUIRED_TABLES
from synth.case.schema.settings import DEFAULTS, FORMAT, Settings
from synth.core.errors import Fault, InputError, placed
from synth.input import schema
from synth.input.bids import with_bids
from synth.input.document import Document, merged
from synth.input.ground.fill import has_same_ground, with_ground
from synth.input.overrides import PRICE_SCALE, with_price_scale
from synth.input.parse import parse
from synth.input.presets import with_catalogs, with_cost_preset, with_standard
from synth.input.price_list import with_price_list, without_price_list
from synth.input.rain_files import with_rain_files
from synth.input.schema import TABLES
from synth.input.tables.columns import normalised
from synth.input.tables.kinds import with_kinds
from synth.input.tables.table import Cells
from synth.input.validate.catalog import catalog_faults
from synth.input.validate.layout import layout_faults
from synth.input.validate.limits import limit_faults
from synth.input.validate.sections import section_faults
from synth.input.validate.units import unit_warnings
from synth.input.validate.unused import unused_warnings
from synth.input.validate.values import (
    cost_faults,
    curve_faults,
    material_faults,
    storm_faults,
    structure_faults,
)
from synth.verify.omissions import omission_warnings, omissions

_WORD_BREAK = re.compile(r"[\s_-]+")
_FILLED_IN = re.compile(
    r"materials\..*\.(catalog|sizes|n)|(.*\.)?rainfall\.(file|return_period)|costs.preset|provisions.*"
)


def assemble(
    document: Document | None,
    tables: Mapping[str, Sequence[Cells]],
    source: Path | None = None,
    known_faults: Iterable[Fault] = (),
    known_warnings: Iterable[str] = (),
    varied: Case | None = None,
    overridden: Collection[str] = (),
    places: Mapping[str, str] | None = None,
) -> Case:
    """Validate the contents of `case.toml` and of the tables, each None or absent if it was unreadable.

    `varied` is the case that they were taken from, if any, whose ground may still hold. `overridden` are
    the keys of the document that an override set.
    """
    faults, warnings = list(known_faults), list(known_warnings)
    settings: Settings
    if document is None:
        settings, invalid = schema.Settings(format=1, units="us"), set(Settings.model_fields)
    else:
        settings, settings_faults, invalid = salvaged_settings(document, source and source.parent, warnings)
        faults += settings_faults

    if "pipes" in tables:
        tables = {**tables, "pipes": _with_material_names(tables["pipes"], settings)}
    if "structures" in tables:
        tables = {**tables, "structures": with_kinds(tables["structures"], tables.get("pipes", ()))}
    if settings.storms:
        tables = {name: [_with_storm_names(row, settings) for row in rows] for name, rows in tables.items()}
    parsed: dict[str, Any] = {}
    partial = {name for name in REQUIRED_TABLES if name not in tables}
    for name, record in TABLES.items():
        outcomes = [parse(record, cells, f"{name}.csv") for cells in tables.get(name, ())]
        parsed[name] = tuple(row for row, _ in outcomes if row is not None)
        faults += [fault for _, row_faults in outcomes for fault in row_faults]
        if len(parsed[name]) < len(outcomes):
            partial.add(name)

    case = Case(settings, **parsed)
    if not invalid & {"ground", "units", "crs"} and not (varied and has_same_ground(case, varied)):
        case, ground_faults, warnings = with_ground(case, source and source.parent, warnings, varied)
        faults += _without_consequences(ground_faults, faults, case)
    between = [
        *limit_faults(case),
        *cost_faults(case),
        *structure_faults(case),
        *layout_faults(case, partial),
    ]
    between += curve_faults(case)
    if not invalid & {"rainfall", "storms", "standard"}:
        between += storm_faults(case)
    if "cross_sections" not in invalid:
        between += section_faults(case)
    if not invalid & {"materials", "units", "standard"}:
        between += [*material_faults(case), *catalog_faults(case)]
    if case.has_surface and not partial and invalid <= {"criteria", "hydraulics", "costs", "materials"}:
        from synth.input.validate.surface import surface_faults

        between += surface_faults(case, faults)
    faults += _without_consequences(between, faults, case)
    if faults:
        faults = placed(dict.fromkeys(faults), places or {})
        raise InputError(sorted(faults, key=lambda fault: (fault.file, fault.row or 0)))
    case = replace(case, document=document or {}, source=source, places=places or {})
    return replace(case, warnings=tuple(dict.fromkeys(warnings + value_warnings(case, overridden))))


def value_warnings(case: Case, overridden: Collection[str] = ()) -> list[str]:
    """Those that follow from a case's values, and not from how its files were saved."""
    found = unit_warnings(case) + unused_warnings(case, overridden)
    for file, place in case.places.items():
        found = [place + text.removeprefix(file) if text.startswith(file) else text for text in found]
    return omission_warnings(omissions(case)) + found


def _with_material_names(pipes: Sequence[Cells], settings: Settings) -> list[Cells]:
    """A schedule's "RCP" is the case's "rcp", unless two materials differ in no more than that."""
    spellings: dict[str, list[str]] = {}
    for name in settings.materials:
        spellings.setdefault(normalised(name), []).append(name)
    found = (
        spellings.get(normalised(str(row["material"])), []) if "material" in row else [] for row in pipes
    )
    return [
        row | {"material": names[0]} if len(names) == 1 else row
        for row, names in zip(pipes, found, strict=True)
    ]


def _with_storm_names(row: Cells, settings: Settings) -> Cells:
    """The column "Flow.100 Year" is of the storm "100-year", unless another storm or column could be."""

    def meant(name: str, given: Cells) -> str:
        alike = [x for x in settings.storms if _WORD_BREAK.split(x) == _WORD_BREAK.split(name)]
        rivals = [x for x in given if _WORD_BREAK.split(x) == _WORD_BREAK.split(name)]
        return alike[0] if len(alike) == len(rivals) == 1 else name

    return row | {
        key: {meant(name, given): value for name, value in given.items()}
        for key, given in row.items()
        if key.endswith(BY_STORM) and isinstance(given, dict)
    }


def _without_consequences(later: Iterable[Fault], first: Sequence[Fault], case: Case) -> list[Fault]:
    """The later faults, less those that arise only because a faulty value was set aside."""
    consequences = {(fault.file, fault.row, fault.key) for fault in first if fault.key}
    unplaced = set()
    for fault in (fault for fault in first if fault.file == STRUCTURES):
        if fault.key == "kind":
            consequences |= {
                (STRUCTURES, None, "kind"),
                *((STRUCTURES, fault.row, k) for k in ("rim", "tailwater")),
            }
        elif fault.key in ("x", "y"):
            unplaced.add(fault.row)
    lost = {structure.id for structure in case.structures if structure.row in unplaced}
    consequences |= {
        (PIPES, pipe.row, "length") for pipe in case.pipes if lost & {pipe.upstream, pipe.downstream}
    }
    return [fault for fault in later if (fault.file, fault.row, fault.key) not in consequences]


def salvaged_settings(
    document: Document, folder: Path | None, warnings: list[str]
) -> tuple[Settings, list[Fault], set[str]]:
    """What can be made of the settings, their faults, and the sections that those leave invalid."""
    bare = {"format": FORMAT, "units": "us"}
    version = document.get("format")
    if isinstance(version, int) and version > FORMAT:
        message = f"{version} is newer than this program reads ({FORMAT}). Upgrade StormSynth."
        return schema.Settings.model_validate(bare), [Fault(SETTINGS, message, key="format")], {"standard"}
    faults: list[Fault] = []
    invalid, written = set(), document
    steps = {
        "standard": with_standard,
        "costs": with_cost_preset,
        "materials": with_catalogs,
        "rainfall": with_rain_files,
    }
    for section, fill_in in steps.items():
        try:
            document = fill_in(document, folder or Path())
        except InputError as error:
            faults += error.faults
            invalid.add(section)
    if isinstance(version, int):
        document = merged(DEFAULTS.get(version, {}), document)
    document, price_list = without_price_list(document)
    scale = document.pop(PRICE_SCALE, None)
    settings: Settings | None
    settings, own_faults = parse(schema.Settings, document, SETTINGS)
    # What an unreadable preset or rain file would have filled in is not at fault.
    faults += [fault for fault in own_faults if not (invalid and _FILLED_IN.fullmatch(fault.key or ""))]
    invalid |= {(fault.key or "").split(".")[0] for fault in own_faults}
    settings = (
        settings
        or parse(schema.Settings, document | bare, SETTINGS)[0]
        or schema.Settings.model_validate(bare)
    )
    if not invalid & {"materials", "units", "standard"}:
        try:
            if "costs" not in invalid:
                settings = with_bids(settings, written, folder or Path())
            settings = with_price_scale(with_price_list(settings, price_list, folder, warnings), scale)
        except InputError as error:
            faults += error.faults
    return settings, faults, invalid
