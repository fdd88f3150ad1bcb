"""Each rule on a single pipe, as the slopes or inverts that it leaves open.

For a known flow and product these are exact intervals, so nothing here is approximate. At a flow of 0 a form
must give only limits that hold at every flow: `infeasible_at_any_flows` relies on that.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from math import inf
from typing import NamedTuple

import numpy as np

from synth.analysis.backwater import tailwater
from synth.analysis.junctions import gate_at
from synth.case.case import Case, per_case
from synth.case.network import Link
from synth.case.schema.criteria import Traits
from synth.case.schema.storms import DESIGN_STORM
from synth.core.polyline import lower_hull
from synth.designs.catalog import Product, is_omitted
from synth.designs.design import locked_inverts
from synth.hydraulics.conduit import Conduit
from synth.hydraulics.profile import Reach, trace
from synth.optimize.conveyance import least_friction_slope
from synth.optimize.forms.register import Register
from synth.verify.rule import PipeRule, Rule
from synth.verify.rules import pipe_rules
from synth.verify.rules.banks import BankFreeboard, under_bank
from synth.verify.rules.capacity import CapacityReserve, MaxFillRatio, MaxFlowRatio
from synth.verify.rules.catalog import AllowedMaterials, OmitSizes
from synth.verify.rules.clearance import Clearance
from synth.verify.rules.cover import MaxCover, MinCover
from synth.verify.rules.curves import CurveRule, MinCurvedSize, MinRadius
from synth.verify.rules.depth import MaxDepth, MaxInvert, MinInvert
from synth.verify.rules.levels import HglBelowCrown
from synth.verify.rules.size import MaxSpacing, MinSize, spacings
from synth.verify.rules.slope import LockedSlope, MaxSlope, MinSlope, SlopeStep
from synth.verify.rules.streets import StreetCapacity
from synth.verify.rules.velocity import MaxOutletVelocity, MaxVelocity, MinVelocity

UP, DOWN, SLOPE = 0.0, 1.0, None


class Window(NamedTuple):
    """Limits on the slope, or on the invert at a share of the way down the pipe."""

    at: float | None
    low: float = -inf
    high: float = inf


NEVER = Window(SLOPE, inf, -inf)  # the product may not be used here
WINDOWS = Register[Callable[[Case, Link, Product, Traits], Iterator[Window]]]()
# Either-or rules: the pipe must lie in one window of each group, which are named for the candidate's key.
ALTERNATIVES = Register[Callable[[Case, Link, Product], Iterator[dict[str, Window]]]]()
# The fall must be within half a grid step of a multiple of this; 0 where any will do.
MULTIPLES = Register[Callable[[Case, Link, Product, Traits], float]]()


def _is_waived(case: Case, link: Link, product: Product, rule: type[Rule]) -> bool:
    if issubclass(rule, PipeRule) and link.kind not in rule.links:
        return True
    return product.is_kept and rule.key in case.criterion("waive_existing", link.pipe)


@per_case
def _in_force(case: Case) -> list[type[Rule]]:
    return [rule for rule in WINDOWS if not issubclass(rule, PipeRule) or rule in pipe_rules(case)]


def windows_of(
    case: Case,
    link: Link,
    product: Product,
    flow: float,
    rules: Iterable[type[Rule]] | None = None,
    major: float = 0.0,
) -> list[Window]:
    """Those of these rules, by default all; the ones between the ends run down the pipe."""
    traits, rules = product.traits(link, flow, major), _in_force(case) if rules is None else rules
    if product.is_kept:
        rules = [rule for rule in rules if not _is_waived(case, link, product, rule)]
    windows = [window for rule in rules for window in WINDOWS[rule](case, link, product, traits)]
    return sorted(windows, key=lambda window: window.at or 0.0) if link.ground else windows


def alternatives_of(case: Case, link: Link, product: Product) -> Iterator[dict[str, Window]]:
    for rule, form in ALTERNATIVES.items():
        if not _is_waived(case, link, product, rule):
            yield from form(case, link, product)


@WINDOWS.of(MinSize)
def min_size(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    if traits.size < MinSize.limit(case, traits) - 1e-9:
        yield NEVER


def _curve(rule: type[CurveRule], case: Case, link: Link, traits: Traits) -> Iterator[Window]:
    if link.pipe.bend and rule.value(link, traits) < rule.limit(case, traits) - 1e-9:
        yield NEVER


@WINDOWS.of(MinCurvedSize)
def min_curved_size(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    return _curve(MinCurvedSize, case, link, traits)


@WINDOWS.of(MinRadius)
def min_radius(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    return _curve(MinRadius, case, link, traits)


@WINDOWS.of(AllowedMaterials)
def allowed_materials(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    if not product.is_kept and not link.pipe.allows(product.material, product.family):
        yield NEVER


@WINDOWS.of(OmitSizes)
def omit_sizes(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    if not product.is_kept and is_omitted(case, link.pipe, product):
        yield NEVER


@WINDOWS.of(MaxSpacing)
def max_spacing(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    too_long = spacings(case)[link.index] > MaxSpacing.limit(case, traits) + 1e-9
    if too_long and not MaxSpacing.no_size_may_run(case, link, traits.flow):
        yield NEVER


@WINDOWS.of(MinSlope)
def min_slope(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    yield Window(SLOPE, low=MinSlope.limit(case, traits))


@WINDOWS.of(MaxSlope)
def max_slope(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    yield Window(SLOPE, high=MaxSlope.limit(case, traits))


@WINDOWS.of(LockedSlope)
def locked_slope(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    if (lock := LockedSlope.lock(link, product)) is not None:
        tolerance = LockedSlope.tolerance(case, link)
        yield Window(SLOPE, lock - tolerance, lock + tolerance)


@MULTIPLES.of(SlopeStep)
def slope_step(case: Case, link: Link, product: Product, traits: Traits) -> float:
    return SlopeStep.step(case, link, product, traits) * link.length


def _carrying(link: Link, product: Product, flow: float) -> Window:
    """Full, by gravity. A level pipe carries nothing, however small the flow."""
    return Window(SLOPE, low=max(product.conduit.full_friction_slope(flow), 1e-8 / link.length))


@WINDOWS.of(MaxFlowRatio)
def max_flow_ratio(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    if traits.flow and (ratio := MaxFlowRatio.limit(case, traits)) < inf:
        yield _carrying(link, product, traits.flow / ratio)


@WINDOWS.of(CapacityReserve)
def capacity_reserve(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    reserve = CapacityReserve.limit(case, traits)
    is_held = reserve and traits.flow and CapacityReserve.is_demanded(link, product)
    if is_held and (ratio := MaxFlowRatio.limit(case, traits)) < inf:
        yield _carrying(link, product, (1 + reserve) * traits.flow / ratio)


@WINDOWS.of(StreetCapacity)
def street_capacity(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    if not case.major_storm:
        return
    from synth.analysis.streets import entrance_depth, head_needed, still_levels
    from synth.hydrology.major import carries_design_flow, least_major_flow, roadways

    roadway = roadways(case)[link.index]
    if roadway is None or (not traits.flow and carries_design_flow(case, link)):
        return
    if (rest := least_major_flow(case, link, traits.flow, traits.major_flow) - roadway.capacity) > 0:
        yield _carrying(link, product, rest)
        yield Window(UP, high=link.rim - entrance_depth(case, link, product.conduit, rest))
        level = still_levels(case)[link.index]
        if level + head_needed(link, product.conduit, rest) > link.rim + 1e-9:  # so it must not be drowned
            yield Window(DOWN, low=level - product.rise)


@WINDOWS.of(MaxFillRatio)
def max_fill_ratio(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    if traits.flow and (ratio := MaxFillRatio.limit(case, traits)) < 1:
        least, best_depth = least_friction_slope(product.conduit, traits.flow)
        if ratio * product.rise < best_depth:
            least = _slope_for_depth(product.conduit, traits.flow, ratio * product.rise)
        yield Window(SLOPE, low=least)


@WINDOWS.of(MinVelocity)
def min_velocity(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    least, conduit = MinVelocity.limit(case, traits), product.velocity_conduit
    if least and MinVelocity.is_at_full_flow(case, link):
        yield Window(SLOPE, low=conduit.friction.slope(least, conduit.section.full_radius))
    elif least and traits.flow:
        yield Window(SLOPE, low=_slope_for_velocity(conduit, traits.flow, least))


@WINDOWS.of(MaxVelocity)
def max_velocity(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    if traits.flow and (most := MaxVelocity.limit_for_product(case, product, traits)) < inf:
        yield Window(SLOPE, high=_slope_for_velocity(product.velocity_conduit, traits.flow, most))


@WINDOWS.of(MaxOutletVelocity)
def max_outlet_velocity(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    if link.outgoing is None and traits.flow and (most := MaxOutletVelocity.limit(case, traits)) < inf:
        yield Window(SLOPE, high=_slope_for_velocity(product.velocity_conduit, traits.flow, most))


@WINDOWS.of(MinCover)
def min_cover(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    line = link.ground_line
    # The hull leaves out what lies above a rim, which may yet govern if the limit there is lower.
    has_own = link.upstream.own(MinCover.key) is not None or link.downstream.own(MinCover.key) is not None
    for station, ground in line.lowest_and_ends if has_own else line.lowest:
        least = MinCover.limit_at(case, product, traits, station)
        yield Window(station / link.length, high=ground - product.height - least)
    if bank := link.ground_line.bank:
        for station, ground in lower_hull((point.station, point.level) for point in bank):
            yield Window(station / link.length, high=ground)


@WINDOWS.of(MaxCover)
def max_cover(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    if (most := product.size.max_cover) is not None:
        for station, ground in link.ground_line.highest:
            yield Window(station / link.length, low=ground - product.height - most)


@WINDOWS.of(MaxDepth)
def max_depth(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    yield Window(UP, low=link.rim - MaxDepth.limit(case, traits, link.upstream))
    if (rim := MaxDepth.rim_below(case, link)) is not None:
        yield Window(DOWN, low=rim - MaxDepth.limit(case, traits, link.downstream))


@WINDOWS.of(MinInvert)
def min_invert(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    if link.upstream.min_invert is not None:
        yield Window(UP, low=link.upstream.min_invert)
    if link.outgoing is None and link.downstream.min_invert is not None:
        yield Window(DOWN, low=link.downstream.min_invert)


@WINDOWS.of(MaxInvert)
def max_invert(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    if (highest := MaxInvert.limit_at(link.upstream)) is not None:
        yield Window(UP, high=highest)
    if link.outgoing is None and (highest := MaxInvert.limit_at(link.downstream)) is not None:
        yield Window(DOWN, high=highest)


@WINDOWS.of(HglBelowCrown)
def hgl_below_crown(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    """What the pipe alone decides. The level that its outlet meets is held by `levels.outlet_height`."""
    if not HglBelowCrown.applies(case, link):
        return
    if link.outgoing is None:
        deepest = product.rise  # of the water past any gate
        if gate := gate_at(case, link.downstream):
            full = gate.losses(Reach(product.conduit, traits.flow, link.length, 0.0, 0.0), product.rise)
            deepest -= sum(loss.head for loss in full)
            if product.conduit.critical_depth(traits.flow) > deepest + 1e-9:
                yield NEVER
        if (receiving := tailwater(case, link.downstream, DESIGN_STORM)) is not None:
            yield Window(DOWN, low=receiving - deepest)
    up, down = locked_inverts(link, product)
    if up is not None and down is not None and case.procedure.is_exact:
        free = trace(Reach(product.conduit, traits.flow, link.length, up, down), None)
        if free.depths.max() > product.rise * 1.001:  # it cannot move, and fills even with a free outlet
            yield NEVER


@WINDOWS.of(BankFreeboard)
def bank_freeboard(case: Case, link: Link, product: Product, traits: Traits) -> Iterator[Window]:
    """Whether it spills of itself. The level that its outlet meets is held by `levels.outlet_height`."""
    if link.kind != "channel":
        return
    up, down = locked_inverts(link, product)
    if up is not None and down is not None:
        reach = Reach(product.conduit, traits.flow, link.length, up, down)
        receiving = tailwater(case, link.downstream, DESIGN_STORM) if link.outgoing is None else None
        least = BankFreeboard.limit_in(case, link, DESIGN_STORM) - 0.001 * product.rise
        if under_bank(reach, trace(reach, receiving)) < least:
            yield NEVER


@ALTERNATIVES.of(Clearance)
def clearance(case: Case, link: Link, product: Product) -> Iterator[dict[str, Window]]:
    for crossing in link.crossings:
        at, gap = crossing.station / link.length, Clearance.limit_at(case, link, crossing)
        sides = {
            "over": Window(at, low=crossing.top + gap + product.wall),
            "under": Window(at, high=crossing.bottom - gap - product.height),
        }
        yield {side: window for side, window in sides.items() if crossing.side in (None, side)}


def _slope_for_depth(conduit: Conduit, flow: float, depth: float) -> float:
    """The slope with this normal depth, corrected once so that `normal_depth` agrees to the last digit."""
    slope = conduit.friction_slope(flow, depth)
    found = conduit.normal_depth(flow, slope)
    return slope if found is None else slope * slope / conduit.friction_slope(flow, found)


@lru_cache(maxsize=256)  # the strength classes of a size ask in turn
def _slope_for_velocity(conduit: Conduit, flow: float, velocity: float) -> float:
    """The slope below which the design velocity is less than this, and above which it is more."""
    section = conduit.section
    if flow / velocity > section.full_area:
        return -inf
    depth = float(np.interp(flow / velocity, section.areas, section.depths))
    least, best_depth = least_friction_slope(conduit, flow)
    return least if depth >= best_depth else _slope_for_depth(conduit, flow, depth)
