"""A junction that is known only between limits, and the least water that a loss method can then give.

Each array holds many such junctions, and they all broadcast together. The lower bound on cost rests on it.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.hydraulics.conduit import Conduit
from synth.hydraulics.losses.junction import Layout
from synth.hydraulics.sections import Array


class Range(NamedTuple):
    low: Array
    high: Array


class _Figure:
    """One row of an `EndRange`'s limits."""

    def __init__(self, row: int) -> None:
        self._row = row

    def __get__(self, end: "EndRange", owner: type) -> Range:
        return Range(end.low[self._row], end.high[self._row])


@dataclass(frozen=True)
class EndRange:
    """The limits on a `PipeEnd` in the exact pass. Stacked, so that several are joined by a min and a max."""

    flow: float
    angle: float
    low: Array  # [figure, ...]
    high: Array

    standing = _Figure(0)  # the height over its invert of the loss method's `datum`
    depth, area, velocity, head, immersed = map(_Figure, range(1, 6))
    immersed_velocity, immersed_head = map(_Figure, (6, 7))  # products, which are narrower than their factors
    rise, full_area, full_head = map(_Figure, (8, 9, 10))
    critical_head = _Figure(11)

    @staticmethod
    def of(
        conduit: Conduit, flow: float, angle: float, standing: Range, free: Range | None = None
    ) -> "EndRange":
        """`free` is its depth in a free fall: at most critical, and that by default."""
        section, critical = conduit.section, conduit.critical_depth(flow)
        limits = np.empty((12, 2, *standing.low.shape))
        limits[0], limits[1] = standing, critical if free is None else free
        free_depths = np.maximum(limits[1], section.depths[0])
        limits[1] = np.minimum(np.maximum(limits[0], free_depths), section.rise)
        limits[2] = np.interp(limits[1], section.depths, section.areas)
        limits[3] = flow / limits[2, ::-1]
        limits[4] = limits[3] ** 2 / (2 * conduit.gravity)
        limits[5] = np.minimum(np.maximum(limits[0] / free_depths[::-1], 0.0), 1.0)
        limits[6:8] = limits[5] * limits[3:5]
        limits[8], limits[9] = section.rise, section.full_area
        limits[10], limits[11] = (conduit.velocity_head(flow, each) for each in (section.rise, critical))
        return EndRange(flow, angle, limits[:, 0], limits[:, 1])

    def at(self, places: NDArray[np.intp] | slice) -> "EndRange":
        return EndRange(self.flow, self.angle, self.low[:, places], self.high[:, places])


@dataclass(frozen=True, slots=True)
class JunctionRange:
    """A structure with one outlet, which carries water."""

    layout: Layout
    conduit: Conduit  # of the outgoing pipe
    outgoing: EndRange
    rim: tuple[float, float]  # the least and greatest height over its invert
    inflows: tuple[EndRange, ...] = ()  # the straightest first

    @property
    def depth(self) -> Range:
        """Just inside the outgoing pipe, with any pressure head. A range of no width is supercritical."""
        return self.outgoing.standing

    @property
    def flow(self) -> float:
        return self.outgoing.flow

    @property
    def surface_flow(self) -> float:
        return max(self.flow - sum(inflow.flow for inflow in self.inflows), 0.0)

    @property
    def energy(self) -> Range:
        """Just inside the outgoing pipe, over its invert. Above critical depth it rises with the depth."""
        head = self.outgoing.head
        return Range(self.depth.low + head.high, self.depth.high + head.low)

    def least_push(self, inflows: Sequence[EndRange], velocities: Sequence[Range]) -> Array:
        """Of (QoVo − Σ QV cos θ) ÷ (g (Ao + Ai) / 2), where i is the first of the inflows."""
        out, main = self.outgoing, inflows[0]
        force = out.flow * out.velocity.low
        for inflow, velocity in zip(inflows, velocities, strict=True):
            along = inflow.flow * math.cos(math.radians(inflow.angle))
            force = force - along * (velocity.high if along > 0 else velocity.low)
        areas = np.where(force > 0, out.area.high + main.area.high, out.area.low + main.area.low)
        return force / (self.conduit.gravity * areas / 2)


class Datum(NamedTuple):
    """The level against which a loss method reads the inverts of the incoming pipes."""

    over_invert: Range  # of the outgoing pipe
    over_egl: Range


class LeastWater(NamedTuple):
    """Heights over the EGL just inside the outgoing pipe."""

    level: Array | float = -inf
    start: Callable[[EndRange], Array | float] = lambda _: -inf  # the HGL at an incoming pipe's outlet
    met: Array | float = -inf  # that, plus the share `LossBound.as_energy` of the pipe's own velocity head
    over_invert: Array | float = -inf  # of both the level and that last, but over the outgoing invert
    most: Array | float = inf  # that any incoming pipe meets, from a method that `limits_above`
