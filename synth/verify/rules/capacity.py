"""How much of a pipe its flow takes, in uniform flow."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import Annotated

from pydantic import Field

from synth.analysis.analysis import Analysis
from synth.case.case import Case, with_settings
from synth.case.network import Link
from synth.case.schema.base import NonNegative
from synth.case.schema.criteria import Limit, Traits
from synth.case.schema.elements import Pipe, Structure
from synth.designs.catalog import Product
from synth.designs.design import PipeDesign
from synth.verify.check import Check
from synth.verify.rule import Easing, PipeRule, Setting


class MaxFlowRatio(PipeRule):
    key, sense, title = "max_flow_ratio", "max", "Flow ÷ full capacity"
    holds = "flow ÷ full capacity is at most this. `inf` allows pressure design"
    setting = Setting(Limit, 1.0, "positive")
    easing, waivable, governs = Easing(0.1, 0.1, increment=0.01), True, "capacity"

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        full = pipe.product.conduit.capacity(pipe.slope)
        ratio = traits.flow / full if full else inf if traits.flow else 0.0
        yield cls.check(pipe.id, ratio, cls.limit(analysis.case, traits))


class CapacityReserve(PipeRule):
    key, sense, title = "capacity_reserve", "min", "Room for the flow to grow"
    holds = (
        "a pipe that `design` sizes would meet `max_flow_ratio` with this share more flow. "
        "For one that is given, as in `check`, it is only a warning"
    )
    setting = Setting(Annotated[NonNegative, Field(le=1)], 0.0)
    easing, governs = Easing(-0.05, -0.05, increment=0.01, end=0.0), "capacity"
    is_optional = True

    @classmethod
    def is_in_force(cls, case: Case) -> bool:
        return bool(cls.given(case) or any(case.own_values(cls.key)))

    @classmethod
    def lifted(cls, case: Case) -> Case:
        if not cls.is_in_force(case):
            return case
        rows = tuple(row.model_copy(update={cls.key: None}) for row in case.pipes)
        return with_settings(replace(case, pipes=rows), "criteria", **{cls.key: 0.0})

    @staticmethod
    def is_demanded(link: Link, product: Product) -> bool:
        """Unless the row locks the size and the grade. A replacement is free of the old pipe's."""
        row = link.pipe
        if row.is_in_ground:
            return not product.is_kept
        return row.diameter is None or (row.slope is None and None in (row.invert_up, row.invert_down))

    @classmethod
    def idle_at(cls, case: Case, row: Pipe | Structure) -> str:
        if isinstance(row, Pipe) and row.existing == "fixed":
            return "the pipe is existing"
        return "max_flow_ratio is inf" if MaxFlowRatio.given(case, row) == inf else ""

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        case, product = analysis.case, pipe.product
        if not (reserve := cls.limit(case, traits)) or not traits.flow or product.is_kept:
            return
        if (ratio := MaxFlowRatio.limit(case, traits)) < inf:
            check = cls.check(
                pipe.id, ratio * product.conduit.capacity(pipe.slope) / traits.flow - 1, reserve
            )
            yield check._replace(advisory=not cls.is_demanded(pipe.link, product))


class MaxFillRatio(PipeRule):
    key, sense, title = "max_fill_ratio", "max", "Normal depth ÷ rise"
    holds = "normal depth ÷ diameter is at most this"
    setting = Setting(Limit, inf, "positive")
    easing, waivable, governs = Easing(0.1, 0.1, increment=0.01, end=1.0), True, "capacity"
    is_optional = True

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        if (most := cls.limit(analysis.case, traits)) < inf:
            normal = pipe.product.conduit.normal_depth(traits.flow, pipe.slope)
            yield cls.check(pipe.id, 1.0 if normal is None else normal / pipe.product.rise, most)
