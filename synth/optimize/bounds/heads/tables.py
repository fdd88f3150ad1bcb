"""One step of the dynamic programme by head: down a pipe, from the least costs above its entrance."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from math import inf

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from synth.case.case import Case
from synth.optimize.bounds.heads.branches import Source
from synth.optimize.bounds.heads.cells import FAR_CELLS, Costs, Heads, Indices, Inverts, Minima
from synth.optimize.bounds.heads.certain import Certain
from synth.optimize.bounds.heads.heights import Heights
from synth.optimize.bounds.heads.junction import Junction
from synth.optimize.bounds.heads.sizes import Row, Size
from synth.optimize.bounds.heads.slopes import Slopes
from synth.optimize.candidates.candidate import FAR, Candidate, Interval
from synth.optimize.dp.aggregation import Aggregate

_ROUNDED_DOWN = np.float32(1 - 2.0**-19)  # more than undoes the rounding of one step's sums


@dataclass(frozen=True)
class Entrance:
    """The least cost of all above one size. Each of the two ways of finding it is a lower bound."""

    certain: Certain
    junction: Junction | None

    def by_slope(self, heights: Heights, heads: slice = slice(None)) -> Iterator[Costs]:
        certain = (self.certain.at_outlet(at, heads) for at in range(len(self.certain.size.slopes)))
        return map(np.maximum, certain, self.junction.at_outlet(heights, heads)) if self.junction else certain


def run_down(
    case: Case,
    heads: Heads,
    entrances: Mapping[Size, Entrance],
    heights: Mapping[Size, Heights],
    by_slope: bool,
) -> tuple[dict[Source, Costs], float]:
    """By lower invert, and less a constant, which is returned too."""
    rows = [row for size in entrances for row in size.rows]
    least_up = min(float(row.cost_up.min()) for row in rows)
    least_down = min(float(row.cost_down.min()) for row in rows)
    if least_up + least_down == inf:
        return {}, inf
    lower: dict[Source, Costs] = {}
    for size, entrance in entrances.items():
        ups = [(row.cost_up - least_up).astype(np.float32)[:, None] for row in size.rows]
        downs = [(row.cost_down - least_down).astype(np.float32)[:, None] for row in size.rows]
        found: dict[Slopes, Costs] = {}
        for slopes, above in zip(size.slopes, entrance.by_slope(heights[size]), strict=True):
            ends = zip(size.rows, ups, downs, strict=True)
            each = (_along(case, size, row, slopes.falls, above + up) + down for row, up, down in ends)
            found[slopes] = reduce(np.minimum, each)
        lower[Source(size)] = reduce(np.minimum, found.values())
        if by_slope:
            lower |= _by_free_depth(size, found)

    leasts = {source: costs.min() for source, costs in lower.items()}
    least = min(leasts.values()) * _ROUNDED_DOWN
    kept = {source: costs * _ROUNDED_DOWN - least for source, costs in lower.items() if leasts[source] < inf}
    constant = least_up + least_down + float(least)
    return {source: by_reach(costs, heads) for source, costs in kept.items()}, constant


def _by_free_depth(size: Size, found: Mapping[Slopes, Costs]) -> dict[Source, Costs]:
    """The mild slopes as one, since they all arrive at critical depth."""
    tables = {Source(size, slopes): costs for slopes, costs in found.items() if slopes.is_steep}
    if mild := [slopes for slopes in found if not slopes.is_steep]:
        merged = Slopes(Interval(mild[0].falls.low, mild[-1].falls.high))
        tables[Source(size, merged)] = reduce(np.minimum, (found[slopes] for slopes in mild))
    return tables if len(tables) > 1 else {}


def by_reach(costs: Costs, heads: Heads) -> Costs:
    """Side by side, the least over each reach of heads."""
    if len(heads.reaches) == 1:
        return costs
    parts, covered, costs = [], 1, costs.copy()
    for reach in reversed(heads.reaches):
        while covered <= min(reach, heads.count - 1):
            shift = min(covered, reach + 1 - covered)
            costs[:, :-shift], covered = np.minimum(costs[:, :-shift], costs[:, shift:]), covered + shift
        parts.append(costs.copy())
    return np.concatenate(parts[::-1], axis=1)


def _along(case: Case, size: Size, row: Row, falls: Interval, upper: Costs) -> Costs:
    """The cheapest upper end for each lower one."""
    lows, highs = upper_ends(row.pipe, falls, size.down)
    if isinstance(row.pipe, Candidate) and case.costs.pipe_rates:
        return _with_pipe_rates(case, row.pipe, size, upper, lows, highs)
    up = size.up
    first, last = (lows - up.start) // up.pitch, (highs - up.start) // up.pitch
    first[lows > highs] = FAR_CELLS
    is_long = size.down.open and falls.high < FAR  # alone of all the runs, so not worth more doublings
    longest = int((np.minimum(last, up.count) - np.maximum(first, 0))[int(is_long) :].max(initial=0)) + 1
    costs = Minima([upper], [up.open], longest).between(0, first, last)
    if is_long:
        costs[0] = upper[up.cells(int(lows[0]), int(highs[0]))].min(axis=0, initial=inf)
    return costs


def _with_pipe_rates(
    case: Case, candidate: Candidate, size: Size, upper: Costs, lows: Indices, highs: Indices
) -> Costs:
    """Where the cost follows from the mean depth of the two ends."""
    up, down = size.up, size.down
    sums = up.start + down.start + np.arange((up.count + down.count) * up.pitch - 1.0)
    rates = sliding_window_view(candidate.cost_between(case, sums), 2 * up.pitch - 1)[:: up.pitch].min(axis=1)
    costs = np.full((down.count, upper.shape[1]), inf, np.float32)
    for cell, ends in enumerate(zip(lows, highs, strict=True)):
        these = up.cells(*ends)
        costs[cell] = (upper[these] + rates[cell:][these, None]).min(axis=0, initial=inf)
    return costs


def upper_ends(pipe: Candidate | Aggregate, falls: Interval, down: Inverts) -> tuple[Indices, Indices]:
    """The least and greatest upper index that go with any in each cell of the lower end."""
    lows = np.maximum(down.lows, pipe.down.low) + max(pipe.fall.low, falls.low)
    highs = np.minimum(down.highs, pipe.down.high) + min(pipe.fall.high, falls.high)
    if isinstance(pipe, Candidate) and pipe.lines:
        least, most = (end.reshape(down.count, down.pitch) for end in pipe.upper_ends(down.indices))
        known = slice(int(down.open), None)
        lows[known] = np.maximum(lows, np.clip(least.min(axis=1), -FAR, FAR))[known]
        highs[known] = np.minimum(highs, np.clip(most.max(axis=1), -FAR, FAR))[known]
    return lows, highs
