"""The search under `max_materials` and `max_sizes`: branch and bound on which of them are used.

Each branch is bounded with the limits left out, on the products that it admits. The branches
together hold every valid design, so the least of their bounds is a bound on all.
"""

import heapq
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count
from math import inf

from synth.case.case import Case, with_settings
from synth.case.network import Link
from synth.designs.design import Design
from synth.hydrology.flows import depends_on_design
from synth.optimize import settings
from synth.optimize.bounds.heads.programme import HeadProgramme
from synth.optimize.bounds.proof import LowerBounds, Products, infeasible_at_any_flows
from synth.optimize.bounds.relaxation import Relaxation
from synth.optimize.budget import Budget
from synth.optimize.cardinality.branches import Branch, limits_of, neighbours, only
from synth.optimize.dp.tables import Infeasible
from synth.optimize.dp.tree import TreeSolution
from synth.optimize.flows import Discharges, discharges, usual_flows
from synth.optimize.heuristics.conventional import conventional
from synth.optimize.incumbent import Incumbent
from synth.verify.verdict import Verdict, verify

# The plain search, which returns the pipe at which it proves that no design exists, if any.
PlainSearch = Callable[[Case, Products, float | None, Incumbent, Budget], Link | None]


def conventional_within(case: Case, products: Products, budget: Budget) -> Verdict | None:
    """Pipe-by-pipe sizing, done again with only the kinds that it can least do without."""
    branch = Branch()
    while verdict := conventional(case, branch.products(case, products), budget):
        if not (fewer := branch.thinned(case, products, verdict.analysis.design)):
            break
        branch = fewer
    return verdict


@dataclass(order=True)
class _Node:
    bound: float
    order: int
    branch: Branch = field(compare=False)
    design: Design | None = field(default=None, compare=False)  # the one at its bound, once that is its own


