"""A search that asks only the verifier. It has nothing of `synth.optimize`.

1. The starts are sets of sizes, each laid high and let down where it floods; and the best design so far, with
   one pipe changed.
2. Each is regraded by successive linear programmes, in the slopes of the verifier's own margins.
3. The most promising are moved at random, in one or several sizes and inverts at a time.
"""

import math
import random
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice, product

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from benchmarks.outside.space import HIGH, Pipe, Pipes, Space
from synth.case.case import Case
from synth.designs.design import Design
from synth.verify.check import Check

SIZE_SETS, REGRADED, FINALISTS = 24, 6, 3  # that reach each of those steps
USUAL_VELOCITY_FT = 4.0  # a second: for the first sizes, where no design is given
FULLNESS, LOWERINGS = (1.5, 1.0), 4  # flow over capacity in a start, and the times that it is let down
FIRST_REACHES, LAST_REACHES = (80, 35), (40, 20, 10, 5, 3)  # of each programme, in steps of the grid
WHOLE_STEPS = 20  # a programme of longer reach is rounded, which is quicker
FALL_POWERS = {"max_flow_ratio": -2, "min_velocity": 2, "min_slope": 1}  # the fall goes as this power of each
RANDOM_MOVES, LONGEST_MOVE = 40, 150  # for each pipe, and in steps
PROMISING = 1.06  # times the best cost
PENALTY, LAST_PENALTY = 0.15, 1.0  # of the cost, for each foot (or other unit) by which rules are broken


def cheapest(case: Case, seed: int, start: Design = ()) -> Design:
    """Of the verified designs that it finds, the start among them; empty if there is none."""
    space, rng = Space(case), random.Random(seed)
    score = partial(_score, space)
    if given := space.pipes(start):
        space.verdict(given)
    sets = islice(_size_sets(space, given, rng), SIZE_SETS)
    laid = [min((_lowered(space, pipes, each) for each in FULLNESS), key=score) for pipes in sets]
    starts = [*sorted(laid, key=score)[:REGRADED], *_shaken(space, space.best)]
    regraded = [_regraded(space, pipes, FIRST_REACHES) for pipes in starts]
    for pipes in sorted(regraded, key=score)[:FINALISTS]:
        _descend(space, _regraded(space, pipes, LAST_REACHES), rng)
    if space.best:
        _regraded(space, space.best, LAST_REACHES[1:])
        _descend(space, space.best, rng)
    return space.design(space.best)


def _descend(space: Space, pipes: Pipes, rng: random.Random) -> None:
    """By random moves, each made again for as long as it gains."""
    score = _score(space, pipes, LAST_PENALTY)
    for _ in range(RANDOM_MOVES * len(pipes)):
        move = _random_move(len(pipes), rng)
        while space.cost(moved := _moved(space, pipes, move)) < min(score, PROMISING * space.best_cost):
            if (new := _score(space, moved, LAST_PENALTY)) >= score:
                break
            pipes, score = moved, new


def _score(space: Space, pipes: Pipes, penalty: float = PENALTY) -> float:
    verdict = space.verdict(pipes)
    return verdict.cost * (1 - penalty * sum(check.margin for check in verdict.violations))


def _moved(space: Space, pipes: Pipes, move: np.ndarray) -> Pipes:
    return space.laid([Pipe(*pipe) for pipe in (np.array(pipes) + move).tolist()])


def _size_sets(space: Space, given: Pipes, rng: random.Random) -> Iterator[Pipes]:
    """Laid as high as they may be, and the nearest to the given design's sizes first."""
    links = space.case.network.links
    sets = [
        sizes
        for sizes in product(range(len(space.products)), repeat=len(links))
        if all(sizes[index] <= sizes[link.index] for link in links for index in link.incoming)
    ]
    rng.shuffle(sets)
    about = [pipe.size for pipe in given] or [_usual_size(space, line.flow) for line in space.flows]
    sets.sort(key=lambda sizes: math.dist(sizes, about))
    highest = (space.laid([Pipe(size, HIGH, HIGH) for size in sizes]) for sizes in sets)
    return (pipes for pipes in highest if space.cost(pipes) < space.best_cost)


def _usual_size(space: Space, flow: float) -> int:
    return sum(flow > USUAL_VELOCITY_FT * space.case.units.foot * each.area for each in space.products)


def _lowered(space: Space, pipes: Pipes, fullness: float) -> Pipes:
    """With the fall to carry its flow at this share of its capacity, and lower where a structure floods."""
    links, falls = space.case.network.links, []
    for link, pipe, line in zip(links, pipes, space.flows, strict=True):
        own = space.products[pipe.size]
        slope = (line.flow / fullness / own.area / own.conduit.full_velocity(1.0)) ** 2
        falls.append(-space.under(-max(slope, space.case.criteria.min_slope) * link.length))
    tried, pipes = [], space.laid(pipes, falls)
    while len(tried) < LOWERINGS and space.cost(pipes) < PROMISING * space.best_cost:
        tried.append(pipes)
        floods = {each.element: -each.margin for each in space.verdict(pipes).violations}
        # What floods below is mended first, as that may mend this.
        needs = (
            max(floods.get(link.upstream.id, 0) - floods.get(link.downstream.id, 0), 0) for link in links
        )
        lower = [pipe._replace(up=pipe.up + space.under(-by)) for pipe, by in zip(pipes, needs, strict=True)]
        pipes = space.laid(lower, falls)
    return min(tried, key=partial(_score, space), default=pipes)


