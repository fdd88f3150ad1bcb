"""Which products may be laid. A pipe already in the ground is exempt."""

from collections.abc import Hashable, Iterator, Sequence
from math import inf, isfinite
from typing import Annotated

from pydantic import Field

from synth.analysis.analysis import Analysis
from synth.case.case import Case
from synth.case.schema.base import NOMINAL_SIZE, Positive
from synth.case.schema.criteria import Traits
from synth.case.schema.elements import Pipe, Structure
from synth.designs.catalog import Product, is_omitted
from synth.designs.design import PipeDesign
from synth.designs.pricing import Price
from synth.verify.check import Check
from synth.verify.rule import CardinalityRule, Lifting, NetworkRule, PipeRule, Setting

Count = Annotated[int, Field(ge=1, strict=True)]


class AllowedMaterials(PipeRule):
    key, sense, title = "allowed_materials", "max", "Pipes of a material not allowed there"
    holds = "a new pipe's material or family is among its row's `allowed_materials`"
    is_optional = True

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        row, product = pipe.link.pipe, pipe.product
        if row.allowed_materials and row.allowed and not product.is_kept:
            yield cls.check(
                pipe.id, float(not row.allows(product.material, product.family)), 0.0, product.material
            )


class OmitSizes(PipeRule):
    key, sense, title = "omit_sizes", "max", "Pipes of an omitted size"
    holds = "no new pipe has one of these diameters"
    setting = Setting(Annotated[tuple[Positive, ...], NOMINAL_SIZE], ())
    easing = Lifting(())
    is_optional = True

    @classmethod
    def idle_at(cls, case: Case, row: Pipe | Structure) -> str:
        return "the pipe stays as it lies" * (isinstance(row, Pipe) and row.is_fixed)

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        case, product = analysis.case, pipe.product
        if cls.given(case, pipe.link.pipe) and not product.is_kept:
            where = f"{product.size.diameter:g} {case.units.size}"
            yield cls.check(pipe.id, float(is_omitted(case, pipe.link.pipe, product)), 0.0, where)


class MaxMaterials(CardinalityRule):
    key, title = "max_materials", "Different materials"
    holds = "the new pipes of the whole network are of at most so many materials"
    setting = Setting(Count | None, None)

    @staticmethod
    def kind_of(product: Product) -> Hashable:
        return product.material


class MaxSizes(CardinalityRule):
    key, title = "max_sizes", "Different sizes"
    holds = "the new pipes of the whole network are of at most so many sizes"
    setting = Setting(Count | None, None)

    @staticmethod
    def kind_of(product: Product) -> Hashable:
        return product.size.outline


class RateCovers(NetworkRule):
    key, sense, title = "costs", "max", "Costs"
    holds = "where `[costs]` lists rates by size and depth, one covers each pipe and structure"

    @classmethod
    def measure(cls, analysis: Analysis, prices: Sequence[Price]) -> Iterator[Check]:
        for pipe, price in zip(analysis.design, prices, strict=True):
            if not isfinite(price.total):
                yield cls.check(pipe.id, inf, 0.0, "no rate covers it")
