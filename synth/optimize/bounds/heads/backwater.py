"""The heads that each pipe's outlet may meet, and the cells that are laid over them."""

from collections.abc import Sequence
from math import floor, inf
from typing import NamedTuple

from synth.analysis.junctions import convention_for, gate_at, method_at
from synth.case.network import Link
from synth.optimize import settings
from synth.optimize.bounds.head import least_head_over
from synth.optimize.bounds.heads.cells import FAR_CELLS, Heads
from synth.optimize.bounds.heads.reference import Reference
from synth.optimize.bounds.heads.sizes import Size
from synth.optimize.bounds.relaxation import receiving_level


class Below(NamedTuple):
    """The head at a pipe's outlet."""

    least: float  # in any design
    datum: float  # of its cells. Full pipes of the reference's sizes then lose nothing to rounding


def heads_below(reference: Reference, tree: Sequence[Link]) -> dict[int, Below]:
    receiving = receiving_level(reference.case, tree[-1], reference.storm)
    below = {tree[-1].index: Below(receiving, 0.0 if receiving == -inf else receiving)}
    for link in reversed(tree):
        (least, datum), members = below[link.index], reference.members[link.index]
        least = min(least_head_over(least, each.candidate, each.bound) for each in members)
        below |= dict.fromkeys(link.incoming, Below(least, datum + reference.usual(link).bound.full_loss))
    return below


def head_cells(
    reference: Reference, link: Link, below: Below, sizes: Sequence[Size], detail: settings.Detail
) -> Heads:
    """An outfall has one, whose head is the tailwater unless a convention or a gate may hold it higher."""
    case, usual, (least, datum) = reference.case, reference.usual(link).bound, below
    step, depth = detail.head_pitch(case.units) * case.units.step, detail.depth_ft * case.units.foot
    if link.outgoing is None:
        is_held = convention_for(case, link).depth or gate_at(case, link.downstream)
        return Heads(datum, 1, step, least == -inf, inf if is_held else least)
    # A lower head than this has no say at its entrance.
    clear = reference.design[link.index].invert_up + usual.headwater - usual.full_loss
    lowest = min(
        size.first.level_up(size.up.start) + size.bound.headwater - size.bound.full_loss for size in sizes
    )
    lowest = max(lowest, clear - detail.spare * depth)
    allowable = max(each.allowable_below for each in reference.members[link.index])
    highest = min(allowable, max(clear, least) + 2 * detail.spare * depth)
    first = floor((max(lowest, least) - datum) / step + 1e-9)
    count = max(floor((highest - datum) / step) + 2 - first, 2)
    reaches = detail.reaches() if method_at(case, link.downstream).limits_above else ()
    return Heads(datum + first * step, count, step, lowest > least, inf, (FAR_CELLS, *reaches))
