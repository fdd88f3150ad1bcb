"""The tree dynamic programme, with the head at each pipe's outlet as part of its state."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from synth.analysis.backwater import Water, backwater
from synth.analysis.junctions import convention_for, gate_at, layouts, method_at, reads_incoming
from synth.case.network import Link
from synth.designs.design import Design
from synth.designs.pricing import steady_depth
from synth.hydraulics.losses.inlet_control import headwater
from synth.hydraulics.losses.ranges import EndRange, JunctionRange
from synth.hydraulics.profile import Reach
from synth.optimize import settings
from synth.optimize.bounds.head import least_head_over
from synth.optimize.bounds.heads.branches import Branch, Outlet, Source
from synth.optimize.bounds.heads.cells import FAR_CELLS, Heads
from synth.optimize.bounds.heads.certain import Certain
from synth.optimize.bounds.heads.depths import Depths
from synth.optimize.bounds.heads.heights import Heights
from synth.optimize.bounds.heads.inflows import Inflow, Usual
from synth.optimize.bounds.heads.junction import Junction
from synth.optimize.bounds.heads.rises import Structure
from synth.optimize.bounds.heads.sizes import Member, Size, Sizer, flows_freely
from synth.optimize.bounds.heads.tables import Entrance, run_down
from synth.optimize.bounds.heads.trace import Tables, trace_back
from synth.optimize.bounds.relaxation import Relaxation, meets_energy, receiving_level
from synth.optimize.budget import Budget
from synth.optimize.dp.tables import Infeasible
from synth.optimize.dp.tree import Decision, TreeSolution, around
from synth.optimize.forms.junctions import SAME_AREA, sizes_are_ordered
from synth.optimize.forms.levels import level_limits


class _Below(NamedTuple):
    """The head at a pipe's outlet."""

    least: float  # in any design
    datum: float  # of its cells. Full pipes of the reference's sizes then lose nothing to rounding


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

    def _solve_tree(self, tree: Sequence[Link], decisions: dict[int, Decision], budget: Budget) -> float:
        """Where it takes an aggregate or the bottom of a table, the tables about there are widened."""
        case, below, tables = self.relaxation.case, self._below(tree), dict[int, Tables]()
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

    @cached_property
    def _storm(self) -> str:
        flows = self.relaxation.flows
        return max(flows, key=lambda storm: sum(flows[storm]))

    @cached_property
    def _members(self) -> list[list[Member]]:
        s = list(self.relaxation.flows).index(self._storm)
        return [
            [Member(row.candidate, row.bounds[s], row.allowable[s], row.allowable_below[s]) for row in rows]
            for rows in self.relaxation.rows
        ]

    @cached_property
    def _steady(self) -> float:
        products = {each.candidate.product for pipe in self._members for each in pipe}
        return steady_depth(self.relaxation.case, products)

    def _usual(self, link: Link) -> Member:
        """That of the size nearest to the reference design's."""
        area = self.reference[link.index].product.area
        return min(self._members[link.index], key=lambda each: abs(each.candidate.product.area - area))

    def _below(self, tree: Sequence[Link]) -> dict[int, _Below]:
        receiving = receiving_level(self.relaxation.case, tree[-1], self._storm)
        below = {tree[-1].index: _Below(receiving, 0.0 if receiving == -inf else receiving)}
        for link in reversed(tree):
            least, datum = below[link.index]
            least = min(
                least_head_over(least, each.candidate, each.bound) for each in self._members[link.index]
            )
            below |= dict.fromkeys(link.incoming, _Below(least, datum + self._usual(link).bound.full_loss))
        return below

    @cached_property
    def _waters(self) -> Sequence[Water]:
        """In the reference design."""
        flows = self.relaxation.flows[self._storm]
        reaches = [pipe.reach(flow) for pipe, flow in zip(self.reference, flows, strict=True)]
        return backwater(self.relaxation.case, reaches, self._storm)

    def _relief(self, link: Link, above: Sequence[Outlet]) -> float:
        """The depth that would cost this pipe all that those above it pay to bear the reference's water."""
        paid = 0.0
        for outlet in above:
            start = self._waters[outlet.link.index].start
            column = outlet.heads.nearest(outlet.heads.cells(np.array(-inf if start is None else start)))
            paid += min(float(outlet.costs[Source(size)][:, column].min()) for size in outlet.sizes)
        return paid / self._price_of_depth(link)

    def _price_of_depth(self, link: Link) -> float:
        """Of each length that the reference's pipe is lowered; never nil."""
        case, pipe, usual = self.relaxation.case, self.reference[link.index], self._usual(link).candidate
        steps = np.array([0.0, -case.units.foot / usual.step])
        costs = usual.cost_up(case, usual.index_up(pipe.invert_up) + steps)
        costs = costs + usual.cost_down(case, usual.index_down(pipe.invert_down) + steps)
        return (float(costs[1] - costs[0]) if inf > costs[1] > costs[0] else 1.0) / case.units.foot

    def _heads(self, link: Link, below: _Below, sizes: Sequence[Size], detail: settings.Detail) -> Heads:
        case, usual, (least, datum) = self.relaxation.case, self._usual(link).bound, below
        step, depth = detail.head_pitch(case.units) * case.units.step, detail.depth_ft * case.units.foot
        if link.outgoing is None:
            is_held = convention_for(case, link).depth or gate_at(case, link.downstream)
            return Heads(datum, 1, step, least == -inf, inf if is_held else least)
        # A lower head than this has no say at its entrance.
        clear = self.reference[link.index].invert_up + usual.headwater - usual.full_loss
        lowest = min(
            size.first.level_up(size.up.start) + size.bound.headwater - size.bound.full_loss for size in sizes
        )
        lowest = max(lowest, clear - detail.spare * depth)
        allowable = max(each.allowable_below for each in self._members[link.index])
        highest = min(allowable, max(clear, least) + 2 * detail.spare * depth)
        first = math.floor((max(lowest, least) - datum) / step + 1e-9)
        count = max(math.floor((highest - datum) / step) + 2 - first, 2)
        reaches = detail.reaches() if method_at(case, link.downstream).limits_above else ()
        return Heads(datum + first * step, count, step, lowest > least, inf, (FAR_CELLS, *reaches))

    def _tabulate(
        self, link: Link, below: _Below, above: Sequence[Outlet], detail: settings.Detail
    ) -> Tables:
        case = self.relaxation.case
        sizer = Sizer(case, self.reference, detail, self._steady, self._relief(link, above))
        stage, sizes = sizer.sizes(self.relaxation.stage(link), self._members[link.index])
        branches = [Branch(case, outlet, stage, sizes) for outlet in above]
        sizes = [size for size in sizes if all(branch.meetings[size] for branch in branches)]
        if not sizes:
            raise Infeasible(link)
        heads = self._heads(link, below, sizes, detail)
        coupled = [size for size in sizes if self._is_coupled(size)]
        inflows = [self._inflow(branch, coupled, detail) for branch in branches if coupled]
        entrances = {}
        for size in sizes:
            heights = Heights.of(size, heads)
            junction = self._junction(size, heads, heights, inflows, detail) if size in coupled else None
            entrances[size] = Entrance(Certain.of(case, size, heads, heights, branches), junction), heights
        by_slope = link.outgoing is not None and method_at(case, link.downstream).reads_slopes
        costs, least = run_down(case, heads, entrances, by_slope)
        if not costs:
            raise Infeasible(link)
        return Tables(
            {size: each for size, (each, _) in entrances.items()}, Outlet(link, stage, heads, costs, least)
        )

    def _is_coupled(self, size: Size) -> bool:
        """Whether its loss is worth finding for each way in which the other pipes may enter."""
        case, link = self.relaxation.case, size.first.link
        are_pipes = all(each.kind == "pipe" for each in case.network.into(link))
        is_known = are_pipes and len(link.outlets) == 1 and flows_freely(case, size.members[0])
        return size.is_likely and is_known and reads_incoming(case, link)

    def _by_size(self, link: Link) -> bool:
        case = self.relaxation.case
        return method_at(case, link.upstream).reads_velocities or layouts(case)[link.index].inlet_control

    def _inflow(self, branch: Branch, sizes: Sequence[Size], detail: settings.Detail) -> Inflow:
        case, flows, link = self.relaxation.case, self.relaxation.flows[self._storm], sizes[0].first.link
        is_ordered = sizes_are_ordered(case, branch.link) and not any(
            each.first.product.is_kept for each in sizes
        )
        largest = max(each.first.product.area for each in sizes) / SAME_AREA**2 if is_ordered else inf
        share = min(flows[branch.link.index] / flows[link.index] * 3, 1.0)
        width = settings.STANDING_WIDTH * detail.tolerance_ft * case.units.foot / max(share, 0.01)
        as_energy = meets_energy(case, branch.link, flows)
        water, spread = self._waters[link.index], settings.NEAR_FT * case.units.foot
        level = water.hgl_up if self._by_size(link) else water.egl_up
        usual = Usual(level, spread, settings.HEAD_WORTH * self._price_of_depth(link))
        return Inflow.of(branch, as_energy, usual, width if self._by_size(link) else None, largest)

    def _junction(
        self, size: Size, heads: Heads, heights: Heights, inflows: Sequence[Inflow], detail: settings.Detail
    ) -> Junction:
        case, link, bound = self.relaxation.case, size.first.link, size.bound
        as_energy, layout = (
            meets_energy(case, link, self.relaxation.flows[self._storm]),
            layouts(case)[link.index],
        )
        depths = Depths.of(size, heads, heights, as_energy, case.units.foot)
        rim = link.rim - size.first.level_up(size.up.highs[-1]), link.rim - size.first.level_up(size.up.start)
        junction = JunctionRange(
            layout, bound.conduit, EndRange.of(bound.conduit, bound.flow, 0.0, depths.by_band), rim
        )
        pond = None
        if layout.inlet_control:
            candidates = [each.candidate for each in size.members]
            falls = {
                each.drop_over(fall) for each in candidates for fall in (each.fall.low, each.steepest_fall)
            }
            ponds = [
                headwater(layout, Reach(bound.conduit, bound.flow, link.length, 0.0, -fall)) for fall in falls
            ]
            pond = min(ponds), max(ponds)
        structure = Structure(
            method_at(case, link.upstream), size, junction, inflows, self._by_size(link), pond
        )
        probes = np.unique(np.linspace(0, len(depths.bands) - 1, settings.PROBES).round().astype(np.intp))
        limit = min(level_limits(case, link, self._storm)[:2])
        rises = structure.rises(probes, detail)
        return Junction.of(structure, depths, rises, heights, limit, case.costs.drop_structure)
