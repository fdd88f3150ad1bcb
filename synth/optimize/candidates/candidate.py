"""The ways to build each pipe: a product, and the inverts open to it on the grid."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

import numpy as np

from synth.case.case import Case
from synth.case.network import Link
from synth.designs.catalog import Product
from synth.designs.design import PipeDesign, locked_inverts
from synth.designs.pricing import (
    End,
    costs_per_length,
    end_cost,
    ends_of,
    manhole_for,
    rated_cost,
    structure_cost,
)
from synth.hydraulics.profile import Reach, trace
from synth.hydraulics.sections import Array
from synth.optimize.forms.pipes import DOWN, SLOPE, UP, Window, alternatives_of, slope_step, windows_of
from synth.verify.rules.levels import HglBelowCrown

FAR = 10**12  # grid steps: no limit
NOISE = 5e-8  # of a grid step, in a level that should be a whole number of them

Key = tuple[Product, tuple[str, ...]]


def steps_up_to(steps: float) -> int:
    return math.floor(steps + NOISE) if -FAR < steps < FAR else FAR if steps > 0 else -FAR


def steps_from(steps: float) -> int:
    return -steps_up_to(-steps)


class Interval(NamedTuple):
    """Whole grid steps, both ends included."""

    low: int
    high: int


@dataclass(frozen=True, slots=True)
class Candidate:
    """One product for one pipe, on one side of each utility that it crosses.

    An invert is `origin + index × step`. The origin is 0, unless the invert is locked off the grid.
    """

    link: Link
    product: Product
    sides: tuple[str, ...]
    step: float
    origin_up: float
    origin_down: float
    up: Interval
    down: Interval
    fall: Interval  # the upper index less the lower
    lines: tuple[Window, ...] = ()  # limits between the ends
    fall_step: float = 0.0  # if slopes are rounded: the true fall is within half a step of a multiple of this

    @property
    def key(self) -> Key:
        return self.product, self.sides

    @property
    def steepest_fall(self) -> int:
        return min(self.fall.high, self.up.high - self.down.low)

    def level_up(self, index: float) -> float:
        return self.origin_up + index * self.step

    def level_down(self, index: float) -> float:
        return self.origin_down + index * self.step

    def index_up(self, level: float) -> int:
        return round((level - self.origin_up) / self.step)

    def index_down(self, level: float) -> int:
        return round((level - self.origin_down) / self.step)

    def drop_over(self, fall: float) -> float:
        """The true fall, for a difference of indices."""
        return self.origin_up - self.origin_down + fall * self.step

    def rounded(self, falls: Interval) -> Interval:
        """Narrowed so that each end is a fall that the rounding of slopes allows."""
        if not self.fall_step:
            return falls
        low, high = falls
        offset, pitch = self.drop_over(0) / self.step, self.fall_step / self.step
        if low > -FAR:
            low = max(low, steps_from(steps_from((offset + low - 0.5) / pitch) * pitch - 0.5 - offset))
        if high < FAR:
            high = min(high, steps_up_to(steps_up_to((offset + high + 0.5) / pitch) * pitch + 0.5 - offset))
        return Interval(low, high)

    def falls_between(self, low: int, high: int) -> Array:
        """Each that it may have."""
        falls = np.arange(max(low, self.fall.low), min(high, self.fall.high) + 1.0)
        if not self.fall_step:
            return falls
        exact, pitch = falls + self.drop_over(0) / self.step, self.fall_step / self.step
        return falls[np.abs(exact - np.round(exact / pitch) * pitch) <= 0.5 + NOISE]

    def allows(self, up: int, down: int) -> bool:
        least, most = self.upper_ends(np.array([float(down)])) if self.lines else (-FAR, FAR)
        fall = self.rounded(Interval(max(up - down, self.fall.low), min(up - down, self.fall.high)))
        inside = self.up.low <= up <= self.up.high and self.down.low <= down <= self.down.high
        return inside and fall.low <= fall.high and bool(least <= up <= most)

    def at(self, up: int, down: int) -> PipeDesign:
        return PipeDesign(
            self.link, self.product, round(self.level_up(up), 9), round(self.level_down(down), 9)
        )

    def within(self, windows: Iterable[Window]) -> "Candidate | None":
        """This candidate under further limits; None if nothing is left of it."""
        low, high = {SLOPE: -inf, UP: -inf, DOWN: -inf}, {SLOPE: inf, UP: inf, DOWN: inf}
        lines = list(self.lines)
        for window in windows:
            at = window.at
            if at not in low:
                lines.append(window)
                continue
            if window.low > low[at]:
                low[at] = window.low
            if window.high < high[at]:
                high[at] = window.high

        def narrowed(interval: Interval, least: float, most: float, origin: float) -> tuple[int, int]:
            least, most = (least - origin) / self.step, (most - origin) / self.step
            return max(interval.low, steps_from(least)), min(interval.high, steps_up_to(most))

        length = self.link.length
        fall = Interval(*narrowed(self.fall, low[SLOPE] * length, high[SLOPE] * length, self.drop_over(0)))
        fall = self.rounded(fall)
        up_low, up_high = narrowed(self.up, low[UP], high[UP], self.origin_up)
        down_low, down_high = narrowed(self.down, low[DOWN], high[DOWN], self.origin_down)
        for line in lines:  # what each implies at the ends, given the slopes open
            assert line.at is not None
            flattest, steepest = line.at * self.drop_over(fall.low), line.at * self.drop_over(fall.high)
            up_low, up_high = narrowed(
                Interval(up_low, up_high), line.low + flattest, line.high + steepest, self.origin_up
            )
            above = self.drop_over(fall.low) * (1 - line.at)
            down_high = min(down_high, steps_up_to((line.high - above - self.origin_down) / self.step))
        up = Interval(max(up_low, down_low + fall.low), min(up_high, down_high + fall.high))
        down = Interval(max(down_low, up.low - fall.high), min(down_high, up.high - fall.low))
        if fall.low > fall.high or up.low > up.high or down.low > down.high:
            return None
        origins = self.origin_up, self.origin_down
        lines = [line for line in lines if self._can_bind(line, up, down)]
        return Candidate(
            self.link,
            self.product,
            self.sides,
            self.step,
            *origins,
            up,
            down,
            fall,
            tuple(lines),
            self.fall_step,
        )

    def _can_bind(self, line: Window, up: Interval, down: Interval) -> bool:
        assert line.at is not None
        lowest = (1 - line.at) * self.level_up(up.low) + line.at * self.level_down(down.low)
        highest = (1 - line.at) * self.level_up(up.high) + line.at * self.level_down(down.high)
        return line.low > lowest or line.high < highest

    def upper_ends(self, down: Array) -> tuple[Array, Array]:
        """The least and greatest upper index that go with each lower index."""
        least, most = down + self.fall.low, down + self.fall.high
        for line in self.lines:
            assert line.at is not None
            share = line.at * (self.origin_down + down * self.step) + (1 - line.at) * self.origin_up
            per_step = (1 - line.at) * self.step
            least = np.maximum(least, np.ceil((line.low - share) / per_step - NOISE))
            most = np.minimum(most, np.floor((line.high - share) / per_step + NOISE))
        return least, most

    def fixed_cost(self, case: Case) -> float:
        """Of its manhole and any open ends, at any depth."""
        link, product = self.link, self.product
        manhole = manhole_for(case, link, [product])
        ends = end_cost(case, link.upstream, product) + end_cost(case, link.downstream, product)
        return ends + (manhole.price if manhole else 0.0)

    def cost_up(self, case: Case, indices: Array) -> Array:
        """All cost that follows from the upper invert, but for drop structures and what a split adds."""
        link, product = self.link, self.product
        head, foot = ends_of(link)
        depth = link.rim - self.origin_up - indices * self.step
        share = link.length if foot.rim is None else link.length / 2
        fixed: Array | float = self.fixed_cost(case)
        if foot.rim is None:
            fixed += link.length * rated_cost(case, link, product, depth)
        return (
            share * self._per_length(case, head, depth)
            + (structure_cost(case, link, product, depth) if pays_for_structure(case, link) else 0.0)
            + fixed
        )

    def cost_down(self, case: Case, indices: Array) -> Array:
        _, foot = ends_of(self.link)
        if foot.rim is None:
            return np.zeros_like(indices)
        depth = foot.rim - self.origin_down - indices * self.step
        return self.link.length / 2 * self._per_length(case, foot, depth)

    def cost_between(self, case: Case, sums: Array) -> Array:
        """The cost that follows from the mean depth, for sums of the two indices."""
        link, below = self.link, self.link.ground_line.level_down
        if below is None:
            return np.zeros_like(sums)
        depth = (link.rim + below - self.origin_up - self.origin_down - sums * self.step) / 2
        return link.length * rated_cost(case, link, self.product, depth) + np.zeros_like(sums)

    def _per_length(self, case: Case, end: End, depth: Array) -> Array:
        items = costs_per_length(case, self.link, self.product, end, depth).values()
        total = np.zeros_like(depth)
        for item in items:
            if not isinstance(item, float) or item:  # most are nil
                total += item
        return total


def pays_for_structure(case: Case, link: Link) -> bool:
    """Any one outlet of a split may be charged for it. The first that is sure to be new tells most."""
    new = (index for index in link.outlets if not case.pipes[index].is_in_ground)
    return link.index == next(new, link.outlets[0])


def _origin(lock: float | None, step: float) -> float:
    offset = 0.0 if lock is None else lock - round(lock / step) * step
    return offset if abs(offset) > 1e-10 else 0.0


def _locks(case: Case, link: Link, product: Product) -> list[Window]:
    up, down = locked_inverts(link, product)
    windows = [Window(at, invert, invert) for at, invert in ((UP, up), (DOWN, down)) if invert is not None]
    if product.is_kept and up is not None and down is not None:  # every other limit on slope may be waived
        slack = case.units.step / 4
        windows.append(Window(SLOPE, (up - down - slack) / link.length, (up - down + slack) / link.length))
    return windows


def unlimited(case: Case, link: Link, product: Product) -> Candidate:
    step, anywhere = case.units.step, Interval(-FAR, FAR)
    up, down = locked_inverts(link, product)
    return Candidate(
        link, product, (), step, _origin(up, step), _origin(down, step), anywhere, anywhere, anywhere
    )


def candidates_for(
    case: Case,
    link: Link,
    products: Sequence[Product],
    flow: float,
    other_flows: Sequence[float] = (),
    major: float = 0.0,
) -> list[Candidate]:
    """Every way to build a pipe for this flow, and for any others, in the order of its products."""
    candidates: list[Candidate] = []
    for product in products:
        windows = _locks(case, link, product)
        for each in (flow, *other_flows):
            windows += windows_of(case, link, product, each, major=major)
        free = unlimited(case, link, product)
        if (fall_step := slope_step(case, link, product, product.traits(link, flow))) > free.step:
            free = replace(free, fall_step=fall_step)
        ways = [free.within(windows)]
        for alternatives in alternatives_of(case, link, product):
            ways = [
                replace(way, sides=(*way.sides, side)).within([window])
                for way in ways
                if way
                for side, window in alternatives.items()
            ]
        candidates += filter(None, ways)
    return candidates


def same_size(one: Product, other: Product) -> bool:
    """Whether two products differ in strength at most."""
    return one.material == other.material and one.conduit == other.conduit


def trial_candidates(
    case: Case, link: Link, product: Product, flows: Sequence[float], major: float = 0.0
) -> list[Candidate]:
    """For all these flows; and steep enough not to fill, where the HGL must stay below the crown.

    That is safe-side, so not for proofs.
    """
    candidates, flow = candidates_for(case, link, [product], flows[0], flows[1:], major), max(flows)
    if not HglBelowCrown.applies(case, link) or not flow:
        return candidates
    kept = []
    for candidate in candidates:
        conduit, length = candidate.product.conduit, candidate.link.length
        if steep := candidate.within([Window(SLOPE, low=conduit.full_friction_slope(flow))]):
            kept.append(steep)
            continue
        # Flatter than that, it may still draw down to its outlet before it fills.
        fall = candidate.drop_over(candidate.steepest_fall)
        if trace(Reach(conduit, flow, length, fall, 0.0), None).depths.max() <= candidate.product.rise:
            kept.append(candidate)
    return kept
