"""A curve within a pipe: how large the pipe must be, and how gentle the curve."""

from collections.abc import Iterator
from math import inf, radians
from typing import Annotated

from synth.analysis.analysis import Analysis
from synth.case.case import Case
from synth.case.network import Link
from synth.case.schema.base import LENGTH, NOMINAL_SIZE, NonNegative
from synth.case.schema.criteria import Limit, Traits
from synth.case.schema.elements import Pipe, Structure
from synth.designs.design import PipeDesign
from synth.verify.check import Check
from synth.verify.rule import Easing, PipeRule, Setting


class CurveRule(PipeRule):
    sense, waivable, governs = "min", True, "size"

    @staticmethod
    def value(link: Link, traits: Traits) -> float:
        raise NotImplementedError

    @classmethod
    def idle_at(cls, case: Case, row: Pipe | Structure) -> str:
        return "" if isinstance(row, Pipe) and row.bend else "the pipe has no bend"

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        if pipe.link.pipe.bend and (least := cls.limit(analysis.case, traits)):
            yield cls.check(pipe.id, cls.value(pipe.link, traits), least)


class MinCurvedSize(CurveRule):
    key, unit, title = "min_curved_size", "size", "Least size of a curved pipe"
    holds = "the diameter of a pipe with a `bend` is at least this"
    setting = Setting(Annotated[NonNegative, NOMINAL_SIZE], 0.0)
    easing = Easing(-6.0, -150.0, increment=inf, end=0.0)
    is_optional = True

    @staticmethod
    def value(link: Link, traits: Traits) -> float:
        return traits.size


class MinRadius(CurveRule):
    key, unit, title = "min_radius", "length", "Least radius of a curve"
    holds = "the `bend_radius` of a pipe with a `bend` is at least this"
    setting = Setting(Annotated[Limit, LENGTH], 0.0, "non-negative")
    easing = Easing(-5.0, -1.5, increment=0.1, end=0.0)
    is_optional = True

    @staticmethod
    def value(link: Link, traits: Traits) -> float:
        assert link.pipe.bend
        return link.pipe.bend_radius or link.length / radians(link.pipe.bend)
