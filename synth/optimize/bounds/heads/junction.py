"""The least cost above a pipe, where the loss in its structure depends on how the others enter."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from math import inf, prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.hydraulics.losses.ranges import Range
from synth.hydraulics.sections import Array
from synth.optimize.bounds.heads.branches import Branch, Source, Window
from synth.optimize.bounds.heads.cells import FAR_CELLS, Costs, Heads, Indices, Minima
from synth.optimize.bounds.heads.certain import priced
from synth.optimize.bounds.heads.depths import DEEPEST, Depths
from synth.optimize.bounds.heads.heights import Heights
from synth.optimize.bounds.heads.inflows import Way
from synth.optimize.bounds.heads.rises import Rises, Structure
from synth.optimize.bounds.heads.sizes import Size
from synth.optimize.candidates.candidate import FAR


class _Windows(NamedTuple):
    """Those of one branch, in order of group. Their limits run by [window, cell of depth].

    They are grid indices of its lower invert, with the outgoing invert in its first cell.
    """

    sources: list[Source]
    prices: NDArray[np.float32]
    groups: list[slice]
    low: NDArray[np.int32]  # which halves the tables' memory
    high: NDArray[np.int32]


class _Columns(NamedTuple):
    """Of one branch's tables, by [the group of each branch..., cell of depth], at the first invert."""

    cells: NDArray[np.int32]  # of its least head
    reaches: NDArray[np.int8]  # the shortest that takes in its highest

    @staticmethod
    def of(heads: Heads, least: Array, most: Array) -> "_Columns":
        cells, reaches = heads.cells(least), np.zeros(least.shape, np.int8)
        for place, reach in enumerate(heads.reaches[1:], 1):
            reaches[heads.cells(most + 1e-5) - cells <= reach] = place
        return _Columns(cells.astype(np.int32), reaches)


class _Cells(NamedTuple):
    """The pairs of a cell of depth and a cell of invert that may occur, in order of depth."""

    counts: Indices  # by cell of depth
    depths: Indices
    inverts: Indices

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """From by cell of depth, on the last axis, to by pair."""
        return np.repeat(values, self.counts, axis=-1)


@dataclass(frozen=True)
class Junction:
    size: Size
    depths: Depths
    costs: Costs  # by [cell of depth, cell of invert]
    choices: NDArray[np.int16]  # likewise, the cheapest combination of groups
    windows: Sequence[_Windows]  # by branch
    columns: Sequence[_Columns]

    @staticmethod
    def of(
        structure: Structure, depths: Depths, rises: Rises, heights: Heights, limit: float, drop_price: float
    ) -> "Junction":
        """In each cell, the cheapest combination: each branch in its group, at the head that they make."""
        size, bands = structure.size, depths.band_of_each(structure.junction.energy)
        (level, *heads), most = _levels(size, depths, rises, bands)
        cells, datum = _cells(size, depths, heights), _datum(structure, depths, bands)
        room = (min(limit, DEEPEST) - level) / (size.up.pitch * size.first.step) + 1e-7
        is_barred = cells.inverts > cells.spread(np.floor(room.clip(-1, FAR_CELLS)).astype(np.intp))
        total, windows, columns = np.where(is_barred, np.float32(inf), np.float32(0)), [], []
        for at, (inflow, groups, least) in enumerate(
            zip(structure.inflows, rises.groups, heads, strict=True)
        ):
            windows.append(_windows(size, depths, datum, inflow.branch, groups, drop_price))
            columns.append(_Columns.of(inflow.branch.heads, least, most))
            if len(cells.depths):
                mine = _Columns(
                    np.moveaxis(columns[-1].cells, at, 0), np.moveaxis(columns[-1].reaches, at, 0)
                )
                _add_branch(inflow.branch, windows[-1], mine, cells, size, np.moveaxis(total, at, 0))

        total = total.reshape(prod(total.shape[:-1]), len(cells.depths))
        costs = np.full((len(bands), size.up.count), inf, np.float32)
        choices = np.zeros(costs.shape, np.int16)
        costs[cells.depths, cells.inverts] = total.min(axis=0)
        choices[cells.depths, cells.inverts] = total.argmin(axis=0)
        return Junction(size, depths, costs, choices, windows, columns)

    def at_outlet(self, heights: Heights, heads: slice = slice(None)) -> Iterator[Costs]:
        """For each range of slope, by invert and the head below: the least over the depths that allows."""
        minima, places = Minima([self.costs], [False]), heights.places[:, heads]
        width, inverts = self.costs.shape[1], np.arange(self.costs.shape[1])[:, None]
        unknown = self.size.up.open & heights.any_lower[places[0]]
        for rows in zip(*minima.covering(0, *self.depths.reachable), strict=True):
            costs = np.minimum(
                *(minima.spans.take((each * width).take(places) + inverts, mode="clip") for each in rows)
            )
            costs[0, unknown] = 0.0
            yield costs

    def best(
        self, heights: Heights, slopes: int, up: int, head: int, above: Sequence[Heads]
    ) -> tuple[float, list[tuple[list[Window], int]]]:
        """The least cost, and each branch's windows and column of head that give it."""
        first, last = (int(each[slopes, heights.places[up, head]]) for each in self.depths.reachable)
        if first > last or (self.size.up.open and not up and heights.any_lower[heights.places[up, head]]):
            return -inf, []
        depth = first + int(self.costs[first : last + 1, up].argmin())
        shape = [len(each.groups) for each in self.windows]
        groups, found = np.unravel_index(self.choices[depth, up], shape) if shape else (), []
        shift = up * self.size.up.pitch
        for group, mine, (cells, reaches), heads in zip(
            groups, self.windows, self.columns, above, strict=True
        ):
            these = mine.groups[group]
            limits = (mine.low[these, depth] + shift).tolist(), (mine.high[these, depth] + shift).tolist()
            cell = cells[*groups, depth] + up * _stride(self.size, heads)
            column = int(heads.nearest(cell)) + heads.count * int(reaches[*groups, depth])
            found.append(
                (list(map(Window, mine.sources[these], *limits, mine.prices[these].tolist())), column)
            )
        return float(self.costs[depth, up]), found


