"""Pipe-by-pipe sizing, as an engineer does it without an optimiser.

From the top down, each pipe is the smallest that carries its flow when laid as shallow as the rules
allow, or with up to a foot more fall. Where the HGL then fails, the pipe that loses most head below that
place goes up a size.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import inf

import numpy as np

from synth.analysis.analysis import Analysis
from synth.analysis.backwater import Water
from synth.case.case import Case
from synth.case.network import Link
from synth.case.schema.storms import DESIGN_STORM
from synth.designs.catalog import Product
from synth.optimize import settings
from synth.optimize.budget import Budget
from synth.optimize.candidates.candidate import Candidate, Interval, candidates_for, trial_candidates
from synth.optimize.candidates.existing import may_meet
from synth.optimize.dp.tables import Infeasible
from synth.optimize.dp.tree import Decision
from synth.optimize.flows import usual_flows
from synth.optimize.forms.junctions import (
    SAME_AREA,
    least_area_below,
    most_crown_step,
    outgoing_inverts,
)
from synth.optimize.forms.levels import headwater_height, level_limits
from synth.optimize.forms.pipes import DOWN, UP, Window
from synth.optimize.ground import highest_inverts, highest_start
from synth.verify.rules.levels import HglBelowCrown
from synth.verify.verdict import Verdict, verify


@dataclass
class _Requirements:
    """What earlier rounds have settled about one pipe."""

    flows: tuple[float, ...]  # that it must suit, the latest first
    steeper: float  # the fall that it may gain before it goes up a size
    major: float = 0.0  # the greatest routed major flow so far
    least_area: float = 0.0
    highest: float = inf  # upper invert
    highest_crown: float = inf  # at its lower end, to meet the others at a blind junction
    inverts: tuple[Window, ...] = ()  # further limits, that keep its EGL under the ground
    flatten: float = 0.0  # the height in the pipe, as a share, to keep as high as can be
    candidates: dict[tuple[Product, tuple[float, ...]], list[Candidate]] = field(default_factory=dict)

    @property
    def settled(self) -> tuple[object, ...]:
        return self.flows, self.major, self.least_area, self.highest, self.highest_crown, self.inverts


def conventional(case: Case, products: Sequence[Sequence[Product]], budget: Budget) -> Verdict | None:
    """The last design tried, which may break rules; None if no pipes could be laid at all."""
    foot = case.units.foot
    first = _design(case, products, settings.STEEPER_FT * foot, budget)
    if first and not first.violations:
        deep = sum(
            (pipe.least_cover or 0.0) > settings.DEEP_COVER_FT * foot for pipe in first.analysis.design
        )
        if deep < settings.DEEP_SHARE * len(products):
            return first
    second = _design(case, products, settings.STEEPER_IF_DEEP_FT * foot, budget)
    return min(
        filter(None, (first, second)), key=lambda each: (len(each.violations), each.cost), default=None
    )


def _design(
    case: Case, products: Sequence[Sequence[Product]], steeper: float, budget: Budget
) -> Verdict | None:
    requirements = [_Requirements((flow,), steeper) for flow in usual_flows(case)[DESIGN_STORM]]
    verdict = None
    for attempt in range(settings.CONVENTIONAL_ROUNDS):
        decisions: dict[int, Decision] = {}
        try:
            for link in case.network.downward:
                budget.check()
                decisions[link.index] = _size(case, link, products[link.index], requirements, decisions)
        except Infeasible as end:
            if _flatten_run(case, end.link, requirements, decisions):
                continue
            break
        verdict = verify(case, tuple(decisions[index].pipe for index in range(len(decisions))), verdict)
        if not verdict.violations:
            break
        before = [required.settled for required in requirements]
        broken = {check.element for check in verdict.violations}
        for link, required, line in zip(
            case.network.links, requirements, verdict.analysis.flows[DESIGN_STORM], strict=True
        ):
            if line.routed_major > required.major and (not attempt or link.pipe.id in broken):
                required.major, required.candidates = line.routed_major, {}
            if not attempt:
                required.flows = (line.flow,)
            elif link.pipe.id in broken and line.flow not in required.flows:
                required.flows = (line.flow, *required.flows)
        for storm in verdict.analysis.waters:
            _relieve(verdict.analysis, storm, products, requirements)
        _bury_energy(verdict, requirements)
        _meet_crowns(verdict, requirements)
        if before == [required.settled for required in requirements]:
            break
    return verdict


def _size(
    case: Case,
    link: Link,
    products: Sequence[Product],
    requirements: Sequence[_Requirements],
    decisions: dict[int, Decision],
) -> Decision:
    required = requirements[link.index]
    above = [
        (replace(decisions[each.index].pipe, link=each), requirements[each.index].flows[0])
        for each in case.network.into(link)
    ]
    upstream = (least_area_below(case, pipe.link, pipe.product) for pipe, _ in above)
    smallest = max([required.least_area * SAME_AREA, *upstream])

    def shallowest(product: Product, flows: tuple[float, ...]) -> Iterator[Decision]:
        if (product, flows) not in required.candidates:
            required.candidates[product, flows] = trial_candidates(case, link, product, flows, required.major)
        windows = [Window(UP, high=required.highest), *required.inverts]
        windows.append(Window(DOWN, high=required.highest_crown - product.rise))
        if link.upstream.end and link.pipe.invert_up is None and link.upstream.min_invert is None:
            top = level_limits(case, link, DESIGN_STORM).level - settings.OPEN_END_HEADWATER * product.rise
            windows.append(Window(UP, high=top))
        for pipe, flow in above:
            low, high = outgoing_inverts(case, pipe, flow, product)
            can_follow = link.upstream.is_blind and pipe.link.pipe.invert_down is None
            windows.append(Window(UP, -inf if can_follow else low, high))
        for candidate in required.candidates[product, flows]:
            if (placed := candidate.within(windows)) and (highest := _highest(placed)):
                yield highest

    for kept in (product for product in products if product.is_kept and product.area >= required.least_area):
        for candidate in candidates_for(
            case, link, [kept], required.flows[0], required.flows[1:], required.major
        ):
            stays = Decision(candidate, candidate.up.high, candidate.down.high)
            if all(may_meet(case, pipe, stays.pipe, flow) for pipe, flow in above):
                return stays

    steepened: list[Decision] = []
    for product in (product for product in products if product.area >= smallest):
        decision = max(shallowest(product, required.flows), key=lambda decision: decision.down, default=None)
        if decision is None:
            continue
        if not required.flatten:
            natural = max((other.down for other in shallowest(product, (0.0,))), default=decision.down)
            if decision.down >= natural - required.steeper / case.units.step:
                return decision
        steepened.append(decision)
    if not steepened:
        raise Infeasible(link)
    return max(
        steepened,
        key=lambda decision: round(
            decision.pipe.invert_down + required.flatten * decision.candidate.product.rise, 1
        ),
    )


def _highest(candidate: Candidate) -> Decision | None:
    """Where slopes are rounded, at the nearest allowed fall either way that leaves it highest."""
    free = _highest_unrounded(candidate)
    if free is None or candidate.allows(free.up, free.down):
        return free
    fall = free.up - free.down
    flatter, steeper = (
        candidate.rounded(Interval(candidate.fall.low, fall)).high,
        candidate.rounded(Interval(fall, candidate.fall.high)).low,
    )
    fixed = (replace(candidate, fall=Interval(each, each)).within([]) for each in (flatter, steeper))
    decisions = filter(None, map(_highest_unrounded, filter(None, fixed)))
    return max(decisions, key=lambda decision: decision.up + decision.down, default=None)


def _highest_unrounded(candidate: Candidate) -> Decision | None:
    if not candidate.lines:
        return Decision(
            candidate, min(candidate.up.high, candidate.down.high + candidate.fall.high), candidate.down.high
        )
    downs = np.arange(
        candidate.down.high, max(candidate.down.low, candidate.down.high - settings.SCANNED_STEPS) - 1.0, -1.0
    )
    least, most = candidate.upper_ends(downs)
    most = np.minimum(most, candidate.up.high)
    heights = np.where(most >= np.maximum(least, candidate.up.low), most + downs, -inf)
    best = int(heights.argmax())
    return Decision(candidate, int(most[best]), int(downs[best])) if heights[best] > -inf else None


def _meet_crowns(verdict: Verdict, requirements: Sequence[_Requirements]) -> None:
    """Bring each pipe into a blind junction down to the one that leaves."""
    case, design = verdict.analysis.case, verdict.analysis.design
    for pipe in (pipe for pipe in design if pipe.link.upstream.is_blind):
        for index in pipe.link.incoming:
            highest = pipe.invert_up + pipe.product.rise + most_crown_step(case, design[index].link)
            if design[index].invert_down + design[index].product.rise > highest + 1e-9:
                requirements[index].highest_crown = highest


def _flatten_run(
    case: Case, link: Link, requirements: Sequence[_Requirements], decisions: dict[int, Decision]
) -> bool:
    """Have the run that brought the line so deep laid flatter. False if that was tried."""
    run = []
    while link.entering:
        crowns = {
            i: decisions[i].pipe.invert_down + decisions[i].candidate.product.rise for i in link.entering
        }
        link = case.network.links[min(crowns, key=crowns.__getitem__)]
        run.append(requirements[link.index])
    least = min((required.flatten for required in run), default=1.0)
    for required in run:
        required.flatten = max(required.flatten, min(least + settings.FLATTENING, 1.0))
    return least < 1


def _relieve(
    analysis: Analysis,
    storm: str,
    products: Sequence[Sequence[Product]],
    requirements: Sequence[_Requirements],
) -> None:
    """Upsize, one size at a time, until the head saved would clear each place where the HGL fails."""
    case, links = analysis.case, analysis.case.network.links
    waters = [water.alone for water in analysis.waters[storm]]
    sizes = [pipe.product for pipe in analysis.design]
    saved = [0.0] * len(links)

    def loss(index: int, product: Product) -> float:
        conduit, flow = product.conduit, waters[index].reach.flow
        entrance = case.hydraulics.k * conduit.velocity_head(flow, product.rise)
        return conduit.full_friction_slope(flow) * links[index].length + entrance

    losses = [loss(index, product) for index, product in enumerate(sizes)]
    excesses = [(_excess(analysis, storm, link), link.index) for link in links]
    for excess, index in sorted((item for item in excesses if item[0] > 1e-9), reverse=True):
        run = [index]
        while (onward := links[run[-1]].onward) and _backed_up(waters[run[-1]]):
            run.append(max(onward, key=lambda i: waters[i].structure.level))
        last, foot = waters[run[-1]], requirements[run[-1]]
        wanted, upsized = excess - sum(saved[other] for other in run), 0
        # More than a size a pipe, or than half the head lost, waits for a fresh calculation.
        while wanted > 0 and upsized < len(run):
            worst = max(run, key=losses.__getitem__)
            larger = next((item for item in products[worst] if item.area > sizes[worst].area * 1.001), None)
            if larger is None or losses[worst] < settings.NEGLIGIBLE_LOSS_FT * case.units.foot:
                if not upsized and not _backed_up(last):
                    foot.highest = min(foot.highest, last.reach.invert_up - wanted)
                break
            gain = losses[worst] - loss(worst, larger)
            sizes[worst], requirements[worst].least_area = (
                larger,
                max(larger.area, requirements[worst].least_area),
            )
            losses[worst] -= gain
            saved[worst] += gain
            wanted, upsized = wanted - gain, upsized + 1
    for link in links:
        if HglBelowCrown.applies(case, link, storm):
            pipe = analysis.design[link.index]
            depth = waters[link.index].structure.level - pipe.invert_up
            if depth > headwater_height(case, link, pipe.product, storm) and not _backed_up(
                waters[link.index]
            ):
                areas = (item.area for item in products[link.index] if item.area > pipe.product.area * 1.001)
                required = requirements[link.index]
                required.least_area = max(required.least_area, next(areas, 0.0))
            if link.outgoing is not None and (start := waters[link.index].start) is not None:
                over = start - pipe.invert_down - pipe.product.rise
                if _backed_up(waters[link.index]):
                    over = max(over, depth - headwater_height(case, link, pipe.product, storm))
                for below in link.onward:
                    spare = analysis.waters[storm][below].structure.level - waters[below].structure.level
                    if over > spare:
                        lower = analysis.design[below].invert_up - over + spare
                        requirements[below].highest = min(requirements[below].highest, lower)


def _bury_energy(verdict: Verdict, requirements: Sequence[_Requirements]) -> None:
    """Lay a pipe deeper where its own speed, and not backwater, takes its EGL too near the ground."""
    analysis, high = verdict.analysis, {check.element for check in verdict.violations if check.along_pipe}
    for pipe in (pipe for pipe in analysis.design if pipe.id in high):
        water = analysis.water(pipe)
        if _start_excess(analysis, DESIGN_STORM, pipe.link) <= 0:
            requirements[pipe.link.index].inverts += highest_inverts(
                analysis.case, pipe.link, water, DESIGN_STORM
            )


def _start_excess(analysis: Analysis, storm: str, link: Link) -> float:
    water = analysis.waters[storm][link.index]
    return (
        -inf if water.start is None else water.start - highest_start(analysis.case, link, water.reach, storm)
    )


def _excess(analysis: Analysis, storm: str, link: Link) -> float:
    water, limits = (
        analysis.waters[storm][link.index].alone.structure,
        level_limits(analysis.case, link, storm),
    )
    return max(water.level - limits.level, water.energy - limits.energy, _start_excess(analysis, storm, link))


def _backed_up(water: Water) -> bool:
    """Whether the level below the pipe reaches the structure above it."""
    profile = water.profile
    free = max(profile.critical_depth, profile.normal_depth or 0.0)
    return water.start is not None and profile.depth_up > free * settings.BACKED_UP
