"""What a design costs.

Every item is a sum of a part that depends on one end's depth and a part that depends on the other's,
but for `rated_cost`. The optimiser relies on that, and on nothing but a rate ever falling with depth.

Under a surface, each end pays for a trench at its own depth that follows the ground's rise and fall, with a
share of each place that falls evenly to the other end. The two add up to the true volume.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from math import inf
from typing import NamedTuple

import numpy as np

from synth.case.case import Case
from synth.case.ground import Relief
from synth.case.network import Link
from synth.case.schema.costs import ManholeSize, Rate, SizePrice
from synth.case.schema.elements import Structure
from synth.designs.catalog import Product
from synth.designs.design import Design, PipeDesign
from synth.hydraulics.sections import Array


class End(NamedTuple):
    structure: Structure
    rim: float | None  # or a surface's level, at an outfall without one
    relief: Relief | None


Depth = Array | float  # the optimiser prices many at once
Item = Callable[[Case, Link, Product, End, Depth], Array | float]
TOLERANCE = 1e-9  # floating-point noise in a difference of levels


def ends_of(link: Link) -> tuple[End, End]:
    line = link.ground_line
    upper, lower = line.reliefs
    return End(link.upstream, link.rim, upper), End(link.downstream, line.level_down, lower)


def _positive(values: Depth) -> Depth:
    return np.maximum(values, 0.0) if isinstance(values, np.ndarray) else max(values, 0.0)


def _mean_depth(end: End, depth: Depth) -> Depth:
    return depth if end.relief is None else depth + end.relief.mean


def _depth_beyond(end: End, depth: Depth, limit: float, ceiling: float = inf) -> Depth:
    """The mean of what lies deeper than `limit`, with the ground cut off at `ceiling` over the rim."""
    if end.relief is None:
        return _positive(depth + min(ceiling, 0.0) - limit)
    heights = np.minimum(end.relief.heights, ceiling) - limit
    return end.relief.weights @ np.maximum(np.add.outer(heights, depth), 0.0)


def _rated(rates: Sequence[Rate], product: Product, depth: Depth) -> Array | float:
    """Infinite where rates are listed and none covers the pipe."""
    if not rates:
        return 0.0
    price = np.full_like(depth, inf)
    for rate in reversed(rates):
        suits = rate.material in (None, product.material, product.family)
        if suits and product.size.diameter <= (rate.size_up_to or inf):
            terms = (factor * product.rise**i * np.maximum(depth, 0.0) ** j for factor, i, j in rate.terms)
            price = np.where(depth <= (rate.depth_up_to or inf) + TOLERANCE, rate.price + sum(terms), price)
    return price


def _pipe(case: Case, link: Link, product: Product, end: End, depth: Depth) -> Array | float:
    return product.size.price


def rated_cost(case: Case, link: Link, product: Product, depth: Depth) -> Array | float:
    """Per length, by the case's `pipe_rates` at the pipe's mean depth, given the mean of its ends'."""
    rates = () if product.is_kept else case.costs.pipe_rates
    return _rated(rates, product, depth + link.ground_line.mean_height)


def _trench_width(case: Case, product: Product) -> float:
    return product.outside_width + case.costs.trench_clearance


def trench_area(case: Case, product: Product, depth: Depth) -> Array | float:
    """In priced volume per length."""
    return _trench_width(case, product) / case.units.cubes_per_volume * depth


def _excavation(case: Case, link: Link, product: Product, end: End, depth: Depth) -> Array | float:
    costs = case.costs
    weighted = _mean_depth(end, depth) + costs.deep_extra * _depth_beyond(end, depth, costs.deep_after)
    return costs.excavation * trench_area(case, product, weighted)


def _bedding(case: Case, link: Link, product: Product, end: End, depth: Depth) -> Array | float:
    return (
        case.costs.bedding
        * case.costs.bedding_depth
        * _trench_width(case, product)
        / case.units.cubes_per_volume
    )


def _backfill(case: Case, link: Link, product: Product, end: End, depth: Depth) -> Array | float:
    if not case.costs.backfill:
        return 0.0
    displaced = product.outside_area / _trench_width(case, product)
    return case.costs.backfill * trench_area(case, product, _depth_beyond(end, depth, displaced))


def _pavement(case: Case, link: Link, product: Product, end: End, depth: Depth) -> Array | float:
    price = case.costs.pavement if link.pipe.pavement is None else link.pipe.pavement
    return price * _trench_width(case, product) / (9 if case.units.name == "us" else 1)  # per yd², or m²


def _removal(case: Case, link: Link, product: Product, end: End, depth: Depth) -> Array | float:
    price = case.costs.removal if link.pipe.removal is None else link.pipe.removal
    return price if link.pipe.existing else 0.0


