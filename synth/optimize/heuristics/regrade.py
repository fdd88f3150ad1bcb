"""For given sizes, the cheapest inverts on the grid that pass the exact check.

Each round lays the pipes by the estimates and flows of the last trial, so the model is corrected wherever
the exact pass disagrees with it, and the flows verified are the design's own.
"""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from synth.analysis.backwater import tailwater
from synth.case.case import Case
from synth.case.network import Link
from synth.case.schema.storms import DESIGN_STORM
from synth.designs.catalog import Product
from synth.designs.design import Design, PipeDesign
from synth.hydraulics.sections import Array
from synth.optimize import settings
from synth.optimize.candidates.candidate import Candidate, same_size
from synth.optimize.dp.tables import Infeasible
from synth.optimize.dp.transitions import Stage
from synth.optimize.dp.tree import solve_trees
from synth.optimize.forms.levels import headwater_height, level_limits
from synth.optimize.forms.pipes import DOWN, SLOPE, UP, Window
from synth.optimize.heuristics.ties import Ties, upsized_for_ties
from synth.optimize.linearisation import Estimate
from synth.optimize.trials import Trials, is_flood
from synth.verify.rules.levels import HglBelowCrown
from synth.verify.verdict import Verdict


@dataclass(frozen=True)
class Allowance:
    """Margins at one pipe, where trials keep landing outside a rule."""

    level: float = 0.0  # kept below each HGL limit
    crown: float = 0.0  # and below its crown, where that is a rule
    flows: tuple[float, ...] = ()  # which its slope must suit too


