"""How far the water rises through a structure, in each combination of the groups of its inflows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf, nan, prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.hydraulics.losses.inlet_control import least_level_within, most_approach
from synth.hydraulics.losses.junction import IncomingPipe
from synth.hydraulics.losses.method import LossMethod
from synth.hydraulics.losses.ranges import EndRange, JunctionRange, Range
from synth.hydraulics.sections import Array
from synth.optimize import settings
from synth.optimize.bounds.heads.cells import Indices
from synth.optimize.bounds.heads.inflows import Inflow, Way, grouped
from synth.optimize.bounds.heads.sizes import Size


class Rises(NamedTuple):
    """Arrays run by [the level, then each branch's head; the group of each branch...; band of depth]."""

    groups: list[list[list[Way]]]  # by branch
    over_egl: Array  # at least; infinite where the groups cannot occur
    over_invert: Array  # likewise
    most: Array  # of any branch's head, over the EGL. It lacks the first axis


@dataclass(frozen=True)
class _Ways:
    """Some ways of one inflow. Arrays run by [way, band of depth]."""

    ends: EndRange
    approach: Array  # the most speed that inlet control may credit
    possible: NDArray[np.bool_]

    def joined(self, labels: Indices) -> "_Ways":
        """The limits that hold of all the ways with each label."""
        order, starts = _runs(labels)
        low = np.minimum.reduceat(self.ends.low[:, order], starts, axis=1)
        high = np.maximum.reduceat(self.ends.high[:, order], starts, axis=1)
        approach, possible = (
            np.maximum.reduceat(each[order], starts) for each in (self.approach, self.possible)
        )
        return _Ways(replace(self.ends, low=low, high=high), approach, possible)

    def only(self, ways: Indices) -> "_Ways":
        return _Ways(self.ends.at(ways), self.approach[ways], self.possible[ways])


def _runs(labels: Indices) -> tuple[Indices, Indices]:
    """The order that sorts them, and where each label then starts."""
    order = np.argsort(labels, kind="stable")
    return order, np.flatnonzero(np.diff(labels[order], prepend=-1))


@dataclass(frozen=True)
class Structure:
    method: LossMethod
    size: Size  # of the outgoing pipe
    junction: JunctionRange  # by band of depth
    inflows: Sequence[Inflow]
    by_size: bool
    pond: tuple[float, float] | None  # under inlet control, the least and most headwater over the invert

    def rises(self, probes: Indices, detail: settings.Detail) -> Rises:
        """The ways are told apart at the bands `probes`, each branch with the rest in their likeliest way."""
        inflows, tolerance = self.inflows, detail.tolerance_ft * self.junction.layout.foot
        order = sorted((at for at, each in enumerate(inflows) if each.flow), key=lambda at: inflows[at].flow)
        lists, ways, regrets = [each.ways for each in inflows], {}, {}
        for at in order:
            kept, ways[at] = self._ways(inflows[at])
            lists[at], regrets[at] = [lists[at][each] for each in kept], inflows[at].regrets[kept]
        likeliest = {at: ways[at].only(_last_of_least(regrets[at])) for at in order}

        labels = {}
        for at, most in zip(order, detail.groups_for(len(order)), strict=True):
            water = self._water(likeliest | {at: ways[at]}, probes, masked=False)[0]
            losses = np.maximum(water, -self.junction.outgoing.head.high[probes]).swapaxes(0, 1 + at)
            losses = np.where(
                ways[at].possible[:, None, probes], losses.reshape(len(losses), -1, len(probes)), nan
            )
            labels[at] = grouped(losses.reshape(len(losses), -1), regrets[at], most, tolerance)
        groups = [[[way for each in mine for way in each]] for mine in lists]
        for at, found in labels.items():
            groups[at] = [[] for _ in range(found.max() + 1)]
            for label, each in zip(found.tolist(), lists[at], strict=True):
                groups[at][label] += each

        # The lesser inflows are asked about by group and size, as there would be too many combinations.
        for at in order[:-1]:
            if prod(len(each.approach) for each in ways.values()) <= settings.MOST_COMBINATIONS:
                break
            ranks = np.array([each[0].source.size.rank for each in lists[at]])
            keys = labels[at] * (np.ptp(ranks) + 1) + (ranks - ranks.min()) * (labels[at].max() > 0)
            _, firsts, parts = np.unique(keys, return_index=True, return_inverse=True)
            ways[at], labels[at] = ways[at].joined(parts), labels[at][firsts]
        over_egl, over_invert, most_water = self._water(ways, slice(None), masked=True)
        for at, found in labels.items():
            sorting, starts = _runs(found)
            axis = 1 + at
            over_egl = np.minimum.reduceat(over_egl.take(sorting, axis), starts, axis)
            over_invert = np.minimum.reduceat(over_invert.take(sorting, axis), starts, axis)
            most_water = np.maximum.reduceat(most_water.take(sorting, axis), starts, axis)
        return Rises(groups, over_egl, over_invert, most_water[0])

    def _ways(self, inflow: Inflow) -> tuple[Indices, _Ways]:
        """Those that can meet the outgoing size, and their places among all."""
        assert inflow.ends
        size, junction, meetings = self.size, self.junction, inflow.branch.meetings[self.size]
        drops = {
            source: (
                source.first.level_down(meeting.least) - size.first.origin_up - source.lowers[1],
                source.first.level_down(meeting.most) - size.first.origin_up - source.lowers[0],
            )
            for source, meeting in meetings.items()
        }
        limits = [
            [drops[way.source.size] for way in each if way.source.size in drops] for each in inflow.ways
        ]
        kept = np.array([at for at, each in enumerate(limits) if each])
        least = np.array([min(low for low, _ in limits[at]) for at in kept])[:, None]
        most = np.array([max(high for _, high in limits[at]) for at in kept])[:, None]
        ends = inflow.ends.at(kept)
        datum, standing = self.method.datum(junction).over_invert, ends.standing
        drop = Range(
            np.maximum(datum.low - standing.high[:, None], least),
            np.minimum(datum.high - standing.low[:, None], most),
        )
        approach = np.zeros(drop.low.shape)
        if self.pond:
            sources = [inflow.ways[at][0].source.size for at in kept]
            for source in meetings:
                these = np.array([each is source for each in sources])
                conduit = None if source.is_aggregate else source.bound.conduit
                within = Range(drop.low[these], drop.high[these])
                approach[these] = most_approach(junction, self.pond, conduit, inflow.flow, within)
        return kept, _Ways(ends, approach, drop.low <= drop.high + 1e-6)

    def _water(
        self, ways: dict[int, _Ways], bands: Indices | slice, masked: bool
    ) -> tuple[Array, Array, Array]:
        """The arrays of `Rises`, by the way of each branch."""
        count, ends, speeds, possible = len(self.inflows), {}, [], np.ones(1, bool)
        for at in sorted(ways, key=self._precedence):
            mine = ways[at]
            shape = [len(mine.approach) if axis == at else 1 for axis in range(count)]
            low, high = (each.reshape(-1, *shape, 1) for each in (mine.ends.low, mine.ends.high))
            ends[at] = replace(mine.ends, low=low, high=high)
            speeds.append(mine.approach[:, bands].reshape(*shape, -1))
            if masked:
                possible = possible & mine.possible.reshape(*shape, -1)
        junction = replace(
            self.junction, outgoing=self.junction.outgoing.at(bands), inflows=tuple(ends.values())
        )
        water, layout, head = self.method.least(junction), junction.layout, junction.outgoing.head
        entrance = least_level_within(junction, self.pond[0], speeds) if self.pond else -inf
        # A curve raises the incoming HGL by its whole loss, but a part-full pipe's energy by less.
        curve = layout.curve_k * head.low

        shape = [len(ways[at].approach) if at in ways else 1 for at in range(count)]
        over_egl, over_invert = np.empty((2, 1 + count, *shape, len(head.low)))
        over_egl[0], over_invert[0] = water.level + curve, np.maximum(entrance, water.over_invert)
        for at, inflow in enumerate(self.inflows):
            start = np.array(-inf)
            own = np.zeros(())
            if self.by_size and (end := ends.get(at)):
                start = water.start(end) + curve
                own = inflow.as_energy * end.full_head.low
                # The level rises to the HGL of a pipe that is sure to be submerged.
                full = np.maximum(start, water.met - inflow.as_energy * end.full_head.high)
                is_submerged = end.standing.low + head.low + full >= end.rise.high
                np.maximum(over_egl[0], full, out=over_egl[0], where=is_submerged)
            over_egl[1 + at] = np.maximum(start + own, water.met)
            over_invert[1 + at] = np.maximum(entrance + own, water.over_invert)
        np.maximum(over_egl, over_invert - junction.energy.high, out=over_egl)
        is_known = not (layout.curve_k or layout.entrance or self.pond)
        most = np.broadcast_to(water.most if is_known else inf, over_egl[:1].shape)
        return (
            np.where(possible, over_egl, inf),
            np.where(possible, over_invert, inf),
            np.where(possible, most, -inf),
        )

    def _precedence(self, at: int) -> tuple[float, float, str]:
        link = self.inflows[at].branch.link
        return IncomingPipe(link.pipe.id, link.angle).precedence(self.inflows[at].flow)


def _last_of_least(regrets: Array) -> Indices:
    """Which is the most submerged of them."""
    return np.array([len(regrets) - 1 - regrets[::-1].argmin()])
