"""One step of the dynamic programme: a pipe's least costs by candidate and invert, from those above it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from synth.case.case import Case
from synth.case.network import Link
from synth.hydraulics.sections import Array
from synth.optimize.candidates.candidate import FAR, Candidate, Interval, steps_up_to
from synth.optimize.dp.aggregation import Aggregate, within
from synth.optimize.dp.minima import paired_minima, range_minima, shifted, sliding_minima
from synth.optimize.dp.transitions import Stage, Transition, transition_between


class Infeasible(Exception):
    """No candidate of this pipe can take what comes from above."""

    def __init__(self, link: Link) -> None:
        self.link = link


@dataclass(frozen=True, slots=True)
class Table:
    """Costs by [candidate, index − base]. If `open`, the first column stands for all lower indices too."""

    base: int
    costs: Array
    open: bool

    @property
    def top(self) -> int:
        return self.base + len(self.costs[0]) - 1

    def is_bottom(self, index: int) -> bool:
        return self.open and index == self.base

    def compact(self) -> "Table":
        """Half the size, and still fine enough to tell which entry is least."""
        return Table(self.base, (self.costs - self.costs.min()).astype(np.float32), self.open)

    def up_to(self, highs: Array) -> Array:
        """The least cost of each row, at or below each of that row's indices."""
        columns = np.clip(highs - self.base, 0, self.top - self.base).astype(np.intp)
        least = np.take_along_axis(np.minimum.accumulate(self.costs, axis=1), columns, axis=1)
        return least if self.open else np.where(highs < self.base, inf, least)

    def best(self, row: int, low: float, high: float) -> tuple[float, int]:
        """The least cost between two indices, and the highest index that has it."""
        if self.open and low <= high:
            high = max(high, self.base)
        first, last = int(max(low, self.base)), int(min(high, self.top))
        if first > last:
            return inf, first
        window = self.costs[row, first - self.base : last - self.base + 1][::-1]
        place = int(window.argmin())
        return float(window[place]), last - place


@dataclass(frozen=True, slots=True)
class Tables:
    """The least cost of a pipe and all above it, at each of its ends."""

    upper: Table  # less a constant
    lower: Table
    transitions: Sequence[Transition]  # with each incoming pipe
    forced: int  # about the lowest that cover and slopes force its lower end to


@dataclass(frozen=True, slots=True)
class Grid:
    """How far down tables go."""

    spare: int  # steps below where a pipe is forced to
    steady: float  # and at least this deep, from which no cost falls with depth
    open: bool


def tabulate(
    case: Case, link: Link, stage: Stage, above: Sequence[tuple[Stage, Tables]], grid: Grid
) -> Tables:
    if not stage.candidates:
        raise Infeasible(link)
    transitions = [transition_between(case, incoming, stage) for incoming, _ in above]
    branches = [
        (tables.lower, transition) for (_, tables), transition in zip(above, transitions, strict=True)
    ]

    intervals = [candidate.up for candidate in stage.rows]
    forced = min([_lowest(intervals, grid.spare), *(tables.forced for _, tables in above)])
    top = min((table.top - min(map(min, transition.least)) for table, transition in branches), default=FAR)
    bottom = min(forced - grid.spare, index_at(case, link.rim, grid.steady))
    upper = _blank(intervals, bottom, top, grid.open, link)
    _price_upper_end(case, stage, upper)
    for table, transition in branches:
        upper.costs[:] += _cheapest_above(table, transition, upper, case.costs.drop_structure)

    intervals, flattest = (
        [candidate.down for candidate in stage.rows],
        min(candidate.fall.low for candidate in stage.rows),
    )
    forced = min(forced - flattest, _lowest(intervals, grid.spare))
    bottom = min(forced - grid.spare, index_at(case, link.ground_line.level_down, grid.steady))
    lower = _blank(intervals, bottom, upper.top - flattest, grid.open, link)
    _run_down(case, stage, upper, lower)
    if lower.costs.min() == inf:
        raise Infeasible(link)
    return Tables(upper.compact(), lower, transitions, forced)


def _lowest(intervals: list[Interval], spare: int) -> int:
    """Of their highest places; but not that of a small pipe, which may have to dive without limit."""
    return max(
        min(interval.high for interval in intervals), max(interval.high for interval in intervals) - spare
    )


def index_at(case: Case, rim: float | None, depth: float) -> int:
    return FAR if rim is None or not depth else steps_up_to((rim - depth) / case.units.step) - 1