def _rock(case: Case, link: Link, product: Product, end: End, depth: Depth) -> Array | float:
    level = case.costs.rock_level if end.structure.rock_level is None else end.structure.rock_level
    if level is None or end.rim is None or not case.costs.rock:
        return 0.0
    return case.costs.rock * trench_area(case, product, _depth_beyond(end, depth, 0.0, level - end.rim))


_ITEMS: dict[str, Item] = {
    "pipe": _pipe,
    "excavation": _excavation,
    "bedding": _bedding,
    "backfill": _backfill,
    "pavement": _pavement,
    "removal": _removal,
    "rock": _rock,
}


def costs_per_length(
    case: Case, link: Link, product: Product, end: End, depth: Depth
) -> dict[str, Array | float]:
    """By item, at depths to the invert at one end. A pipe pays the mean of its two ends."""
    items = {name: item(case, link, product, end, depth) for name, item in _ITEMS.items()}
    return dict.fromkeys(items, 0.0) if product.is_kept else items


def least_extra(case: Case, product: Product, larger: Product) -> float:
    """Per length, the least that a new pipe costs over a smaller, no deeper; −∞ if its trench is narrower.

    Every item grows with the trench, but for the backfill that the pipe itself displaces.
    """
    if larger.outside_width < product.outside_width:
        return -inf
    displaced = max(larger.outside_area - product.outside_area, 0.0) / case.units.cubes_per_volume
    return larger.size.price - product.size.price - case.costs.backfill * displaced


def structure_cost(case: Case, link: Link, product: Product, depth: Depth) -> Array | float:
    """Of the structure that this pipe leaves at this depth, apart from its diameter and any drops."""
    if product.is_kept or not link.upstream.is_access_hole:
        return 0.0
    costs, to_floor = case.costs, depth + (link.upstream.sump or 0.0)
    after = costs.structure_depth_after
    further = _positive(to_floor - after) if after else to_floor
    return costs.structure + costs.structure_depth * further + _rated(costs.structure_rates, product, depth)


def price_for_size(prices: Sequence[SizePrice], size: float) -> float:
    fitting = (each for each in prices if size <= (each.size_up_to or inf))
    return next(fitting, prices[-1]).price if prices else 0.0


def end_cost(case: Case, end: Structure, product: Product) -> float:
    """Of a pipe's open end, if it has one there."""
    if not end.end or product.is_kept:
        return 0.0
    size, prices = product.size, case.costs.headwall if end.end == "headwall" else case.costs.flared_end
    return size.barrels * price_for_size(prices, max(size.diameter, size.span or 0.0))


def steady_depth(case: Case, products: Collection[Product]) -> float:
    """With either end at least this deep, a pipe never costs less for going deeper."""
    costs, deepest = case.costs, 0.0
    heights = [0.0, *(link.ground_line.mean_height for link in case.network.links if costs.pipe_rates)]
    deepest_allowed = max([case.criteria.max_depth, *case.own_values("max_depth")])
    for rates, ends in ((costs.structure_rates, 1), (costs.pipe_rates, 2)):
        for product in products if rates else ():
            most = deepest_allowed + max(heights)
            depths = np.arange(0.0, most + case.units.step, case.units.step / 2)
            prices = _rated(rates, product, depths) + np.zeros_like(depths)
            falling = depths[1:][prices[1:] < prices[:-1]]
            deepest = max(deepest, ends * (falling - min(heights)).max(initial=0.0))
    return deepest


def manhole_taking(
    manholes: Sequence[ManholeSize], products: Sequence[Product], larger: bool = False
) -> ManholeSize | None:
    """The first that takes the widest of these pipes, or the next if `larger`; and failing that, the last."""
    sizes = (item.size for item in products if item.kind == "pipe")
    width = max(((size.span or size.diameter) * size.barrels for size in sizes), default=0.0)
    fitting = [manhole for manhole in manholes if width <= (manhole.size_up_to or inf)]
    return next(iter(fitting[larger:] or manholes[-1:]), None)


def manhole_for(case: Case, link: Link, products: Sequence[Product]) -> ManholeSize | None:
    """At the head of a link, whose own pipe is first. Where that is kept, so is its structure."""
    costs = case.costs
    if not costs.manholes or products[0].is_kept or not link.upstream.is_access_hole or link.is_side_outlet:
        return None
    turns, most = [case.network.links[index].angle for index in link.incoming], costs.larger_manhole_above
    larger = most is not None and (
        len(turns) + len(link.outlets) > 2 or any(turn > most + TOLERANCE for turn in turns)
    )
    return manhole_taking(costs.manholes, products, larger)


def end_depths(pipe: PipeDesign) -> tuple[float, float]:
    """From rim to invert. An outfall with no rim or surface is taken to be as deep as the upper end."""
    upper, rim = pipe.link.rim - pipe.invert_up, pipe.link.ground_line.level_down
    return upper, upper if rim is None else rim - pipe.invert_down


