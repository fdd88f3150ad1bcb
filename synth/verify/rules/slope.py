"""A pipe's grade."""

from collections.abc import Iterator
from math import inf
from typing import Annotated

from pydantic import Field

from synth.analysis.analysis import Analysis
from synth.case.case import Case
from synth.case.network import Link
from synth.case.schema.base import NonNegative
from synth.case.schema.criteria import Limit, Traits
from synth.case.schema.elements import Pipe, Structure
from synth.designs.catalog import Product
from synth.designs.design import PipeDesign
from synth.verify.check import Check
from synth.verify.rule import Easing, Lifting, PipeRule, Setting


class _Slope(PipeRule):
    unit, waivable, governs = "%", True, "slope"

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        yield cls.check(pipe.id, pipe.slope, cls.limit(analysis.case, traits))


class MinSlope(_Slope):
    key, sense, title = "min_slope", "min", "Least slope"
    holds = "fall ÷ length is at least this"
    setting = Setting(Limit, 0.0, not_above="max_slope")
    easing = Easing(-0.001, -0.001, increment=0.00005, end=0.0)


class MaxSlope(_Slope):
    key, sense, title = "max_slope", "max", "Greatest slope"
    holds = "fall ÷ length is at most this"
    setting = Setting(Limit, inf)
    easing = Easing(0.02, 0.02, increment=0.0005)


class _NominalSlope(PipeRule):
    """Inverts are on a grid, so a stated slope can be met only to half a step of fall."""

    sense, unit = "max", "%"

    @staticmethod
    def tolerance(case: Case, link: Link) -> float:
        return case.units.step / 2 / link.length

    @classmethod
    def check_against(cls, case: Case, pipe: PipeDesign, nominal: float) -> Check:
        margin = cls.tolerance(case, pipe.link) - abs(pipe.slope - nominal)
        return Check(pipe.id, cls.key, pipe.slope, nominal, margin)


class LockedSlope(_NominalSlope):
    key, title = "slope", "Locked slope"
    holds = "the fall is within half a step of the inverts' grid of its row's `slope` × length"
    links = ("pipe", "channel")
    is_optional = True

    @staticmethod
    def lock(link: Link, product: Product) -> float | None:
        """A replacement is free of the old pipe's."""
        return None if link.pipe.is_in_ground and not product.is_kept else link.pipe.slope

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        if (lock := cls.lock(pipe.link, pipe.product)) is not None:
            yield cls.check_against(analysis.case, pipe, lock)


class SlopeStep(_NominalSlope):
    key, title = "slope_step", "Slope against its nearest step"
    holds = (
        "the slope of a new pipe is a multiple of this, to the same half step, unless its row has a `slope`"
    )
    setting = Setting(Annotated[NonNegative, Field(le=0.1)], 0.0)
    easing = Lifting(0.0)
    is_optional = True

    @classmethod
    def step(cls, case: Case, link: Link, product: Product, traits: Traits) -> float:
        """0 where any slope will do."""
        is_exempt = product.is_kept or LockedSlope.lock(link, product) is not None
        return 0.0 if is_exempt else cls.limit(case, traits)

    @classmethod
    def idle_at(cls, case: Case, row: Pipe | Structure) -> str:
        is_set = isinstance(row, Pipe) and (row.is_fixed or (row.slope is not None and not row.is_in_ground))
        return "the pipe's slope is given" * is_set

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        if step := cls.step(analysis.case, pipe.link, pipe.product, traits):
            yield cls.check_against(analysis.case, pipe, round(round(pipe.slope / step) * step, 12))
