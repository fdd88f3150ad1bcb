"""The mixed-integer model, solved for a network in blocks: the trunks first, then the branches on them.

A block sees the pipes next to it frozen. Those above are the trial's, with their branches' allowable
head; those below are as their own block left them. Blocks that wait on no other run side by side.
"""

import heapq
from collections.abc import Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from math import inf

from synth.analysis.backwater import tailwater
from synth.case.network import Network
from synth.designs.design import Design, PipeDesign
from synth.optimize import settings
from synth.optimize.candidates.candidate import FAR, Candidate, Interval, unlimited
from synth.optimize.linearisation import Estimate
from synth.optimize.milp.formulation import build_model
from synth.optimize.milp.model import Model, Subproblem
from synth.optimize.milp.solver import Program, Solution
from synth.optimize.shortlist import Shortlist
from synth.optimize.trials import Trials


@dataclass(frozen=True)
class SolveOptions:
    block: int  # pipes
    gap: float
    nodes: int
    margin: float = 0.0  # kept below each HGL limit


@dataclass(frozen=True)
class FixedPipe:
    """A pipe as a block left it."""

    pipe: PipeDesign
    levels: Mapping[str, float]  # in the structure above it, by storm


def partition(network: Network, size: int) -> list[list[int]]:
    """Blocks of up to so many pipes. The pipe below any pipe is in its own block or an earlier one."""
    links, counts = network.links, [0] * len(network.links)
    for link in network.downward:
        counts[link.index] = 1 + sum(counts[index] for index in link.incoming)
    blocks: list[list[int]] = []
    pending = [[link.index for link in links if link.outgoing is None]]
    for roots in pending:
        gathered: list[int] = []
        for root in sorted(roots, key=counts.__getitem__, reverse=True):
            block, frontier = list[int](), [(-counts[root], root)]
            while frontier and len(block) < size:
                block.append(index := heapq.heappop(frontier)[1])
                for other in links[index].incoming:
                    heapq.heappush(frontier, (-counts[other], other))
            if frontier:
                blocks.append(block)
                pending.append([index for _, index in frontier])
            elif len(gathered) + len(block) > size:
                blocks.append(gathered)
                gathered = block
            else:
                gathered += block
        blocks += [gathered] if gathered else []
    return blocks


class SubproblemBuilder:
    """Makes the subproblem for any block, about the latest trial."""

    def __init__(self, trials: Trials, shortlist: Shortlist, margin: float = 0.0) -> None:
        self._trials, self._shortlist, self._margin = trials, shortlist, margin
        self._trial, self._allowable = trials.latest, trials.allowable()
        self._design = trials.lowered(self._trial.analysis.design)  # its flows may have outgrown its slopes
        self._flows = [trials.flow(index) for index in range(len(self._trial.analysis.design))]

    def __call__(self, block: Sequence[int], fixed: Mapping[int, FixedPipe]) -> Subproblem:
        case, design, inside = self._trials.case, self._design, set(block)
        candidates: dict[int, Sequence[Candidate]] = {}
        estimates: dict[str, dict[int, Sequence[Estimate]]] = {storm: {} for storm in self._allowable}
        below, frozen = {}, set[int]()
        for index in block:
            link = design[index].link
            candidates[index] = self._shortlist.candidates(self._trials, design[index]) or [
                self._fixed(design[index])
            ]
            for storm, by_pipe in estimates.items():
                by_pipe[index] = [self._estimate(storm, candidate, inf) for candidate in candidates[index]]
                if link.outgoing is None and (level := tailwater(case, link.downstream, storm)) is not None:
                    below[storm, index] = level
            for above in {each.index for each in case.network.into(link)} - inside - frozen:
                candidates[above] = [self._upper_end_fixed(design[above])]
                for storm, by_pipe in estimates.items():
                    by_pipe[above] = [
                        self._estimate(storm, candidates[above][0], self._allowable[storm][above])
                    ]
            if link.outgoing is not None and link.outgoing not in inside:
                frozen.add(link.outgoing)
                done = fixed[link.outgoing]
                candidates[link.outgoing] = [self._fixed(done.pipe)]
                for storm, by_pipe in estimates.items():
                    height = done.levels[storm] - done.pipe.invert_up
                    by_pipe[link.outgoing] = [Estimate(height, 0.0, height, 0.0, inf, inf, height)]
        price = (
            settings.FLOOD_PRICE
            * max(self._trial.cost if self._trial.cost < inf else 1e9, 1.0)
            * min(1, settings.FLOOD_PRICE_PIPES / len(design))
        )
        return Subproblem(case, candidates, self._flows, estimates, below, frozen, price / case.units.foot)

    def _estimate(self, storm: str, candidate: Candidate, allowable: float) -> Estimate:
        estimate = self._trials.estimator(storm, candidate)
        return replace(
            estimate,
            hgl_limit=min(estimate.hgl_limit, allowable) - self._margin,
            clear_height=estimate.clear_height - self._margin,
            limit_below=estimate.limit_below - self._margin,
        )

    def _fixed(self, pipe: PipeDesign) -> Candidate:
        free = unlimited(self._trials.case, pipe.link, pipe.product)
        up, down = free.index_up(pipe.invert_up), free.index_down(pipe.invert_down)
        return replace(free, up=Interval(up, up), down=Interval(down, down), fall=Interval(-FAR, FAR))

    def _upper_end_fixed(self, pipe: PipeDesign) -> Candidate:
        """Held at its upper end; its lower may go down as far as the rules let it."""
        fixed, room = (
            self._fixed(pipe),
            round(settings.EDGE_ROOM * self._shortlist.room / self._trials.case.units.step),
        )
        plain = [
            candidate
            for candidate in self._trials.candidates(pipe.link, pipe.product)
            if all(line.low == -inf for line in candidate.lines)
        ]
        lowest = min((max(c.down.low, fixed.up.low - c.fall.high) for c in plain), default=fixed.down.low)
        return replace(
            fixed, down=Interval(min(max(lowest, fixed.down.low - room), fixed.down.low), fixed.down.high)
        )


