"""The least cost above a pipe, by the rise of head that is certain whatever enters its structure."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from math import inf

import numpy as np

from synth.case.case import Case
from synth.hydraulics.sections import Array
from synth.optimize import settings
from synth.optimize.bounds.heads.branches import Branch, Meeting, Source, Window
from synth.optimize.bounds.heads.cells import Costs, Heads, Indices, Inverts
from synth.optimize.bounds.heads.heights import Heights
from synth.optimize.bounds.heads.sizes import Member, Size
from synth.optimize.candidates.candidate import FAR


@dataclass(frozen=True)
class Certain:
    size: Size
    heads: Heads
    costs: Costs
    floors: Costs  # by [cell of invert, range of slope]: the cost at any head
    meetings: Sequence[Mapping[Size, Meeting]]  # by branch
    drop_price: float

    @staticmethod
    def of(case: Case, size: Size, heads: Heads, heights: Heights, branches: Sequence[Branch]) -> "Certain":
        up, own = size.up, _own_heads(size)
        above = [_cheapest(each, each.meetings[size], up, case.costs.drop_structure) for each in branches]

        def bearing(cells: Iterable[Indices], shape: tuple[int, ...]) -> Costs:
            """The branches' costs, given each one's cells of head by invert."""
            total = np.zeros(shape, np.float32)
            for branch, costs, each in zip(branches, above, cells, strict=True):
                total += costs.take(
                    branch.heads.nearest(each) + np.arange(0, costs.size, costs.shape[1])[:, None]
                )
            return total

        places, below, found = heights.places, np.arange(heads.count), []
        for members in _tiers(size):
            rise, ceiling = _rise_and_ceiling(members, heights)
            cells = (each.heads.cells(heads.lowest + rise).take(places) + below for each in branches)
            costs, ceilings = bearing(cells, places.shape), heads.cells(ceiling)
            if (first := max(int(ceilings.min()) + 1, 0)) < heads.count:
                costs[:, first:][below[first:] > ceilings.take(places[:, first:])] = inf
            allowable = heads.cells(np.array(max(each.allowable_below for each in members)))
            costs[:, max(int(allowable) + 1, int(heads.open)) :] = inf
            found.append(costs + np.float32(members[0].extra) if members[0].extra else costs)
        floors = bearing((each.heads.cells(own) for each in branches), own.shape)
        floors[own > max(each.allowable for each in size.members) + 1e-9] = inf
        costs = reduce(np.minimum, found)
        meetings = [branch.meetings[size] for branch in branches]
        return Certain(size, heads, costs, floors, meetings, case.costs.drop_structure)

    def at_outlet(self, slopes: int, heads: slice = slice(None)) -> Costs:
        costs = self.costs[:, heads]
        return np.maximum(costs, self.floors[:, slopes, None]) if self.size.slopes[slopes].entrance else costs

    def head_above(self, heights: Heights, slopes: int, up: int, head: int) -> float:
        rise, _ = _rise_and_ceiling(_tiers(self.size)[0], heights.of_one(up, head))
        return float(max(self.heads.levels[head] + rise[0], _own_heads(self.size)[up, slopes]))

    def windows(self, branch: int, up: int) -> Iterator[Window]:
        low, high = int(self.size.up.lows[up]), int(self.size.up.highs[up])
        for size, meeting in self.meetings[branch].items():
            for least, most, price in priced(meeting, self.drop_price) if low <= meeting.highest else ():
                yield Window(Source(size), low + least, min(high, meeting.highest) + most, price)


def priced(meeting: Meeting, price: float) -> Iterator[tuple[int, int, float]]:
    """Its drops, cut where a drop structure begins."""
    least, free, most, _ = meeting
    if least <= free:
        yield least, min(free, most), 0.0
    if free < most:
        yield max(least, free + 1), most, price


def _own_heads(size: Size) -> Array:
    """The least in the structure with no backwater, by [cell of invert, range of slope]."""
    heights = [size.bound.head_at(each.entrance) if each.entrance else -inf for each in size.slopes]
    heads: Array = (size.first.origin_up + size.first.step * size.up.lows)[:, None] + heights
    return heads


def _tiers(size: Size) -> list[Sequence[Member]]:
    """An aggregate's largest members lie lowest, but they are charged for it."""
    if not size.is_aggregate:
        return [size.distinct]
    members = sorted(size.members, key=lambda each: each.extra)
    return [
        members[first:end] for first, end in pairwise([*settings.AGGREGATE_TIERS, None]) if members[first:]
    ]


def _rise_and_ceiling(members: Sequence[Member], heights: Heights) -> tuple[Array, Array]:
    """The least rise from the head below, and the highest such head at which the structure's limits hold."""
    bounds = [each.bound for each in members]
    if any(each.lower or each.extra for each in members):  # seldom taken, so not worth a closer bound
        fills_at = max(each.bound.fills_at - each.bound.full_loss - each.lower for each in members)
        full, least = min(each.full_loss for each in bounds), min(each.least_loss for each in bounds)
        gains = np.where(heights.low >= fills_at, full, least)
    else:
        gains = reduce(np.minimum, (each.gains(heights.low) for each in bounds))
    headwater = min(each.bound.headwater - each.lower for each in members)
    rise = np.maximum(np.where(heights.any_lower, -inf, gains), headwater - heights.high)
    return rise, max(each.head_limit for each in bounds) - rise


def _cheapest(branch: Branch, meetings: Mapping[Size, Meeting], up: Inverts, drop_price: float) -> Costs:
    """The least cost of a branch, by the outgoing invert and its own head."""
    windows = [
        (branch.places[Source(size)], least, most, meeting.highest, price > 0)
        for size, meeting in meetings.items()
        for least, most, price in priced(meeting, drop_price)
    ]
    tables, least, most, highest, is_priced = np.array(windows).T[..., None]
    highs: Indices = np.where(up.lows <= highest, np.minimum(up.highs, highest) + most, -4 * FAR)
    costs = branch.minima.between(tables, *branch.cells(tables, up.lows + least, highs))
    costs += (is_priced * drop_price).astype(np.float32)[..., None]
    least_costs: Costs = costs.min(axis=0)
    return least_costs
