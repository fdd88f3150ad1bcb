"""The water in a structure: its loss method's, and then what holds under any method."""

from synth.hydraulics.losses.bends import with_bend
from synth.hydraulics.losses.headwall import with_headwall
from synth.hydraulics.losses.inlet_control import with_inlet_control
from synth.hydraulics.losses.junction import Junction, Loss, StructureLevel
from synth.hydraulics.losses.levels import on_hgl
from synth.hydraulics.losses.main_line import ramp
from synth.hydraulics.losses.method import LossMethod

SUBSTANTIALLY_FULL = 0.8  # of the rise (WRC 6.8)


def structure_level(method: LossMethod, junction: Junction, balanced: bool = False) -> StructureLevel:
    """No step lowers a level, so the method's `bound` holds of the whole."""
    water = method.level(junction)
    if balanced and method.creates_energy:
        water = on_hgl(junction, water.losses)
    for step in (with_headwall, with_bend, with_inlet_control):
        water = step(junction, water)
    return _over_submerged_pipes(method, junction, water) if junction.layout.procedure.is_exact else water


def _over_submerged_pipes(method: LossMethod, junction: Junction, water: StructureLevel) -> StructureLevel:
    """The water raised to the HGL of each submerged incoming pipe, and part of the way for one nearly so."""
    if not water.starts or max(water.starts) <= water.level:
        return water
    lift, name = 0.0, ""
    for pipe, reach, start in zip(junction.layout.incoming, junction.incoming, water.starts, strict=True):
        if start <= water.level:
            continue
        submerged = ramp((start - reach.invert_down) / reach.conduit.section.rise, SUBSTANTIALLY_FULL, 1.0)
        lift, name = max((lift, name), (submerged * (start - water.level), pipe.name))
    if lift <= 0:
        return water
    # Losses that add to the EGL already hold the rise, which is velocity head turned to pressure.
    items = [Loss(f"submerged outlet of {name}", lift)] * method.adds_to_hgl
    level = water.level + lift
    return water._replace(
        level=level,
        energy=max(level, water.energy),
        losses=(*water.losses, *items),
        inlet_control=False,
    )
