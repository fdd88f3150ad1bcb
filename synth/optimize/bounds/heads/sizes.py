"""A pipe's candidates, gathered by size, and the cells of each size's tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from synth.analysis.junctions import method_at
from synth.case.case import Case
from synth.designs.design import Design
from synth.hydraulics.sections import Array
from synth.optimize import settings
from synth.optimize.bounds.head import HeadBound
from synth.optimize.bounds.heads.cells import Heads, Inverts
from synth.optimize.bounds.heads.slopes import ANY_SLOPE, Slopes, slope_ranges
from synth.optimize.candidates.candidate import Candidate, Interval
from synth.optimize.dp.aggregation import Aggregate, may_aggregate
from synth.optimize.dp.tables import index_at
from synth.optimize.dp.transitions import Stage


class Member(NamedTuple):
    candidate: Candidate
    bound: HeadBound
    allowable: float  # the highest head in its structure that floods nothing
    allowable_below: float  # and at its outlet
    lower: float = 0.0  # in an aggregate, how far it lies under the first
    extra: float = 0.0  # and the least that it costs over the aggregate


class Row(NamedTuple):
    """Of the stage, with the least cost of each end by cell."""

    place: int
    pipe: Candidate | Aggregate
    cost_up: Array
    cost_down: Array


@dataclass(frozen=True, eq=False)
class Size:
    """Candidates that share a table: those of one conduit, such as its strength classes, or an aggregate."""

    rows: tuple[Row, ...]
    members: tuple[Member, ...]
    rank: int  # by area, from that of the reference design
    up: Inverts
    down: Inverts
    slopes: tuple[Slopes, ...]
    is_likely: bool  # else it is an aggregate, or has to dive far under the reference design

    @property
    def first(self) -> Candidate:
        return self.members[0].candidate

    @property
    def bound(self) -> HeadBound:
        return self.members[0].bound

    @property
    def slack(self) -> float:
        """How far under the top of its cell an invert may lie."""
        return self.first.step * (self.up.pitch - 1)

    def stride(self, heads: Heads) -> int:
        """Cells of head in one of invert."""
        return round(self.up.pitch * self.first.step / heads.step)

    @property
    def is_aggregate(self) -> bool:
        return isinstance(self.rows[0].pipe, Aggregate)

    @cached_property
    def lowers(self) -> tuple[float, float]:
        """The least and the most that a member lies under the first."""
        return min(each.lower for each in self.members), max(each.lower for each in self.members)

    @cached_property
    def distinct(self) -> tuple[Member, ...]:
        """One of each set of members that carry water alike."""
        if len(self.members) == 1 or self.is_aggregate:
            return self.members
        return tuple({(each.bound, each.candidate.steepest_fall): each for each in self.members}.values())


def flows_freely(case: Case, member: Member) -> bool:
    """Whether the exact pass traces its surface, in a plain closed section."""
    is_plain = member.candidate.link.kind == "pipe" and not member.bound.conduit.section.is_compound
    return is_plain and case.procedure.is_exact and member.bound.flow > 0


@dataclass(frozen=True)
class Sizer:
    """Lays the cells about a reference design, so that its own inverts lose nothing by rounding."""

    case: Case
    reference: Design
    detail: settings.Detail
    steady: float  # the depth from which no cost falls with depth
    relief: float  # how far down it could pay to go, for the sake of the pipes above

    def sizes(self, stage: Stage, members: Sequence[Member]) -> tuple[Stage, list[Size]]:
        """The stage with its largest candidates aggregated, and its sizes. A member goes with each."""
        area = self.reference[stage.candidates[0].link.index].product.area
        areas = sorted({area, *(each.product.area for each in stage.candidates)})
        ranks = [areas.index(each.product.area) - areas.index(area) for each in stage.candidates]
        if may_aggregate(self.case):
            pairs = enumerate(zip(ranks, stage.candidates, strict=True))
            large = [
                at for at, (rank, each) in pairs if rank > self.detail.larger and not each.product.is_kept
            ]
            stage = stage.aggregating(self.case, large if len(large) > 1 else ())

        alike: dict[object, dict[int, int]] = {}
        for row, at in enumerate(stage.separate):
            each = stage.candidates[at]
            key = each.product.conduit, each.product.is_kept, each.origin_up, each.origin_down
            alike.setdefault(key, {})[row] = at
        sizes = [
            self._size(stage, list(rows), [members[at] for at in rows.values()], ranks[min(rows.values())])
            for rows in alike.values()
        ]
        if stage.aggregate:
            step, aggregate = self.case.units.step, stage.aggregate
            lowered = [
                members[at]._replace(lower=shift * step, extra=extra)
                for at, shift, extra in zip(stage.aggregated, aggregate.shifts, aggregate.extras, strict=True)
            ]
            sizes.append(self._size(stage, [len(stage.separate)], lowered, self.detail.larger + 1))
        return stage, sizes

    def _size(self, stage: Stage, places: list[int], members: list[Member], rank: int) -> Size:
        case, pipes = self.case, [stage.rows[at] for at in places]
        is_likely = isinstance(pipes[0], Candidate) and not self._dives([each.candidate for each in members])
        up, down = self._inverts(members[0], pipes)
        rows = tuple(
            Row(
                at,
                pipe,
                up.least(partial(pipe.cost_up, case), pipe.up),
                down.least(partial(pipe.cost_down, case), pipe.down),
            )
            for at, pipe in zip(places, pipes, strict=True)
        )
        is_plain = is_likely and not case.costs.pipe_rates and flows_freely(case, members[0])
        falls = Interval(min(each.fall.low for each in pipes), max(each.fall.high for each in pipes))
        slopes = self._slopes(members[0], falls) if is_plain else (ANY_SLOPE,)
        return Size(rows, tuple(members), rank, up, down, slopes, is_likely)

    def _dives(self, pipes: Sequence[Candidate]) -> bool:
        """Whether the next pipe would have to go far down to meet it."""
        link = pipes[0].link
        below = self.reference[link.index if link.outgoing is None else link.outgoing]
        crown = (below.invert_down if link.outgoing is None else below.invert_up) + below.product.rise
        highest = max(each.level_down(each.down.high) + each.product.rise for each in pipes)
        return highest < crown - self.detail.spare * settings.DIVING_SIZE_FT * self.case.units.foot

    def _inverts(self, member: Member, pipes: Sequence[Candidate | Aggregate]) -> tuple[Inverts, Inverts]:
        case, first, link = self.case, member.candidate, member.candidate.link
        depth = self.detail.depth_for(member.bound.critical_head, self.relief, case.units)
        reference, pitch = self.reference[link.index], self.detail.invert_pitch(case.units)
        lift = reference.product.rise - first.product.rise  # which brings their crowns together

        def cells(allowed: list[Interval], bottom: int, anchor: int, rim: float | None) -> Inverts:
            whole = Interval(min(each.low for each in allowed), max(each.high for each in allowed))
            return Inverts.over(whole, min(bottom, index_at(case, rim, self.steady)), anchor, pitch)

        top, level = max(each.up.high for each in pipes), reference.invert_up + lift
        anchor = min(top, first.index_up(level))
        up = cells([each.up for each in pipes], anchor - round(depth / first.step), anchor, link.rim)

        level = reference.invert_down + lift
        anchor = min(first.index_down(level), anchor - min(each.fall.low for each in pipes))
        bottom = first.level_down(anchor) - depth
        if link.outgoing is not None and case.costs.drop_structure:  # which it may be steepened to save
            below = self.reference[link.outgoing]
            meets = below.invert_up + below.product.rise - first.product.rise
            bottom = min(bottom, max(meets, level - settings.DROP_RANGE_FT * case.units.foot))
        allowed = [each.down for each in pipes]
        return up, cells(allowed, first.index_down(bottom), anchor, link.ground_line.level_down)

    def _slopes(self, member: Member, falls: Interval) -> tuple[Slopes, ...]:
        """Where the structure below feels its speed, the steep ranges are narrowest near the reference's."""
        case, (candidate, bound, *_) = self.case, member
        link, heads = candidate.link, list[float]()
        if link.outgoing is not None and method_at(case, link.downstream).reads_slopes:
            slope = self.reference[link.index].reach(bound.flow).slope
            usual = bound.conduit.design_velocity(bound.flow, slope) ** 2 / (2 * bound.conduit.gravity)
            width = self.detail.tolerance_ft * case.units.foot
            heads = [max(usual, bound.critical_head) + width * each for each in settings.SPEED_EDGES]
        return slope_ranges(case, candidate, bound, falls, self.detail.mild_slopes, heads)