def solve_in_blocks(trials: Trials, shortlist: Shortlist, options: SolveOptions) -> Design:
    """The model's choice of products, with its inverts rounded. A block without one keeps the trial's."""
    budget = trials.budget
    trial, builder = trials.latest.analysis, SubproblemBuilder(trials, shortlist, options.margin)
    links = trials.case.network.links
    waiting, fixed = partition(trials.case.network, options.block), dict[int, FixedPipe]()
    running: dict[Future[Solution | None], tuple[list[int], Model]] = {}

    def ready(block: list[int]) -> bool:
        below = {links[index].outgoing for index in block} - {None, *block}
        return all(index in fixed for index in below)

    def kept(index: int) -> FixedPipe:
        levels = {storm: waters[index].structure.level for storm, waters in trial.waters.items()}
        return FixedPipe(trial.design[index], levels)

    with ThreadPoolExecutor(budget.workers) as pool, budget.cancelled_on_error():
        while waiting or running:
            budget.check()
            block = next(filter(ready, waiting), None) if len(running) < budget.workers else None
            if block is not None:
                waiting.remove(block)
                if all(
                    len({item.conduit for item in shortlist.products[index]}) == 1 for index in block
                ) and len(block) < len(links):
                    fixed |= {index: kept(index) for index in block}
                    continue
                model = build_model(builder(block, fixed))
                start = model.start({index: trial.design[index].product for index in block})
                running[
                    pool.submit(Program(model.pyomo).solve, budget, options.gap, options.nodes, start)
                ] = (
                    block,
                    model,
                )
                continue
            for future in wait(running, timeout=0.2, return_when=FIRST_COMPLETED).done:
                (block, model), solution = running.pop(future), future.result()
                for index in block:
                    fixed[index] = read_pipe(model, solution, index) if solution else kept(index)
    return tuple(fixed[index].pipe for index in range(len(links)))


def read_pipe(model: Model, solution: Solution, index: int) -> FixedPipe:
    candidate = max(model.choices[index], key=lambda choice: solution.value(choice.chosen)).candidate
    rim, (up, down) = candidate.link.rim, map(solution.value, model.inverts[index])
    levels = {storm: rim + solution.value(model.levels[storm, index]) for storm in model.subproblem.estimates}
    return FixedPipe(candidate.at(candidate.index_up(rim + up), candidate.index_down(rim + down)), levels)
