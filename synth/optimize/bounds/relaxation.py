"""The relaxation behind the lower bound: the dynamic programme over every candidate, with optimistic water.

Each candidate carries its allowable head: the highest that floods nothing above it, given the best sizes
there. For the likeliest candidates that is split into classes, so that the branch's actual sizes count. Long
chains of backwater get Lagrange multipliers instead. docs/theory/bound.md gives the argument.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from synth.analysis.backwater import tailwater
from synth.analysis.junctions import loss_bound_at
from synth.case.case import Case
from synth.case.network import Link
from synth.case.schema.storms import DESIGN_STORM
from synth.designs.catalog import Product
from synth.optimize import settings
from synth.optimize.bounds.head import HeadBound, head_bound
from synth.optimize.bounds.lagrangian import PipeBounds, head_penalties
from synth.optimize.budget import Budget
from synth.optimize.candidates.candidate import Candidate
from synth.optimize.dp.aggregation import oversized
from synth.optimize.dp.tables import Infeasible
from synth.optimize.dp.transitions import Penalty, Stage, aligned_drops
from synth.optimize.dp.tree import TreeSolution, solve_trees
from synth.optimize.flows import Discharges
from synth.optimize.forms.junctions import (
    drop_range,
    least_share_below,
    sizes_are_ordered,
)
from synth.optimize.forms.levels import level_limits, outlet_height
from synth.optimize.forms.pipes import UP, Window
from synth.optimize.multipliers import Multipliers

Likely = Sequence[Collection[Product]]  # by pipe


class _Row(NamedTuple):
    """A candidate, for one class of allowable head in the branches above it. Lists run by storm."""

    candidate: Candidate
    bounds: list[HeadBound]
    allowable: list[float]  # at most
    allowable_exceeds: list[float]  # and more than this
    allowable_below: list[float]  # the head that this allows below the pipe


@dataclass(frozen=True)
class Relaxation:
    """`relax`, `split` and `solve` raise `Infeasible` only where no design exists at these flows."""

    case: Case
    flows: Discharges
    rows: Sequence[Sequence[_Row]]  # by pipe
    whole: Sequence[Sequence[_Row]] = ()  # before narrowing, as multipliers refer to products among them

    def candidates(self, index: int) -> list[Candidate]:
        """Those of a pipe that some design might use."""
        return list({row.candidate.key: row.candidate for row in reversed(self.rows[index])}.values())[::-1]

    def narrowed(self, products: Sequence[Collection[Product]], budget: Budget) -> "Relaxation":
        """For the designs made of only these products, by pipe."""
        rows = [
            [row for row in each if row.candidate.product in open_to]
            for each, open_to in zip(self.rows, map(set, products), strict=True)
        ]
        return replace(self, rows=rows, whole=self.rows).split([()] * len(rows), 1, budget)

    def split(self, likely: Likely, width: float, budget: Budget) -> "Relaxation":
        """Tighter, with each likely candidate in classes about this wide."""
        storm = max(range(len(self.flows)), key=[sum(flows) for flows in self.flows.values()].__getitem__)
        rows: dict[int, list[_Row]] = {}
        for link in self.case.network.downward:
            budget.check()
            allowable_heads = [
                (row.candidate.product.area * link.share, row.allowable_below[storm])
                for index in link.incoming
                for row in rows[index]
            ]
            rows[link.index] = []
            for row in _propagated(self.case, self.flows, link, self.rows[link.index], rows):
                if row.candidate.product in likely[link.index]:
                    rows[link.index] += self._classes(link, row, storm, allowable_heads, width)
                else:
                    rows[link.index].append(row)
        return replace(self, rows=[rows[index] for index in range(len(rows))])

    def _classes(
        self, link: Link, row: _Row, storm: int, allowable_heads: list[tuple[float, float]], width: float
    ) -> list[_Row]:
        """The row, cut at heads that the branches above may allow."""
        case, name = self.case, list(self.flows)[storm]
        below = (
            inf
            if link.outgoing is None
            else level_limits(case, case.network.links[link.outgoing], name).level
        )
        matters = min(row.allowable[storm], below + row.bounds[storm].full_loss)
        ordered = all(sizes_are_ordered(case, case.network.links[index]) for index in link.incoming)
        area = row.candidate.product.area if ordered else inf
        heads = sorted(
            {head for size, head in allowable_heads if size <= area and head < matters}, reverse=True
        )
        cuts = [matters]
        usual = min(matters, row.candidate.level_up(row.candidate.up.high) + row.bounds[storm].headwater)
        for head in heads:
            depth = max(usual - cuts[-1], 0.0) / (settings.HEAD_CLASSES_WIDEN_FT * case.units.foot)
            if head <= cuts[-1] - width * (1 + depth**2):
                cuts.append(head)
        cuts = cuts[1:]

        def replaced(values: list[float], value: float) -> list[float]:
            return [*values[:storm], value, *values[storm + 1 :]]

        parts = (
            _with_allowable_head(
                case,
                self.flows,
                row._replace(allowable_exceeds=replaced(row.allowable_exceeds, low)),
                replaced(row.allowable, high),
                inf,
            )
            for high, low in pairwise([row.allowable[storm], *cuts, -inf])
        )
        return list(filter(None, parts))

    def solve(
        self,
        budget: Budget,
        multipliers: Multipliers | None = None,
        surcharge: Callable[[Candidate], float] | None = None,
    ) -> TreeSolution:
        """Its cost is the bound; its design may flood."""
        case, links, constant = self.case, self.case.network.links, 0.0
        penalties: dict[int, list[Penalty]] = {link.index: [] for link in links}
        for index, rows in enumerate(self.rows):
            if surcharge:
                penalties[index].append(_flat([surcharge(row.candidate) for row in rows]))
        for s, storm in enumerate(self.flows) if multipliers and case.procedure.bounds_backwater else ():
            assert multipliers
            pipes = [
                PipeBounds([row.candidate for row in rows], [row.bounds[s] for row in rows])
                for rows in self.whole or self.rows
            ]
            receiving = [receiving_level(case, link, storm) for link in links]
            by_pipe, at_outfalls = head_penalties(case.network, pipes, receiving, multipliers, storm)
            constant += at_outfalls
            for index, penalty in by_pipe.items():
                penalties[index].append(self._on_rows(penalty, index) if self.whole else penalty)

        stages = [self.stage(link, penalties[link.index]) for link in links]
        usual = [
            max(item.area for item in multipliers.shares[link.index]) if multipliers else 0.0
            for link in links
        ]
        stages = [
            stage.aggregating(case, oversized(case, stage.candidates, area))
            for stage, area in zip(stages, usual, strict=True)
        ]
        depths = [depth * case.units.foot for depth in settings.BOUND_DEPTHS_FT[: 1 if multipliers else None]]
        solution = solve_trees(case, case.network.trees, dict(enumerate(stages)), depths, True, budget)
        return replace(solution, cost=solution.cost + constant)

    def _on_rows(self, penalty: Penalty, index: int) -> Penalty:
        place = {row.candidate.key: position for position, row in enumerate(self.whole[index])}
        return lambda row, indices, bottomless: penalty(
            place[self.rows[index][row].candidate.key], indices, bottomless
        )

    def stage(self, link: Link, penalties: Sequence[Penalty] = ()) -> Stage:
        case, rows = self.case, self.rows[link.index]
        as_energy = meets_energy(case, link, self.flows[DESIGN_STORM])
        heights = [
            outlet_height(case, link, row.candidate.product, DESIGN_STORM)
            + as_energy * (row.bounds[0].full_head if link.kind == "pipe" else row.bounds[0].critical_head)
            for row in rows
        ]
        return Stage(
            candidates=[row.candidate for row in rows],
            flow=self.flows[DESIGN_STORM][link.index],
            headwater=np.array([[bound.headwater for bound in row.bounds] for row in rows]).T,
            allowable_exceeds=np.array([row.allowable_exceeds for row in rows]).T,
            allowable_below=np.array([row.allowable_below for row in rows]).T,
            water_height=np.array([row.bounds[0].headwater for row in rows]),
            clear_height=np.array(heights) if case.procedure.bounds_backwater else np.full(len(rows), inf),
            penalties=penalties,
        )


def _flat(charges: Sequence[float]) -> Penalty:
    return lambda row, indices, _: np.full(len(indices), charges[row])


def relax(
    case: Case, candidates: Sequence[Sequence[Candidate]], flows: Discharges, budget: Budget
) -> Relaxation:
    rows: dict[int, list[_Row]] = {}
    for link in case.network.downward:
        budget.check()
        if receiving_level(case, link, DESIGN_STORM) > level_limits(case, link, DESIGN_STORM).outlet:
            raise Infeasible(link)
        sure = {
            name: (loss_bound_at(case, link, flow), meets_energy(case, link, flow))
            for name, flow in flows.items()
        }
        fresh = []
        for candidate in candidates[link.index]:
            bounds = [
                head_bound(case, candidate, name, flow[link.index], *sure[name])
                for name, flow in flows.items()
            ]
            fresh.append(_Row(candidate, bounds, [], [-inf] * len(flows), []))
        rows[link.index] = _propagated(case, flows, link, fresh, rows)
    return Relaxation(case, flows, [rows[index] for index in range(len(rows))])


def meets_energy(case: Case, link: Link, flows: Sequence[float]) -> float:
    """At a split, the greatest of any outlet, as what holds of less holds of more."""
    outlets = (case.network.links[index] for index in link.onward)
    return max((loss_bound_at(case, outlet, flows).as_energy for outlet in outlets), default=0.0)


def receiving_level(case: Case, link: Link, storm: str) -> float:
    at_outfall = link.outgoing is None and case.procedure.bounds_backwater
    level = tailwater(case, link.downstream, storm) if at_outfall else None
    return -inf if level is None else level


def _propagated(
    case: Case, flows: Discharges, link: Link, rows: Sequence[_Row], above: Mapping[int, Sequence[_Row]]
) -> list[_Row]:
    """The rows that can take what comes from above, each with its allowable head."""
    if not rows:
        raise Infeasible(link)
    allowable = np.array([[bound.head_limit for bound in row.bounds] for row in rows])
    outgoing = [row.candidate for row in rows]
    area = np.array([candidate.product.area for candidate in outgoing])
    highest = np.full(len(rows), inf)
    for each in case.network.into(link):
        branch = above[each.index]
        incoming = [row.candidate for row in branch]
        area_in, invert_in = np.array([(c.product.area, c.level_down(c.down.high)) for c in incoming]).T[
            :, :, None
        ]
        fits, least_drop = area >= area_in * least_share_below(case, each), np.zeros_like(invert_in)
        # This alone tells a side outlet how deep the pipes above it must lie. A weir may be above them.
        if case.network.splits or link.kind == "control":
            flow = flows[DESIGN_STORM][each.index]
            least_drop[:, 0] = [drop_range(case, each, c.product, flow)[0] for c in incoming]
        step = np.maximum(aligned_drops(case, incoming, outgoing), least_drop)
        if case.criterion("waive_existing", incoming[0].link.pipe):  # two kept pipes may meet in any way
            kept_in, kept_out = ([each.product.is_kept for each in side] for side in (incoming, outgoing))
            both = np.outer(kept_in, kept_out)
            fits, step = fits | both, np.where(both, -inf, step)
        allowable_below = np.array([row.allowable_below for row in branch])
        allowable = np.minimum(
            allowable, np.where(fits[:, :, None], allowable_below[:, None, :], -inf).max(axis=0)
        )
        highest = np.minimum(highest, np.where(fits, invert_in - step, -inf).max(axis=0))
    limited = zip(rows, allowable.tolist(), highest.tolist(), strict=True)
    kept = [row for each in limited if (row := _with_allowable_head(case, flows, *each))]
    if not kept:
        raise Infeasible(link)
    return kept


def _with_allowable_head(
    case: Case, flows: Discharges, row: _Row, allowable: list[float], highest: float
) -> _Row | None:
    """The row, low enough that its own headwater is allowable; None if that or the tailwater forbids it."""
    candidate: Candidate | None = row.candidate
    for bound, head in zip(row.bounds, allowable, strict=True):
        highest = min(highest, bound.highest_invert, head - bound.headwater)
    if highest < row.candidate.level_up(row.candidate.up.high):
        candidate = row.candidate.within([Window(UP, high=highest)])
    if candidate is None:
        return None
    top = candidate.level_up(candidate.up.high)
    allowable_below = [
        head - bound.loss(head - top) for bound, head in zip(row.bounds, allowable, strict=True)
    ]
    if candidate.link.outgoing is None:
        receiving = (receiving_level(case, candidate.link, storm) for storm in flows)
        if any(head < level - 1e-9 for head, level in zip(allowable_below, receiving, strict=True)):
            return None
    return _Row(candidate, row.bounds, allowable, row.allowable_exceeds, allowable_below)