def _blank(intervals: list[Interval], bottom: int, top: int, relaxed: bool, link: Link) -> Table:
    lowest, top = (
        min(interval.low for interval in intervals),
        min(top, max(interval.high for interval in intervals)),
    )
    if top < lowest:
        raise Infeasible(link)
    base = max(lowest, min(bottom, top))
    return Table(base, np.full((len(intervals), top - base + 1), inf), relaxed and base > lowest)


def _columns(table: Table, interval: Interval) -> tuple[slice, Array]:
    if table.open and interval.high < table.base:
        return slice(0, 1), np.array([float(interval.high)])
    first, last = max(interval.low, table.base), min(interval.high, table.top)
    return slice(first - table.base, max(first, last + 1) - table.base), np.arange(first, last + 1.0)


def _price_upper_end(case: Case, stage: Stage, upper: Table) -> None:
    def penalised(position: int, indices: Array, bottomless: bool) -> Array:
        costs = stage.candidates[position].cost_up(case, indices)
        for penalty in stage.penalties:
            costs += penalty(position, indices, bottomless)
        return costs

    for row, candidate in enumerate(stage.rows):
        columns, indices = _columns(upper, candidate.up)
        bottomless = upper.open and candidate.up.low < upper.base
        if not len(indices):
            continue
        if isinstance(candidate, Candidate):
            upper.costs[row, columns] = penalised(stage.separate[row], indices, bottomless)
        elif not stage.penalties:
            upper.costs[row, columns] = candidate.cost_up(case, indices)
        else:
            for position, member, shift in zip(
                stage.aggregated, candidate.members, candidate.shifts, strict=True
            ):
                costs = penalised(position, within(indices - shift, member.up), bottomless)
                np.minimum(upper.costs[row, columns], costs, out=upper.costs[row, columns])


def _cheapest_above(table: Table, transition: Transition, upper: Table, drop_price: float) -> Array:
    """The least cost of an incoming branch, for each candidate and invert of the outgoing pipe.

    Candidates that meet every other alike, as the strength classes of a size do, are worked as one.
    """
    if len(table.costs) == len(upper.costs) == 1 and transition.least[0][0] > -FAR:
        return _cheapest_distinct(table, transition, upper, drop_price)
    limits = np.array(
        [transition.least, transition.free, transition.most, np.minimum(transition.highest, upper.top)]
    )
    # Into a weir there is no least drop, which is the same as one that reaches the table's bottom.
    limits[0][limits[0] == -FAR] = min(table.base - upper.top, 0)
    sources, rows = _alike(limits.transpose(1, 0, 2)), _alike(limits.transpose(2, 0, 1))
    merged = np.array([table.costs[same].min(axis=0) for same in sources])
    limits = limits[:, [same[0] for same in sources]][:, :, [same[0] for same in rows]]
    distinct = _cheapest_distinct(
        replace(table, costs=merged), Transition(*limits.tolist()), upper, drop_price
    )
    best = np.empty_like(upper.costs)
    for same, costs in zip(rows, distinct, strict=True):
        best[same] = costs
    return best


def _alike(limits: Array) -> list[list[int]]:
    groups: dict[bytes, list[int]] = {}
    for position, each in enumerate(limits):
        groups.setdefault(each.tobytes(), []).append(position)
    return list(groups.values())


def _cheapest_distinct(table: Table, transition: Transition, upper: Table, drop_price: float) -> Array:
    count = upper.costs.shape[1]
    best = np.full((len(transition.least[0]), count), inf)
    usable = np.isfinite(table.costs.min(axis=1)).tolist()
    if upper.open:
        plain, any_drop = (
            table.up_to(upper.base + np.array(limit)) for limit in (transition.free, transition.most)
        )
        costs = np.minimum(plain, any_drop + drop_price)
        best[:, 0] = np.where(np.less_equal(transition.least, transition.most), costs, inf).min(axis=0)
    # Pairs whose windows are equally wide differ only by a shift, and share one sliding minimum.
    groups: dict[tuple[int, int], list[tuple[int, int, int]]] = {}
    for source, limits in enumerate(zip(transition.least, transition.free, transition.most, strict=True)):
        for row, (least, free, most) in enumerate(zip(*limits, strict=True)) if usable[source] else ():
            if least <= most:
                widths = (max(free - least, -1) if free < FAR else FAR, most - least if most < FAR else FAR)
                groups.setdefault(widths, []).append((source, row, least))

    for (free, most), pairs in groups.items():
        first, last = pairs[0][0], pairs[-1][0]
        shifts = [least for _, _, least in pairs]
        start, lowest = upper.base + min(shifts) - table.base, min(shifts)
        costs_in, length = table.costs[first : last + 1], count + max(shifts) - lowest
        minima = sliding_minima(costs_in, start, length, free, table.open)
        if most > free:
            np.minimum(
                minima, sliding_minima(costs_in, start, length, most, table.open) + drop_price, out=minima
            )
        for source, row, least in pairs:
            reach = min(count, transition.highest[source][row] - upper.base + 1)
            if reach > 0:
                target, shift = best[row, :reach], least - lowest
                np.minimum(target, minima[source - first, shift : shift + reach], out=target)
    return best


