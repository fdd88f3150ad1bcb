"""What an engineer changes where the HGL stands too high: pipes go up a size, or a run is laid lower.

The head that a larger pipe saves is worked by the case's own loss method, since under some it loses more
at its junction than it saves in friction.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

from synth.analysis.analysis import Analysis
from synth.analysis.backwater import Water, outfall_start, tailwater, water_in
from synth.designs.catalog import Product
from synth.designs.design import PipeDesign
from synth.hydraulics.profile import Reach
from synth.optimize import settings
from synth.optimize.forms.junctions import least_area_below


class _Upsizing(NamedTuple):
    """One pipe a size larger, with those below it that may not be smaller."""

    pipes: dict[int, PipeDesign]
    savings: dict[int, float]  # of the head lost in each pipe and its structure
    growth: float  # their lengths, each times the share that its area gains
    after: int  # so many others had been made


class Relief:
    """The changes to one trial, for one storm. A larger pipe keeps its crown where it was."""

    def __init__(self, trial: Analysis, storm: str, products: Sequence[Sequence[Product]]) -> None:
        self.pipes = list(trial.design)
        self.highest: dict[int, float] = {}  # the upper invert of each pipe that must go down
        self._case, self._storm, self._products = trial.case, storm, products
        self._links, self._waters = trial.case.network.links, [water.alone for water in trial.waters[storm]]
        self._saved, self._made = [0.0] * len(self.pipes), 0
        self._upsizings: dict[int, _Upsizing] = {}

    def lower_level(self, top: int, excess: float, worth: float) -> None:
        """At the head of this pipe. Doubling a pipe's area is reckoned as dear as a depth of `worth`."""
        dug = sum(self._links[index].length * depth for index, depth in self._lowering(top, excess))
        left = self._upsize(top, excess, worth * excess / (dug or inf))
        for index, depth in self._lowering(top, left):
            self.highest[index] = min(self.highest.get(index, inf), self.pipes[index].invert_up - depth)

    def _lowering(self, top: int, wanted: float) -> list[tuple[int, float]]:
        """How far each pipe must go down for a level to fall so far; none if a tailwater holds it up."""
        found: list[tuple[int, float]] = []
        index: int | None = top
        while index is not None and wanted > 0:
            link, water = self._links[index], self._waters[index]
            if link.outgoing is None:
                receiving = tailwater(self._case, link.downstream, self._storm)
                is_held = receiving is not None and backed_up(water) and _spare(water, receiving) < wanted
                return [] if is_held else [*found, (index, wanted)]
            if (depth := wanted - max(_backwater(water), 0.0)) > 0:
                found.append((index, depth))
            if water.start is not None and not backed_up(water):
                wanted -= _spare(water, water.start)
            index = self._below(index)
        return found

    def _upsize(self, top: int, wanted: float, least_gain: float) -> float:
        """On the run that holds this water up. Returns the head still wanted once no size gains enough."""
        run = [top]
        while (below := self._held_by(run[-1])) is not None:
            run.append(below)
        if (wanted := wanted - sum(self._saved[index] for index in run)) <= 0:
            return 0.0
        inside = set(run)
        near = sorted(inside.union(*(self._links[index].entering for index in run)))
        gains = {index: self._gain(index, inside) for index in near}
        for made in range(len(run)):  # more than a size a pipe waits for a fresh calculation
            index = self._best(gains, inside)
            if gains[index] <= least_gain:
                return 0.0 if made else wanted
            upsizing, self._made = self._upsizings[index], self._made + 1
            for each, pipe in upsizing.pipes.items():
                self.pipes[each] = pipe
            for each, saving in upsizing.savings.items():
                self._saved[each] += saving
                wanted -= saving if each in inside else 0.0
            if wanted <= 0:
                break
        return 0.0

    def _best(self, gains: dict[int, float], run: Collection[int]) -> int:
        """A gain that other changes may have moved is worked again only when it comes to the top."""
        while True:
            index = max(gains, key=gains.__getitem__)
            if self._upsizings[index].after < self._made:
                del self._upsizings[index]
            if gains[index] == (gain := self._gain(index, run)):
                return index
            gains[index] = gain

    def _gain(self, index: int, run: Collection[int]) -> float:
        """The head saved along the run, for the growth. A pipe that joins it may save at the junction."""
        if index not in self._upsizings:
            self._upsizings[index] = self._upsizing(index)
        pipes, savings, growth, _ = self._upsizings[index]
        head = sum(saving for each, saving in savings.items() if each in run)
        return (
            head / growth if head > len(pipes) * settings.NEGLIGIBLE_LOSS_FT * self._case.units.foot else 0.0
        )

    def _upsizing(self, index: int) -> _Upsizing:
        if not (pipes := self._enlarged(index)):
            return _Upsizing({}, {}, 0.0, self._made)
        path = list(pipes)
        if (below := self._held_by(path[-1])) is not None:
            path.append(below)
        before, after = self._losses(path, {}), self._losses(path, pipes)
        growth = sum(
            pipe.link.length
            * max(pipe.product.area / self.pipes[each].product.area - 1, settings.LEAST_GROWTH)
            for each, pipe in pipes.items()
        )
        return _Upsizing(pipes, {each: before[each] - after[each] for each in path}, growth, self._made)

    def _enlarged(self, first: int) -> dict[int, PipeDesign]:
        """From the top down; none if there is no larger size."""
        pipes: dict[int, PipeDesign] = {}
        index: int | None = first
        least = self.pipes[first].product.area * 1.001
        while index is not None and (pipe := self.pipes[index]).product.area < least:
            larger = next((item for item in self._products[index] if item.area >= least), None)
            if larger is None:
                return pipes if pipe.product.is_kept else {}
            down = larger.rise - pipe.product.rise
            pipes[index] = replace(
                pipe, product=larger, invert_up=pipe.invert_up - down, invert_down=pipe.invert_down - down
            )
            index, least = self._below(index), least_area_below(self._case, pipe.link, larger)
        return pipes

    def _losses(self, path: Sequence[int], changed: dict[int, PipeDesign]) -> dict[int, float]:
        """The rise of the water through each pipe and its structure, from the trial's level below them."""

        def reach(index: int) -> Reach:
            return changed.get(index, self.pipes[index]).reach(self._waters[index].reach.flow)

        case, last = self._case, self._links[path[-1]]
        start, level, losses = self._waters[last.index].start, 0.0, {}
        if last.outgoing is None:
            receiving = tailwater(case, last.downstream, self._storm)
            start = outfall_start(case, last, reach(last.index), receiving)
        for place in reversed(range(len(path))):
            link = self._links[path[place]]
            incoming = tuple(map(reach, link.entering))
            structure = water_in(case, link, reach(link.index), incoming, start).structure
            if place:
                start = structure.starts[link.entering.index(path[place - 1])]
            else:
                start = max(structure.starts, default=structure.level)
            losses[link.index], level = start - level, start
        return losses

    def _held_by(self, index: int) -> int | None:
        return self._below(index) if backed_up(self._waters[index]) else None

    def _below(self, index: int) -> int | None:
        """At a split, the outlet that holds the water highest."""
        onward = self._links[index].onward
        return max(onward, key=lambda each: self._waters[each].structure.level, default=None)


def backed_up(water: Water) -> bool:
    """Whether the level below the pipe reaches the structure above it."""
    return water.start is not None and _backwater(water) > settings.BACKED_UP * water.profile.depth_up


def _backwater(water: Water) -> float:
    """The depth at the head of a pipe, over what it would be with a free outlet."""
    profile = water.profile
    return profile.depth_up - max(profile.critical_depth, profile.normal_depth or 0.0)


def _spare(water: Water, below: float) -> float:
    """About how far the water at the head of a pipe could fall before a level below it held it up."""
    reach = water.reach
    return max(water.hgl_up - reach.conduit.full_friction_slope(reach.flow) * reach.length - below, 0.0)
