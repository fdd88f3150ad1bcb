"""The design about which the tables are laid. It decides where they are fine, and so any will do."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from synth.analysis.backwater import Water, backwater
from synth.case.case import Case
from synth.case.network import Link
from synth.designs.design import Design
from synth.optimize.bounds.heads.branches import Outlet, Source
from synth.optimize.bounds.heads.sizes import Member
from synth.optimize.bounds.relaxation import Relaxation


@dataclass(frozen=True)
class Reference:
    """With the relaxation's candidates, in the storm that has the most flow."""

    relaxation: Relaxation
    design: Design

    @property
    def case(self) -> Case:
        return self.relaxation.case

    @cached_property
    def storm(self) -> str:
        flows = self.relaxation.flows
        return max(flows, key=lambda storm: sum(flows[storm]))

    @property
    def flows(self) -> Sequence[float]:
        return self.relaxation.flows[self.storm]

    @cached_property
    def members(self) -> list[list[Member]]:
        """By pipe."""
        s = list(self.relaxation.flows).index(self.storm)
        return [
            [Member(row.candidate, row.bounds[s], row.allowable[s], row.allowable_below[s]) for row in rows]
            for rows in self.relaxation.rows
        ]

    @cached_property
    def waters(self) -> Sequence[Water]:
        reaches = [pipe.reach(flow) for pipe, flow in zip(self.design, self.flows, strict=True)]
        return backwater(self.case, reaches, self.storm)

    def usual(self, link: Link) -> Member:
        """That of the size nearest to the design's."""
        area = self.design[link.index].product.area
        return min(self.members[link.index], key=lambda each: abs(each.candidate.product.area - area))

    def relief(self, link: Link, above: Sequence[Outlet]) -> float:
        """The depth that would cost this pipe all that those above it pay to bear the design's water."""
        paid = 0.0
        for outlet in above:
            start = self.waters[outlet.link.index].start
            column = outlet.heads.column(-inf if start is None else start)
            paid += min(float(outlet.costs[Source(size)][:, column].min()) for size in outlet.sizes)
        return paid / self.price_of_depth(link)

    def price_of_depth(self, link: Link) -> float:
        """Of each length that the design's pipe is lowered; never nil."""
        case, pipe, usual = self.case, self.design[link.index], self.usual(link).candidate
        steps = np.array([0.0, -case.units.foot / usual.step])
        costs = usual.cost_up(case, usual.index_up(pipe.invert_up) + steps)
        costs = costs + usual.cost_down(case, usual.index_down(pipe.invert_down) + steps)
        return (float(costs[1] - costs[0]) if inf > costs[1] > costs[0] else 1.0) / case.units.foot
