"""What the rules above ground leave unchecked, or cannot put right."""

from collections.abc import Iterator
from functools import partial
from math import inf

from synth.analysis.analysis import Analysis
from synth.analysis.inlets import surcharges
from synth.analysis.junctions import layouts
from synth.analysis.streets import head_needed, is_drowned
from synth.case.schema.storms import DESIGN_STORM
from synth.case.sites import sites
from synth.designs.design import PipeDesign
from synth.hydraulics.losses.bounds import JunctionFlows
from synth.hydraulics.losses.inlet_control import least_level
from synth.hydrology.beds import beds
from synth.hydrology.bypass import captured_inflows, level_storm
from synth.hydrology.flows import route, travel_velocity
from synth.hydrology.major import major_flow, roadways
from synth.verify.rules.sags import flankers
from synth.verify.warnings.wording import about

_NOTICEABLE = 0.01  # of a flow
_about = partial(about, most=5)


def surface_warnings(analysis: Analysis) -> Iterator[str]:
    if sites(analysis.case):
        yield from _inlets(analysis)
        yield from _bypass(analysis)
        yield from _drowned(analysis)
    yield from _streets(analysis)
    unit = analysis.case.units.flow
    for bed in beds(analysis.case, analysis.flows[DESIGN_STORM]):
        if not bed.manifold.passes:
            yield (
                f"{bed.outfall.id}: no one manifold takes {bed.flow:.4g} {unit}; the largest takes "
                f"{bed.manifold.capacity:.4g}. Split the flow among manifolds, or allow more rows or head."
            )


def _inlets(analysis: Analysis) -> Iterator[str]:
    case = analysis.case
    rated = {name: site for name, site in sites(case).items() if site.place}
    unrated = [
        row.id for row in case.structures if row.kind == "inlet" and not row.end and row.id not in rated
    ]
    yield from _about(unrated, "no gutter or inlet type is given, so all the flow is taken to be captured.")
    unlimited = [name for name, site in rated.items() if site.gutter and not site.max_spread]
    yield from _about(unlimited, "spread has no limit. Give criteria.max_spread.")
    unlimited = [
        name
        for name, site in rated.items()
        if not site.gutter and not case.criterion("max_ponding", site.structure)
    ]
    yield from _about(unlimited, "ponding has no limit. Give criteria.max_ponding.")
    unknown = [
        name
        for name, site in rated.items()
        if site.place == "sag"
        and case.criteria.flanking_inlets
        and site.structure.overflow is not True
        and (site.structure.overflow is None or name not in flankers(case))
    ]
    remedy = "Give overflow, and if that is false a limit on spread."
    yield from _about(
        unknown, f"flanking inlets are not checked, though a sag with no overflow needs them. {remedy}"
    )
    dry = [
        name
        for name, capture in analysis.captures[DESIGN_STORM].items()
        if name in rated and not capture.flow
    ]
    yield from _about(dry, "no flow reaches the inlet. Give it an area or an inflow.")


def _bypass(analysis: Analysis) -> Iterator[str]:
    case, unit = analysis.case, analysis.case.units.flow
    for name, capture in analysis.captures[DESIGN_STORM].items():
        if sites(case)[name].structure.bypass_to is None and capture.bypass > _NOTICEABLE * capture.flow:
            yield f"{name}: {capture.bypass:.3g} {unit} passes it in the design storm. Give bypass_to."
    is_counted = case.settings.surface.pipe_flows == "captured"
    if is_counted and not surcharges(case, analysis.waters, DESIGN_STORM):
        return
    inflows = captured_inflows(case, DESIGN_STORM, analysis.captures[DESIGN_STORM])
    caught = route(case, DESIGN_STORM, travel_velocity(case, analysis.design), inflows)
    remedy = (
        "Keep the inlets above from drowning"
        if is_counted
        else 'Set surface.pipe_flows = "captured" to count that'
    )
    for pipe, line, sized in zip(case.pipes, caught, analysis.flows[DESIGN_STORM], strict=True):
        if line.flow > (1 + _NOTICEABLE) * sized.flow:
            yield (
                f"{pipe.id}: bypass from other branches brings its flow to {line.flow:.3g} {unit}, but "
                f"it is checked for {sized.flow:.3g}. {remedy}."
            )


