"""The designs of a case as whole numbers, with what the verifier says of each."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from synth.case.case import Case
from synth.case.schema.storms import DESIGN_STORM
from synth.designs.catalog import products_by_pipe
from synth.designs.design import Design, PipeDesign
from synth.designs.pricing import price_of
from synth.verify.verdict import Verdict, verify


class Pipe(NamedTuple):
    size: int  # its place in the catalog
    up: int  # in steps of the grid
    down: int


Pipes = tuple[Pipe, ...]
HIGH = 10**6  # steps: above any rim


class Space:
    """For a tree of one material, with limits that are plain numbers and prices that are linear in depth."""

    def __init__(self, case: Case) -> None:
        self.case, self.step, self.products = case, case.units.step, products_by_pipe(case)[0]
        self.verdict, self.rates = cache(self._verdict), cache(self._rates)
        self.best: Pipes = ()  # of all that have been verified
        self.best_cost = math.inf
        self.flows = self.verdict(self.laid([Pipe(0, HIGH, HIGH)] * len(case.pipes))).analysis.flows[
            DESIGN_STORM
        ]

    def design(self, pipes: Pipes) -> Design:
        return tuple(
            PipeDesign(link, self.products[size], round(up * self.step, 9), round(down * self.step, 9))
            for link, (size, up, down) in zip(self.case.network.links, pipes, strict=False)
        )

    def pipes(self, design: Design) -> Pipes:
        sizes = [product.size for product in self.products]
        return tuple(
            Pipe(sizes.index(pipe.product.size), self.under(pipe.invert_up), self.under(pipe.invert_down))
            for pipe in design
        )

    def under(self, level: float) -> int:
        return math.floor(level / self.step + 1e-6)

    def laid(self, wanted: Sequence[Pipe], least_falls: Sequence[int] = ()) -> Pipes:
        """Enlarged and let down as cover, slope and the junctions need, to spare the verifier futile work."""
        criteria, pipes = self.case.criteria, list(wanted)
        for link in self.case.network.downward:
            above, (size, up, down) = [pipes[index] for index in link.incoming], pipes[link.index]
            size = min(max([0, size, *(pipe.size for pipe in above)]), len(self.products) - 1)
            own = self.products[size]
            up = min(up, self.under(link.rim - criteria.min_cover - own.height))
            up = min([up, *(pipe.down - self.least_drop(pipe, Pipe(size, up, down)) for pipe in above)])
            down = min(down, self.under(link.downstream.rim - criteria.min_cover - own.height))
            flattest = (
                least_falls[link.index] if least_falls else -self.under(-criteria.min_slope * link.length)
            )
            fall = min(max(up - down, flattest), self.under(criteria.max_slope * link.length))
            if pitch := criteria.slope_step * link.length / self.step:
                fall = round(max(round(fall / pitch), math.ceil((flattest - 0.5) / pitch)) * pitch)
            up = min(up, down + fall)
            pipes[link.index] = Pipe(size, up, up - fall)
        return tuple(pipes)

    def cost(self, pipes: Pipes) -> float:
        """Far quicker than a verdict's. It only chooses what is worth one."""
        total = 0.0
        for link, pipe in zip(self.case.network.links, pipes, strict=True):
            fixed, per_up, per_down = self.rates(link.index, pipe.size)
            drops = sum(pipes[at].down - pipe.up > self.free_drop(pipes[at], pipe) for at in link.incoming)
            total += fixed + per_up * pipe.up + per_down * pipe.down + drops * self.case.costs.drop_structure
        return total

    def least_drop(self, above: Pipe, below: Pipe) -> int:
        criteria, crowns = self.case.criteria, self.products[below.size].rise - self.products[above.size].rise
        return -self.under(-max(criteria.min_drop, crowns if criteria.match == "crown" else 0.0))

    def free_drop(self, above: Pipe, below: Pipe) -> int:
        """The most that needs no drop structure."""
        crowns = self.products[below.size].rise - self.products[above.size].rise
        return self.under(crowns + self.case.costs.drop_structure_above)

    def _rates(self, index: int, size: int) -> tuple[float, float, float]:
        """A pipe's price with its inverts at 0, and what each step up adds at either end."""
        link = self.case.network.links[index].alone
        fixed, upper, lower = (
            price_of(self.case, (), PipeDesign(link, self.products[size], up, down)).total
            for up, down in ((0.0, 0.0), (self.step, 0.0), (0.0, self.step))
        )
        return fixed, upper - fixed, lower - fixed

    def _verdict(self, pipes: Pipes) -> Verdict:
        verdict = verify(self.case, self.design(pipes))
        if not verdict.violations and verdict.cost < self.best_cost:
            self.best, self.best_cost = pipes, verdict.cost
        return verdict
