"""A corridor dynamic programme: the cheapest design among a few options a pipe, by the exact pass itself.

From each outfall up, a branch's least cost depends only on its pipe's option and the level that it starts
from. What is found at one level settles those near it, so few are worked. No loss method is modelled, so
any will do. Like the model, it proves nothing: its design goes to the verifier.

Across a split's ties it sees the trial: a side outlet holds the water no higher than the structure had it.
"""

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product
from math import inf
from operator import sub
from typing import Any, NamedTuple, cast

from synth.analysis.analysis import Analysis
from synth.analysis.backwater import Water, holds_water, outfall_start, tailwater, water_in
from synth.case.network import Link
from synth.designs.design import Design, PipeDesign
from synth.designs.pricing import junction_cost, price_of
from synth.hydraulics.profile import Reach
from synth.optimize import settings
from synth.optimize.candidates.existing import may_meet
from synth.optimize.forms.junctions import least_area_below, outgoing_inverts
from synth.optimize.trials import Trials
from synth.verify.check import TOLERANCE
from synth.verify.rules import level_rules

Options = Sequence[Sequence[PipeDesign]]  # by pipe, with the nearest to the trial's first
Surcharge = Callable[[PipeDesign], float]  # added to an option's cost
_SAME = 1e-6  # of a cost
_BLOCKED = 1e18  # the cost of a branch with no way through, so that two of them can be mended in turn


class _Branch(NamedTuple):
    """The least cost of a pipe and all above it, and the options that give it."""

    cost: float
    spare: float = 0.0  # how much higher it could start
    pipe: PipeDesign | None = None
    above: tuple["_Branch", ...] = ()
    spare_below: float = inf  # and how much lower, since a drowned entrance may lose less

    def started(self, rises: Sequence[float]) -> "_Branch":
        """So much higher, by storm."""
        higher, lower = max(*rises, 0.0), min(*rises, 0.0)
        return _Branch(self.cost, self.spare - higher, self.pipe, self.above, self.spare_below + lower)


_NONE = _Branch(inf)


@dataclass(eq=False, slots=True)
class _Option:
    pipe: PipeDesign
    reaches: tuple[Reach, ...]  # by storm
    cost: float  # of the pipe and its structure
    incoming: list[list["_Option"]]  # for each pipe that enters, its options that may meet this one
    least: float  # with all above it, water aside
    by_start: list[tuple[Sequence[float], _Branch]] = field(default_factory=list)  # levels, by storm
    by_depth: dict[tuple[float, ...], _Branch] = field(default_factory=dict)  # just inside its entrance


def best_in_corridor(
    trials: Trials,
    options: Options,
    resolution: float,
    surcharge: Surcharge = lambda _: 0.0,
    in_pairs: bool = False,
) -> Design:
    """At the latest trial's flows. A tree with no way through keeps the trial's pipes."""
    corridor, design = _Corridor(trials, resolution, surcharge, in_pairs), list(trials.latest.analysis.design)
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 4 * len(design) + 1000))  # a few calls a pipe
    options = _meeting_ties(trials, options)
    for tree in trials.case.network.trees:
        branches = [corridor.solve(tree, options)]
        for branch in branches:
            if branch.pipe:
                design[branch.pipe.link.index] = branch.pipe
                branches += branch.above
    return tuple(design)


def _meeting_ties(trials: Trials, options: Options) -> Options:
    """A side outlet's options must meet the trial's pipes above it, and theirs must meet all of those."""
    case, design, kept = trials.case, trials.latest.analysis.design, list(options)
    for tie in (tie for link in case.network.downward for tie in link.ties):
        assert tie.outgoing is not None
        meets = partial(may_meet, case, flow=trials.flow(tie.index))
        tried, sides, pipes = replace(design[tie.index], link=tie), kept[tie.outgoing], kept[tie.index]
        kept[tie.outgoing] = sides = [side for side in sides if meets(tried, side)] or sides
        fitting = [pipe for pipe in pipes if all(meets(replace(pipe, link=tie), side) for side in sides)]
        kept[tie.index] = fitting or pipes
    return kept


