"""From a method's losses to the water in the structure. Manuals add them to the HGL or to the EGL."""

from collections.abc import Iterable

import numpy as np

from synth.hydraulics.losses.bounds import JunctionFlows, LossBound
from synth.hydraulics.losses.junction import Junction, Loss, StructureLevel
from synth.hydraulics.losses.main_line import Readings
from synth.hydraulics.losses.pipe_ends import PipeEnd
from synth.hydraulics.losses.ranges import EndRange, JunctionRange, LeastWater
from synth.hydraulics.profile import Reach
from synth.hydraulics.sections import Array


def hgl_under(junction: Junction, reach: Reach, energy: float, share: float = 1.0) -> float:
    """The HGL at an incoming pipe's outlet that lies `share` of its velocity head under `energy`."""
    conduit = reach.conduit
    if junction.layout.procedure.as_full:
        return energy - share * conduit.velocity_head(reach.flow, conduit.section.rise)
    return reach.invert_down + conduit.subcritical_depth(reach.flow, energy - reach.invert_down, share)


def on_hgl(junction: Junction, losses: Iterable[Loss]) -> StructureLevel:
    """The level is the outgoing HGL plus the losses, and the incoming pipes start from it.

    A slow pipe would then bring less energy than leaves, so the exact pass starts that one higher.
    """
    items = tuple(losses) if junction.reach.flow else ()
    level, leaving = junction.hgl + sum(loss.head for loss in items), junction.egl
    starts, lifts = [level] * len(junction.incoming), []
    if junction.layout.procedure.is_exact and level < leaving:
        for place, (pipe, reach) in enumerate(zip(junction.layout.incoming, junction.incoming, strict=True)):
            starts[place] = start = max(level, hgl_under(junction, reach, leaving))
            if start > max(level, reach.invert_down + reach.conduit.critical_depth(reach.flow)):
                lifts.append(Loss(f"energy balance of {pipe.name}", start - level))
    return StructureLevel(level, max(level, leaving), tuple(starts), items, tuple(lifts))


def on_egl(junction: Junction, losses: Iterable[Loss], found: Readings[PipeEnd]) -> StructureLevel:
    """The incoming pipes meet the outgoing EGL plus the losses.

    The level is that less the main line's velocity head, and never under the outgoing HGL.
    """
    items = tuple(losses) if junction.reach.flow else ()
    energy = junction.egl + sum(loss.head for loss in items)
    starts = tuple(hgl_under(junction, reach, energy) for reach in junction.incoming)
    mains = ((weight, pipes[0]) for weight, pipes in found if pipes)
    moving = sum(
        weight * main.immersed * (energy - hgl_under(junction, main.reach, energy)) for weight, main in mains
    )
    return StructureLevel(max(energy - moving, junction.hgl), energy, starts, items)


def bound_on_hgl(flows: JunctionFlows, k: float) -> LossBound:
    """For losses of at least k hv. Where k is small, the exact pass's energy balance says more."""
    if k < 0.25 and flows.layout.procedure.is_exact:
        return LossBound(level=k, passed=1.0, as_energy=1.0)
    return LossBound(level=k, passed=k)


def bound_on_egl(flows: JunctionFlows, k: float) -> LossBound:
    """For losses of at least k hv. A fast main line may take the level down to the outgoing HGL."""
    return LossBound(level=0.0 if flows.inflows else 1 + k, passed=1 + k, as_energy=1.0, energy=1 + k)


def least_on_hgl(junction: JunctionRange, loss: Array | float) -> LeastWater:
    """For losses of at least this."""
    level = loss - junction.outgoing.head.high
    return LeastWater(
        level, lambda end: np.maximum(level, -np.minimum(end.head.high, end.critical_head.high))
    )


def least_on_egl(junction: JunctionRange, loss: Array, found: Readings[EndRange]) -> LeastWater:
    """Likewise."""
    level = loss
    for weight, main in ((weight, pipes[0]) for weight, pipes in found if pipes):
        level = level - weight * main.immersed.high * most_moving(junction, loss, main)
    return LeastWater(np.maximum(level, -junction.outgoing.head.high), met=loss)


def most_moving(junction: JunctionRange, loss: Array, end: EndRange) -> Array:
    """The velocity head of a pipe that meets the EGL plus such losses.

    It is as slow as the outgoing HGL makes it, given the energy to stand so deep.
    """
    return np.where(junction.outgoing.head.low + loss >= end.head.high, end.head.high, end.critical_head.high)
