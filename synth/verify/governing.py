"""The rule that holds each pipe's size, slope and depth where they are, read from the design alone.

A rule governs if the least change that would save money breaks it: one size smaller, one step of plan
precision flatter, or one step higher. Where none would, it is the cost of other pipes that governs.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cache
from math import inf
from typing import NamedTuple

from synth.analysis.analysis import Analysis
from synth.analysis.backwater import water_in
from synth.case.case import Case
from synth.case.schema.criteria import Traits
from synth.case.schema.storms import DESIGN_STORM
from synth.designs.catalog import Product, products_for
from synth.designs.design import PipeDesign, junctions_above, junctions_below
from synth.verify.rule import JunctionRule
from synth.verify.rules import level_rules, pipe_rules
from synth.verify.rules.capacity import CapacityReserve
from synth.verify.rules.catalog import MaxSizes
from synth.verify.rules.inlets import surcharge_limit
from synth.verify.rules.levels import EglFreeboard, HglBelowCrown
from synth.verify.rules.slope import LockedSlope, SlopeStep

LOCKED, EXISTING, SMALLEST, COST = "locked", "existing", "smallest_size", "cost"
# Flows that follow the design, and water levels, leave the optimiser a little short of a limit.
_GRID_STEPS, _WATER_FT = 1.5, 0.05
_LOCKABLE = ("diameter", "invert_up", "invert_down")

Locks = Mapping[str, Collection[str]]  # the columns that a case gives, by pipe


class Governs(NamedTuple):
    size: str
    slope: str
    depth: str  # at its upper end

    def __str__(self) -> str:
        return f"size: {self.size}; slope: {self.slope}; depth: {self.depth}"


def governing(analysis: Analysis, locks: Locks) -> list[Governs]:
    """By pipe."""
    return list(map(_Sensitivity(analysis, locks).governs, analysis.design))


def locks_of(case: Case) -> Locks:
    """In a design that is given whole they say nothing, so it has none."""
    given = {pipe.id: [key for key in _LOCKABLE if getattr(pipe, key) is not None] for pipe in case.pipes}
    if all(len(keys) == len(_LOCKABLE) for keys in given.values()):
        return {}
    return {pipe.id: given[pipe.id] for pipe in case.pipes if given[pipe.id] and not pipe.is_in_ground}


def next_smaller(products: tuple[Product, ...], product: Product) -> Product | None:
    """Of the same material and form; the cheapest of its classes."""
    kind = product.material, product.form, product.is_kept
    alike = (item for item in products if (item.material, item.form, item.is_kept) == kind)
    smaller = (item for item in alike if item.area < product.area * (1 - 1e-9))
    return max(smaller, key=lambda item: item.area, default=None)


class _Sensitivity:
    def __init__(self, analysis: Analysis, locks: Locks) -> None:
        self.analysis, self._locks = analysis, locks
        self.case = case = analysis.case
        self._near = _GRID_STEPS * case.units.step
        unlocked = (
            pipe if pipe.is_in_ground else pipe.model_copy(update={"diameter": None, "span": None})
            for pipe in case.pipes
        )
        self._products = [products_for(case, pipe) for pipe in unlocked]
        flows = zip(analysis.design, analysis.flows[DESIGN_STORM], strict=True)
        self._traits = [pipe.product.traits(pipe.link, line.flow) for pipe, line in flows]
        self._next_smaller = cache(next_smaller)
        self._room = {storm: self._headroom(storm) for storm in analysis.waters}
        self._junction_rules = [rule for rule in pipe_rules(case) if issubclass(rule, JunctionRule)]
        self._rules = {
            kind: [rule for rule in pipe_rules(case) if rule.governs == kind]
            for kind in ("size", "capacity", "slope", "invert")
        }

    def governs(self, pipe: PipeDesign) -> Governs:
        if pipe.product.is_kept:
            return Governs(EXISTING, EXISTING, EXISTING)
        link, traits = pipe.link, self._traits[pipe.link.index]
        nudge = self._near + SlopeStep.step(self.case, link, pipe.product, traits) * link.length
        steeper, flatter = pipe.raised(up=nudge), pipe.raised(up=-nudge)
        upper = next(self._upper_limits(pipe), None)
        ends_are_locked = upper == LOCKED and self._is_locked(pipe, "invert_down")
        if ends_are_locked or LockedSlope.lock(link, pipe.product) is not None:
            slope = LOCKED
        else:
            slope = (
                self._broken(flatter, "capacity", "slope")
                or self._broken(steeper, "capacity", "slope")
                or next(self._lower_limits(pipe), upper or COST)
            )
        return Governs(self._size(pipe), slope, upper or self._broken(steeper, "capacity", "slope") or COST)

    def _traits_of(self, trial: PipeDesign) -> Traits:
        """Those of the pipe as designed serve, unless this is another size or meets another outlet."""
        link, designed = trial.link, self.analysis.design[trial.link.index]
        traits = self._traits[link.index]
        is_alike = trial.product is designed.product and link is designed.link
        return traits if is_alike else trial.product.traits(link, traits.flow)

    def _broken(self, trial: PipeDesign, *kinds: str) -> str | None:
        """The reserve is only advisory in a design that is given, but it shaped that design all the same."""
        traits = self._traits_of(trial)
        for kind in kinds:
            for rule in self._rules[kind]:
                for check in rule.measure(self.analysis, trial, traits):
                    if not check.holds and (not check.advisory or check.rule == CapacityReserve.key):
                        return check.rule
        return None

    def _broken_between(self, above: PipeDesign, below: PipeDesign) -> Iterator[str]:
        """The rules on a junction that a change to one of its pipes breaks, or breaks further."""
        case, design, traits = self.case, self.analysis.design, self._traits_of(above)
        for rule in self._junction_rules:
            for place, check in enumerate(rule.between(case, above, below, traits)):
                if not check.holds:
                    was = replace(design[above.link.index], link=above.link)
                    before = [*rule.between(case, was, design[below.link.index], traits)]
                    yield from [check.rule] * (check.margin < before[place].margin)

    def _is_locked(self, pipe: PipeDesign, column: str) -> bool:
        return column in self._locks.get(pipe.id, ())

    def _size(self, pipe: PipeDesign) -> str:
        link = pipe.link
        if self._is_locked(pipe, "diameter"):
            return LOCKED
        if not (smaller := self._next_smaller(self._products[link.index], pipe.product)):
            return SMALLEST
        trial = replace(pipe, product=smaller)
        if rule := self._broken(trial, "size"):
            return rule
        # A steeper slope would add capacity, but would not lower the water in a pipe that is full.
        surcharged = any(self._is_full(pipe, storm) for storm in self._room)
        if rule := (surcharged and self._floods(trial)) or self._broken(trial, "capacity"):
            return rule
        for above in junctions_above(self.case, self.analysis.design, link):
            for rule in self._broken_between(above, trial):
                return rule
        if rule := self._broken(trial, "slope") or self._floods(trial):
            return rule
        return MaxSizes.key if MaxSizes.given(self.case) else COST

    def _is_full(self, pipe: PipeDesign, storm: str) -> bool:
        return self.analysis.water(pipe, storm).profile.depth_up >= pipe.product.rise

    def _headroom(self, storm: str) -> dict[int, tuple[float, str]]:
        """By pipe: about how far the water at its head may rise, and the rule that it then breaks."""
        case, waters = self.case, self.analysis.waters[storm]
        rules = [rule for rule in level_rules(case) if rule.at_structure]
        room: dict[int, tuple[float, str]] = {}
        for link in case.network.downward:
            pipe, level = self.analysis.design[link.index], waters[link.index].structure.level
            checks = (check for rule in rules for check in rule.in_storm(self.analysis, pipe, storm))
            here = (c for c in checks if c.element == link.upstream.id and not c.along_pipe)
            limits = [(inf, COST), *((check.margin, check.rule) for check in here)]
            if HglBelowCrown.applies_in_structures(case, link, storm):
                limits.append((pipe.invert_up + pipe.product.rise - level, HglBelowCrown.key))
            if case.has_surface:
                height, key = surcharge_limit(case, link.upstream.id, storm)
                if height < inf:
                    pond = self.analysis.captures.get(storm, {}).get(link.upstream.id)
                    depth = pond.depth if pond and pond.depth and level > link.rim else level - link.rim
                    limits.append((height - depth, key))
            for index in link.entering:
                water, (spare, rule) = waters[index], room[index]
                reach = water.reach
                if HglBelowCrown.applies(case, case.network.links[index], storm):
                    crown = reach.invert_down + self.analysis.design[index].product.rise
                    limits.append((crown - level, HglBelowCrown.key))
                # Were the pipe full throughout, this is the level from which its own would come about.
                friction = reach.conduit.full_friction_slope(reach.flow) * reach.length
                limits.append((spare + max(water.hgl_up - friction - (water.start or level), 0.0), rule))
            room[link.index] = min(limits)
        return room

    def _floods(self, trial: PipeDesign) -> str | None:
        link = trial.link
        for storm, waters in self.analysis.waters.items():
            was, (spare, rule) = waters[link.index], self._room[storm][link.index]
            incoming = tuple(waters[index].reach for index in link.entering)
            water = water_in(self.case, link, trial.reach(was.reach.flow), incoming, was.start)
            if water.structure.level - was.structure.level > spare - _WATER_FT * self.case.units.foot:
                return rule
            depth = water.profile.depths.max()
            if HglBelowCrown.applies_in_structures(self.case, link, storm):
                depth = max(depth, water.structure.level - trial.invert_up)
            if HglBelowCrown.applies(self.case, link, storm) and depth > trial.product.rise:
                return HglBelowCrown.key
        return None

    def _end_limits(self, pipe: PipeDesign, end: str, raised: PipeDesign) -> Iterator[str]:
        if self._is_locked(pipe, end):
            yield LOCKED
        if rule := self._broken(raised, "invert"):
            yield rule

    def _upper_limits(self, pipe: PipeDesign) -> Iterator[str]:
        """What stops the upper end from rising."""
        link, raised = pipe.link, pipe.raised(up=self._near)
        yield from self._end_limits(pipe, "invert_up", raised)
        for above in junctions_above(self.case, self.analysis.design, link):
            yield from self._broken_between(above, raised)
        for storm, room in self._room.items():
            (spare, rule), water = room[link.index], self.analysis.water(pipe, storm)
            spare += water.structure.level - water.alone.structure.level
            if spare < _WATER_FT * self.case.units.foot and not self._is_full(pipe, storm):
                yield rule

    def _lower_limits(self, pipe: PipeDesign) -> Iterator[str]:
        """What stops the lower end from rising."""
        raised, costs = pipe.raised(down=self._near), self.case.costs
        yield from self._end_limits(pipe, "invert_down", raised)
        for check in EglFreeboard.in_storm(self.analysis, pipe, DESIGN_STORM):
            if check.along_pipe and check.margin < _WATER_FT * self.case.units.foot:
                yield check.rule
        for junction in junctions_below(self.analysis.design, raised):
            yield from self._broken_between(*junction)
        if pipe.link.outgoing is not None:
            below = self.analysis.design[pipe.link.outgoing]
            over = (
                raised.invert_down
                + pipe.product.rise
                - below.invert_up
                - below.product.rise
                - costs.drop_structure_above
            )
            if costs.drop_structure and 0 < over <= self._near + 1e-9:
                yield "drop_structure_above"
