"""The water at a weir, an orifice or a rated outlet."""

from typing import TYPE_CHECKING, cast

import numpy as np

from synth.case.case import Case
from synth.case.network import Link
from synth.hydraulics.losses.bounds import LossBound
from synth.hydraulics.losses.junction import Loss, StructureLevel
from synth.hydraulics.profile import Profile, Reach

if TYPE_CHECKING:
    from synth.hydraulics.links.shape import Control


def _control(case: Case, link: Link) -> "Control":
    return cast("Control", case.settings.cross_sections[link.pipe.cross_section or ""].outline)


def level_behind(case: Case, link: Link, flow: float, below: float | None) -> float:
    """The water that passes a flow through a control, against that `below` it."""
    crest = link.pipe.invert_up
    assert crest is not None
    return crest + _control(case, link).headwater(flow, 0.0 if below is None else below - crest, case.units)


def over_control(
    case: Case, link: Link, reach: Reach, start: float | None, inflows: int
) -> tuple[Profile, StructureLevel]:
    """Its profile is the still water below it, or its crest. No speed of approach is credited."""
    tail = 0.0 if start is None else max(start - reach.invert_up, 0.0)
    kind = "submerged" if tail else "free" if reach.flow else "dry"
    profile = Profile.of(np.array([0.0, reach.length]), np.full(2, tail), kind, 0.0, None, heads=(0.0, 0.0))
    level = level_behind(case, link, reach.flow, start)
    losses = (Loss(reach.conduit.section.shape, level - reach.invert_up - tail),) * bool(reach.flow)
    return profile, StructureLevel(level, level, (level,) * inflows, losses)


def control_bound(case: Case, link: Link) -> LossBound:
    """The water behind it is no lower than that below it, nor than in free flow."""

    def free(reach: Reach) -> float:
        return reach.invert_up + _control(case, link).headwater(reach.flow, 0.0, case.units)

    return LossBound(level=0.0, passed=0.0, entrance=free)
