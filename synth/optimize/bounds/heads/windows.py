"""From the ways of each group to the inverts that they leave a branch, and its least cost within those."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.hydraulics.losses.ranges import Range
from synth.hydraulics.sections import Array
from synth.optimize.bounds.heads.branches import Branch, Source, Window
from synth.optimize.bounds.heads.cells import Costs, Heads, Indices
from synth.optimize.bounds.heads.certain import priced
from synth.optimize.bounds.heads.depths import Depths, Pairs
from synth.optimize.bounds.heads.inflows import Way
from synth.optimize.bounds.heads.sizes import Size
from synth.optimize.candidates.candidate import FAR


class Columns(NamedTuple):
    """Of one branch's tables, by [the group of each branch..., cell of depth], at the first invert."""

    cells: NDArray[np.int32]  # of its least head
    reaches: NDArray[np.int8]  # the shortest that takes in its highest

    @staticmethod
    def of(heads: Heads, least: Array, most: Array) -> "Columns":
        cells, reaches = heads.cells(least), np.zeros(least.shape, np.int8)
        for place, reach in enumerate(heads.reaches[1:], 1):
            reaches[heads.cells(most + 1e-5) - cells <= reach] = place
        return Columns(cells.astype(np.int32), reaches)

    def by_group_of(self, branch: int) -> "Columns":
        """With that branch's axis first."""
        return Columns(np.moveaxis(self.cells, branch, 0), np.moveaxis(self.reaches, branch, 0))


@dataclass(frozen=True)
class Windows:
    """Those of one branch, in order of group. Their limits run by [window, cell of depth].

    They are grid indices of its lower invert, with the outgoing invert in its first cell.
    """

    sources: list[Source]
    prices: NDArray[np.float32]
    groups: list[slice]
    low: NDArray[np.int32]  # which halves the tables' memory
    high: NDArray[np.int32]

    @staticmethod
    def of(
        size: Size,
        depths: Depths,
        datum: Range,
        branch: Branch,
        groups: Sequence[Sequence[Way]],
        drop_price: float,
    ) -> "Windows":
        """Each group's ways, run together, and cut where a drop structure begins."""
        meetings, sources, limits, slices = branch.meetings[size], list[Source](), [], []
        for group in groups:
            start = len(sources)
            for source, runs in _standing_depths(group, branch).items():
                lowers = source.size.lowers
                offset = size.first.origin_up - source.size.first.origin_down
                for drops in priced(meetings[source.size], drop_price) if source.size in meetings else ():
                    for low, high in runs:
                        sources.append(source)
                        limits.append((offset - high + lowers[0], offset - low + lowers[1], *drops))
            slices.append(slice(start, len(sources)))

        under, over, least, most, prices = np.array(limits).T[..., None]
        is_bottom = np.arange(len(datum.low)) >= depths.closed
        least = least - (size.up.pitch - 1) - FAR * is_bottom
        low = np.maximum(np.ceil((datum.low + under) / size.first.step), least)
        high = np.minimum(np.floor((datum.high + over) / size.first.step), most)
        low, high = ((each + size.up.highs[0]).clip(-(2**30), 2**30).astype(np.int32) for each in (low, high))
        return Windows(sources, prices[:, 0].astype(np.float32), slices, low, high)

    def at(self, group: int, depth: int, raised: int) -> list[Window]:
        """With the outgoing invert so many grid steps over its first cell."""
        these = self.groups[group]
        lows, highs = ((each[these, depth] + raised).tolist() for each in (self.low, self.high))
        return list(map(Window, self.sources[these], lows, highs, self.prices[these].tolist()))

    def add_costs(self, branch: Branch, by_group: Columns, pairs: Pairs, stride: int, total: Costs) -> None:
        """To the `total` of each combination. That and the columns run by this branch's group first."""
        tables = np.array([branch.places[source] for source in self.sources])[:, None]
        first, last = branch.cells(tables, self.low.astype(np.intp), self.high.astype(np.intp))
        is_empty = self._miss(first, last, pairs)

        minima, width, depths = branch.minima, branch.minima.spans.shape[1], np.arange(first.shape[1])
        inverts, raised = pairs.inverts.astype(np.int32), pairs.inverts * stride
        first, last = first.astype(np.int32), last.astype(np.int32)
        for group, these in enumerate(self.groups):
            if not (count := int((~is_empty[these]).sum(axis=0).max())):
                total[group] = inf
                continue
            columns = branch.heads.nearest(pairs.spread(by_group.cells[group]) + raised)
            if len(branch.heads.reaches) > 1:
                columns += pairs.spread(by_group.reaches[group].astype(np.intp) * branch.heads.count)
            best = np.full(columns.shape, inf, np.float32)
            # Each turn takes one window for every cell of depth, with the empty ones last.
            for used in these.start + np.argsort(is_empty[these], axis=0, kind="stable")[:count]:
                runs = (pairs.spread(each[used, depths]) + inverts for each in (first, last))
                one, other = minima.covering(pairs.spread(tables[used, 0]), *runs)
                costs = minima.spans.take(columns + one * np.intp(width), mode="clip")
                np.minimum(costs, minima.spans.take(columns + other * np.intp(width), mode="clip"), out=costs)
                if self.prices[used].any():
                    costs += pairs.spread(self.prices[used])
                np.minimum(best, costs, out=best)
            total[group] += best

    def _miss(self, first: Indices, last: Indices, pairs: Pairs) -> NDArray[np.bool_]:
        """With the inverts that each cell of depth has, most windows miss their table altogether."""
        tables = [source.size.down for source in self.sources]
        counts, opens = np.array([(each.count, each.open) for each in tables]).T[..., None]
        ends = np.cumsum(pairs.counts)
        lowest, highest = (pairs.inverts.take(each, mode="clip") for each in (ends - pairs.counts, ends - 1))
        is_over, is_under = first + lowest >= counts, (last + highest < 0) & (opens == 0)
        misses: NDArray[np.bool_] = (first > last) | is_over | is_under | (pairs.counts == 0)
        return misses


def _standing_depths(ways: Sequence[Way], branch: Branch) -> dict[Source, list[list[float]]]:
    """The ranges of the ways, with those that touch run together."""
    runs: dict[Source, list[list[float]]] = {}
    for source, low, high in _whatever_the_slope(ways, branch):
        mine = runs.setdefault(source, [])
        if mine and mine[-1][1] == low:
            mine[-1][1] = high
        else:
            mine.append([low, high])
    return runs


def _whatever_the_slope(ways: Sequence[Way], branch: Branch) -> list[Way]:
    """In order of depth, with one way in place of those that differ only in slope and so hold them all."""
    alike: dict[tuple[Size, float, float], list[Way]] = {}
    for way in ways:
        alike.setdefault((way.source.size, way.low, way.high), []).append(way)
    merged = (
        [Way(Source(size), low, high)] if len(each) == branch.slope_counts[size] else each
        for (size, low, high), each in alike.items()
    )
    return sorted(chain.from_iterable(merged), key=lambda way: way.low)