@dataclass(frozen=True)
class Regrader:
    trials: Trials
    products: Sequence[Sequence[Product]]
    raises: int = settings.Effort.raises

    def regrade(self, design: Design, roughly: bool = False) -> Verdict | None:
        """The cheapest verified design found. That, or else the nearest, is left as the latest trial."""
        trials = self.trials
        trials.try_out(upsized_for_ties(trials.case, self.products, design))
        best = self._lower(settings.ROUGH_REGRADE_ROUNDS if roughly else settings.REGRADE_ROUNDS)
        for _ in range(0 if roughly else self.raises):
            raised = self._best_inverts(range(len(design)), {}, None)
            if trials.try_out(raised) is best:
                break
            if not best.violations and trials.latest.cost > best.cost * (1 - settings.REGRADE_GAIN):
                best = trials.adopt_better(best, trials.latest)
                break
            before, best = best, trials.adopt_better(best, self._lower(settings.REGRADE_ROUNDS))
            if best.cost > before.cost * (1 - settings.REGRADE_GAIN) and bool(best.violations) == bool(
                before.violations
            ):
                break
        return None if best.violations else best

    def _lower(self, rounds: int) -> Verdict:
        """Let pipes down, and never up, until the trial passes. That cannot go round in circles."""
        trials, allowances = self.trials, dict[int, Allowance]()
        nearest = trials.latest
        for misses in range(rounds):
            trial = trials.latest
            if not trial.violations:
                break
            if misses:
                self._widen_allowances(allowances, 2.0 ** (misses - 2))
            lower = self._best_inverts(
                {index for index, _ in trials.at_fault(trial)}, allowances, trial.analysis.design
            )
            if trials.try_out(lower) is trial and misses:
                break
        return trials.adopt_better(nearest, trials.latest)

    def _widen_allowances(self, allowances: dict[int, Allowance], factor: float) -> None:
        """Allow, at each pipe at fault, for this multiple of its miss."""
        trials = self.trials
        for index, check in trials.at_fault(trials.latest):
            allowance, flow = allowances.get(index, Allowance()), trials.flow(index)
            margin = factor * max(-check.margin, trials.case.units.step / 2)
            if check.rule == HglBelowCrown.key:
                allowances[index] = replace(allowance, crown=allowance.crown + margin)
            elif is_flood(check):
                allowances[index] = replace(allowance, level=allowance.level + margin)
            else:
                allowances[index] = replace(
                    allowance,
                    flows=(
                        flow * (1 - settings.FLOW_ALLOWANCE * factor),
                        flow * (1 + settings.FLOW_ALLOWANCE * factor),
                    ),
                )

    def _best_inverts(
        self, pipes: Collection[int], allowances: Mapping[int, Allowance], under: Design | None
    ) -> Design:
        """The latest trial, with the best inverts in each system with one of these pipes, if it has any."""
        case, design = self.trials.case, list(self.trials.latest.analysis.design)
        for system in case.network.systems:
            if any(link.index in pipes for link in system):
                ways = (
                    (_way_down(case, system, pipes), system)
                    if under and len(system) > settings.WHOLE_REGRADE
                    else (system,)
                )
                for links in ways:
                    with suppress(Infeasible):
                        self._lay(design, system, links, allowances, under)
                        break
        return tuple(design)

    def _lay(
        self,
        design: list[PipeDesign],
        system: Sequence[Link],
        links: Sequence[Link],
        allowances: Mapping[int, Allowance],
        under: Design | None,
    ) -> None:
        """Puts these links of a system in the design. One that has lost its branches keeps its upper end."""
        case, ties = self.trials.case, Ties(self.trials.case, system)
        depths = [depth * case.units.foot for depth in settings.REGRADE_DEPTHS_FT]
        moving = {link.index: link for link in links}
        for _ in range(settings.TIE_ROUNDS):
            stages, allowable = dict[int, Stage](), dict[int, list[float]]()
            for link in system:
                allowance = allowances.get(link.index, Allowance())
                heads = self._allowable(link, allowable, allowance)
                if link.index in moving:
                    windows = ties.windows(link, design[link.index].product, stages)
                    if under:
                        pipe, is_held = under[link.index], moving[link.index] is not link
                        top = Window(UP, pipe.invert_up if is_held else -inf, pipe.invert_up)
                        windows += top, Window(DOWN, high=pipe.invert_down)
                    stages[link.index] = self._stage(link, heads, allowable[link.index], allowance, windows)
            trees = ties.trees if links is system else [links]
            for pipe in solve_trees(case, trees, stages, depths, False, self.trials.budget).design:
                design[pipe.link.index] = pipe
            if not ties.tighten(design, stages):
                break

    def _allowable(self, link: Link, below: dict[int, list[float]], allowance: Allowance) -> list[float]:
        """By storm, the highest level at its head that floods nothing. That at its foot is put in `below`."""
        case, heads = self.trials.case, []
        margin = 0.0 if link.outgoing is None else allowance.level  # a tailwater cannot be lowered
        below[link.index] = []
        for s, (storm, estimate) in enumerate(self._estimates(link, allowance).items()):
            above = (below[each.index][s] for each in case.network.into(link))
            heads.append(min([estimate.hgl_limit - allowance.level, *above]))
            below[link.index].append(min(heads[-1] - estimate.loss, estimate.limit_below - margin))
            receiving = tailwater(case, link.downstream, storm) if link.outgoing is None else None
            if receiving is not None and receiving > below[link.index][-1] + 1e-9:
                raise Infeasible(link)
        return heads

    def _candidates(self, link: Link, allowance: Allowance) -> list[Candidate]:
        """Of the trial's size, in any strength class."""
        chosen = self.trials.latest.analysis.design[link.index].product
        open_to = self.products[link.index]
        alike = [
            each for each in open_to if each is chosen or (each.size.strength and same_size(each, chosen))
        ]
        if found := [each for item in alike for each in self.trials.candidates(link, item, allowance.flows)]:
            return found
        raise Infeasible(link)

    def _estimates(self, link: Link, allowance: Allowance) -> dict[str, Estimate]:
        candidate = self._candidates(link, allowance)[0]
        return {storm: self.trials.estimator(storm, candidate) for storm in self.trials.latest.analysis.flows}

    def _stage(
        self,
        link: Link,
        allowable: Sequence[float],
        allowable_below: Sequence[float],
        allowance: Allowance,
        windows: list[Window],
    ) -> Stage:
        trials, case, analysis = self.trials, self.trials.case, self.trials.latest.analysis
        chosen, candidates = analysis.design[link.index].product, self._candidates(link, allowance)
        estimates = [trials.estimator(storm, candidates[0]) for storm in analysis.flows]
        for head, estimate in zip(allowable, estimates, strict=True):
            windows.append(Window(UP, high=head - estimate.headwater))
            windows.append(Window(estimate.control, high=head - estimate.depth))
            windows += (each._replace(high=each.high - allowance.level) for each in estimate.inverts)
        if (outlet := level_limits(case, link, DESIGN_STORM).outlet) < inf:
            depth = analysis.waters[DESIGN_STORM][link.index].profile.depth_down
            windows.append(Window(DOWN, high=outlet - min(depth, chosen.rise)))
        clear_height = estimates[0].clear_height
        if (height := headwater_height(case, link, chosen, DESIGN_STORM)) < inf:
            estimate, pipe = estimates[0], analysis.design[link.index]
            if estimate.control and estimate.headwater < height:  # a steeper pipe runs shallower
                fall = (estimate.depth - height + allowance.crown) / estimate.control
                windows.append(Window(SLOPE, low=fall / link.length))
            clear_height = min(clear_height, height - estimate.loss + pipe.invert_up - pipe.invert_down)
        if not (candidates := list(filter(None, (candidate.within(windows) for candidate in candidates)))):
            raise Infeasible(link)

        def by_storm(values: Sequence[float]) -> Array:
            return np.array([[value] * len(candidates) for value in values])

        water_height, clear = by_storm([estimates[0].trial_headwater, clear_height - allowance.crown])
        return Stage(
            candidates=candidates,
            flow=trials.flow(link.index),
            headwater=by_storm([estimate.headwater for estimate in estimates]),
            allowable_exceeds=by_storm([-inf] * len(estimates)),
            allowable_below=by_storm(allowable_below),
            water_height=water_height,
            clear_height=clear,
        )


def _way_down(case: Case, system: Sequence[Link], faults: Collection[int]) -> Sequence[Link]:
    """The links from each fault to the outfall, and those that enter them, shorn of their own branches."""
    if case.network.splits:
        return system
    moving = set[int]()
    for link in system:
        if link.index in faults or not moving.isdisjoint(link.incoming):
            moving.add(link.index)
    return [
        link if link.index in moving or not link.incoming else replace(link, incoming=())
        for link in system
        if link.index in moving or link.outgoing in moving
    ]
