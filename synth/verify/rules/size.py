"""The least size of a pipe, and how far one of its size may run between structures."""

from collections.abc import Iterator
from math import inf
from typing import Annotated

from synth.analysis.analysis import Analysis
from synth.case.case import Case, per_case
from synth.case.network import Link
from synth.case.schema.base import LENGTH, NOMINAL_SIZE
from synth.case.schema.criteria import Limit, Traits
from synth.designs.catalog import products_on_offer
from synth.designs.design import PipeDesign
from synth.verify.check import Check
from synth.verify.rule import Easing, PipeRule, Setting


class MinSize(PipeRule):
    key, sense, unit, title = "min_size", "min", "size", "Least size"
    holds = "the diameter is at least this"
    setting = Setting(Annotated[Limit, NOMINAL_SIZE], 0.0, "non-negative")
    easing, waivable, governs = Easing(-3.0, -75.0, increment=inf, end=0.0), True, "size"
    is_optional = True

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        if least := cls.limit(analysis.case, traits):
            yield cls.check(pipe.id, traits.size, least)


@per_case
def spacings(case: Case) -> list[float]:
    """By pipe, the distance between accesses. Above a blind junction it follows the straightest pipe."""
    links = case.network.links
    above, below = [0.0] * len(links), [0.0] * len(links)
    for link in case.network.downward:
        if link.upstream.is_blind:
            ways = (
                (-round(links[each].angle, 3), links[each].length + above[each]) for each in link.incoming
            )
            above[link.index] = max(ways)[1]
    for link in case.network.upward:
        if link.downstream.is_blind and link.outgoing is not None:
            below[link.index] = links[link.outgoing].length + below[link.outgoing]
    return [above[link.index] + link.length + below[link.index] for link in links]


class MaxSpacing(PipeRule):
    key, sense, unit, title = "max_spacing", "max", "length", "Greatest length between structures"
    holds = (
        "the length, on through any blind junctions, is at most this. Too long for any size is only a warning"
    )
    setting = Setting(Annotated[Limit, LENGTH], inf, "positive")
    easing, waivable, governs = Easing(100.0, 30.0, increment=1.0), True, "size"
    advice = "No size can meet it: add a manhole. layout.add_manholes does so only on a pipe with no lock."
    is_optional = True

    @classmethod
    def no_size_may_run(cls, case: Case, link: Link, flow: float) -> bool:
        sizes = (product.traits(link, flow) for product in products_on_offer(case))
        return all(spacings(case)[link.index] > cls.limit(case, traits) for traits in sizes)

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        case, link = analysis.case, pipe.link
        check = cls.check(pipe.id, spacings(case)[link.index], cls.limit(case, traits))
        yield check if check.holds else check._replace(advisory=cls.no_size_may_run(case, link, traits.flow))