def _shaken(space: Space, pipes: Pipes) -> Iterator[Pipes]:
    """With each pipe a size smaller or larger, or steep enough to enter the next with no drop."""
    for link, pipe in zip(space.case.network.links, pipes, strict=False):
        changes = [pipe._replace(size=pipe.size - 1), pipe._replace(size=pipe.size + 1)]
        if link.outgoing is not None:
            changes.append(
                pipe._replace(down=pipes[link.outgoing].up + space.least_drop(pipe, pipes[link.outgoing]))
            )
        for change in changes:
            shaken = space.laid([change if each is pipe else each for each in pipes])
            if shaken != pipes and space.cost(shaken) < PROMISING * space.best_cost:
                yield shaken


def _regraded(space: Space, pipes: Pipes, reaches: Sequence[int]) -> Pipes:
    """Each programme may move an invert only so far, since the margins are not really linear."""
    tried = [pipes]
    for reach in reaches:
        moved = _moved(space, tried[-1], _linear_move(space, tried[-1], reach))
        if _score(space, moved) < PROMISING * _score(space, tried[-1]):  # the next may mend a small miss
            tried.append(moved)
    return min(tried, key=partial(_score, space))


def _linear_move(space: Space, pipes: Pipes, reach: int) -> np.ndarray:
    """Its columns are each invert's move, whether each pipe ends in a drop structure, and each violation."""
    margins, slopes = _linearised(space, pipes, nudge=max(reach // 5, 1))
    count, rules = len(pipes), len(margins)
    kept = np.hstack([slopes, np.zeros((rules, count)), np.eye(rules)])
    drops, free = np.zeros((count, 3 * count + rules)), np.zeros(count)
    for link, pipe in zip(space.case.network.links, pipes, strict=True):
        if (below := link.outgoing) is not None:
            columns = 2 * link.index + 1, 2 * below, 2 * count + link.index
            drops[link.index, columns] = 1, -1, -space.under(space.case.criteria.max_depth)
            free[link.index] = space.free_drop(pipe, pipes[below]) - (pipe.down - pipes[below].up)
    prices = [rate for index, pipe in enumerate(pipes) for rate in space.rates(index, pipe.size)[1:]]
    prices += [space.case.costs.drop_structure] * count + [space.cost(pipes) * space.step] * rules
    found = milp(
        prices,
        integrality=[reach < WHOLE_STEPS] * 2 * count + [1] * count + [0] * rules,
        bounds=Bounds(
            [-reach] * 2 * count + [0] * (count + rules), [reach] * 2 * count + [1] * count + [np.inf] * rules
        ),
        constraints=[LinearConstraint(kept, lb=-margins), LinearConstraint(drops, ub=free)],
    )
    moves = found.x[: 2 * count] if found.success else np.zeros(2 * count)  # as from a start far too deep
    return np.insert(moves.round().astype(int).reshape(count, 2), 0, 0, axis=1)


def _linearised(space: Space, pipes: Pipes, nudge: int) -> tuple[np.ndarray, np.ndarray]:
    """Each margin in steps, and its slope in each invert. A nudge adds fall, so the pipe still drains."""
    margins, slopes = _margins(space, pipes), []
    for index, (end, by) in product(range(len(pipes)), (("up", nudge), ("down", -nudge))):
        nudged = list(pipes)
        nudged[index] = pipes[index]._replace(**{end: getattr(pipes[index], end) + by})
        after = _margins(space, tuple(nudged))
        slopes.append([(after.get(key, margin) - margin) / by for key, margin in margins.items()])
    return np.array(list(margins.values())) / space.step, np.transpose(slopes) / space.step


def _margins(space: Space, pipes: Pipes) -> dict[tuple[str, str, str], float]:
    """But for a rounded slope's, which is no line. `Space.laid` keeps that rule."""
    checks = (each for each in space.verdict(pipes).checks if not each.advisory and each.rule != "slope_step")
    return {(each.element, each.rule, each.where): _margin(each) for each in checks}


def _margin(check: Check) -> float:
    """For a rule that sets a least fall, the share of that which the pipe has to spare."""
    if check.rule in FALL_POWERS and check.limit:
        return (check.value / check.limit) ** FALL_POWERS[check.rule] - 1
    return check.margin


def _random_move(count: int, rng: random.Random) -> np.ndarray:
    """Of some inverts, all alike or each its own way, and now and then of some sizes."""

    def length() -> int:
        return rng.choice([-1, 1]) * round(LONGEST_MOVE ** rng.random())

    move, common = np.zeros((count, 3), int), rng.choice([0, length()])
    for end in rng.sample(range(2 * count), rng.choice([1, 2, 2, 3, rng.randint(1, 2 * count)])):
        move[end // 2, 1 + end % 2] = common or length()
    if rng.random() < 0.2:
        move[:, 0] = rng.choices([-1, 0, 0, 1], k=count)
    return move
