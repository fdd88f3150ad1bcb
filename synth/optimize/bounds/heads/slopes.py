"""Ranges of a pipe's slope, and what each says of the water at its two ends."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf

import numpy as np

from synth.analysis.junctions import convention_for
from synth.case.case import Case
from synth.hydraulics.profile import Reach, trace
from synth.hydraulics.sections import Array
from synth.optimize import settings
from synth.optimize.bounds.head import HeadBound
from synth.optimize.candidates.candidate import FAR, Candidate, Interval

# Allowance for the exact pass's integration error, as a share of the rise and of the friction loss.
_NUMERICAL = 2e-3


@dataclass(frozen=True, eq=False)
class Slopes:
    falls: Interval  # in grid steps
    entrance: float = 0.0  # the least depth just inside it, whatever the head below; 0 if critical
    is_steep: bool = False  # so it may arrive in a free fall at less than critical depth


ANY_SLOPE = Slopes(Interval(-FAR, FAR), is_steep=True)


def slope_ranges(
    case: Case, candidate: Candidate, bound: HeadBound, falls: Interval, mild: int, steep: Sequence[float]
) -> tuple[Slopes, ...]:
    """Up to so many `mild` ranges, and steep ones cut at these velocity heads. Any cuts are sound."""
    link, pitch = candidate.link, settings.LEAST_FALL_RANGE_FT * case.units.foot / candidate.step
    critical = bound.conduit.friction_slope(bound.flow, bound.critical) * link.length
    critical = (critical - candidate.drop_over(0)) / candidate.step
    # The normal depth changes fastest at the flattest slopes, and its velocity head about as slope ^ ¾.
    flattest = max(falls.low, 0)
    cuts = [flattest + (critical - flattest) * (part / mild) ** 2 for part in range(1, mild + 1)]
    cuts = cuts if flattest < critical else []
    cuts += (
        critical * (head / bound.critical_head) ** (4 / 3) for head in steep if head > bound.critical_head
    )
    edges = [falls.low - 1]
    for cut in cuts:
        if edges[-1] + pitch <= cut < falls.high:
            edges.append(int(cut // 1))
    return tuple(
        Slopes(Interval(low + 1, high), _least_entrance(case, candidate, bound, high), high > critical)
        for low, high in pairwise([*edges, falls.high])
    )


def _least_entrance(case: Case, candidate: Candidate, bound: HeadBound, fall: int) -> float:
    """A flatter pipe, or more water at its outlet, can only deepen it."""
    link, conduit = candidate.link, bound.conduit
    reach = Reach(conduit, bound.flow, link.length, candidate.drop_over(fall), 0.0)
    held = convention_for(case, link).level(reach, None) if link.outgoing is None else None
    if held is None and reach.slope >= conduit.friction_slope(bound.flow, bound.critical):
        return 0.0
    depth = trace(reach, held).depth_up * (1 - _NUMERICAL) - _NUMERICAL * conduit.section.rise
    return depth if depth > bound.critical else 0.0


def free_depths(candidate: Candidate, bound: HeadBound, falls: Interval) -> tuple[float, float]:
    """The least and greatest at which it may arrive in a free fall."""
    ends = min(falls.high, candidate.steepest_fall), max(falls.low, candidate.fall.low)
    slopes = (candidate.drop_over(fall) / candidate.link.length for fall in ends)
    least, most = (
        min(bound.conduit.normal_depth(bound.flow, each) or inf, bound.critical) for each in slopes
    )
    return least, max(least, most)


def most_energy(
    candidate: Candidate,
    bound: HeadBound,
    slopes: Sequence[Slopes],
    depths: Array,
    heights: Array,
    as_energy: float,
) -> Array:
    """The greatest specific energy at the entrance, by [range of slope, height of the head below over it].

    Take any of the `depths`, from critical up. Going down the pipe the water either stays deeper, and so
    loses no more than the greatest friction of any deeper flow; or it falls to that depth, losing no more.
    """
    conduit, section, length = bound.conduit, bound.conduit.section, candidate.link.length
    friction = conduit.friction.slope(bound.flow / section.areas, section.radii)
    friction = np.maximum(
        np.maximum.accumulate(friction[::-1])[::-1], conduit.full_friction_slope(bound.flow)
    )
    friction = np.interp(depths, section.depths, friction) * length * (1 + _NUMERICAL / 2)
    heads = (bound.flow / np.interp(depths, section.depths, section.areas)) ** 2 / (2 * conduit.gravity)
    falls = np.array([candidate.drop_over(each.falls.low) for each in slopes])[:, None]
    staying = (friction + (1 - as_energy) * heads)[:, None] + heights
    falling = depths + heads + np.maximum(friction - falls, 0.0)
    most: Array = np.maximum(staying, falling[..., None]).min(axis=1) + _NUMERICAL / 2 * section.rise
    return most
