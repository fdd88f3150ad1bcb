"""How the candidates of a pipe may meet those of the pipe below it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np

from synth.case.case import Case
from synth.case.network import Link
from synth.designs.pricing import free_crown_step
from synth.hydraulics.sections import Array
from synth.optimize.candidates.candidate import FAR, NOISE, Candidate
from synth.optimize.candidates.existing import kept_pairs
from synth.optimize.dp.aggregation import Aggregate
from synth.optimize.forms.junctions import (
    alignments,
    drop_ranges,
    least_share_below,
    most_crown_step,
)

# A Lagrangian term, given a candidate's position, its upper indices, and if the first stands for all below.
Penalty = Callable[[int, Array, bool], Array]


@dataclass(frozen=True)
class Stage:
    """One pipe's candidates, with what is known or assumed of the water. Arrays run [storm, candidate]."""

    candidates: Sequence[Candidate]
    flow: float
    headwater: Array  # the least height of the water above the upper invert
    allowable_exceeds: Array  # every incoming branch must allow a higher head than this
    allowable_below: Array  # the highest water level below it that floods nothing
    water_height: Array  # [candidate] the design storm's height over the upper invert
    clear_height: Array  # [candidate] and how high it may stand above the lower invert
    penalties: Sequence[Penalty] = ()
    aggregated: Sequence[int] = ()  # the positions of candidates to treat as one
    aggregate: Aggregate | None = None

    def aggregating(self, case: Case, positions: Sequence[int]) -> "Stage":
        aggregate = Aggregate.of(case, [self.candidates[each] for each in positions]) if positions else None
        return replace(self, aggregated=positions, aggregate=aggregate)

    @cached_property
    def separate(self) -> list[int]:
        return sorted(set(range(len(self.candidates))).difference(self.aggregated))

    @cached_property
    def dimensions(self) -> Array:
        """Of each candidate: its rise, its area, and the origins of its lower and upper ends."""
        return np.array(
            [(c.product.rise, c.product.area, c.origin_down, c.origin_up) for c in self.candidates]
        ).T

    @cached_property
    def rows(self) -> list[Candidate | Aggregate]:
        """Of the dynamic programme's tables."""
        return [*(self.candidates[position] for position in self.separate), *filter(None, [self.aggregate])]


@dataclass(frozen=True, slots=True)
class Transition:
    """Limits in grid steps, for each [incoming row, outgoing row].

    The first three are on the incoming index less the outgoing one.
    """

    least: list[list[int]]
    free: list[list[int]]  # the most without a drop structure
    most: list[list[int]]  # below `least` for a pair that cannot meet
    highest: list[list[int]]  # the outgoing index, above which the incoming branch floods


def aligned_drops(case: Case, above: Sequence[Candidate], below: Sequence[Candidate]) -> Array | float:
    """The least drop that the two sizes call for, for each [incoming, outgoing] candidate."""
    least: Array | float = -inf
    for height in alignments(case, above[0].link):
        incoming, outgoing = (np.array([height(each.product) for each in side]) for side in (above, below))
        least = np.maximum(least, outgoing - incoming[:, None])
    return least


def transition_between(case: Case, above: Stage, below: Stage, tie: Link | None = None) -> Transition:
    """`tie` is the link above, as it meets a side outlet."""
    step, link = case.units.step, tie or above.candidates[0].link
    rise_in, area_in, origin_in, _ = above.dimensions[:, :, None]
    rise, area, _, origin = below.dimensions
    drops = drop_ranges(case, link, [each.product for each in above.candidates], above.flow)
    least_drop, most_drop = np.array(drops).T[:, :, None]
    crowns_level = rise - rise_in

    clear = below.water_height - above.clear_height[:, None]
    least = np.maximum(np.maximum(least_drop, clear), aligned_drops(case, above.candidates, below.candidates))
    most = np.minimum(most_drop, crowns_level + most_crown_step(case, link))
    most[area < area_in * least_share_below(case, link)] = -inf
    charged_above = crowns_level + free_crown_step(case, link)
    for first, second, standing in kept_pairs(case, above.candidates, below.candidates, above.flow, link):
        least[first, second] = max(standing - step / 4, clear[first, second])
        most[first, second] = charged_above[first, second] = standing + step / 4
    most[(above.allowable_below[:, :, None] <= below.allowable_exceeds[:, None, :]).any(axis=0)] = -inf
    free = np.minimum(most, charged_above)
    highest = (above.allowable_below[:, :, None] - below.headwater[:, None, :]).min(axis=0)

    offset = origin_in - origin
    lengths = np.array([offset - least, free - offset, most - offset, highest - origin])
    steps = np.floor(lengths / step + NOISE)  # with the first negated, the greater is always the looser
    if above.aggregate or below.aggregate:
        steps[:, steps[2] < -steps[0]] = -inf
        steps = _aggregated(steps, above, np.array([-1, 1, 1, 0]))
        steps = _aggregated(steps.transpose(0, 2, 1), below, np.array([1, -1, -1, 1])).transpose(0, 2, 1)
    steps[0] *= -1
    return Transition(*np.minimum(np.maximum(steps, -FAR), FAR).astype(np.int64).tolist())


def _aggregated(limits: Array, stage: Stage, signs: Array) -> Array:
    """[limit, candidate, ...] to [limit, row, ...]. `signs`: how each limit moves with that side's index."""
    if stage.aggregate is None:
        return limits
    members = limits[:, stage.aggregated] + np.outer(signs, stage.aggregate.shifts)[:, :, None]
    return np.concatenate([limits[:, stage.separate], members.max(axis=1, keepdims=True)], axis=1)
