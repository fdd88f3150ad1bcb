"""Water levels that pass only by an exception to physics that the chosen method makes.

docs/theory/physics.md names each exception.
"""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from math import inf
from typing import NamedTuple

from synth.analysis.analysis import Analysis, at_other_structures
from synth.analysis.backwater import backwater, tailwater
from synth.analysis.controls import level_behind
from synth.analysis.junctions import method_at
from synth.case.case import with_settings
from synth.hydraulics.profile import trace
from synth.verify.check import TOLERANCE, Check
from synth.verify.rules import level_rules
from synth.verify.warnings.wording import some

_LEAST_FLOW = 0.5  # of the storm's
_PIPES_TRACED, _FEWEST_PASSES, _MOST_PASSES = 400, 4, 60  # in the search for a lighter load that fails


def energy_is_created(analysis: Analysis) -> Iterator[str]:
    case = analysis.case
    junctions = (link.upstream for link in case.network.links if link.entering)
    methods = {method.name for row in junctions if (method := method_at(case, row)).creates_energy}
    if not methods or _broken(_tightest(analysis)):
        return
    exact = case if case.procedure.is_exact else with_settings(case, "hydraulics", procedure="exact")
    if broken := _broken(_tightest(at_other_structures(analysis, exact, balanced=True))):
        yield (
            f'{_names(broken)}: the water level passes only because losses = "{min(methods)}" lets the EGL '
            f"rise downstream. With the energy balanced, {_missed(analysis, broken)}. "
            "Use a k of 1 or more, or another method."
        )


def pressure_is_regained(analysis: Analysis) -> Iterator[str]:
    """A method that adds to the EGL starts a fast pipe under the water in the structure that it enters."""
    units, levels, heights = analysis.case.units, dict[int, float](), {}
    for link in analysis.case.network.upward:
        water = analysis.water(analysis.design[link.index])
        level, reach = water.structure.level, water.reach
        if link.onward and (below := max(levels[index] for index in link.onward)) > water.hgl_down:
            if link.kind == "control":
                level = max(level, level_behind(analysis.case, link, reach.flow, below))
            else:
                level = max(level, reach.invert_up + trace(reach, below).depth_up)
        if water.structure.level - TOLERANCE <= link.rim < level - TOLERANCE and not link.upstream.is_sealed:
            heights[link.upstream.id] = level - link.rim
        levels[link.index] = level
    if names := sorted(heights, key=lambda name: -heights[name]):
        yield (
            f"{some(names)}: the water is under the rim only because a fast pipe regains pressure. "
            f"SWMM counts none, and would flood {names[0]} by about "
            f"{heights[names[0]]:.{units.decimals + 1}f} {units.length}. Add that much freeboard."
        )


class _Trial(NamedTuple):
    load: float  # the share of each flow, or the change in each tailwater
    analysis: Analysis
    checks: list[Check | None]


class _Load(NamedTuple):
    """The flows or the tailwaters, and how far they are lightened."""

    lightest: float
    given: float
    at: Callable[[float], Analysis]
    words: Callable[[float], str]
    swing: Callable[[_Trial, _Trial, int], float]  # how far a pipe's levels may stray between two trials


