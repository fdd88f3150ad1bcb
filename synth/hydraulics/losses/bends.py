"""The losses of a turn: in a junction, in a manhole, and along a curved pipe."""

import numpy as np

from synth.hydraulics.losses.junction import Junction, Layout, Loss, StructureLevel
from synth.hydraulics.losses.pipe_ends import SAME_SIZE, PipeEnd, changes_size
from synth.hydraulics.losses.ranges import EndRange, JunctionRange
from synth.hydraulics.sections import Array, interpolated

# Degrees of turn, and K; linear between, and level beyond.
_JUNCTION = ((0, 15, 30, 45, 60, 75, 90), (0.0, 0.19, 0.35, 0.47, 0.56, 0.64, 0.70))  # Charlotte, Table 4-2
# The readings of the CSP manual's Figure 5.14, without special shaping, that its own example prints.
_MANHOLE = ((0, 45, 60, 90), (0.0, 0.30, 0.63, 1.33))
STRAIGHT_MANHOLE = 0.05  # CSP manual, ch. 5; WRC Table 603, case I
HEC22_CURVE = 0.0033  # K per degree of a curve within a pipe (HEC-22, 4th ed., ch. 9)


def junction_k(turn: float) -> float:
    return interpolated(turn, *_JUNCTION)


def chart_k(turn: float) -> float:
    return interpolated(turn, *_MANHOLE)


def manhole_k(layout: Layout, turn: float) -> float:
    return chart_k(turn) if layout.bend_k is None else layout.bend_k


def through_manhole(junction: Junction, main: PipeEnd, out: PipeEnd) -> Loss:
    """The bend's loss; with no change of size, at least that of a straight run."""
    k = manhole_k(junction.layout, main.angle)
    if k < STRAIGHT_MANHOLE and not changes_size(main, out):
        return Loss.of("manhole", STRAIGHT_MANHOLE, junction.velocity_head)
    return Loss.of("bend", k, junction.velocity_head)


def least_through_manhole(junction: JunctionRange, main: EndRange, transition: Array) -> Array:
    """Of `through_manhole`, with the loss of a `transition` where the size changes."""
    k, head = manhole_k(junction.layout, main.angle), junction.outgoing.head.low
    low, high = (area / junction.conduit.section.full_area - 1 for area in main.full_area)
    straight = np.where((low <= SAME_SIZE) & (high >= -SAME_SIZE), max(k, STRAIGHT_MANHOLE) * head, np.inf)
    changing = np.where((low < -SAME_SIZE) | (high > SAME_SIZE), k * head + transition, np.inf)
    least: Array = np.minimum(straight, changing)
    return least


def with_bend(junction: Junction, water: StructureLevel) -> StructureLevel:
    """The water raised by K V²/2g for a curve in its outgoing pipe."""
    if not (k := junction.layout.curve_k):
        return water
    loss = Loss.of("curve in pipe", k, junction.velocity_head)
    return water._replace(
        level=water.level + loss.head,
        energy=water.energy + loss.head,
        starts=tuple(start + loss.head for start in water.starts),
        losses=(*water.losses, loss),
    )
