"""Inlet control at a structure: the level at which its outgoing pipe's entrance can pass the flow.

HDS-5's headwater is that of a still pond. Water that already moves along the outlet needs less, so the
structure's level is at least `headwater` − `approach_head`.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from synth.hydraulics.conduit import Conduit
from synth.hydraulics.culverts import inlet_headwater, square_edge
from synth.hydraulics.losses.bounds import JunctionFlows
from synth.hydraulics.losses.junction import Junction, Layout, Loss, StructureLevel
from synth.hydraulics.losses.ranges import JunctionRange, Range
from synth.hydraulics.profile import Reach
from synth.hydraulics.sections import Array


class Approach(NamedTuple):
    """A pipe that enters the structure."""

    reach: Reach
    angle: float  # of its turn into the outgoing pipe, degrees
    start: float = -math.inf  # the level that the loss method alone gives its outlet


def headwater(layout: Layout, outgoing: Reach) -> float:
    """The level of a still pond that passes the flow (HDS-5), with a square edge unless another is named.

    It is never under critical energy, where the equation's slope term would take a steep pipe.

    >>> from synth.hydraulics.conduit import round_pipe
    >>> steep = Reach(round_pipe(1.25, 0.013), 20, length=100, invert_up=116.2, invert_down=106.2)
    >>> round(headwater(Layout(rim=120), steep), 1)
    127.5
    """
    conduit, flow = outgoing.conduit, outgoing.flow
    if not flow:
        return outgoing.invert_up
    critical = conduit.critical_depth(flow)
    depth = inlet_headwater(layout.entrance or square_edge(conduit.section), outgoing, layout.foot)
    return outgoing.invert_up + max(depth, critical + conduit.velocity_head(flow, critical))


def approach_head(outgoing: Reach, pond: float, approaches: Sequence[Approach]) -> float:
    """V²/2g of the speed along the outlet, V = Σ Qᵢ Vᵢ cos θᵢ ÷ Q. `pond` is the `headwater`.

    It is at most the outlet's critical velocity head, as any greater speed is lost in the expansion. So the
    water stands between `pond` less that head and `pond`, and each pipe is taken at the worse of the two.
    """
    if not outgoing.flow:
        return 0.0
    conduit = outgoing.conduit
    fastest = outgoing.flow / conduit.section.area(conduit.critical_depth(outgoing.flow))
    lowest = pond - fastest**2 / (2 * conduit.gravity)
    momentum = 0.0
    for reach, angle, start in approaches:
        if not reach.flow:
            continue
        along = math.cos(math.radians(angle)) * math.cos(math.atan(reach.slope) - math.atan(outgoing.slope))
        critical = reach.conduit.critical_depth(reach.flow)
        if along > 0:
            depth = max(critical, pond - reach.invert_down, start - reach.invert_down)
            under_water = min(max((lowest - reach.invert_down) / critical, 0.0), 1.0)
            speed = min(reach.flow / reach.conduit.section.area(depth), fastest)
            speed *= min(under_water, _facing(reach, depth, outgoing))
        else:
            speed = reach.flow / reach.conduit.section.area(max(critical, lowest - reach.invert_down))
        momentum += reach.flow * speed * along
    mixed = max(outgoing.flow, sum(approach.reach.flow for approach in approaches))
    return (max(momentum, 0.0) / mixed) ** 2 / (2 * conduit.gravity)


def _facing(reach: Reach, depth: float, outgoing: Reach) -> float:
    """The share of a pipe's flow that is level with the outlet's opening. The rest meets the wall."""
    section, floor = reach.conduit.section, outgoing.invert_up - reach.invert_down
    roof = min(floor + outgoing.conduit.section.rise, depth)
    return max(section.area(roof) - section.area(floor), 0.0) / section.area(depth)


def least_level(flows: JunctionFlows, outgoing: Reach) -> float:
    """Whatever the incoming pipes: each is credited with the most speed that any may be, and none opposes."""
    along = sum(each.flow * max(math.cos(math.radians(each.angle)), 0.0) for each in flows.inflows)
    share = along / max(flows.flow, sum(each.flow for each in flows.inflows))
    fastest = outgoing.conduit.velocity_head(outgoing.flow, outgoing.conduit.critical_depth(outgoing.flow))
    return headwater(flows.layout, outgoing) - share**2 * fastest


def most_approach(
    junction: JunctionRange, pond: tuple[float, float], conduit: Conduit | None, flow: float, drop: Range
) -> Array | float:
    """The most speed that a pipe, or any, is credited with, under a `pond` between these depths."""
    outgoing = junction.conduit
    fastest = junction.flow / outgoing.section.area(outgoing.critical_depth(junction.flow))
    if conduit is None:
        return fastest
    section, critical = conduit.section, conduit.critical_depth(flow)
    area = np.interp(np.maximum(pond[0] - drop.high, critical), section.depths, section.areas)
    facing = np.interp(outgoing.section.rise - drop.low, section.depths, section.areas) / area
    under_water = np.maximum(pond[1] - fastest**2 / (2 * conduit.gravity) - drop.low, 0.0) / critical
    speed: Array = np.minimum(flow / area, fastest) * np.minimum(np.minimum(facing, under_water), 1.0)
    return speed


def least_level_within(junction: JunctionRange, pond: float, speeds: Sequence[Array]) -> Array | float:
    """As `least_level`, given the `most_approach` of each inflow; over the outgoing invert."""
    mixed = max(junction.flow, sum(inflow.flow for inflow in junction.inflows))
    speed: Array | float = sum(
        inflow.flow / mixed * max(math.cos(math.radians(inflow.angle)), 0.0) * each
        for inflow, each in zip(junction.inflows, speeds, strict=True)
    )
    return pond - speed**2 / (2 * junction.conduit.gravity)


def with_inlet_control(junction: Junction, water: StructureLevel) -> StructureLevel:
    """The water, and the start of each incoming pipe, raised to the level of inlet control."""
    layout, outgoing = junction.layout, junction.reach
    if not layout.inlet_control or not outgoing.flow:
        return water
    pond = headwater(layout, outgoing)
    if pond <= min((water.level, *water.starts)):
        return water
    pipes = zip(junction.incoming, layout.incoming, water.starts, strict=True)
    approaches = [Approach(reach, pipe.angle, start) for reach, pipe, start in pipes]
    level = pond - approach_head(outgoing, pond, approaches)
    water = water._replace(starts=tuple(max(start, level) for start in water.starts))
    if level <= water.level:
        return water
    items = [Loss("inlet control", pond - water.level)]
    if level < pond:
        items.append(Loss("approach velocity", level - pond))
    return water._replace(
        level=level,
        energy=max(level, water.energy),
        losses=(*water.losses, *items),
        inlet_control=True,
    )
