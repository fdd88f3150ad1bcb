"""The least cost above a pipe, where the loss in its structure depends on how the others enter."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf, prod

import numpy as np
from numpy.typing import NDArray

from synth.hydraulics.losses.ranges import Range
from synth.hydraulics.sections import Array
from synth.optimize.bounds.heads.branches import Window
from synth.optimize.bounds.heads.cells import FAR_CELLS, Costs, Heads, Indices, Minima
from synth.optimize.bounds.heads.depths import DEEPEST, Depths, Pairs
from synth.optimize.bounds.heads.heights import Heights
from synth.optimize.bounds.heads.rises import Rises, Structure
from synth.optimize.bounds.heads.sizes import Size
from synth.optimize.bounds.heads.windows import Columns, Windows


@dataclass(frozen=True)
class Junction:
    size: Size
    depths: Depths
    costs: Costs  # by [cell of depth, cell of invert]
    choices: NDArray[np.int16]  # likewise, the cheapest combination of groups
    windows: Sequence[Windows]  # by branch
    columns: Sequence[Columns]

    @staticmethod
    def of(
        structure: Structure, depths: Depths, rises: Rises, heights: Heights, limit: float, drop_price: float
    ) -> "Junction":
        """In each cell, the cheapest combination: each branch in its group, at the head that they make."""
        size, bands = structure.size, depths.band_of_each(structure.junction.energy)
        (level, *heads), most = _levels(size, depths, rises, bands)
        pairs, datum = Pairs.of(size, depths, heights), _datum(structure, depths, bands)
        room = (min(limit, DEEPEST) - level) / (size.up.pitch * size.first.step) + 1e-7
        floods = pairs.inverts > pairs.spread(np.floor(room.clip(-1, FAR_CELLS)).astype(np.intp))
        total = np.where(floods, np.float32(inf), np.float32(0))  # by [the group of each branch..., pair]

        windows, columns = [], []
        for at, branch in enumerate(inflow.branch for inflow in structure.inflows):
            windows.append(Windows.of(size, depths, datum, branch, rises.groups[at], drop_price))
            columns.append(Columns.of(branch.heads, heads[at], most))
            if len(pairs.depths):
                mine, stride = columns[at].by_group_of(at), size.stride(branch.heads)
                windows[at].add_costs(branch, mine, pairs, stride, np.moveaxis(total, at, 0))

        total = total.reshape(prod(total.shape[:-1]), len(pairs.depths))
        costs = np.full((len(bands), size.up.count), inf, np.float32)
        choices = np.zeros(costs.shape, np.int16)
        costs[pairs.depths, pairs.inverts] = total.min(axis=0)
        choices[pairs.depths, pairs.inverts] = total.argmin(axis=0)
        return Junction(size, depths, costs, choices, windows, columns)

    def at_outlet(self, heights: Heights, heads: slice = slice(None)) -> Iterator[Costs]:
        """For each range of slope, by invert and the head below: the least over the depths that allows."""
        minima, places = Minima([self.costs], [False]), heights.places[:, heads]
        width, inverts = self.costs.shape[1], np.arange(self.costs.shape[1])[:, None]
        unknown = self.size.up.open & heights.any_lower[places[0]]  # neither invert nor head has a floor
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
        groups = np.unravel_index(self.choices[depth, up], shape) if shape else ()
        found = []
        for at, heads in enumerate(above):
            cell, reach = (each[*groups, depth] for each in self.columns[at])
            column = int(heads.nearest(cell + up * self.size.stride(heads))) + heads.count * int(reach)
            found.append((self.windows[at].at(int(groups[at]), depth, up * self.size.up.pitch), column))
        return float(self.costs[depth, up]), found


def _from_each_on(least: np.ufunc, values: Array) -> Array:
    """For the open bottom, where the water may be in its band of depth or any deeper."""
    found: Array = least.accumulate(values[..., ::-1], axis=-1)[..., ::-1]
    return found


def _levels(size: Size, depths: Depths, rises: Rises, bands: Indices) -> tuple[Array, Array]:
    """The least and most of `rises`, by cell of depth, with the outgoing invert in its first cell."""
    top, unlimited = size.first.level_up(size.up.highs[0]), np.full(rises.over_egl.shape, inf)
    over_egl = np.concatenate([rises.over_egl, _from_each_on(np.minimum, rises.over_egl)], axis=-1)
    over_invert = np.concatenate([rises.over_invert, -unlimited], axis=-1)
    most = np.concatenate([rises.most, unlimited[0]], axis=-1)
    least = np.maximum(depths.egl.low + over_egl[..., bands], over_invert[..., bands] - size.slack)
    return top + least, top + depths.egl.high + most[..., bands]


def _datum(structure: Structure, depths: Depths, bands: Indices) -> Range:
    """The level from which standing depths are measured, over the highest invert, by cell of depth."""
    closed, (over_invert, (low, high)) = depths.closed, structure.method.datum(structure.junction)
    low = depths.egl.low + np.append(low, _from_each_on(np.minimum, low))[bands]
    high = depths.egl.high + np.append(high, _from_each_on(np.maximum, high))[bands]
    low[:closed] = np.maximum(low[:closed], over_invert.low[bands[:closed]] - structure.size.slack)
    high[:closed] = np.minimum(high[:closed], over_invert.high[bands[:closed]])
    return Range(low - 1e-6, high + 1e-6)
