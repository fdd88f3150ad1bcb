"""The few ways to divide a pipe that might pay: for spacing, down a hillside, or at a break of grade."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from synth.case.case import Case
from synth.case.network import Link
from synth.case.subdivide import Stations
from synth.core.polyline import Point
from synth.designs.catalog import Product, products_by_pipe
from synth.designs.design import PipeDesign
from synth.designs.pricing import price_of
from synth.optimize import settings
from synth.optimize.bounds.proof import Products
from synth.optimize.forms.junctions import drop_range, sizes_are_ordered
from synth.optimize.forms.pipes import SLOPE, windows_of
from synth.verify.rules.size import MaxSpacing, MinSize, spacings
from synth.verify.rules.velocity import MaxVelocity


class Divisions(NamedTuple):
    """The first is the fewest manholes that the pipe may have: none, unless no size may run its length."""

    link: Link
    ways: list[Stations]
    may_pay: bool  # else it is divided only if there is no design without


class _Pipe(NamedTuple):
    """A pipe that may be divided."""

    link: Link
    flow: float
    products: Sequence[Product]  # from the likeliest up
    ground: list[Point]
    excess_fall: float  # of the ground, over the most that the pipe may fall


def divisions(case: Case, flows: Sequence[float]) -> list[Divisions]:
    """From the top down, for each pipe that has any."""
    found, runs = [], _BlindRuns(case)
    likeliest = likely_products(case, products_by_pipe(case), flows, spaced=False)
    for link in case.network.downward:
        if may_be_divided(link):
            flow, likely, ground = flows[link.index], likeliest[link.index], _ground(link)
            excess = _excess_fall(case, link, likely[0], flow, ground[0][1] - ground[-1][1])
            pipe = _Pipe(link, flow, likely, ground, excess)
            if (ways := _ways(case, pipe, runs)) != [()]:
                found.append(Divisions(link, ways, _may_pay(case, pipe)))
    return found


def may_be_divided(link: Link) -> bool:
    """A locked `slope` is no bar, since each part can keep it."""
    pipe = link.pipe
    locks = (pipe.diameter, pipe.invert_up, pipe.invert_down, pipe.existing)
    return link.kind == "pipe" and all(lock is None for lock in locks) and not pipe.bend


def _ground(link: Link) -> list[Point]:
    """Less any bank that the pipe comes out of, which it need not follow down."""
    line = link.ground_line
    if not line.bank:
        return sorted(line.profile)
    return [(0.0, link.rim), *((point.station, point.level) for point in line.covered)]


def likely_products(
    case: Case, products: Products, flows: Sequence[float], spaced: bool
) -> dict[int, Sequence[Product]]:
    """By pipe, from the smallest that could serve. If `spaced`, that must also be let run its length."""
    found: dict[int, Sequence[Product]] = {}
    for link in case.network.downward:
        above = (each for each in case.network.into(link) if sizes_are_ordered(case, each))
        least = max((link.share * found[each.index][0].area for each in above), default=0.0)
        large = [each for each in products[link.index] if each.area >= least]
        found[link.index] = (
            _serving(case, link, large, flows[link.index], spaced) or products[link.index][-1:]
        )
    return found


def _serving(
    case: Case, link: Link, products: Sequence[Product], flow: float, spaced: bool
) -> Sequence[Product]:
    """From the smallest that could carry the flow without diving far, or running too fast."""
    ground = _ground(link)
    fall = max(ground[0][1] - ground[-1][1], 0.0) + settings.DIVING_FT * case.units.foot
    run = spacings(case)[link.index] if spaced and not MaxSpacing.no_size_may_run(case, link, flow) else 0.0
    for place, product in enumerate(products):
        if product.conduit.capacity(link.pipe.slope or fall / link.length) >= flow:
            traits = product.traits(link, flow)
            is_allowed = traits.size >= MinSize.limit(case, traits)
            is_slow = flow <= product.area * MaxVelocity.limit_for_product(case, product, traits)
            if is_allowed and is_slow and run <= MaxSpacing.limit(case, traits) + 1e-9:
                return products[place:]
    return ()


def _ways(case: Case, pipe: _Pipe, runs: "_BlindRuns") -> list[Stations]:
    link, flow, foot = pipe.link, pipe.flow, case.units.foot
    limits = {MaxSpacing.limit(case, each.traits(link, flow)) for each in pipe.products}
    longest = max(limits) if MaxSpacing.no_size_may_run(case, link, flow) else inf
    lengths = {longest, *limits, *_down_a_hillside(case, pipe)}
    breaks = list(_breaks(pipe.ground, settings.BREAK_FT * foot, settings.SHORTEST_PART_FT * foot))
    corners = {(), tuple(breaks[:1]), tuple(sorted(breaks[: settings.MOST_BREAKS]))}
    ways = set[Stations]()
    for length in (each for each in lengths if each <= longest):
        in_run = runs.manholes(link, length if length in limits else longest)
        ways |= {_spaced(case, link, tuple(sorted({*at, *in_run})), length) for at in corners}
    ways = {way for way in ways if _can_be_built(case, link, way)} or {()}
    return sorted(ways, key=lambda way: (len(way), way))[: settings.MOST_DIVISIONS]


class _BlindRuns:
    """The manholes that runs through blind junctions need, found in one pass for each spacing limit."""

    def __init__(self, case: Case) -> None:
        self._case, self._apart = case, settings.SHORTEST_PART_FT * case.units.foot
        self._links = [
            link for link in case.network.downward if link.upstream.is_blind or link.downstream.is_blind
        ]
        self._by_limit: dict[float, dict[int, Stations]] = {}
        self._ahead: dict[int, float] = {}  # from each lower end to the next access, or place for one
        for link in reversed(self._links):
            self._ahead[link.index] = 0.0
            if link.downstream.is_blind and link.outgoing is not None:
                below = case.network.links[link.outgoing]
                whole = below.length + self._ahead[below.index]
                self._ahead[link.index] = self._apart if self._has_room(below) else whole

    def manholes(self, link: Link, longest: float) -> Stations:
        if link.index not in self._ahead:
            return ()
        if longest not in self._by_limit:
            self._by_limit[longest] = dict(self._placed(longest))
        return self._by_limit[longest][link.index]

    def _has_room(self, link: Link) -> bool:
        return may_be_divided(link) and link.length >= 2 * self._apart

    def _placed(self, longest: float) -> Iterator[tuple[int, Stations]]:
        case, apart = self._case, self._apart
        behind: dict[int, float] = {}  # from each lower end back to an access
        for link in self._links:
            entering = case.network.into(link) if link.upstream.is_blind else ()
            above = max((behind[each.index] for each in entering), default=0.0)
            run, stations = above + link.length + self._ahead[link.index], []
            if run > max(link.length, longest + 1e-9) and self._has_room(link):
                parts = math.ceil(run / max(longest - case.units.foot, apart))  # a foot spare, for rounding
                equal = (_rounded(case, run * part / parts - above) for part in range(1, parts))
                stations = sorted({min(max(station, apart), link.length - apart) for station in equal})
            behind[link.index] = link.length - max(stations, default=-above)
            yield link.index, tuple(stations)


def _rounded(case: Case, station: float) -> float:
    return round(station, 0 if case.units.name == "us" else 1)


def _may_pay(case: Case, pipe: _Pipe) -> bool:
    """For spacing; or if the depth that it could spare, here and further down, is worth a manhole."""
    link, product, ground = pipe.link, pipe.products[0], pipe.ground
    if spacings(case)[link.index] > MaxSpacing.limit(case, product.traits(link, pipe.flow)):
        return True
    top, foot = ground[0][1], ground[-1][1]
    off = (abs(level - top - (foot - top) * station / link.length) for station, level in ground)
    spared, depth = max(pipe.excess_fall, *off), 2 * product.height
    shallow, deep = (
        price_of(case, (), PipeDesign(link.alone, product, top - below, foot - below))
        for below in (depth, depth + spared)
    )
    saving = settings.DIVISION_REACH * (deep.total - shallow.total) + case.costs.drop_structure
    return not saving < sum(shallow.structure.values())


def _excess_fall(case: Case, link: Link, product: Product, flow: float, fall: float) -> float:
    """0 where the ground falls too little for steps to pay."""
    if fall < 2 * settings.HILLSIDE_DROPS_FT[0] * case.units.foot:
        return 0.0
    windows = windows_of(case, link, product, flow)
    return fall - link.length * min((w.high for w in windows if w.at is SLOPE and w.high > -inf), default=inf)


def _down_a_hillside(case: Case, pipe: _Pipe) -> Iterator[float]:
    """Lengths between manholes, where the ground falls much faster than the pipe may."""
    link, excess, foot = pipe.link, pipe.excess_fall, case.units.foot
    if excess > settings.HILLSIDE_DROPS_FT[0] * foot:
        most = drop_range(case, link, pipe.products[0], pipe.flow)[1]
        for drop in {min(drop * foot, most) for drop in settings.HILLSIDE_DROPS_FT} - {0.0}:
            yield link.length / max(math.ceil(excess / drop), 2)


def _breaks(ground: Sequence[Point], least: float, apart: float) -> Iterator[float]:
    """Stations where it leaves the straight line by over `least`, the greatest first (Douglas–Peucker)."""
    stretches = [ground]
    for stretch in stretches:
        (start, first), (end, last) = stretch[0], stretch[-1]
        off = [
            (abs(level - first - (last - first) * (station - start) / (end - start)), place)
            for place, (station, level) in enumerate(stretch)
            if start + apart <= station <= end - apart
        ]
        if off and (worst := max(off))[0] > least:
            yield stretch[worst[1]][0]
            stretches += stretch[: worst[1] + 1], stretch[worst[1] :]


def _spaced(case: Case, link: Link, corners: Stations, longest: float) -> Stations:
    """The corners, with each stretch between them in equal parts."""
    stations: list[float] = []
    for start, end in pairwise((0.0, *corners, link.length)):
        parts = max(math.ceil((end - start) / longest - 1e-9), 1)
        equal = [start + (end - start) * part / parts for part in range(1, parts)]
        whole = [_rounded(case, station) for station in equal]
        fits = all(b - a <= longest + 1e-9 for a, b in pairwise((start, *whole, end)))
        stations += *(whole if fits else equal), end
    return tuple(stations[:-1])


def _can_be_built(case: Case, link: Link, stations: Stations) -> bool:
    """Each manhole stands where the ground is known, clear of the others and of any utility."""
    apart, line = settings.SHORTEST_PART_FT * case.units.foot, link.ground_line
    known_to = (
        link.length if link.downstream.rim is not None else max((0.0, *(p.station for p in line.covered)))
    )
    return not stations or (
        stations[-1] <= known_to
        and all(b - a >= apart - 1e-9 for a, b in pairwise((0.0, *stations, link.length)))
        and all(abs(each.station - at) >= apart / 4 for each in link.crossings for at in stations)
    )
