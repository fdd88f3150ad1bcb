"""How deep a pipe's ends lie."""

from collections.abc import Iterator
from math import inf
from typing import Annotated

from pydantic import Field

from synth.analysis.analysis import Analysis
from synth.case.case import Case
from synth.case.network import Link
from synth.case.schema.base import LENGTH, Unbounded
from synth.case.schema.criteria import Traits
from synth.case.schema.elements import Pipe, Structure
from synth.designs.design import PipeDesign
from synth.verify.check import Check
from synth.verify.rule import ANY_LINK, Easing, PipeRule, Setting


def is_bottomless(link: Link) -> bool:
    """Whether it ends at an outfall of which no level is known."""
    return link.ground_line.level_down is None and link.downstream.min_invert is None


class MaxDepth(PipeRule):
    key, sense, unit, title = "max_depth", "max", "length", "Greatest depth to invert"
    holds = (
        "rim − invert is at most this, at both ends. In format 2, an outfall with neither `rim` nor "
        "`min_invert`, and no surface over its pipe, takes the rim above it"
    )
    setting = Setting(Annotated[Unbounded, Field(gt=0), LENGTH], inf)
    easing, waivable = Easing(2.0, 0.5), True
    tables = ("pipes", "structures")  # a structure's own limit is for the pipes' ends there

    @staticmethod
    def bounds_outfalls(case: Case) -> bool:
        return case.settings.format >= 2

    @classmethod
    def rim_below(cls, case: Case, link: Link) -> float | None:
        """The level from which the lower end's depth is measured."""
        return link.rim if cls.bounds_outfalls(case) and is_bottomless(link) else link.ground_line.level_down

    @classmethod
    def idle_at(cls, case: Case, row: Pipe | Structure) -> str:
        is_outfall = isinstance(row, Structure) and row.is_outfall
        rimless = is_outfall and all(
            cls.rim_below(case, link) is None for link in case.network.ending_at(row)
        )
        return "it has no rim" * rimless

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        case, link = analysis.case, pipe.link
        most = cls.limit(case, traits, link.upstream)
        yield cls.check(pipe.id, link.rim - pipe.invert_up, most, f"at {link.upstream.id}")
        if (rim := cls.rim_below(case, link)) is not None:
            most = cls.limit(case, traits, link.downstream)
            yield cls.check(pipe.id, rim - pipe.invert_down, most, f"at {link.downstream.id}")


class _InvertLimit(PipeRule):
    """A structure's invert is that of its outgoing pipe, or of each pipe at an outfall."""

    unit, at_structure, governs = "length", True, "invert"
    links = ANY_LINK

    @classmethod
    def limit_at(cls, structure: Structure) -> float | None:
        level: float | None = getattr(structure, cls.key)
        return level

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        link = pipe.link
        if (limit := cls.limit_at(link.upstream)) is not None:
            yield cls.check(link.upstream.id, pipe.invert_up, limit)
        if link.outgoing is None and (limit := cls.limit_at(link.downstream)) is not None:
            yield cls.check(link.downstream.id, pipe.invert_down, limit)


class MinInvert(_InvertLimit):
    key, sense, title = "min_invert", "min", "Lowest invert"
    holds = "a structure's invert is at least its row's `min_invert`"
    is_optional = True


class MaxInvert(_InvertLimit):
    key, sense, title = "max_invert", "max", "Highest invert"
    holds = "a structure's invert is at most its row's `max_invert`; at an open `end` without one, its rim"

    @classmethod
    def limit_at(cls, structure: Structure) -> float | None:
        """With no cover to hold it down, an open end would otherwise be laid in the air."""
        return structure.rim if structure.end and structure.max_invert is None else structure.max_invert