def lighter_load_would_fail(analysis: Analysis) -> Iterator[str]:
    """Tries the lightest loads, and then between whichever two trials leave most room for a failure."""
    given = _tightest(analysis)
    if _broken(given) or not any(given):
        return
    loads = list(_loads(analysis))
    queue: list[tuple[float, int, _Load, _Trial | None, _Trial]] = [
        (-inf, -place, load, None, _Trial(load.given, analysis, given)) for place, load in enumerate(loads)
    ]
    heapq.heapify(queue)
    for count in range(min(max(_PIPES_TRACED // len(given), _FEWEST_PASSES), _MOST_PASSES)):
        if not queue:
            return
        *_, load, light, heavy = heapq.heappop(queue)
        value = load.lightest if light is None else (light.load + 2 * heavy.load) / 3
        trial = _Trial(value, found := load.at(value), _tightest(found))
        if broken := _broken(trial.checks):
            yield (
                f"{_names(broken)}: the water level passes, but not under a lighter load. "
                f"With {load.words(value)}, {_missed(analysis, broken)}. "
                "The method loses more head in faster, shallower flow. Leave that much to spare."
            )
            return
        for place, (low, high) in enumerate(((light, trial), (trial, heavy)), 1):
            if low and (room := _room(load, low, high)) > 0:
                heapq.heappush(queue, (-room, 2 * count + place, load, low, high))


def _loads(analysis: Analysis) -> Iterator[_Load]:
    case, units = analysis.case, analysis.case.units

    def with_the_square(light: _Trial, heavy: _Trial, index: int) -> float:
        waters = [each[index] for each in light.analysis.waters.values()]
        depth = max([water.structure.energy - water.reach.invert_up for water in waters])
        return depth * ((heavy.load / light.load) ** 2 - 1)

    yield _Load(
        _LEAST_FLOW,
        1.0,
        lambda share: _at_share(analysis, share),
        lambda share: f"the flows {100 * (1 - share):.2g}% less",
        with_the_square,
    )
    depths = [
        level - pipe.invert_down
        for pipe in analysis.design
        for storm in analysis.waters
        if pipe.link.outgoing is None and (level := tailwater(case, pipe.link.downstream, storm)) is not None
    ]
    if (deepest := max(depths, default=0.0)) > 0:
        yield _Load(
            -deepest,
            0.0,
            lambda change: _with_lower_tailwater(analysis, -change),
            lambda change: f"the tailwater {-change:.2g} {units.length} lower",
            lambda light, heavy, index: heavy.load - light.load,
        )


def _room(load: _Load, light: _Trial, heavy: _Trial) -> float:
    """The most by which a rule might be missed between two trials. A margin that never moved is safe."""
    least = light.analysis.case.units.step / 10
    rooms = (
        load.swing(light, heavy, index) - min(one.margin, other.margin) - least
        for index, (one, other) in enumerate(zip(light.checks, heavy.checks, strict=True))
        if one and other and one.margin != other.margin
    )
    return max(rooms, default=0.0)


def _at_share(analysis: Analysis, share: float) -> Analysis:
    """The levels at a share of the flows. Only the water-level rules may be measured on it."""
    waters = {}
    for storm, lines in analysis.flows.items():
        reaches = [pipe.reach(share * line.flow) for pipe, line in zip(analysis.design, lines, strict=True)]
        waters[storm] = backwater(analysis.case, reaches, storm)
    return replace(analysis, waters=waters)


def _with_lower_tailwater(analysis: Analysis, lowered: float) -> Analysis:
    waters = {
        storm: backwater(analysis.case, [water.reach for water in known], storm, known, lowered=lowered)
        for storm, known in analysis.waters.items()
    }
    return replace(analysis, waters=waters)


def _tightest(analysis: Analysis) -> list[Check | None]:
    """By pipe, the water-level check with the least to spare."""
    tightest: list[Check | None] = [None] * len(analysis.design)
    margins = [inf] * len(tightest)
    for rule, storm in product(level_rules(analysis.case), analysis.waters):
        for index, pipe in enumerate(analysis.design):
            for check in rule.in_storm(analysis, pipe, storm):
                if check.margin < margins[index]:
                    tightest[index], margins[index] = check, check.margin
    return tightest


def _broken(checks: list[Check | None]) -> list[Check]:
    return sorted((check for check in checks if check and not check.holds), key=lambda check: check.margin)


def _names(broken: list[Check]) -> str:
    return some(list(dict.fromkeys(check.element for check in broken)))


def _missed(analysis: Analysis, broken: list[Check]) -> str:
    units = analysis.case.units
    return f"{broken[0].rule} is missed by {-broken[0].margin:.{units.decimals + 1}f} {units.length}"
