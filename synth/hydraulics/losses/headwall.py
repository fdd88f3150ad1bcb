"""A pipe that opens at a headwall: the higher of inlet and outlet control (FHWA HDS-5)."""

from synth.hydraulics.culverts import inlet_headwater
from synth.hydraulics.losses.junction import Junction, Loss, StructureLevel


def with_headwall(junction: Junction, water: StructureLevel) -> StructureLevel:
    """The water raised to the headwater of the structure's `entrance`, where that is higher."""
    edge, reach = junction.layout.entrance, junction.reach
    if edge is None or reach.flow == 0:
        return water
    levels = {"headwall, inlet control": reach.invert_up + inlet_headwater(edge, reach, junction.layout.foot)}
    if not junction.profile.supercritical:  # else nothing downstream reaches the entrance
        levels["headwall, outlet control"] = junction.egl + edge.ke * junction.velocity_head
    name, level = max(levels.items(), key=lambda item: item[1])
    if level <= water.level:
        return water
    return water._replace(
        level=level,
        energy=max(level, water.energy),
        starts=tuple(max(start, min(start + level - water.level, level)) for start in water.starts),
        losses=(*water.losses, Loss(name, level - water.level)),
        inlet_control=name.endswith("inlet control"),
    )
