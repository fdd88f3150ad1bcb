"""A structure with several outlets: what each sees of the inflows, and the level that they hold together."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from synth.hydraulics.conduit import Conduit
from synth.hydraulics.losses.junction import Loss, StructureLevel
from synth.hydraulics.profile import Reach


def stream_tube(reach: Reach, share: float) -> Reach:
    """The part of an incoming pipe that feeds one outlet: its share of the flow and of the width.

    So it has the whole pipe's depth and velocity, and twin barrels that part lose what each would alone.

    >>> from synth.hydraulics.conduit import round_pipe
    >>> whole = Reach(round_pipe(2.0, 0.013), 12, length=100, invert_up=101, invert_down=100)
    >>> [round(r.conduit.velocity_head(r.flow, 1.5), 4) for r in (whole, stream_tube(whole, 0.25))]
    [0.35, 0.35]
    """
    return reach._replace(conduit=_narrowed(reach.conduit, share), flow=share * reach.flow)


@lru_cache(maxsize=512)
def _narrowed(conduit: Conduit, share: float) -> Conduit:
    whole = conduit.section
    part = replace(
        whole,
        full_area=share * whole.full_area,
        areas=share * whole.areas,
        moments=share * whole.moments,
        section_factors=share * whole.section_factors,
    )
    return replace(conduit, section=part)


def shared_level(own: StructureLevel, needs: Mapping[str, StructureLevel], inflows: int) -> StructureLevel:
    """The highest of what each outlet `needs`, with the losses on the way into the one that needs `own`."""
    name, highest = max(needs.items(), key=lambda item: item[1].level)
    rest = [Loss(f"level held by {name}", highest.level - own.level)] * (highest.level > own.level)
    starts = (need.starts or (need.level,) * inflows for need in needs.values())
    return StructureLevel(
        level=highest.level,
        energy=max(need.energy for need in needs.values()),
        starts=tuple(map(max, zip(*starts, strict=True))),
        losses=(*own.losses, *rest),
        outlet_losses=own.outlet_losses if own is highest else (),
        inlet_control=own.inlet_control and not rest,
    )
