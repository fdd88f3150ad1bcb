"""The tree dynamic programme, with the head at each pipe's outlet as part of its state."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

from synth.analysis.junctions import method_at
from synth.case.network import Link
from synth.designs.design import Design
from synth.designs.pricing import steady_depth
from synth.optimize import settings
from synth.optimize.bounds.heads.backwater import Below, head_cells, heads_below
from synth.optimize.bounds.heads.branches import Branch, Outlet
from synth.optimize.bounds.heads.certain import Certain
from synth.optimize.bounds.heads.coupling import Coupling
from synth.optimize.bounds.heads.heights import Heights
from synth.optimize.bounds.heads.reference import Reference
from synth.optimize.bounds.heads.sizes import Sizer
from synth.optimize.bounds.heads.tables import Entrance, run_down
from synth.optimize.bounds.heads.trace import Tables, trace_back
from synth.optimize.bounds.relaxation import Relaxation
from synth.optimize.budget import Budget
from synth.optimize.dp.tables import Infeasible
from synth.optimize.dp.tree import Decision, TreeSolution, around


@dataclass(frozen=True)
class HeadProgramme:
    """For the storm with the most flow. Its tables are laid about a `reference` design, which may be any."""

    relaxation: Relaxation
    reference: Design
    detail: settings.Detail

    def solve(self, budget: Budget) -> TreeSolution:
        """Its cost is a lower bound. Raises `Infeasible` only where no design exists at these flows."""
        total, decisions = 0.0, dict[int, Decision]()
        for tree in self.relaxation.case.network.trees:
            total += self._solve_tree(tree, decisions, budget)
        return TreeSolution(total, tuple(decisions[index] for index in sorted(decisions)))

    @cached_property
    def _reference(self) -> Reference:
        return Reference(self.relaxation, self.reference)

    @cached_property
    def _steady(self) -> float:
        products = {row.candidate.product for rows in self.relaxation.rows for row in rows}
        return steady_depth(self.relaxation.case, products)

    def _solve_tree(self, tree: Sequence[Link], decisions: dict[int, Decision], budget: Budget) -> float:
        """Where it takes an aggregate or the edge of a table, the tables about there are widened."""
        case, below, tables = self.relaxation.case, heads_below(self._reference, tree), dict[int, Tables]()
        stale, wide, bound = {link.index for link in tree}, set[int](), -inf
        for _ in range(settings.HEAD_PASSES):
            for link in tree:
                if link.index in stale or not stale.isdisjoint(link.incoming):
                    budget.check()
                    stale.add(link.index)
                    detail = self.detail.widened() if link.index in wide else self.detail
                    above = [tables[index].outlet for index in link.incoming]
                    tables[link.index] = self._tabulate(link, below[link.index], above, detail)
            bound = max(bound, sum(each.outlet.least for each in tables.values()))
            at_edge = trace_back(tree, tables, decisions)
            if not (stale := around(case, at_edge - wide, 1) - wide):
                break
            wide |= stale
        return bound

    def _tabulate(self, link: Link, below: Below, above: Sequence[Outlet], detail: settings.Detail) -> Tables:
        """From the outlets of the pipes that enter its structure, to its own."""
        case, reference = self.relaxation.case, self._reference
        sizer = Sizer(case, self.reference, detail, self._steady, reference.relief(link, above))
        stage, sizes = sizer.sizes(self.relaxation.stage(link), reference.members[link.index])
        branches = [Branch(case, outlet, stage, sizes) for outlet in above]
        sizes = [size for size in sizes if all(branch.meetings[size] for branch in branches)]
        if not sizes:
            raise Infeasible(link)

        heads = head_cells(reference, link, below, sizes, detail)
        heights = {size: Heights.of(size, heads) for size in sizes}
        junctions = Coupling(reference, link, detail).junctions(branches, heads, heights)
        entrances = {
            size: Entrance(Certain.of(case, size, heads, heights[size], branches), junctions.get(size))
            for size in sizes
        }

        by_slope = link.outgoing is not None and method_at(case, link.downstream).reads_slopes
        costs, least = run_down(case, heads, entrances, heights, by_slope)
        if not costs:
            raise Infeasible(link)
        return Tables(entrances, Outlet(link, stage, heads, costs, least))
