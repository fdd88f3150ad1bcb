"""Water levels through a network, from each outfall upstream."""

from collections.abc import Sequence
from typing import NamedTuple

from synth.analysis.controls import over_control
from synth.analysis.junctions import convention_for, gate_at, junction_at, method_at, methods
from synth.case.case import Case
from synth.case.network import Link
from synth.case.schema.elements import Structure
from synth.hydraulics.losses.junction import Loss, StructureLevel
from synth.hydraulics.losses.split import shared_level
from synth.hydraulics.losses.structure import structure_level
from synth.hydraulics.procedures import Outlet
from synth.hydraulics.profile import Profile, Reach, head_down, head_up, trace


class Water(NamedTuple):
    """The flow in one pipe and in the structure at its head."""

    reach: Reach
    start: float | None  # the level that its outlet meets
    profile: Profile
    structure: StructureLevel
    needed: StructureLevel | None = None  # at a split, the level that this outlet alone would hold

    @property
    def alone(self) -> "Water":
        """As if no other outlet held its structure higher."""
        return Water(self.reach, self.start, self.profile, self.needed) if self.needed else self

    @property
    def hgl_up(self) -> float:
        return self.reach.invert_up + self.profile.depth_up

    @property
    def hgl_down(self) -> float:
        return self.reach.invert_down + self.profile.depth_down

    @property
    def egl_up(self) -> float:
        return self.hgl_up + head_up(self.reach, self.profile)

    @property
    def egl_down(self) -> float:
        return self.hgl_down + head_down(self.reach, self.profile)


def tailwater(case: Case, outfall: Structure, storm: str) -> float | None:
    """The receiving water's level in a storm: the outfall's own for it, the storm's, or the usual one."""
    named = case.settings.storms.get(storm)
    levels = (outfall.tailwater_by_storm.get(storm), named.tailwater if named else None, outfall.tailwater)
    return next((level for level in levels if level is not None), None)


def outfall_start(case: Case, link: Link, reach: Reach, receiving: float | None) -> float | None:
    """The level from which an outfall's pipe is traced; never below the `receiving` water."""
    level, gate = convention_for(case, link).level(reach, receiving), gate_at(case, link.downstream)
    return gate.start(reach, level) if gate else level


def outfall_losses(case: Case, link: Link, reach: Reach, storm: str) -> tuple[Loss, ...]:
    """Those that `outfall_start` holds."""
    outfall, gate = link.downstream, gate_at(case, link.downstream)
    level = convention_for(case, link).level(reach, tailwater(case, outfall, storm))
    return gate.losses(reach, level) if gate else ()


def water_in(
    case: Case,
    link: Link,
    reach: Reach,
    incoming: tuple[Reach, ...],
    start: float | None,
    balanced: bool = False,
    profile: Profile | None = None,
) -> Water:
    """One step upstream: along a pipe from the level at its outlet, and into the structure above.

    The pipe's `profile` may be given, where it is known.
    """
    if link.kind == "control":
        return Water(reach, start, *over_control(case, link, reach, start, len(incoming)))
    profile = profile or _profile(case, link, reach, start)
    junction = junction_at(case, link, reach, profile, incoming)
    return Water(reach, start, profile, structure_level(methods(case)[link.index], junction, balanced))


def _profile(case: Case, link: Link, reach: Reach, start: float | None) -> Profile:
    by_hand = case.procedure.by_hand
    if by_hand is None or reach.flow == 0 or link.kind == "channel":
        return trace(reach, start)
    exit_k = 1.0 if link.outgoing is None else method_at(case, link.downstream).exit_k
    return by_hand(reach, Outlet(start, convention_for(case, link), exit_k))


def backwater(
    case: Case,
    reaches: Sequence[Reach],
    storm: str,
    earlier: Sequence[Water] = (),
    *,
    lowered: float = 0.0,
    balanced: bool = False,
    other_structures: bool = False,
) -> tuple[Water, ...]:
    """A step is taken from the `earlier` waters of the same case wherever all that it reads is the same.

    For the warnings, each tailwater may be `lowered`, and the energy `balanced` under every method.
    If the earlier waters met `other_structures`, only their profiles are taken.
    """
    same = {index for index, water in enumerate(earlier) if water.reach == reaches[index]}
    starts: dict[int, float | None] = {}
    waters: dict[int, Water] = {}
    for link in case.network.upward:
        index, reach = link.index, reaches[link.index]
        if link.outgoing is None:
            level = tailwater(case, link.downstream, storm)
            starts[index] = outfall_start(case, link, reach, None if level is None else level - lowered)
        start = starts[index]
        known = earlier[index] if index in same and earlier[index].start == start else None
        if known and not other_structures and same.issuperset(link.entering):
            waters[index] = known.alone
        else:
            incoming = tuple([reaches[each] for each in link.entering])
            profile = known.profile if known else None
            waters[index] = water_in(case, link, reach, incoming, start, balanced, profile)
        if len(link.outlets) > 1:
            if not all(each in waters for each in link.outlets):
                continue
            waters |= _at_split(case, {each: waters[each] for each in link.outlets}, len(link.entering))
        if link.entering:
            starts.update(zip(link.entering, waters[index].structure.starts, strict=True))
    return tuple([waters[index] for index in range(len(reaches))])


def holds_water(link: Link, water: Water) -> bool:
    """Whether an outlet has a say in the level. An overflow has none, unless water backs up through it."""
    return not link.is_overflow or water.profile.depth_up > 0


def _at_split(case: Case, outlets: dict[int, Water], inflows: int) -> dict[int, Water]:
    links = case.network.links
    needs = {
        links[index].pipe.id: water.structure
        for index, water in outlets.items()
        if holds_water(links[index], water)
    }
    return {
        index: water._replace(structure=shared_level(water.structure, needs, inflows), needed=water.structure)
        for index, water in outlets.items()
    }
