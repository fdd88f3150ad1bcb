"""The tree dynamic programme: the cheapest candidates and inverts of a whole tree, exactly, on the grid.

Going down from the tips, each pipe gets a table of the least cost of itself and everything above it,
by candidate and lower invert. Water enters only through what the stages say of it.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

from synth.case.case import Case
from synth.case.network import Link
from synth.designs.design import Design, PipeDesign
from synth.designs.pricing import steady_depth
from synth.optimize.budget import Budget
from synth.optimize.candidates.candidate import FAR, Candidate
from synth.optimize.dp.tables import Grid, Infeasible, Table, Tables, best_top, tabulate
from synth.optimize.dp.transitions import Stage, Transition


@dataclass(frozen=True, slots=True)
class Decision:
    candidate: Candidate
    up: int
    down: int
    # The regret of each other candidate: what it would add, with all below unchanged.
    alternatives: tuple[tuple[float, Candidate], ...] = ()

    @property
    def pipe(self) -> PipeDesign:
        return self.candidate.at(self.up, self.down)


@dataclass(frozen=True)
class TreeSolution:
    cost: float
    decisions: tuple[Decision, ...]

    @cached_property
    def design(self) -> Design:
        return tuple(decision.pipe for decision in self.decisions)


def solve_trees(
    case: Case,
    trees: Iterable[Sequence[Link]],
    stages: Mapping[int, Stage],
    depths: Sequence[float],
    relaxed: bool,
    budget: Budget,
) -> TreeSolution:
    """Raises `Infeasible` where there is no solution.

    The grid reaches the first of `depths` below the lowest place that cover and slopes force a pipe to, or
    the next if that proves too little. If `relaxed`, its bottom stands for all below, so the cost is a
    lower bound however deep a design may go.
    """
    steady = steady_depth(
        case, {candidate.product for stage in stages.values() for candidate in stage.candidates}
    )
    grids = [Grid(round(depth / case.units.step), steady, relaxed) for depth in depths]
    stages, total, decisions = dict(stages), 0.0, dict[int, Decision]()
    for tree in trees:
        for first, grid in enumerate(grids):
            try:
                total += _solve_tree(case, tree, stages, grids[first:], decisions, budget)
                break
            except Infeasible:
                if relaxed or grid is grids[-1]:
                    raise
    return TreeSolution(total, tuple(decisions[index] for index in sorted(decisions)))


def _solve_tree(
    case: Case,
    tree: Sequence[Link],
    stages: dict[int, Stage],
    grids: Sequence[Grid],
    decisions: dict[int, Decision],
    budget: Budget,
) -> float:
    """One tree's cost. Where it takes an aggregate or the grid's bottom, all from there down is reworked."""
    tables: dict[int, Tables] = {}
    stale, deep, reach = {link.index for link in tree}, set[int](), 1
    while stale:
        for link in tree:
            if link.index in stale or not stale.isdisjoint(link.incoming):
                budget.check()
                stale.add(link.index)
                above = [(stages[index], tables[index]) for index in link.incoming]
                grid = grids[-1 if link.index in deep else 0]
                tables[link.index] = tabulate(case, link, stages[link.index], above, grid)
        aggregates, at_bottom = _trace_back(case, tree, stages, tables, decisions)
        stale = around(case, at_bottom - deep, 2 * reach) if len(grids) > 1 else set()
        deep |= stale
        for index in around(case, aggregates, reach):
            if stages[index].aggregated:
                stages[index] = stages[index].aggregating(case, ())
                stale.add(index)
        reach *= 2
    return float(tables[tree[-1].index].lower.costs.min())


def around(case: Case, pipes: set[int], reach: int) -> set[int]:
    """These pipes, and those within so many of them."""
    found = set(pipes)
    for _ in range(reach):
        links = [case.network.links[index] for index in pipes]
        pipes = {
            near for link in links for near in (*link.incoming, link.outgoing) if near is not None
        } - found
        found |= pipes
    return found


def _trace_back(
    case: Case,
    tree: Sequence[Link],
    stages: Mapping[int, Stage],
    tables: Mapping[int, Tables],
    decisions: dict[int, Decision],
) -> tuple[set[int], set[int]]:
    """Fills in the decisions. Returns the pipes that took an aggregate instead, and those at the bottom."""
    aggregates, at_bottom = set[int](), set[int]()
    meeting: dict[int, tuple[Transition, int, int, bool]] = {}  # how each pipe meets the one below
    for link in reversed(tree):
        rows, mine = stages[link.index].rows, tables[link.index]
        upper, lower = mine.upper, mine.lower
        if link.outgoing is None:
            ends = [lower.best(row, -FAR, FAR) for row in range(len(rows))]
        else:
            ends = [_best_end(lower, row, *meeting[link.index], case) for row in range(len(rows))]
        row = min(range(len(ends)), key=lambda row: ends[row][0])
        (least, down), candidate = ends[row], rows[row]
        _, up = best_top(case, candidate, upper, row, down, lower.is_bottom(down))
        for index, transition in zip(link.incoming, mine.transitions, strict=True):
            meeting[index] = transition, row, up, upper.is_bottom(up)
        if upper.is_bottom(up) or lower.is_bottom(down):
            at_bottom.add(link.index)
        if isinstance(candidate, Candidate):
            alternatives = tuple(
                (cost - least, other)
                for (cost, _), other in zip(ends, rows, strict=True)
                if cost < inf and other is not candidate and isinstance(other, Candidate)
            )
            decisions[link.index] = Decision(candidate, up, down, alternatives)
        else:
            aggregates.add(link.index)
    return aggregates, at_bottom


def _best_end(
    lower: Table, source: int, transition: Transition, row: int, invert: int, at_bottom: bool, case: Case
) -> tuple[float, int]:
    least, free, most = (
        transition.least[source][row],
        transition.free[source][row],
        transition.most[source][row],
    )
    if least > most or (invert > transition.highest[source][row] and not at_bottom):
        return inf, 0
    low = -FAR if at_bottom else invert + least
    plain = lower.best(source, low, invert + free)
    cost, index = lower.best(source, low, invert + most) if most > free else plain
    return (
        plain if plain[0] <= cost + case.costs.drop_structure else (cost + case.costs.drop_structure, index)
    )
