"""The two things that can be proven: a lower bound at given flows, and that no design exists."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from itertools import pairwise

from synth.case.case import Case, with_settings
from synth.case.network import Link
from synth.case.schema.criteria import bands_of
from synth.case.schema.storms import DESIGN_STORM
from synth.designs.catalog import Product
from synth.designs.design import Design
from synth.optimize import settings
from synth.optimize.background import in_background
from synth.optimize.bounds.heads.programme import HeadProgramme
from synth.optimize.bounds.relaxation import Relaxation, relax
from synth.optimize.bounds.submergence import submerged
from synth.optimize.budget import Budget
from synth.optimize.candidates.candidate import Candidate, candidates_for
from synth.optimize.dp.tables import Infeasible
from synth.optimize.dp.tree import TreeSolution
from synth.optimize.flows import ROUTED_MAJOR, Discharges, least_flows, routed_major
from synth.optimize.forms.pipes import windows_of
from synth.optimize.incumbent import Incumbent
from synth.optimize.multipliers import Multipliers
from synth.verify.rules.capacity import MaxFlowRatio
from synth.verify.rules.streets import StreetCapacity

Products = Sequence[Sequence[Product]]  # by pipe


class LowerBounds:
    """Bounds at one set of flows, reported to the incumbent. Raises `Infeasible` if no design has them."""

    def __init__(
        self, case: Case, products: Products, flows: Discharges, incumbent: Incumbent, budget: Budget
    ) -> None:
        self.flows, self._incumbent, self._budget = flows, incumbent, budget
        with_levels = {storm: each for storm, each in flows.items() if storm != ROUTED_MAJOR}
        self.relaxation = relax(case, _candidates(case, products, flows, budget), with_levels, budget)

    @cached_property
    def plain(self) -> TreeSolution:
        return self._solve(self.relaxation)

    def lagrangian(self, multipliers: Multipliers) -> TreeSolution:
        self._incumbent.multipliers = multipliers
        return self._solve(self.relaxation, multipliers)

    def by_head(self, reference: Design, detail: settings.Detail, budget: Budget) -> TreeSolution:
        """Where the procedure promises nothing of backwater, the head tables can add nothing."""
        if not self.relaxation.case.procedure.bounds_backwater:
            return self.plain
        return self._reported(self._programme(reference, detail).solve(budget))

    @contextmanager
    def by_head_meanwhile(
        self, reference: Design, detail: settings.Detail
    ) -> Iterator[Callable[[], TreeSolution]]:
        """Likewise, on a spare core if there is one. Gives the function that waits for it."""
        if not self.relaxation.case.procedure.bounds_backwater:
            yield lambda: self.plain
            return
        work = partial(self._programme(reference, detail).solve, self._budget)
        candidates = (row.candidate for rows in self.relaxation.rows for row in rows)
        with in_background(work, candidates, self._budget) as answer:
            yield lambda: self._reported(answer())

    def _programme(self, reference: Design, detail: settings.Detail) -> HeadProgramme:
        is_long = self._incumbent.multipliers
        return HeadProgramme(self.relaxation, reference, detail.for_long_backwater() if is_long else detail)

    def _solve(self, relaxation: Relaxation, multipliers: Multipliers | None = None) -> TreeSolution:
        return self._reported(relaxation.solve(self._budget, multipliers))

    def _reported(self, solution: TreeSolution) -> TreeSolution:
        self._incumbent.prove(self.flows, solution.cost)
        return solution


def _candidates(case: Case, products: Products, flows: Discharges, budget: Budget) -> list[list[Candidate]]:
    candidates = []
    for link in case.network.links:
        budget.check()
        flow, major = flows[DESIGN_STORM][link.index], routed_major(flows, link)
        candidates.append(candidates_for(case, link, products[link.index], flow, major=major))
    return candidates


def infeasible_at_any_flows(case: Case, products: Products, budget: Budget) -> Link | None:
    """A pipe that no design can get past, whatever its travel times; None if none is proven.

    Only the geometry, the capacity for the least flows and a tailwater that is sure to flood count, since
    other rules can be harder to meet with less flow.
    """
    if any(band.flow_up_to is not None for band in bands_of(case.criteria)):
        return None
    dry = [0.0] * len(case.pipes)
    candidates = _candidates(case, products, {DESIGN_STORM: dry}, budget)
    rains = (case.settings.rainfall, *(storm.rainfall for storm in case.settings.storms.values()))
    rain_falls = all(a[1] >= b[1] for rain in rains if rain and rain.table for a, b in pairwise(rain.table))
    if all(candidates) and rain_falls:
        flows = least_flows(case, candidates)
        candidates = [_with_capacity(case, each, flows) for each in candidates]
    # Under this procedure the relaxation assumes only that each level is above its invert.
    waterless = with_settings(case, "hydraulics", procedure="hec22")
    try:
        relaxation = relax(waterless, candidates, {DESIGN_STORM: dry}, budget)
        relaxation.solve(budget)
    except Infeasible as end:
        return case.network.links[end.link.index]
    return submerged(case, [relaxation.candidates(index) for index in range(len(candidates))])


def _with_capacity(case: Case, candidates: Sequence[Candidate], flows: Discharges) -> list[Candidate]:
    rules, link = (MaxFlowRatio, StreetCapacity), candidates[0].link
    flow, major = flows[DESIGN_STORM][link.index], routed_major(flows, link)
    narrowed = (each.within(windows_of(case, link, each.product, flow, rules, major)) for each in candidates)
    return list(filter(None, narrowed))