def _run_down(case: Case, stage: Stage, upper: Table, lower: Table) -> None:
    for row, candidate in enumerate(stage.rows):
        columns, indices = _columns(lower, candidate.down)
        if not len(indices):
            continue
        costs, fall = upper.costs[row], candidate.fall
        if indices[0] < lower.base:
            minima = np.empty(1)
        elif rounded := _with_rounded_falls(candidate):
            minima = _over_rounded_falls(case, rounded, upper, row, indices)
        elif isinstance(candidate, Candidate) and (candidate.lines or case.costs.pipe_rates):
            least, most = (end - upper.base for end in candidate.upper_ends(indices))
            if case.costs.pipe_rates:
                sums = upper.base + indices[0] + np.arange(len(costs) + len(indices))
                most = np.where((least <= most) & upper.open, np.maximum(most, 0), most)
                minima = paired_minima(costs, candidate.cost_between(case, sums), least, most)
            else:
                minima = range_minima(costs, least, most, upper.open)
        else:
            start = int(indices[0]) + fall.low - upper.base
            minima = sliding_minima(costs, start, len(indices), fall.high - fall.low, upper.open)
        if lower.open and candidate.down.low < lower.base:
            minima[0] = best_top(case, candidate, upper, row, lower.base, True)[0]
        lower.costs[row, columns] = minima + candidate.cost_down(case, indices)


def _with_rounded_falls(row: Candidate | Aggregate) -> Candidate | None:
    """None where slopes are not rounded. An aggregate's members all round theirs alike."""
    if isinstance(row, Candidate):
        return row if row.fall_step else None
    return replace(row.members[0], fall=row.fall, lines=()) if row.members[0].fall_step else None


def _over_rounded_falls(case: Case, candidate: Candidate, upper: Table, row: int, downs: Array) -> Array:
    """The cheapest upper end for each of these lower ones, by trying every fall that rounding allows."""
    lowest, count = int(downs[0]), len(downs)
    falls = candidate.falls_between(upper.base - lowest - count, upper.top - lowest)
    least, most = candidate.upper_ends(downs)
    at_bottom = np.where(upper.open & (least < upper.base) & (least <= most), upper.costs[row, 0], inf)
    if case.costs.pipe_rates:
        at_bottom += candidate.cost_between(case, upper.base + downs)
    if not len(falls):
        return at_bottom
    costs = shifted(upper.costs[row], (falls + lowest - upper.base).astype(np.intp), count)
    if candidate.lines:
        costs[(falls[:, None] < least - downs) | (falls[:, None] > most - downs)] = inf
    if case.costs.pipe_rates:
        costs += candidate.cost_between(case, falls[:, None] + 2 * downs)
    minima: Array = np.minimum(costs.min(axis=0), at_bottom)
    return minima


def best_top(
    case: Case, candidate: Candidate | Aggregate, upper: Table, row: int, down: int, at_bottom: bool
) -> tuple[float, int]:
    """The cheapest upper end for one lower index; if `at_bottom`, for that or any below it."""
    low, high = -FAR if at_bottom else down + candidate.fall.low, down + candidate.fall.high
    if isinstance(candidate, Candidate):
        if candidate.lines and not at_bottom:
            low, high = (int(end[0]) for end in candidate.upper_ends(np.array([float(down)])))
        if case.costs.pipe_rates:
            between = candidate.cost_between(case, down + np.arange(upper.base, upper.top + 1.0))
            upper, row = replace(upper, costs=(upper.costs[row] + between)[None]), 0
    if (rounded := _with_rounded_falls(candidate)) and not at_bottom:
        falls = rounded.falls_between(upper.base - down, upper.top - down)
        barred = np.full(upper.costs.shape[1], inf)
        barred[(falls + down - upper.base).astype(np.intp)] = 0.0
        if upper.open and low < upper.base:  # the bottom stands for those below it
            barred[0] = 0.0
        upper, row = replace(upper, costs=(upper.costs[row] + barred)[None]), 0
    return upper.best(row, low, high)
