"""Uniform and critical flow in one size of pipe."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from synth.core.units import US, Units
from synth.hydraulics.friction import Friction, Manning
from synth.hydraulics.sections import Array, Section, interpolated, section

_NEWTON_STEPS = 30  # two or three do, but just over critical depth each only halves the error


@dataclass(frozen=True)
class Conduit:
    section: Section
    friction: Friction
    gravity: float

    def __hash__(self) -> int:
        """Of the section alone, which is quick, since a conduit is in the key of every profile."""
        return hash(self.section)

    def full_velocity(self, slope: float) -> float:
        """The velocity of full flow by gravity; nil on a flat or adverse slope."""
        return self.friction.velocity(self.section.full_radius, slope) if slope > 0 else 0.0

    def capacity(self, slope: float) -> float:
        """The flow when just full. The Corrugated Steel Pipe Design Manual, ch. 5, Example 1:

        >>> round(round_pipe(3.0, n=0.013).capacity(0.01), 1)
        66.7
        """
        return self.full_velocity(slope) * self.section.full_area

    def full_friction_slope(self, flow: float) -> float:
        return self.friction.slope(flow / self.section.full_area, self.section.full_radius) if flow else 0.0

    def friction_slope(self, flow: float, depth: float) -> float:
        """Under a free surface at this depth."""
        return self.friction.slope(flow / self.section.area(depth), self.section.radius(depth))

    def velocity_head(self, flow: float, depth: float) -> float:
        """V²/2g, with the full area at or above the crown."""
        return (flow / self.section.area(depth)) ** 2 / (2 * self.gravity)

    def critical_depth(self, flow: float) -> float:
        """The depth at which Q²T = gA³, at most the rise (Chow, Open-Channel Hydraulics, ch. 4).

        Pipe 41-42 of HEC-22's (4th ed.) Example 9.2:

        >>> round(round_pipe(1.5, n=0.013).critical_depth(5.1), 2)
        0.87
        """
        return self.section.depth_with(flow / math.sqrt(self.gravity)) if flow else 0.0

    def subcritical_depth(self, flow: float, energy: float, share: float = 1.0) -> float:
        """The depth at which depth + `share` × V²/2g is `energy`, never rounded down.

        With too little energy for any, it is `energy` less that share of the critical velocity head,
        which lies below critical depth and keeps the result continuous.
        """
        section, load = self.section, share * flow**2 / (2 * self.gravity)
        if flow == 0 or energy >= section.rise + load / section.full_area**2:
            return energy - load / section.full_area**2
        critical = self.critical_depth(flow)
        if energy <= critical + (head := load / section.area(critical) ** 2):
            return energy - head
        return _lowest_depth_with(section, load, energy, critical)

    def normal_depth(self, flow: float, slope: float) -> float | None:
        """The lowest depth of uniform flow, or None where a free surface cannot carry the flow.

        The Corrugated Steel Pipe Design Manual, ch. 5, Example 1, finds it as a share of the diameter:

        >>> round(round_pipe(3.0, n=0.013).normal_depth(40, 0.01) / 3.0, 2)
        0.56
        """
        if flow == 0:
            return 0.0
        if slope <= 0:
            return None
        if self.friction.is_quadratic:  # its flows scale with √slope, so one rating serves all
            rating, flow = self._unit_rating, flow / math.sqrt(slope)
            return None if flow > rating[-1] else interpolated(flow, rating, self.section.lists.depths)
        flows = _rating(self, slope)
        return None if flow > flows[-1] else float(np.interp(flow, flows, self.section.depths[: len(flows)]))

    @cached_property
    def _unit_rating(self) -> list[float]:
        rating: list[float] = _rating(self, 1.0).tolist()
        return rating

    def design_velocity(self, flow: float, slope: float) -> float:
        """Flow ÷ the area at normal depth, or ÷ the full area where there is none."""
        depth = self.normal_depth(flow, slope)
        return flow / (self.section.full_area if depth is None else self.section.area(depth))


def round_pipe(diameter: float, n: float, units: Units = US) -> Conduit:
    """Under Manning's equation, with the diameter in the length unit."""
    return Conduit(section("circular", diameter, diameter), Manning(n, units.manning), units.gravity)


def _lowest_depth_with(section: Section, load: float, energy: float, critical: float) -> float:
    """The lowest over `critical` at which depth + `load` ÷ area² reaches `energy`.

    Between two rows of the table that sum is convex, so Newton's method nears its root from above.
    """
    depths, areas = section.lists.depths, section.lists.areas

    def is_enough(row: int) -> bool:
        return depths[row] + load / areas[row] ** 2 >= energy

    last = len(depths) - 1
    first = min(bisect_right(depths, critical), last)
    if section.is_compound:
        row = next(filter(is_enough, range(first, last)), last)
    else:  # the depth lies under `energy`, by no more than the critical head
        start = bisect_left(depths, energy - load / areas[first - 1] ** 2, first, last)
        row = bisect_left(range(last), True, start, bisect_left(depths, energy, start, last), key=is_enough)
    depth = top = depths[row]
    width = (areas[row] - areas[row - 1]) / (top - depths[row - 1])
    for _ in range(_NEWTON_STEPS):
        area = areas[row] - width * (top - depth)
        head = load / area**2
        if (excess := depth + head - energy) <= 1e-14 * energy:
            break
        depth -= excess / (1 - 2 * head * width / area)
    return depth


@lru_cache(maxsize=512)
def _rating(conduit: Conduit, slope: float) -> Array:
    """Uniform flow at each tabulated depth, up to the depth that carries most."""
    flows = conduit.section.areas * conduit.friction.velocity(conduit.section.radii, slope)
    return flows[: int(flows.argmax()) + 1]
