"""The latest design put to the exact pass, and what the model learns from it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import inf

from synth.case.case import Case
from synth.case.network import Link
from synth.case.schema.storms import DESIGN_STORM
from synth.designs.catalog import Product
from synth.designs.design import Design, PipeDesign
from synth.optimize.budget import Budget
from synth.optimize.candidates.candidate import Candidate, trial_candidates
from synth.optimize.forms.junctions import (
    outgoing_inverts,
)
from synth.optimize.linearisation import Estimator
from synth.verify.check import Check
from synth.verify.rule import InletRule, LevelRule
from synth.verify.rules import names_a_structure, rule_of
from synth.verify.verdict import Verdict, verify


def is_flood(check: Check) -> bool:
    """The inlets pass while they are free, so one that fails is drowned."""
    return issubclass(rule_of(check), LevelRule | InletRule)


class Trials:
    """Every trial is offered to the incumbent. Candidates and estimates follow the latest."""

    def __init__(self, case: Case, budget: Budget, offer: Callable[[Verdict], None]) -> None:
        self.case, self.budget, self._offer = case, budget, offer
        self._state: tuple[Verdict, Estimator] | None = None
        self._candidates: dict[tuple[int, Product], tuple[tuple[float, ...], list[Candidate]]] = {}
        links = case.network.links
        outfalls = {link.downstream.id: (link.index,) for link in links if link.outgoing is None}
        self._pipes: dict[str, tuple[int, ...]] = {link.pipe.id: (link.index,) for link in links}
        self._structures = outfalls | {link.upstream.id: link.outlets for link in links}

    @property
    def latest(self) -> Verdict:
        assert self._state, "no trial yet"
        return self._state[0]

    @property
    def estimator(self) -> Estimator:
        assert self._state, "no trial yet"
        return self._state[1]

    def try_out(self, design: Design) -> Verdict:
        self.budget.check()
        if self._state is None or _identity(self.latest.analysis.design) != _identity(design):
            self.adopt(verify(self.case, design, self._state and self._state[0]))
        return self.latest

    def adopt(self, verdict: Verdict) -> None:
        if self._state is None or verdict is not self.latest:
            self._offer(verdict)
            self._state = verdict, Estimator(verdict.analysis, self._state[1] if self._state else None)

    def adopt_better(self, one: Verdict, other: Verdict) -> Verdict:
        """Whichever is better in each system: verified if either is, and then the cheaper."""
        design, taken = list(one.analysis.design), set[bool]()
        flooding = self._flooding(one), self._flooding(other)
        for system in self.case.network.systems:
            first, second = (
                (
                    max(worst.get(link.index, -1.0) for link in system),
                    sum(each.prices[link.index].total for link in system),
                )
                for worst, each in zip(flooding, (one, other), strict=True)
            )
            if first != second:
                taken.add(second < first)
            for link in system if second < first else ():
                design[link.index] = other.analysis.design[link.index]
        if len(taken) == 2:
            return self.try_out(tuple(design))
        self.adopt(other if True in taken else one)
        return self.latest

    def worst_flood(self, verdict: Verdict) -> float:
        return max(self._flooding(verdict).values(), default=0.0)

    def _flooding(self, verdict: Verdict) -> dict[int, float]:
        """For each pipe at fault, how far its water stands too high, if it does."""
        worst: dict[int, float] = {}
        for index, check in self.at_fault(verdict):
            worst[index] = max(worst.get(index, 0.0), -check.margin if is_flood(check) else 0.0)
        return worst

    def at_fault(self, verdict: Verdict) -> Iterator[tuple[int, Check]]:
        """Each broken rule, with each pipe that it concerns."""
        for check in verdict.violations:
            elements = self._structures if names_a_structure(check) else self._pipes
            for index in elements.get(check.element, ()):
                yield index, check

    def below_floods(self) -> set[int]:
        """The pipes on the way down from each place where the water stands too high."""
        links, found = self.case.network.links, set[int]()
        pending = [index for index, check in self.at_fault(self.latest) if is_flood(check)]
        while pending:
            if (index := pending.pop()) not in found:
                found.add(index)
                pending += links[index].leaving
        return found

    def flow(self, index: int) -> float:
        return self.latest.analysis.flows[DESIGN_STORM][index].flow

    def candidates(self, link: Link, product: Product, other_flows: Sequence[float] = ()) -> list[Candidate]:
        flows = (self.flow(link.index), *other_flows)
        major = self.latest.analysis.flows[DESIGN_STORM][link.index].routed_major
        known = self._candidates.get((link.index, product))
        if known is None or known[0] != (*flows, major):
            self._candidates[link.index, product] = known = (
                (*flows, major),
                trial_candidates(self.case, link, product, flows, major),
            )
        return known[1]

    def allowable(self) -> dict[str, list[float]]:
        """By storm and pipe, the highest level at its head that floods nothing there or above."""
        design = self.latest.analysis.design
        candidates = [self.candidates(pipe.link, pipe.product) for pipe in design]
        result = {storm: [inf] * len(design) for storm in self.latest.analysis.flows}
        for storm, allowable in result.items():
            for link in self.case.network.downward:
                if candidates[link.index]:
                    estimate = self.estimator(storm, candidates[link.index][0])
                    allowable[link.index] = min(allowable[link.index], estimate.hgl_limit)
                    for below in link.leaving:
                        allowable[below] = min(
                            allowable[below], allowable[link.index] - estimate.loss, estimate.limit_below
                        )
        return result

    def lowered(self, design: Design) -> Design:
        """The design, let down wherever its pipes are too flat or fail to meet, water aside."""
        lowered: dict[int, PipeDesign] = {}
        for link in self.case.network.downward:
            pipe = design[link.index]
            into = self.case.network.into(link)
            above = ((replace(lowered[each.index], link=each), self.flow(each.index)) for each in into)
            up = min(
                [pipe.invert_up, *(outgoing_inverts(self.case, *each, pipe.product)[1] for each in above)]
            )
            if (candidates := self.candidates(link, pipe.product)) and not pipe.product.is_kept:
                candidate = candidates[0]
                down = min(pipe.invert_down, up - candidate.drop_over(candidate.fall.low))
                up = min(up, down + candidate.drop_over(candidate.fall.high))
                pipe = candidate.at(candidate.index_up(up), candidate.index_down(down))
            lowered[link.index] = pipe
        return tuple(lowered[index] for index in range(len(design)))


def _identity(design: Design) -> tuple[object, ...]:
    return tuple((pipe.product, pipe.invert_up, pipe.invert_down) for pipe in design)