class _Corridor:
    def __init__(self, trials: Trials, resolution: float, surcharge: Surcharge, in_pairs: bool) -> None:
        self._surcharge, self._in_pairs = surcharge, in_pairs
        self._trials, self._case, self._resolution = trials, trials.case, resolution
        self._is_rough = not settings.effort_for(len(trials.case.pipes)).exhaustive
        self._trial = trial = trials.latest.analysis
        self._drops: dict[object, tuple[float, float]] = {}  # the least and greatest, for two products
        self._storms = tuple(trial.waters)
        # A trial that floods may go on doing so, at a price, so that there is always a way through.
        self._worst_flood = trials.worst_flood(trials.latest) + TOLERANCE
        self._flood_price = settings.FLOOD_PRICE * trials.latest.cost / trials.case.units.foot
        self._rules = [
            [
                [
                    rule
                    for rule in level_rules(trials.case)
                    if any(math.isfinite(check.limit) for check in rule.in_storm(trial, pipe, storm))
                ]
                for storm in self._storms
            ]
            for pipe in trial.design
        ]

    def solve(self, tree: Sequence[Link], pipes: Options) -> _Branch:
        case, options = self._case, dict[int, list[_Option]]()
        for link in tree:
            self._trials.budget.check()
            above = [options.pop(index) for index in link.incoming]
            each = (self._option(pipe, above) for pipe in pipes[link.index])
            options[link.index] = [option for option in each if self._may_pass(option)]
        best, outlet = _NONE, tree[-1]
        receiving = [tailwater(case, outlet.downstream, storm) for storm in self._storms]
        for option in options[outlet.index]:
            if option.least < best.cost:
                pairs = zip(option.reaches, receiving, strict=True)
                branch = self._from_starts(
                    option, tuple(outfall_start(case, outlet, *pair) for pair in pairs)
                )
                best = branch if branch.cost < best.cost else best
        return best

    def _option(self, pipe: PipeDesign, above: Sequence[Sequence[_Option]]) -> _Option:
        case, link = self._case, pipe.link
        incoming = [[other for other in options if self._may_meet(other.pipe, pipe)] for options in above]
        cost = price_of(case, (), replace(pipe, link=link.alone)).total
        cost -= junction_cost(case, replace(pipe, link=link.alone), ())
        cost += self._surcharge(pipe)
        least = cost + sum(min((other.least for other in options), default=inf) for options in incoming)
        reaches = tuple(pipe.reach(lines[link.index].flow) for lines in self._trial.flows.values())
        return _Option(pipe, reaches, cost, incoming, least)

    def _may_pass(self, option: _Option) -> bool:
        """In a rough search, its least cost becomes that with a free outlet or the trial's water."""
        pipe = option.pipe
        if self._is_rough and option.least < inf and pipe.link.outgoing is not None:
            tried = [waters[pipe.link.index].start or 0.0 for waters in self._trial.waters.values()]
            free = [min(start, pipe.invert_down) for start in tried]
            option.least = min(self._from_level(option, each, inf).cost for each in (tried, free))
        return option.least < inf

    def _may_meet(self, above: PipeDesign, below: PipeDesign) -> bool:
        case, index = self._case, above.link.index
        if above.product.is_kept and below.product.is_kept:
            return may_meet(case, above, below, self._trials.flow(index))
        if (drops := self._drops.get(key := (index, above.product, below.product))) is None:
            low, high = outgoing_inverts(
                case, replace(above, invert_down=0.0), self._trials.flow(index), below.product
            )
            fits = below.product.area >= least_area_below(case, above.link, above.product)
            self._drops[key] = drops = (-high - TOLERANCE, -low + TOLERANCE) if fits else (inf, -inf)
        return drops[0] <= above.invert_down - below.invert_up <= drops[1]

    def _from_level(self, option: _Option, starts: Sequence[float], cutoff: float) -> _Branch:
        """A branch seldom costs less for starting higher, so what was found at other levels may settle it."""
        least, best, near = option.least, _NONE, 0
        for known, branch in option.by_start:
            rises = [*map(sub, starts, known)]
            lowest, highest = min(rises), max(rises)
            if lowest >= -self._resolution:
                least, near = max(least, branch.cost), near + (highest <= self._resolution and self._is_rough)
            if branch.cost < best.cost and highest <= branch.spare and -lowest <= branch.spare_below:
                best = branch.started(rises)
        if best.cost <= least + _SAME or least >= cutoff or near > 2:
            return best
        # A little higher settles all the levels between.
        rise = self._resolution if near == 1 else 0.0
        higher = [start + rise for start in starts]
        option.by_start.append((higher, branch := self._from_starts(option, higher)))
        return branch.started([-rise]) if branch.cost < best.cost and rise <= branch.spare_below else best

    def _from_starts(self, option: _Option, starts: Sequence[float | None]) -> _Branch:
        self._trials.budget.check()
        chosen = [options[0] for options in option.incoming]
        waters = self._waters(option, chosen, starts)
        depths = tuple(water.profile.depth_up for water in waters)
        margin = self._margin(option, waters)
        if margin > 0 and (known := option.by_depth.get(depths)):
            return known._replace(spare=min(known.spare, settings.SURE_MARGIN * margin))
        if margin + max(0.0, *(each.structure.level - each.hgl_up for each in waters)) < -self._worst_flood:
            return _NONE  # even if the incoming pipes saved all the structure's loss
        best, seen = self._with_incoming(option, chosen, waters, inf), {tuple(chosen)}
        for trying in self._combinations(option, chosen):
            if trying not in seen and option.cost + sum(each.least for each in trying) < best.cost:
                seen.add(trying)
                branch = self._with_incoming(
                    option, trying, self._waters(option, trying, starts, waters), best.cost
                )
                if branch.cost < best.cost - _SAME:
                    best, chosen[:] = branch, trying
        best = best if best.cost < _BLOCKED / 2 else _NONE
        if self._is_rough and best.spare and not all(water.profile.supercritical for water in waters):
            best = best._replace(spare_below=self._spare_below(option, chosen, starts, best))
        if margin > 0:
            option.by_depth[depths] = best
        return best

    def _spare_below(
        self, option: _Option, incoming: Sequence[_Option], starts: Sequence[float | None], branch: _Branch
    ) -> float:
        free = self._waters(option, incoming, [option.pipe.invert_down] * len(starts))
        pairs = list(zip(free, self._waters(option, incoming, starts), strict=True))
        if all(abs(low.profile.depth_up - high.profile.depth_up) < TOLERANCE for low, high in pairs):
            return inf
        rise = max(low.structure.level - high.structure.level for low, high in pairs)
        own = inf if rise <= branch.spare else branch.spare / settings.STEEPEST_REBOUND
        return min([own, *(each.spare_below for each in branch.above)])

    def _combinations(self, option: _Option, chosen: list[_Option]) -> Iterator[tuple[_Option, ...]]:
        """One incoming pipe is changed at a time, for as long as the caller goes on changing `chosen`."""
        before: list[_Option] = []
        while chosen != before:
            before = list(chosen)
            for place, options in enumerate(option.incoming):
                for other in options:
                    yield *chosen[:place], other, *chosen[place + 1 :]
        if self._in_pairs and len(chosen) == 2 and option.pipe == self._trial.design[option.pipe.link.index]:
            yield from product(*option.incoming)

    def _waters(
        self,
        option: _Option,
        incoming: Sequence[_Option],
        starts: Sequence[float | None],
        alike: Sequence[Water] = (),
    ) -> list[Water]:
        """Waters that are `alike` had the same starts, and lend their profiles."""
        link, waters = option.pipe.link, []
        for s, (reach, tried) in enumerate(zip(option.reaches, self._trial.waters.values(), strict=True)):
            entering = [each.reaches[s] for each in incoming] or [tried[i].reach for i in link.entering]
            waters.append(
                water_in(
                    self._case,
                    link,
                    reach,
                    tuple(entering),
                    starts[s],
                    profile=alike[s].profile if alike else None,
                )
            )
        return waters

    def _margin(self, option: _Option, waters: Sequence[Water]) -> float:
        """Of the rule that the water comes nearest to breaking."""
        link, index, trial, least = option.pipe.link, option.pipe.link.index, self._trial, inf
        for storm, rules, water in zip(self._storms, self._rules[index], waters, strict=True):
            if not holds_water(link, water):
                continue
            if link.is_side_outlet and link.entering:
                least = min(least, trial.waters[storm][index].structure.level - water.structure.level)
            alone = Analysis(trial.case, trial.design, trial.flows, cast(Any, {storm: {index: water}}))
            for rule in rules:
                for check in rule.in_storm(alone, option.pipe, storm):
                    least = min(least, check.margin)
        return least + TOLERANCE

    def _with_incoming(
        self, option: _Option, incoming: Sequence[_Option], waters: Sequence[Water], cutoff: float
    ) -> _Branch:
        margin = self._margin(option, waters)
        if margin < -self._worst_flood:
            return _NONE
        cost = option.cost + junction_cost(self._case, option.pipe, [each.pipe for each in incoming])
        cost += self._flood_price * max(-margin, 0.0) + sum(each.least for each in incoming)
        above = []
        for place, other in enumerate(incoming):
            if cost >= cutoff:
                return _NONE
            starts = [water.structure.starts[place] for water in waters]
            for tie in other.pipe.link.ties:
                held = (tried[tie.outgoing or 0].alone.structure for tried in self._trial.waters.values())
                starts = [
                    max((start, *each.starts[place : place + 1]))
                    for start, each in zip(starts, held, strict=True)
                ]
            above.append(self._from_level(other, starts, cutoff - cost + other.least))
            cost += min(above[-1].cost, _BLOCKED) - other.least
        spare = min([settings.SURE_MARGIN * max(margin, 0.0), *(branch.spare for branch in above)])
        return _Branch(cost, spare, option.pipe, tuple(above))
