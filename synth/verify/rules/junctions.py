"""How a pipe meets each that carries its flow on."""

from collections.abc import Iterator
from math import inf, sqrt
from typing import Annotated, Literal

from pydantic import Field

from synth.case.case import Case
from synth.case.network import Link
from synth.case.schema.base import LENGTH, Unbounded
from synth.case.schema.criteria import Limit, Traits
from synth.case.schema.elements import Row
from synth.designs.design import PipeDesign
from synth.verify.check import Check
from synth.verify.rule import Easing, JunctionRule, Lifting, Setting


class _Drop(JunctionRule):
    unit, at_structure = "length", True

    @classmethod
    def between(cls, case: Case, above: PipeDesign, below: PipeDesign, traits: Traits) -> Iterator[Check]:
        drop = above.invert_down - below.invert_up
        yield cls.check(above.link.downstream.id, drop, cls.limit(case, traits), f"from {above.id}")


class MinDrop(_Drop):
    key, sense, title = "min_drop", "min", "Least drop through a structure"
    holds = "each incoming invert is at least this far above the outgoing one"
    setting = Setting(Annotated[Limit, LENGTH], 0.0, "non-negative", not_above="max_drop")
    easing = Easing(-0.1, -0.03, end=0.0)

    @staticmethod
    def is_for(above: Link) -> bool:
        return above.onward_kind != "control"

    @classmethod
    def limit(cls, case: Case, traits: Traits, *first: Row) -> float:
        """Water runs straight on through a blind junction or a channel, so only a row's own limit holds."""
        link = traits.link
        if not cls.is_for(link):
            return -inf
        runs_on = link.downstream.is_blind or not link.joins_pipes
        if runs_on and all(row.own(cls.key) is None for row in (*first, *cls.rows(link))):
            return 0.0
        return super().limit(case, traits, *first)


class MaxDrop(_Drop):
    key, sense, title = "max_drop", "max", "Greatest drop through a structure"
    holds = "each incoming invert is at most this far above the outgoing one"
    setting = Setting(Annotated[Unbounded, Field(ge=0), LENGTH], inf)
    easing = Easing(1.0, 0.3)
    is_optional = True

    @classmethod
    def limit(cls, case: Case, traits: Traits, *first: Row) -> float:
        return super().limit(case, traits, *first) if cls.is_for(traits.link) else inf


class BlindJunction(JunctionRule):
    key, sense, unit, title = "blind_junction", "max", "length", "Crown above the pipe that it joins"
    holds = "at a blind junction, no incoming crown is above the outgoing one by more than the inverts' step"
    at_structure = True

    @staticmethod
    def limit_below(case: Case, link: Link) -> float:
        """The step lets crowns be matched on the grid, whatever the sizes."""
        return case.units.step if link.downstream.is_blind and link.joins_pipes else inf

    @classmethod
    def between(cls, case: Case, above: PipeDesign, below: PipeDesign, traits: Traits) -> Iterator[Check]:
        if (most := cls.limit_below(case, above.link)) < inf:
            over = above.invert_down + above.product.rise - below.invert_up - below.product.rise
            yield cls.check(above.link.downstream.id, over, most, f"from {above.id}")


class Match(JunctionRule):
    key, sense, unit, title = "match", "min", "length", "Incoming pipe above the outgoing one"
    holds = (
        "the outgoing crown is not above an incoming one. `0.8d` compares the points at 0.8 of each rise, "
        "and `invert` lifts the rule"
    )
    setting = Setting(Literal["crown", "0.8d", "invert"], "crown")
    easing, at_structure = Lifting("invert"), True

    @classmethod
    def share(cls, case: Case, above: Link) -> float:
        """Of the rise, at which pipes are compared."""
        if not cls.is_for(above):
            return 0.0
        return {"crown": 1.0, "0.8d": 0.8, "invert": 0.0}[cls.given(case, *cls.rows(above))]

    @classmethod
    def between(cls, case: Case, above: PipeDesign, below: PipeDesign, traits: Traits) -> Iterator[Check]:
        if share := cls.share(case, above.link):
            step = (
                above.invert_down + share * above.product.rise - below.invert_up - share * below.product.rise
            )
            point = cls.given(case, *cls.rows(above.link))
            yield cls.check(above.link.downstream.id, step, 0.0, f"{point} of {above.id}")


class SizesNeverShrink(JunctionRule):
    """Sizes are compared by area, and reported as the diameter of a circle of that area."""

    key, sense, unit, title = "sizes_never_shrink", "min", "size", "Size against the pipe above"
    holds = "the outgoing pipe's area is at least each incoming one's; at a split, at least its share of that"
    setting = Setting(bool, True)
    easing = Lifting(False)

    @classmethod
    def applies(cls, case: Case, above: Link) -> bool:
        return cls.is_for(above) and bool(cls.given(case, *cls.rows(above)))

    @classmethod
    def between(cls, case: Case, above: PipeDesign, below: PipeDesign, traits: Traits) -> Iterator[Check]:
        if cls.applies(case, above.link):
            size, least = (
                pipe.product.equivalent_diameter * case.units.sizes_per_length for pipe in (below, above)
            )
            yield cls.check(below.id, size, least * sqrt(above.link.onward_share), f"below {above.id}")
