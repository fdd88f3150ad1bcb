"""A pipe's needlessly large candidates, aggregated into one that is as good as the best in every way.

That spares the dynamic programme most of its work, and only ever lowers its cost. Where it takes the
aggregate after all, it is run again with those candidates separate.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from synth.case.case import Case
from synth.designs.pricing import least_extra
from synth.hydraulics.sections import Array
from synth.optimize import settings
from synth.optimize.candidates.candidate import FAR, Candidate, Interval


@dataclass(frozen=True)
class Aggregate:
    """Its indices are its first member's. Each other's are shifted, to bring their crowns together."""

    members: Sequence[Candidate]
    extras: Sequence[float]  # the least that each costs over the aggregate; nil for those that set its price

    @staticmethod
    def of(case: Case, members: Sequence[Candidate]) -> "Aggregate":
        priced, extras = list[tuple[Candidate, float]](), []
        for member in members:
            fixed, product, length = member.fixed_cost(case), member.product, member.link.length
            over = (
                length * least_extra(case, other.product, product) + fixed - its_fixed
                for other, its_fixed in priced
                if other.product.rise <= product.rise
                and (other.origin_up, other.origin_down) == (member.origin_up, member.origin_down)
            )
            extras.append(max(0.0, max(over, default=0.0)))
            if not extras[-1]:
                priced.append((member, fixed))
        return Aggregate(members, extras)

    @cached_property
    def shifts(self) -> list[int]:
        first = self.members[0]
        return [round((member.product.rise - first.product.rise) / first.step) for member in self.members]

    @cached_property
    def up(self) -> Interval:
        return _union([member.up for member in self.members], self.shifts)

    @cached_property
    def down(self) -> Interval:
        return _union([member.down for member in self.members], self.shifts)

    @cached_property
    def fall(self) -> Interval:
        return _union([member.fall for member in self.members], [0] * len(self.members))

    def cost_up(self, case: Case, indices: Array) -> Array:
        return reduce(np.minimum, (member.cost_up(case, indices - shift) for member, shift in self._priced))

    def cost_down(self, case: Case, indices: Array) -> Array:
        return reduce(np.minimum, (member.cost_down(case, indices - shift) for member, shift in self._priced))

    @cached_property
    def _priced(self) -> list[tuple[Candidate, int]]:
        each = zip(self.members, self.shifts, self.extras, strict=True)
        return [(member, shift) for member, shift, extra in each if not extra]


def within(indices: Array, interval: Interval) -> Array:
    """Beyond its interval a member cannot be built, so any cost is a lower bound there."""
    return np.minimum(np.maximum(indices, interval.low), interval.high)


def _union(intervals: Sequence[Interval], shifts: Sequence[int]) -> Interval:
    low = min(
        interval.low + shift * (interval.low > -FAR)
        for interval, shift in zip(intervals, shifts, strict=True)
    )
    return Interval(
        low, min(max(interval.high + shift for interval, shift in zip(intervals, shifts, strict=True)), FAR)
    )


def may_aggregate(case: Case) -> bool:
    """Not where prices come from rates, which may fall with depth."""
    return not (case.costs.pipe_rates or case.costs.structure_rates)


def oversized(case: Case, candidates: Sequence[Candidate], least_area: float) -> list[int]:
    """The positions of candidates two sizes beyond both `least_area` and any that lies much flatter."""
    if not may_aggregate(case):
        return []
    flat = (
        min(candidate.fall.low for candidate in candidates)
        + settings.FLATTER_FT * case.units.foot / case.units.step
    )
    enough = max(
        least_area, min(candidate.product.area for candidate in candidates if candidate.fall.low <= flat)
    )
    larger = sorted({candidate.product.area for candidate in candidates if candidate.product.area > enough})
    if len(larger) < settings.LEAST_AGGREGATED:
        return []
    return [
        position
        for position, candidate in enumerate(candidates)
        if candidate.product.area >= larger[1] and not candidate.product.is_kept
    ]
