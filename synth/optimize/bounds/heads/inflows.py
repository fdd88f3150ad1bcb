"""The ways in which a pipe may enter a structure, and their sorting into a few groups of like loss."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from synth.hydraulics.losses.ranges import EndRange, Range
from synth.hydraulics.sections import Array
from synth.optimize import settings
from synth.optimize.bounds.heads.branches import Branch, Outlet, Source
from synth.optimize.bounds.heads.cells import Indices
from synth.optimize.bounds.heads.sizes import Size
from synth.optimize.bounds.heads.slopes import ANY_SLOPE, free_depths
from synth.optimize.candidates.candidate import FAR, steps_up_to


class Way(NamedTuple):
    """A size and a range of slope, with a range of the water's standing depth over its lower invert."""

    source: Source
    low: float = -inf
    high: float = inf


class Usual(NamedTuple):
    """The reference design at a structure."""

    level: float  # of the water
    spread: float  # either way, that is still near it
    price: float  # that each length of head may be worth


@dataclass(frozen=True)
class Inflow:
    """Between them, its ways hold every one in which the branch can enter."""

    branch: Branch
    flow: float
    as_energy: float  # the share of its velocity head that counts in the head at its outlet
    ways: list[list[Way]]  # those in a list are alike to the loss method
    regrets: Array  # of each list: the loss that it could be spared, and still not pay
    ends: EndRange | None  # by list; None if it is dry

    @staticmethod
    def of(branch: Branch, as_energy: float, usual: Usual, width: float | None, largest: float) -> "Inflow":
        """`width` is that of a range of standing depth, or None if all sizes are alike to the method.

        No pipe of more than the `largest` area can enter.
        """
        sizes = branch.outlet.sizes
        bound = min(sizes, key=lambda size: abs(size.rank)).bound
        if not bound.flow:
            return Inflow(branch, 0.0, as_energy, [[Way(Source(size)) for size in sizes]], np.zeros(1), None)
        if width is None:
            edges = [-inf, *(-bound.conduit.section.rise * each for each in settings.PLUNGE_EDGES), inf]
            ways = [[Way(Source(size), *each) for size in sizes] for each in pairwise(edges)]
            standing = Range(np.array(edges[:-1]), np.array(edges[1:]))
            ends = EndRange.of(bound.conduit, bound.flow, branch.link.angle, standing)
        else:
            ways, parts = [], []
            for size in sizes:
                if size.is_aggregate or size.bound.conduit.section.is_compound:
                    ways.append([Way(Source(size))])
                    parts.append(_any_member(size, largest))
                else:
                    found = list(_ways(size, branch.outlet.costs, width * (1 + max(size.rank, 0))))
                    ways += ([way] for way in found)
                    parts.append(_ends(size, found))
            low, high = np.hstack([end.low for end in parts]), np.hstack([end.high for end in parts])
            ends = replace(parts[0], low=low, high=high)
        return Inflow(branch, bound.flow, as_energy, ways, _regrets(branch.outlet, ways, usual), ends)


def _regrets(outlet: Outlet, ways: Sequence[Sequence[Way]], usual: Usual) -> Array:
    """What each costs over the reference's size, with the water near its level; as a head of like worth."""
    column = outlet.heads.column(usual.level - usual.spread)
    columns = {source: costs[:, column].tolist() for source, costs in outlet.costs.items()}

    def cost(way: Way) -> float:
        first = way.source.size.first
        low, high = usual.level - usual.spread - way.high, usual.level + usual.spread - way.low
        cells = way.source.size.down.cells(
            *(steps_up_to((each - first.origin_down) / first.step) for each in (low, high))
        )
        return min(columns[way.source][cells], default=inf)

    costs = np.minimum([min(map(cost, each)) for each in ways], FAR)
    usual_size = [any(not way.source.size.rank for way in each) for each in ways]
    regrets: Array = (costs - costs[usual_size].min(initial=costs.max())) / usual.price
    return regrets.clip(0.0, 100 * usual.spread)


def _ways(size: Size, sources: Iterable[Source], width: float) -> Iterator[Way]:
    """Its slope counts only where the water stands under its critical depth."""
    critical, rise = size.bound.critical, size.bound.conduit.section.rise

    def edges(low: float, high: float) -> list[float]:
        count = min(ceil((high - low) / width), settings.STANDING_CELLS)
        return [low + (high - low) * part / count for part in range(count)]

    by_slope = [each for each in sources if each.size is size and each.slopes is not ANY_SLOPE]
    for source in by_slope or [Source(size)]:
        yield from (Way(source, *each) for each in pairwise([-inf, *edges(0.0, critical), critical]))
    yield from (Way(Source(size), *each) for each in pairwise([*edges(critical, rise), rise, inf]))


def _ends(size: Size, ways: Sequence[Way]) -> EndRange:
    free = {}
    for slopes in {way.source.slopes for way in ways}:
        each = [free_depths(member.candidate, member.bound, slopes.falls) for member in size.members]
        free[slopes] = min(low for low, _ in each), max(high for _, high in each)
    low, high, *depths = np.array([(way.low, way.high, *free[way.source.slopes]) for way in ways]).T
    return EndRange.of(
        size.bound.conduit, size.bound.flow, size.first.link.angle, Range(low, high), Range(*depths)
    )


def _any_member(size: Size, largest: float) -> EndRange:
    anywhere, ends = Range(np.array([-inf]), np.array([inf])), []
    fitting = [each for each in size.members if each.candidate.product.area <= largest]
    for candidate, bound, *_ in fitting or size.members[:1]:
        free = Range(*np.array(free_depths(candidate, bound, candidate.fall))[:, None])
        ends.append(EndRange.of(bound.conduit, bound.flow, candidate.link.angle, anywhere, free))
    low, high = np.min([end.low for end in ends], axis=0), np.max([end.high for end in ends], axis=0)
    return replace(ends[0], low=low, high=high)


def grouped(losses: Array, regrets: Array, most: int, tolerance: float) -> Indices:
    """Labels of up to so many groups, for the rows of `losses`. Any are sound, as a group is given its least.

    The cheapest row left leads a group. A row may join if it loses hardly less, and not so much more that
    the difference could outweigh its regret. A loss that is not a number cannot occur.
    """
    order = np.argsort(regrets, kind="stable")
    losses, slack, excesses = losses[order], regrets[order], dict[int, tuple[Array, Array]]()
    while True:
        labels, left = np.zeros(len(order), np.intp), np.ones(len(order), bool)
        for label in range(most):
            if (leader := int(left.argmax())) not in excesses:
                over = losses - losses[leader]
                excesses[leader] = np.fmax.reduce(over, 1, initial=0.0), np.fmax.reduce(-over, 1, initial=0.0)
            more, less = excesses[leader]
            joining = left & (more <= tolerance + slack) & (less <= (tolerance + slack[leader]) / 2)
            labels[order[joining]], left = label, left & ~joining
            if not left.any():
                return labels
        tolerance = 1.4 * tolerance + 1e-3
