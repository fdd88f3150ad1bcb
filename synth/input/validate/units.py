"""Warnings of values that are possible, but far likelier to be a slip, most often of units."""

from collections.abc import Iterator
from math import inf

from synth.case.case import PIPES, SETTINGS, STRUCTURES, Case
from synth.case.network import plan_length
from synth.core.units import Units
from synth.hydrology.rainfall import intensity
from synth.input.validate.limits import Stated, stated
from synth.input.validate.values import DEEPEST_SUMP_FEET, SUMP_REMEDY, may_be_floor, size_warning
from synth.verify.warnings.wording import some

_AS_PERCENT = "Slopes are ratios: write {value:g}% as {ratio:g}."
_STEEPEST = 0.6  # a pipe's slope
_LIKE_A_PERCENTAGE = 0.3  # a locked slope
_HEIGHTS = ("min_cover", "min_drop", "freeboard")
_DEEPEST_FEET = 15.0  # for any of those
_LARGEST_AREA = 2000.0  # acres or hectares at one inlet, ten times the rational method's range
_ROUND_SUMP = {"us": 0.25, "si": 0.05}
_PEAK_RAIN = {"us": (0.0, 30.0), "si": (13.0, inf)}  # at 5 minutes; no figure suits both systems


def unit_warnings(case: Case) -> list[str]:
    return [
        *_criteria(case),
        *_materials(case),
        *_rainfall(case),
        *_structures(case),
        *_sumps(case),
        *_pipes(case),
    ]


def _criteria(case: Case) -> Iterator[str]:
    for key in ("min_slope", "max_slope", "max_flow_ratio", "max_fill_ratio", *_HEIGHTS, "min_size"):
        odd: dict[tuple[str, str], list[Stated]] = {}
        for each in stated(case, key):
            for remark in filter(None, (_remark(key, value, case.units) for value in each.values)):
                odd.setdefault((each.file, remark), []).append(each)
        for (file, remark), (first, *more) in odd.items():
            row = f"row {first.rows[0].row}{_others(1 + len(more))}, " if first.rows else ""
            yield f"{file}, {row}{first.key}: {remark}"


def _remark(key: str, value: float, units: Units) -> str:
    if key.endswith("_slope") and (0.05 if key == "min_slope" else 1.0) < value < inf:
        remedy = _AS_PERCENT.format(value=value, ratio=value / 100)
        return f"{value:g} means {value:.0%}, and looks like a percentage. {remedy}"
    if key.endswith("_ratio") and 20 <= value <= 100:
        return f"{value:g} looks like a percentage. It is a ratio, as {value / 100:g}."
    if key in _HEIGHTS and value > _DEEPEST_FEET * units.foot:
        return f"{value:g} {units.length} looks like {units.size}. Check its unit."
    return size_warning(value, units) if key == "min_size" and value else ""


def _materials(case: Case) -> Iterator[str]:
    for name, material in case.settings.materials.items():
        place = f"{SETTINGS}, materials.{name}.sizes"
        if warning := next(
            filter(None, (size_warning(size.diameter, case.units) for size in material.sizes)), ""
        ):
            yield f"{place}: diameter {warning}"
        elif odd := [
            size for size in material.sizes if size.wall and not 1e-3 < size.wall / size.diameter < 1
        ]:
            yield (
                f"{place}: a wall of {odd[0].wall:g} does not suit a diameter of {odd[0].diameter:g}. "
                f"The unit of both is {case.units.size}."
            )


def _rainfall(case: Case) -> Iterator[str]:
    rainfall, (least, most) = case.settings.rainfall, _PEAK_RAIN[case.units.name]
    if rainfall.a is not None:
        peak = rainfall.a / (5 + rainfall.b) ** rainfall.c
    elif rainfall.polynomial:
        peak = intensity(rainfall, 5) / rainfall.scale
    elif rainfall.table and rainfall.table[0][0] <= 15:
        peak = rainfall.table[0][1]
    else:
        return
    if not least < peak * rainfall.scale < most:
        yield (
            f"{SETTINGS}, rainfall: its greatest intensity is {peak * rainfall.scale:.3g} {case.units.rain}. "
            "Check that the curve is in that unit."
        )


