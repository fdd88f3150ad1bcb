"""Pipe-by-pipe sizing, as an engineer does it without an optimiser.

From the top down, each pipe is the smallest that carries its flow when laid as shallow as the rules
allow, or with up to a foot more fall. Where the HGL then fails, `relief.py` says what changes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from heapq import heappop, heappush
from math import inf

import numpy as np

from synth.analysis.analysis import Analysis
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
from synth.optimize.heuristics.relief import Relief, backed_up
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
    flatten: float = 0.0  # the rise of a pipe further down, which it must leave as high as it can
    candidates: dict[tuple[Product, tuple[float, ...]], list[Candidate]] = field(default_factory=dict)

    @property
    def settled(self) -> tuple[object, ...]:
        return self.flows, self.major, self.least_area, self.highest, self.highest_crown, self.inverts


def conventional(case: Case, products: Sequence[Sequence[Product]], budget: Budget) -> Verdict | None:
    """The best design tried, which may break rules; None if no pipes could be laid at all."""
    tried: list[Verdict | None] = []
    for practice in settings.PRACTICES:
        tried.append(verdict := _design(case, products, practice, budget))
        if verdict and not verdict.violations:
            if not _runs_deep(verdict):
                return verdict
            break
    tried.append(_design(case, products, settings.PRACTICE_IF_DEEP, budget))
    return min(filter(None, tried), key=lambda each: (len(each.violations), each.cost), default=None)


def _runs_deep(verdict: Verdict) -> bool:
    design, cover = verdict.analysis.design, settings.DEEP_COVER_FT * verdict.analysis.case.units.foot
    return sum((pipe.least_cover or 0.0) > cover for pipe in design) >= settings.DEEP_SHARE * len(design)


def _design(
    case: Case, products: Sequence[Sequence[Product]], practice: settings.Practice, budget: Budget
) -> Verdict | None:
    steeper, worth = (each * case.units.foot for each in practice)
    requirements = [_Requirements((flow,), steeper) for flow in usual_flows(case)[DESIGN_STORM]]
    decisions: dict[int, Decision] = {}
    verdict, stale = None, list(range(len(products)))
    for attempt in range(settings.CONVENTIONAL_ROUNDS):
        try:
            _lay(case, stale, products, requirements, decisions, budget)
        except Infeasible:
            break
        verdict = verify(case, tuple(decisions[index].pipe for index in range(len(decisions))), verdict)
        if not verdict.violations:
            break
        before = [required.settled for required in requirements]
        _follow_flows(verdict, requirements, is_first=not attempt)
        for storm in verdict.analysis.waters:
            _relieve(verdict.analysis, storm, products, requirements, worth)
            _clear_crowns(verdict.analysis, storm, products, requirements)
        _bury_energy(verdict, requirements)
        _meet_crowns(verdict, requirements)
        worth *= settings.WORTH_KEPT
        stale = [index for index, required in enumerate(requirements) if required.settled != before[index]]
        if not stale:
            break
    return verdict


def _lay(
    case: Case,
    stale: Sequence[int],
    products: Sequence[Sequence[Product]],
    requirements: Sequence[_Requirements],
    decisions: dict[int, Decision],
    budget: Budget,
) -> None:
    """Lays these pipes from the top down, and on below them for as long as anything moves."""
    downward = case.network.downward
    places = {link.index: place for place, link in enumerate(downward)}
    waiting = sorted(places[index] for index in stale)
    while waiting:
        budget.check()
        link = downward[place := heappop(waiting)]
        if waiting and waiting[0] == place:
            continue
        try:
            decision = _size(case, link, products[link.index], requirements, decisions)
        except Infeasible:
            if not (run := _flatten_run(case, link, products[link.index], requirements, decisions)):
                raise
            again = [*run, link.index]
        else:
            again = [] if decision == decisions.get(link.index) else list(link.leaving)
            decisions[link.index] = decision
        for index in again:
            heappush(waiting, places[index])


def _follow_flows(verdict: Verdict, requirements: Sequence[_Requirements], is_first: bool) -> None:
    """The first trial's flows replace the guess. After that, a pipe that fails must suit its new one too."""
    broken = {check.element for check in verdict.violations}
    for pipe, required, line in zip(
        verdict.analysis.design, requirements, verdict.analysis.flows[DESIGN_STORM], strict=True
    ):
        if line.routed_major > required.major and (is_first or pipe.id in broken):
            required.major, required.candidates = line.routed_major, {}
        if is_first:
            required.flows = (line.flow,)
        elif pipe.id in broken and line.flow not in required.flows:
            required.flows = (line.flow, *required.flows)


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

    def suits_the_ground(decision: Decision) -> bool:
        """Whether its flow takes it no more than the allowance below where it would lie dry."""
        allowance, fall = required.steeper / case.units.step, decision.up - decision.down
        if fall <= allowance or fall > decision.candidate.fall.low:
            return True
        return all(
            decision.down >= dry.down - allowance for dry in shallowest(decision.candidate.product, (0.0,))
        )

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
        if decision and not required.flatten and suits_the_ground(decision):
            return decision
        steepened += [decision] if decision else []
    if not steepened:
        raise Infeasible(link)
    return max(
        steepened,
        key=lambda decision: round(
            decision.pipe.invert_down + min(required.flatten, decision.candidate.product.rise), 1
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
    case: Case,
    link: Link,
    products: Sequence[Product],
    requirements: Sequence[_Requirements],
    decisions: dict[int, Decision],
) -> list[int]:
    """Have the run that brought the line so deep laid flatter, to suit the next of this pipe's sizes.

    Returns its pipes; none if each size has been tried.
    """
    run = []
    while link.entering:
        crowns = {
            i: decisions[i].pipe.invert_down + decisions[i].candidate.product.rise for i in link.entering
        }
        link = case.network.links[min(crowns, key=crowns.__getitem__)]
        run.append(link.index)
    tried = min((requirements[index].flatten for index in run), default=inf)
    rises = [product.rise for product in products if product.rise > tried]
    for index in run if rises else ():
        requirements[index].flatten = max(requirements[index].flatten, min(rises))
    return run if rises else []


def _relieve(
    analysis: Analysis,
    storm: str,
    products: Sequence[Sequence[Product]],
    requirements: Sequence[_Requirements],
    worth: float,
) -> None:
    """From the outfall up, clear each place where the HGL fails."""
    relief, foot = Relief(analysis, storm, products), analysis.case.units.foot
    for link in analysis.case.network.upward:
        if (excess := _excess(analysis, storm, link)) > 1e-9:
            # Savings are rough while the water stands far too high, so half waits for a fresh calculation.
            excess = min(excess, max(excess / 2, settings.RELIEVED_AT_ONCE_FT * foot))
            relief.lower_level(link.index, excess + settings.RELIEF_MARGIN_FT * foot, worth)
    for required, tried, pipe in zip(requirements, analysis.design, relief.pipes, strict=True):
        if pipe is not tried:
            required.least_area = max(required.least_area, pipe.product.area)
        required.highest = min(required.highest, relief.highest.get(pipe.link.index, inf))


def _clear_crowns(
    analysis: Analysis,
    storm: str,
    products: Sequence[Sequence[Product]],
    requirements: Sequence[_Requirements],
) -> None:
    """Where the HGL must stay below the crown: a larger pipe if it fills itself, and a lower one below."""
    case, links = analysis.case, analysis.case.network.links
    waters = [water.alone for water in analysis.waters[storm]]
    for link in links:
        if HglBelowCrown.applies(case, link, storm):
            pipe = analysis.design[link.index]
            depth = waters[link.index].structure.level - pipe.invert_up
            if depth > headwater_height(case, link, pipe.product, storm) and not backed_up(
                waters[link.index]
            ):
                areas = (item.area for item in products[link.index] if item.area > pipe.product.area * 1.001)
                required = requirements[link.index]
                required.least_area = max(required.least_area, next(areas, 0.0))
            if link.outgoing is not None and (start := waters[link.index].start) is not None:
                over = start - pipe.invert_down - pipe.product.rise
                if backed_up(waters[link.index]):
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