def _from_each_on(least: np.ufunc, values: Array) -> Array:
    found: Array = least.accumulate(values[..., ::-1], axis=-1)[..., ::-1]
    return found


def _levels(size: Size, depths: Depths, rises: Rises, bands: Indices) -> tuple[Array, Array]:
    """The least and most of `rises`, by cell of depth, with the outgoing invert in its first cell."""
    top, unlimited = size.first.level_up(size.up.highs[0]), np.full(rises.over_egl.shape, inf)
    over_egl = np.concatenate([rises.over_egl, _from_each_on(np.minimum, rises.over_egl)], axis=-1)
    over_invert = np.concatenate([rises.over_invert, -unlimited], axis=-1)
    least = np.maximum(depths.egl.low + over_egl[..., bands], over_invert[..., bands] - size.slack)
    return top + least, top + depths.egl.high + np.concatenate([rises.most, unlimited[0]], axis=-1)[
        ..., bands
    ]


def _stride(size: Size, heads: Heads) -> int:
    """Cells of head in one of invert."""
    return round(size.up.pitch * size.first.step / heads.step)


def _cells(size: Size, depths: Depths, heights: Heights) -> _Cells:
    """No cell lies under the least that any head below allows, or over the structure's allowable head."""
    bound, rows = size.bound, np.arange(len(depths.egl.low))[:, None]
    first = depths.reachable[0].min(axis=0)[heights.places[:, 0]]
    allowable = (
        max(each.allowable for each in size.members) + max(1 - bound.passed, 0.0) * bound.critical_head
    )
    tops = size.first.origin_up + size.first.step * size.up.highs
    occurs = (rows >= first) & (depths.egl.low[:, None] + tops <= allowable + 1e-9)
    occurs[depths.closed :, 1:] = False
    return _Cells(occurs.sum(axis=1), *np.nonzero(occurs))