class CardinalitySearch:
    def __init__(
        self,
        case: Case,
        products: Products,
        gap: float | None,
        incumbent: Incumbent,
        budget: Budget,
        search: PlainSearch,
    ) -> None:
        self._case, self._products = case, products
        self._free = with_settings(case, "criteria", **dict.fromkeys(limits_of(case)))
        self._gap, self._incumbent, self._budget, self._search = gap, incumbent, budget, search
        self._target = settings.CARDINALITY_GAP if gap is None else gap
        self._searched: dict[Branch, Incumbent] = {}

    def run(self) -> Link | None:
        """Returns a pipe at which it is proven that no design exists, if any."""
        incumbent, whole = self._incumbent, Incumbent(lambda news: self._incumbent.report(news.stage))
        self._searched[Branch()] = whole
        try:
            if blocked := self._search(self._free, self._products, self._gap, whole, self._budget):
                return blocked
        finally:
            if whole.best:
                self._offer(whole.best)
        self._dive(whole)
        leader = incumbent.best or whole.best
        flows = discharges(leader.analysis.flows) if leader else usual_flows(self._case)
        with suppress(Infeasible):
            bounds = self._bounds_at(flows)
            if incumbent.best:
                self._shift_sizes(bounds, incumbent.best)
            if not incumbent.best or discharges(incumbent.best.analysis.flows) == flows:
                blocked = self._branch(bounds, flows, may_search=True)
            if incumbent.best and (own := discharges(incumbent.best.analysis.flows)) != flows:
                self._branch(self._bounds_at(own), own, may_search=False)
        return None if incumbent.best else blocked

    def _bounds_at(self, flows: Discharges) -> Relaxation:
        return LowerBounds(self._free, self._products, flows, Incumbent(), self._budget).relaxation

    def _solve(self, bounds: Relaxation, branch: Branch) -> TreeSolution:
        """Raises `Infeasible` if the branch has no design at these flows."""
        self._incumbent.report("Bounding the cost with fewer materials or sizes")
        narrowed = bounds.narrowed(branch.products(self._case, self._products), self._budget)
        whole, details = self._searched[Branch()], settings.effort_for(len(self._products)).details
        if whole.multipliers and whole.best and details:  # which suit only the sizes that they were found for
            detail = details[0].for_long_backwater()
            return HeadProgramme(narrowed, whole.best.analysis.design, detail).solve(self._budget)
        return narrowed.solve(self._budget, whole.multipliers)

    def _shift_sizes(self, bounds: Relaxation, best: Verdict) -> None:
        """Move one size at a time while that lowers the bound, then search the best of the sets seen."""
        seen: dict[Branch, float] = {}

        def bound(branch: Branch) -> float:
            if branch not in seen:
                try:
                    seen[branch] = self._solve(bounds, branch).cost
                except Infeasible:
                    seen[branch] = inf
            return seen[branch]

        if self._incumbent.gap <= self._target:
            return
        here: Branch | None = only(self._case, best.analysis.design)
        while here:
            least = bound(here)
            here = next((near for near in neighbours(here, self._products) if bound(near) < least), None)
        for branch in sorted(seen, key=seen.__getitem__)[: settings.SIZE_SETS]:
            if seen[branch] < self._to_beat:
                self._search_in(branch)

    @property
    def _to_beat(self) -> float:
        return self._incumbent.best.cost * (1 - self._target) if self._incumbent.best else inf

    def _dive(self, found: Incumbent) -> None:
        """Keep to the kinds that the unlimited design can least do without."""
        branch = Branch()
        while found.best and (
            fewer := branch.thinned(self._case, self._products, found.best.analysis.design)
        ):
            branch, found = fewer, self._search_in(fewer)

    def _offer(self, found: Verdict) -> None:
        verdict = verify(self._case, found.analysis.design)
        self._incumbent.offer(verdict)
        if (bound := self._searched[Branch()].bound_at(flows := discharges(verdict.analysis.flows))) > -inf:
            self._incumbent.prove(flows, bound)

    def _search_in(self, branch: Branch) -> Incumbent:
        if branch not in self._searched:
            self._incumbent.report("Trying fewer materials or sizes")
            self._searched[branch] = found = Incumbent()
            narrowed = branch.products(self._case, self._products)
            try:
                if all(narrowed):
                    self._search(self._free, narrowed, self._gap, found, self._budget)
            finally:  # what a search found before its time ran out still counts
                if found.best:
                    self._offer(found.best)
        return self._searched[branch]

    def _branch(self, bounds: Relaxation, flows: Discharges, may_search: bool) -> Link | None:
        """Best first. Every bound is at these flows, those of `bounds`."""
        case, incumbent, orders = self._case, self._incumbent, count()
        root_bound = self._searched[Branch()].bound_at(flows)
        waiting, closed = [_Node(-inf, next(orders), Branch())], inf
        infeasible: dict[Branch, Link] = {}
        bounded = 0
        while waiting:
            if (bound := max(root_bound, min(closed, waiting[0].bound))) > -inf:
                incumbent.prove(flows, bound)
            if max(root_bound, waiting[0].bound) >= self._to_beat or self._has_branched_enough(bounded):
                return None
            node = heapq.heappop(waiting)
            if node.design is None:
                bounded += 1
                try:
                    solution = self._solve(bounds, node.branch)
                except Infeasible as end:
                    infeasible[node.branch] = end.link
                    continue
                heapq.heappush(
                    waiting, replace(node, bound=max(node.bound, solution.cost), design=solution.design)
                )
                continue
            parts = node.branch.split(case, self._products, node.design)
            spent = incumbent.best and self._gap is None and len(self._searched) > settings.MOST_SEARCHES
            if not parts and (node.branch in self._searched or (may_search and not spent)):
                found = self._search_in(node.branch)
                node.bound = max(node.bound, found.bound_at(flows))
                parts = (
                    node.branch.split(case, self._products, found.best.analysis.design) if found.best else []
                )
            for part in reversed(parts):
                heapq.heappush(waiting, _Node(node.bound, next(orders), part))
            closed = closed if parts else min(closed, node.bound)
        if closed < inf:
            incumbent.prove(flows, max(root_bound, closed))
            return None
        return self._blocked(infeasible)

    def _has_branched_enough(self, bounded: int) -> bool:
        """With a design, and no gap to prove. A wide gap is worth more branches."""
        if self._incumbent.best is None or self._gap is not None:
            return False
        is_wide = self._incumbent.gap > settings.WIDE_GAP
        pipes = settings.WIDE_GAP_BRANCH_PIPES if is_wide else settings.BRANCH_PIPES
        return bounded >= max(settings.LEAST_BRANCHES, pipes // len(self._products))

    def _blocked(self, infeasible: dict[Branch, Link]) -> Link | None:
        """Every branch is infeasible at one set of flows. Where flows can differ, each must be at all."""
        for branch in infeasible if depends_on_design(self._case) else ():
            narrowed = branch.products(self._case, self._products)
            if all(narrowed) and not infeasible_at_any_flows(self._free, narrowed, self._budget):
                return None
        return next(iter(infeasible.values()))