def _others(count: int) -> str:
    return f" (and {count - 1} more)" * (count > 1)


def _structures(case: Case) -> Iterator[str]:
    fed = any(
        row.area or row.has_fixed_flow or row.inflow is not None or row.inflow_by_storm
        for row in case.structures
    )
    fed = fed or any(row.dwellings or row.subdrain_area for row in case.structures)
    if not fed and not any(pipe.flow is not None or pipe.flow_by_storm for pipe in case.pipes):
        yield f"{STRUCTURES}: no area, inflow or flow is given anywhere, so every pipe is taken to be dry."
    if large := [row for row in case.structures if (row.area or 0.0) > _LARGEST_AREA]:
        yield (
            f"{STRUCTURES}, row {large[0].row}{_others(len(large))}: an area of {large[0].area:g} "
            f"{case.units.area} looks like {case.units.length}². Check its unit."
        )
    if open_lids := [
        row.id
        for row in case.structures
        if row.bolted and row.max_hgl is None and (row.kind == "inlet" or row.area or row.inflow)
    ]:
        yield (
            f"{STRUCTURES}, bolted at {some(open_lids)}: water can leave an inlet by the way it enters, yet "
            "no freeboard is checked there. Make it a manhole with no area or inflow but piped_inflow, or "
            "give it a max_hgl."
        )


def _sumps(case: Case) -> Iterator[str]:
    """Near the datum a floor's level could be a depth. But depths are round, and mostly alike."""
    sumps, units = [(row, row.sump) for row in case.structures if row.sump], case.units
    step = _ROUND_SUMP[units.name]
    is_odd = len({sump for _, sump in sumps}) > 2 or any(round(sump / step, 6) % 1 for _, sump in sumps)
    are_levels = is_odd and all(may_be_floor(sump, row.rim, units) for row, sump in sumps)
    if odd := [row for row, sump in sumps if are_levels or sump > DEEPEST_SUMP_FEET * units.foot]:
        yield (
            f"{STRUCTURES}, row {odd[0].row}{_others(len(odd))}: a sump of {odd[0].sump:g} {units.length} "
            f"was read as a depth, but may be a level or in {units.size}. {SUMP_REMEDY}"
        )


def _pipes(case: Case) -> Iterator[str]:
    units, named = case.units, {structure.id: structure for structure in case.structures}
    designed = [
        (pipe, plan_length(pipe, named[pipe.upstream], named[pipe.downstream]) or 1.0) for pipe in case.pipes
    ]
    steep = [
        (pipe, slope)
        for pipe, length in designed
        if pipe.invert_up is not None and pipe.invert_down is not None
        if abs(slope := (pipe.invert_up - pipe.invert_down) / length) > _STEEPEST
    ]
    if steep:
        pipe, slope = steep[0]
        yield (
            f"{PIPES}, row {pipe.row}{_others(len(steep))}: pipe {pipe.id} has a slope of {slope:.0%}. "
            f"Check that the unit of its length and inverts is {units.length}."
        )
    if locked := [pipe for pipe in case.pipes if abs(pipe.slope or 0.0) >= _LIKE_A_PERCENTAGE]:
        yield (
            f"{PIPES}, row {locked[0].row}{_others(len(locked))}: a slope of {locked[0].slope:g} means "
            f"{locked[0].slope:.0%}. If it is a percentage, head the column Slope (%)."
        )
    measured = [length for pipe, length in designed if pipe.length is None]
    if measured and max(measured) < 0.5:
        yield (
            f"{STRUCTURES}: x and y put no two joined structures 0.5 {units.length} apart, and look like "
            f"longitude and latitude. Their unit is {units.length}."
        )