def _drowned(analysis: Analysis) -> Iterator[str]:
    case = analysis.case
    for storm in dict.fromkeys(level_storm(case, storm) for storm in analysis.captures):
        text = f"drowned in the {storm} storm: the structure is full. Bypass, spread and ponding count that."
        yield from _about(list(surcharges(case, analysis.waters, storm)), text)


def _streets(analysis: Analysis) -> Iterator[str]:
    case = analysis.case
    if not case.major_storm:
        return
    links = [link for link, roadway in zip(case.network.links, roadways(case), strict=True) if roadway]
    unchecked = [pipe.id for pipe, roadway in zip(case.pipes, roadways(case), strict=True) if not roadway]
    yield from _about(unchecked, "no street is given, so the major storm is not checked there.")
    lines = analysis.flows[DESIGN_STORM]
    mild = [
        link.pipe.id
        for link in links
        if 0 < major_flow(case, link, lines[link.index]).flow <= lines[link.index].flow * (1 + 1e-9)
    ]
    remedy = f"Give the storm a scale or rainfall, or give flow.{case.major_storm}."
    yield from _about(mild, f"the major storm's flow is no more than the design storm's. {remedy}")
    headwaters = [_headwater(analysis, pipe) for pipe in analysis.design]
    lidless = (link for link in case.network.links if not link.upstream.is_sealed)
    yield from _about(
        [link.pipe.id for link in lidless if headwaters[link.index] > link.rim],
        "the street holds the major storm only if the pipe takes more than its entrance passes, with the "
        "water at the rim. Enlarge or deepen the pipe, or give the street more room.",
    )
    yield from _about(
        list(_backed_up(analysis, headwaters)),
        "the street holds the major storm only if the pipe takes more than it can, against the water that "
        "an entrance below it backs up. Enlarge it or that pipe, or give the street more room.",
    )


def _left_to_pipe(analysis: Analysis, pipe: PipeDesign) -> float:
    """The least of the major storm that the street leaves. It is 0 where `street_capacity` fails."""
    share, roadway = analysis.major[pipe.link.index], roadways(analysis.case)[pipe.link.index]
    rest = share.flow - roadway.capacity if roadway else 0.0
    return rest if 0 < rest <= share.capacity else 0.0


def _headwater(analysis: Analysis, pipe: PipeDesign) -> float:
    """At the least flow that the street leaves to the pipe, with the most credit for approach speed."""
    link, major, rest = pipe.link, analysis.major, _left_to_pipe(analysis, pipe)
    if link.upstream.is_blind or not link.share or not rest:
        return -inf
    incoming = [link.share * min(major[index].flow, major[index].capacity) for index in link.entering]
    flows = JunctionFlows.of(layouts(analysis.case)[link.index], rest, incoming, [False] * len(incoming))
    return least_level(flows, pipe.reach(rest))


def _backed_up(analysis: Analysis, headwaters: list[float]) -> Iterator[str]:
    """The pipes that a headwater below drowns, so that their own share needs water above the rim."""
    levels: dict[int, float] = {}
    for link in analysis.case.network.upward:
        pipe, level = analysis.design[link.index], -inf
        rest, below = _left_to_pipe(analysis, pipe), max((levels[i] for i in link.onward), default=-inf)
        if is_drowned(pipe, below):
            level = below + head_needed(link, pipe.product.conduit, rest)
        highest = inf if link.upstream.is_sealed else link.rim
        if rest and level > highest:
            yield pipe.id
        levels[link.index] = min(max(level, headwaters[link.index]), highest)