@dataclass(frozen=True, slots=True)
class Price:
    """Of one pipe and the structure at its head, each by item. A split is priced with its main outlet."""

    pipe: dict[str, float]
    structure: dict[str, float]
    excavation: float  # the trench's true volume
    manhole_diameter: float | None
    outfall: dict[str, float]  # of the structure at its foot, if it is the last pipe

    @property
    def items(self) -> Iterator[tuple[str, float]]:
        return chain(self.pipe.items(), self.structure.items(), self.outfall.items())

    @property
    def total(self) -> float:
        return sum(self.pipe.values()) + sum(self.structure.values()) + sum(self.outfall.values())


def free_crown_step(case: Case, incoming: Link) -> float:
    """How far its crown may be above the outgoing one, with no drop structure to pay for."""
    costs = case.costs
    is_charged = costs.drop_structure and incoming.joins_pipes and not incoming.downstream.is_blind
    return costs.drop_structure_above if is_charged else inf


def _junction(
    case: Case, designed: PipeDesign, incoming: Sequence[PipeDesign], sides: Sequence[PipeDesign] = ()
) -> tuple[ManholeSize | None, int]:
    """Its manhole, and how many drop structures it has."""
    if designed.link.upstream.is_blind:
        return None, 0
    product = designed.product
    highest = designed.invert_up + product.rise + case.costs.drop_structure_above + TOLERANCE
    joined = [other for other in incoming if not (product.is_kept and other.product.is_kept)]
    joined = [other for other in joined if other.link.joins_pipes]
    drops = sum(other.invert_down + other.product.rise > highest for other in joined)
    outlets = sorted((designed, *sides), key=lambda each: each.product.is_kept)  # a new one rebuilds it
    return manhole_for(case, designed.link, [each.product for each in (*outlets, *incoming)]), drops


def _structure_at(case: Case, outlets: Sequence[PipeDesign]) -> float:
    """At the dearest outlet, which but for `structure_rates` is the deepest. It reaches any that are kept."""
    link = outlets[0].link
    kept = [each.invert_up for each in outlets if each.product.is_kept]
    return max(
        float(structure_cost(case, link, each.product, link.rim - invert))
        for each in outlets
        for invert in (each.invert_up, *kept)
    )


def junction_cost(case: Case, designed: PipeDesign, incoming: Sequence[PipeDesign]) -> float:
    """The part of a pipe's price that depends on the pipes that enter its structure."""
    manhole, drops = _junction(case, designed, incoming)
    return (manhole.price if manhole else 0.0) + drops * case.costs.drop_structure


def price_of(case: Case, design: Design, designed: PipeDesign) -> Price:
    link, product, costs = designed.link, designed.product, case.costs
    (top, bottom), half = end_depths(designed), link.length / 2

    head, foot = ends_of(link)
    foot = head if foot.rim is None else foot
    upper = costs_per_length(case, link, product, head, top)
    lower = costs_per_length(case, link, product, foot, bottom)

    def open_end(end: Structure) -> dict[str, float]:
        return {"pipe_end": end_cost(case, end, product)} if end.end else {}

    sides = [design[index] for index in link.outlets[1:]] if not link.is_side_outlet else []
    manhole, drops = _junction(case, designed, [design[index] for index in link.incoming], sides)
    structure = 0.0 if link.is_side_outlet else _structure_at(case, [designed, *sides])
    inlet = None if link.is_side_outlet else link.upstream.inlet_type
    pipe = {name: half * float(upper[name] + lower[name]) for name in upper}
    if costs.pipe_rates:
        pipe["pipe"] += link.length * float(rated_cost(case, link, product, (top + bottom) / 2))
    dug = sum(trench_area(case, product, depth + link.ground_line.mean_height) for depth in (top, bottom))
    return Price(
        pipe=pipe,
        structure={
            "structure": structure + (manhole.price if manhole else 0.0),
            "drop_structure": drops * costs.drop_structure,
            "inlet": case.settings.inlets[inlet].price if inlet else 0.0,
            **open_end(link.upstream),
        },
        outfall=open_end(link.downstream),
        excavation=0.0 if product.is_kept else half * float(dug),
        manhole_diameter=manhole.diameter if manhole else None,
    )


def placeholder_cost(design: Design) -> float:
    """The part of a design's cost that rests on placeholder prices."""
    return sum(pipe.link.length * pipe.product.size.price for pipe in design if pipe.product.size.placeholder)


def cost_error(design: Design) -> float:
    """The standard error of a design's cost that comes from fitting its pipes' prices to bids.

    The sizes of a material lie on one curve, so their errors add.
    """
    sizes = ((pipe.link.length, pipe.product.size) for pipe in design)
    return sum(length * size.price * (size.price_error or 0.0) for length, size in sizes)
