"""Which pipes to divide. The relaxation judges, since it prices the effects on the whole network."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from synth.case.case import Case, with_settings
from synth.case.schema.storms import DESIGN_STORM
from synth.case.subdivide import Stations, subdivided
from synth.designs.catalog import products_by_pipe
from synth.designs.pricing import price_of
from synth.optimize import settings
from synth.optimize.bounds.proof import LowerBounds
from synth.optimize.budget import Budget, OutOfTime
from synth.optimize.dp.tables import Infeasible
from synth.optimize.flows import usual_flows
from synth.optimize.incumbent import Incumbent
from synth.optimize.manholes.places import Divisions, divisions, likely_products
from synth.optimize.shortlist import sizes_near

Choice = Mapping[int, Stations]  # by pipe


def layouts_for(case: Case, budget: Budget) -> tuple[Case, Case]:
    """With the manholes that seem to pay; and with only those that a spacing limit forces."""
    if not case.settings.layout.add_manholes:
        return case, case
    # The inlets are yet to be chosen.
    plain = replace(with_settings(case, "surface", pipe_flows=None), is_decoupled=True)
    if len(case.pipes) > settings.BOTH_LAYOUTS:  # rounding is slow, and costs about the same in any layout
        plain = with_settings(plain, "criteria", slope_step=0.0)
    pipes = divisions(plain, usual_flows(plain)[DESIGN_STORM])
    forced = {each.link.index: each.ways[0] for each in pipes}
    search = _Search(plain, [each for each in pipes if len(each.ways) > 1], budget, forced)
    if search.pipes:
        with suppress(OutOfTime):
            search.run()
    least = subdivided(case, forced)
    return least if search.chosen == forced else subdivided(case, search.chosen), least


@dataclass
class _Search:
    case: Case
    pipes: Sequence[Divisions]
    budget: Budget
    chosen: Choice
    is_rough: bool = False  # with only the likely sizes. Layouts that are compared must be priced alike

    def run(self) -> None:
        """Each round tries the next way at every pipe: one pipe at a time, or many in a large network."""
        rounds = max(len(each.ways) for each in self.pipes)
        for first in range(rounds):  # the fewest manholes that leave any design
            choice = {each.link.index: each.ways[: first + 1][-1] for each in self.pipes}
            if costs := self._first_costs({**self.chosen, **choice}):
                self.chosen = {**self.chosen, **choice}
                break
        else:
            return
        self.pipes = [each for each in self.pipes if each.may_pay or first]
        groups = max(1, settings.DIVISION_PIPES // (rounds * len(self.case.pipes)))
        for way in (*range(first + 1, rounds), *reversed(range(first))):
            for group in (self.pipes[start::groups] for start in range(min(groups, len(self.pipes)))):
                changes = {each.link.index: each.ways[way] for each in group if way < len(each.ways)}
                costs = self._tried({i: at for i, at in changes.items() if at != self.chosen[i]}, costs)

    def _first_costs(self, choice: Choice) -> list[float]:
        """A large network is priced roughly from here on, unless that leaves no solution."""
        self.is_rough = len(self.case.pipes) > settings.BOTH_LAYOUTS
        if self.is_rough and (costs := self._costs(choice)):
            return costs
        self.is_rough = False
        return self._costs(choice)

    def _tried(self, changes: Choice, before: list[float]) -> list[float]:
        """Keeps those that pay, and returns the costs as they then are."""
        if not changes or not (after := self._costs({**self.chosen, **changes})):
            return before
        savings = {index: -settings.DIVISION_GAIN * before[index] for index in changes}
        for index, cause in enumerate(self._causes(changes)):
            if cause is not None:
                savings[cause] += before[index] - after[index]
        paying = {index: at for index, at in changes.items() if savings[index] > 0}
        if paying != changes:
            after = self._costs({**self.chosen, **paying}) if paying else []
        if not after or sum(after) >= sum(before):
            return before
        self.chosen = {**self.chosen, **paying}
        return after

    def _causes(self, changes: Choice) -> list[int | None]:
        """For each pipe, the change taken to have moved its cost: its own, one above, or else one below."""
        network, causes = self.case.network, dict[int | None, int | None]()
        for link in network.downward:
            above = (cause for index in link.entering if (cause := causes[index]) is not None)
            causes[link.index] = link.index if link.index in changes else next(above, None)
        for link in network.upward:
            if causes[link.index] is None:
                causes[link.index] = causes.get(link.outgoing)
        return [causes[link.index] for link in network.links]

    def _costs(self, choice: Choice) -> list[float]:
        """Of each pipe as given, with all its parts; none if the relaxation has no solution."""
        case = subdivided(self.case, choice)
        flows, products = usual_flows(case), products_by_pipe(case)
        if self.is_rough:
            likely = likely_products(case, products, flows[DESIGN_STORM], spaced=True)
            products = [
                tuple(sizes_near(each, likely[i][0], *settings.DIVISION_SIZES))
                for i, each in enumerate(products)
            ]
        try:
            design = LowerBounds(case, products, flows, Incumbent(), self.budget).plain.design
        except Infeasible:
            return []
        prices = (price_of(case, design, pipe).total for pipe in design)
        return [sum(islice(prices, 1 + len(choice.get(i, ())))) for i in range(len(self.case.pipes))]