def _datum(structure: Structure, depths: Depths, bands: Indices) -> Range:
    """The level from which standing depths are measured, over the highest invert, by cell of depth."""
    closed, (over_invert, (low, high)) = depths.closed, structure.method.datum(structure.junction)
    low = depths.egl.low + np.append(low, _from_each_on(np.minimum, low))[bands]
    high = depths.egl.high + np.append(high, _from_each_on(np.maximum, high))[bands]
    low[:closed] = np.maximum(low[:closed], over_invert.low[bands[:closed]] - structure.size.slack)
    high[:closed] = np.minimum(high[:closed], over_invert.high[bands[:closed]])
    return Range(low - 1e-6, high + 1e-6)


def _windows(
    size: Size,
    depths: Depths,
    datum: Range,
    branch: Branch,
    groups: Sequence[Sequence[Way]],
    drop_price: float,
) -> _Windows:
    """Each group's ways, run together, and cut where a drop structure begins."""
    meetings, sources, limits, slices = branch.meetings[size], list[Source](), [], []
    for group in groups:
        runs: dict[Source, list[list[float]]] = {}
        for source, low, high in _whatever_the_slope(group, branch):
            mine = runs.setdefault(source, [])
            if mine and mine[-1][1] == low:
                mine[-1][1] = high
            else:
                mine.append([low, high])
        start = len(sources)
        for source, mine in runs.items():
            lowers = source.size.lowers
            offset = size.first.origin_up - source.size.first.origin_down
            for drops in priced(meetings[source.size], drop_price) if source.size in meetings else ():
                for low, high in mine:
                    sources.append(source)
                    limits.append((offset - high + lowers[0], offset - low + lowers[1], *drops))
        slices.append(slice(start, len(sources)))

    under, over, least, most, prices = np.array(limits).T[..., None]
    least = least - (size.up.pitch - 1) - FAR * (np.arange(len(datum.low)) >= depths.closed)
    low = np.maximum(np.ceil((datum.low + under) / size.first.step), least)
    high = np.minimum(np.floor((datum.high + over) / size.first.step), most)
    low, high = ((each + size.up.highs[0]).clip(-(2**30), 2**30).astype(np.int32) for each in (low, high))
    return _Windows(sources, prices[:, 0].astype(np.float32), slices, low, high)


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


def _add_branch(
    branch: Branch, windows: _Windows, by_group: _Columns, cells: _Cells, size: Size, total: Costs
) -> None:
    """To the `total` of each combination. That and the columns run by this branch's group first."""
    tables = np.array([branch.places[source] for source in windows.sources])[:, None]
    first, last = branch.cells(tables, windows.low.astype(np.intp), windows.high.astype(np.intp))
    counts, opens = np.array([(each.size.down.count, each.size.down.open) for each in windows.sources]).T[
        ..., None
    ]
    # With the inverts that each cell of depth has, most windows miss their table altogether.
    ends = np.cumsum(cells.counts)
    lowest, highest = (cells.inverts.take(each, mode="clip") for each in (ends - cells.counts, ends - 1))
    is_empty = (
        (first > last)
        | (first + lowest >= counts)
        | ((last + highest < 0) & (opens == 0))
        | (cells.counts == 0)
    )

    minima, width, depths = branch.minima, branch.minima.spans.shape[1], np.arange(first.shape[1])
    inverts, raised = cells.inverts.astype(np.int32), cells.inverts * _stride(size, branch.heads)
    first, last = first.astype(np.int32), last.astype(np.int32)
    for group, these in enumerate(windows.groups):
        if not (count := int((~is_empty[these]).sum(axis=0).max())):
            total[group] = inf
            continue
        columns = branch.heads.nearest(cells.spread(by_group.cells[group]) + raised)
        if len(branch.heads.reaches) > 1:
            columns += cells.spread(by_group.reaches[group].astype(np.intp) * branch.heads.count)
        best = np.full(columns.shape, inf, np.float32)
        for used in these.start + np.argsort(is_empty[these], axis=0, kind="stable")[:count]:
            runs = (cells.spread(each[used, depths]) + inverts for each in (first, last))
            one, other = minima.covering(cells.spread(tables[used, 0]), *runs)
            costs = minima.spans.take(columns + one * np.intp(width), mode="clip")
            np.minimum(costs, minima.spans.take(columns + other * np.intp(width), mode="clip"), out=costs)
            if windows.prices[used].any():
                costs += cells.spread(windows.prices[used])
            np.minimum(best, costs, out=best)
        total[group] += best
