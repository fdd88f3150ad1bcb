"""Velocities in uniform flow: fast enough to clean the pipe, and slow enough to spare it."""

from collections.abc import Iterator
from math import inf
from typing import Annotated, ClassVar, Literal

from synth.analysis.analysis import Analysis
from synth.case.case import Case
from synth.case.network import Link
from synth.case.schema.base import VELOCITY
from synth.case.schema.criteria import Limit, Traits, limit_values
from synth.case.schema.elements import Pipe, Row, Structure
from synth.designs.catalog import Product
from synth.designs.design import PipeDesign
from synth.verify.check import Check
from synth.verify.rule import Easing, PipeRule, Setting

FASTER = Easing(2.0, 0.5, increment=0.1)


def _design_velocity(pipe: PipeDesign, traits: Traits) -> float:
    return pipe.product.velocity_conduit.design_velocity(traits.flow, pipe.slope)


class MinVelocity(PipeRule):
    key, sense, unit, title = "min_velocity", "min", "velocity", "Least velocity"
    holds = "the full-flow velocity is at least this"
    setting = Setting(Annotated[Limit, VELOCITY], 0.0, "non-negative", not_above="max_velocity")
    options: ClassVar = {
        "min_velocity_at": Setting(
            Literal["full", "design"],
            "full",
            meaning="with `design`, `min_velocity` is for the design velocity, in pipes that carry flow",
        )
    }
    easing, waivable, governs = Easing(-0.5, -0.15, increment=0.01, end=0.0), True, "slope"

    @staticmethod
    def is_at_full_flow(case: Case, link: Link) -> bool:
        return bool(case.criterion("min_velocity_at", link.pipe) == "full")

    @classmethod
    def idle_at(cls, case: Case, row: Pipe | Structure) -> str:
        is_unset = row.own(cls.key) is None and not any(limit_values(cls.given(case)))
        return "no min_velocity is set" * is_unset

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        least = cls.limit(analysis.case, traits)
        if cls.is_at_full_flow(analysis.case, pipe.link):
            yield cls.check(pipe.id, pipe.product.velocity_conduit.full_velocity(pipe.slope), least)
        elif traits.flow:
            yield cls.check(pipe.id, _design_velocity(pipe, traits), least)


class MaxVelocity(PipeRule):
    key, sense, unit, title = "max_velocity", "max", "velocity", "Greatest velocity"
    holds = (
        "the design velocity is at most this and the material's own `max_velocity`. That is flow ÷ the area "
        "at normal depth, or the full area if there is none"
    )
    setting = Setting(Annotated[Limit, VELOCITY], inf, "positive")
    easing, waivable, governs = FASTER, True, "slope"
    links = ("pipe", "channel")

    @classmethod
    def limit_for_product(cls, case: Case, product: Product, traits: Traits) -> float:
        return min(cls.limit(case, traits), product.max_velocity or inf)

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        most = cls.limit_for_product(analysis.case, pipe.product, traits)
        yield cls.check(pipe.id, _design_velocity(pipe, traits), most)


class MaxOutletVelocity(PipeRule):
    key, sense, unit, title = "max_outlet_velocity", "max", "velocity", "Greatest velocity at an outfall"
    holds = "the design velocity of a pipe to an outfall is at most this"
    setting = Setting(Annotated[Limit, VELOCITY], inf, "positive")
    easing, waivable, governs = FASTER, True, "slope"
    tables, links = ("pipes", "structures"), ("pipe", "channel")
    is_optional = True

    @classmethod
    def rows(cls, link: Link) -> tuple[Row, ...]:
        return link.pipe, link.downstream

    @classmethod
    def idle_at(cls, case: Case, row: Pipe | Structure) -> str:
        is_outlet = any(link.outgoing is None for link in case.network.ending_at(row))
        return "" if is_outlet else "no pipe reaches an outfall there"

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        if pipe.link.outgoing is None:
            yield cls.check(pipe.id, _design_velocity(pipe, traits), cls.limit(analysis.case, traits))
