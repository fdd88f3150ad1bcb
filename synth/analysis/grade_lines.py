"""The grade lines along a pipe, against the ground above it."""

from typing import NamedTuple

import numpy as np

from synth.analysis.backwater import Water, tailwater
from synth.case.case import Case, per_case
from synth.case.network import Link
from synth.case.schema.storms import DESIGN_STORM
from synth.core.polyline import Point
from synth.hydraulics.sections import Array


class Closest(NamedTuple):
    """Where a grade line comes nearest the ground, or stands highest over it."""

    station: float
    depth: float  # under the ground


@per_case
def ground_lines(case: Case) -> list[tuple[Array, Array]]:
    """By pipe, the stations and levels of its rims and ground points, between which the ground is straight.

    An outfall is open to its receiving water, so a line ends at the last point before its rim and its shore.
    """
    return [_as_arrays(_ground(case, link)) for link in case.network.links]


def _ground(case: Case, link: Link) -> list[Point]:
    points = [(0.0, link.rim), *((point.station, point.level) for point in link.ground)]
    rim = link.downstream.rim
    if rim is not None and link.outgoing is not None:
        points.append((link.length, rim))
    elif rim is not None and (receiving := tailwater(case, link.downstream, DESIGN_STORM)) is not None:
        shore = receiving + max(case.criterion("egl_freeboard", link.pipe) or 0.0, 0.0)
        while len(points) > 1 and max(rim, points[-1][1]) <= shore:
            points.pop()
    return points


def _as_arrays(points: list[Point]) -> tuple[Array, Array]:
    stations, levels = np.array(points).T
    return stations, levels


def is_well_underground(case: Case, link: Link, water: Water) -> bool:
    """Whether the HGL would be under the ground even at its greatest depth throughout. It is a quick test."""
    reach, deepest = water.reach, float(water.profile.depths.max())
    return all(level > reach.invert_up - reach.slope * at + deepest for at, level in _ground(case, link))


def closest_hgl(case: Case, link: Link, water: Water) -> Closest:
    return _closest(_as_arrays(_ground(case, link)), water, water.profile.depths)


def closest_egl(above: tuple[Array, Array], water: Water) -> Closest:
    """To a line of stations and levels, such as the ground."""
    reach, profile = water.reach, water.profile
    heads: Array | float = 0.0
    if profile.heads:
        heads = np.array(profile.heads)
    elif reach.flow:
        section = reach.conduit.section
        areas = np.interp(profile.depths, section.depths, section.areas)
        heads = (reach.flow / areas) ** 2 / (2 * reach.conduit.gravity)
    return _closest(above, water, profile.depths + heads)


def _closest(above: tuple[Array, Array], water: Water, heights: Array) -> Closest:
    """Both lines are straight between their own stations, so the nearest approach is at one of those."""
    (stations, ground), along = above, water.profile.stations
    line = water.reach.invert_up - water.reach.slope * along + heights
    known = (stations[0] <= along) & (along <= stations[-1])
    depths = np.append(
        ground - np.interp(stations, along, line), np.interp(along[known], stations, ground) - line[known]
    )
    place = int(depths.argmin())
    return Closest(float(np.append(stations, along[known])[place]), float(depths[place]))
