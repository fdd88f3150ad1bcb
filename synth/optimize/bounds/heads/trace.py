"""From the head tables back to a design, with each invert at the top of its cell."""

from collections.abc import Iterable, Mapping, Sequence
from math import inf
from typing import NamedTuple

from synth.case.network import Link
from synth.hydraulics.sections import Array
from synth.optimize.bounds.heads.branches import Outlet, Source, Window
from synth.optimize.bounds.heads.cells import Costs, Inverts
from synth.optimize.bounds.heads.heights import Heights
from synth.optimize.bounds.heads.sizes import Size
from synth.optimize.bounds.heads.tables import Entrance, upper_ends
from synth.optimize.candidates.candidate import FAR, Candidate
from synth.optimize.dp.tree import Decision


class Tables(NamedTuple):
    """At both ends of one pipe."""

    entrances: Mapping[Size, Entrance]
    outlet: Outlet


class _End(NamedTuple):
    """A way for a pipe to end, and the least cost of it and all above."""

    cost: float
    source: Source
    down: int  # its cell
    column: int  # of the head and its reach


class _Top(NamedTuple):
    cost: float
    candidate: Candidate
    slopes: int
    up: int
    head: int


def trace_back(
    tree: Sequence[Link], tables: Mapping[int, Tables], decisions: dict[int, Decision]
) -> set[int]:
    """Fills in the decisions. Returns the pipes that took an aggregate, or the edge of a table."""
    last, at_edge = tables[tree[-1].index].outlet, set[int]()
    ends = {tree[-1].index: _ends(last, [Window(Source(size), -FAR, FAR, 0.0) for size in last.sizes], 0)}
    for link in reversed(tree):
        entrances, outlet = tables[link.index]
        end, *others = sorted(ends.pop(link.index), key=lambda end: end.cost)
        size = end.source.size
        heights = Heights.of(size, outlet.heads)
        top = _best_top(entrances[size], heights, end)
        is_at_top = top.head == outlet.heads.count - 1 > 1
        if not size.is_likely or (size.up.open and not top.up) or is_at_top:
            at_edge.add(link.index)
        regrets = {
            each.source.size: each.cost - end.cost
            for each in reversed(others)
            if each.source.size is not size and each.cost < inf
        }
        decisions[link.index] = Decision(
            top.candidate,
            min(int(size.up.highs[top.up]), top.candidate.up.high),
            min(int(size.down.highs[end.down]), top.candidate.down.high),
            tuple((regret, each.first) for each, regret in regrets.items()),
        )
        above = [tables[index].outlet for index in link.incoming]
        ends |= zip(link.incoming, _best_ends(above, entrances[size], heights, top), strict=True)
    return at_edge


def _least(costs: Costs | Array, cells: Inverts, low: int, high: int) -> tuple[float, int]:
    """Between two grid indices, and the highest cell that has it."""
    these = cells.cells(low, high)
    if these.start >= these.stop:
        return inf, 0
    place = these.stop - 1 - int(costs[these][::-1].argmin())
    return float(costs[place]), place


def _best_top(entrance: Entrance, heights: Heights, end: _End) -> _Top:
    (size, within), heads, found = end.source, entrance.certain.heads, []
    reach, head = divmod(end.column, heads.count)
    reached = slice(head, head + 1 + heads.reaches[reach] * (len(heads.reaches) > 1))
    for at, (slopes, above) in enumerate(zip(size.slopes, entrance.by_slope(heights, reached), strict=True)):
        for row in size.rows if within.falls.low <= slopes.falls.low <= within.falls.high else ():
            limits = (int(each[end.down]) for each in upper_ends(row.pipe, slopes.falls, size.down))
            cost, up = _least(above.min(axis=1) + row.cost_up, size.up, *limits)
            candidate = row.pipe if isinstance(row.pipe, Candidate) else size.first
            cost += row.cost_down[end.down]
            found.append(_Top(cost, candidate, at, up, head + int(above[up].argmin())))
    return min(found, key=lambda top: top.cost)


def _best_ends(above: Sequence[Outlet], entrance: Entrance, heights: Heights, top: _Top) -> list[list[_End]]:
    """Those of each branch, by whichever bound on the entrance is the greater."""
    certain, junction, place = entrance.certain, entrance.junction, (top.slopes, top.up, top.head)
    if junction and above:
        cost, found = junction.best(heights, *place, [each.heads for each in above])
        if inf > cost >= certain.at_outlet(top.slopes, slice(top.head, top.head + 1))[top.up, 0]:
            return [_ends(outlet, *each) for outlet, each in zip(above, found, strict=True)]
    head = certain.head_above(heights, *place) if above else 0.0
    return [
        _ends(outlet, certain.windows(at, top.up), outlet.heads.column(head))
        for at, outlet in enumerate(above)
    ]


def _ends(outlet: Outlet, windows: Iterable[Window], column: int) -> list[_End]:
    ends = []
    for source, low, high, price in windows:
        cost, down = _least(outlet.costs[source][:, column], source.size.down, low, high)
        ends.append(_End(cost + price, source, down, column))
    return ends
