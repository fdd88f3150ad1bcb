"""A given loss at each structure."""

from synth.hydraulics.losses.bounds import JunctionFlows, LossBound
from synth.hydraulics.losses.junction import Junction, Loss, StructureLevel
from synth.hydraulics.losses.levels import bound_on_hgl, least_on_hgl, on_hgl
from synth.hydraulics.losses.main_line import ramp
from synth.hydraulics.losses.method import LossMethod
from synth.hydraulics.losses.ranges import JunctionRange, LeastWater

_TRICKLE = 0.01  # cfs


def fixed_loss_at(loss: float, flow: float, foot: float) -> float:
    """Still water loses nothing, so the loss comes in over the first trickle."""
    return loss * ramp(flow / foot**3, 0.0, _TRICKLE)


class Fixed(LossMethod):
    name, source = "fixed", "the losses that the case gives"
    text = "The level is the HGL just inside the outgoing pipe + fixed_loss, wherever water flows."
    reads_angles, reads_slopes, adds_to_hgl = False, False, True
    coefficients = ("fixed_loss",)

    def level(self, junction: Junction) -> StructureLevel:
        layout = junction.layout
        return on_hgl(
            junction, [Loss("fixed", fixed_loss_at(layout.fixed_loss, junction.reach.flow, layout.foot))]
        )

    def bound(self, flows: JunctionFlows) -> LossBound:
        if loss := fixed_loss_at(flows.layout.fixed_loss, flows.flow, flows.layout.foot):
            return LossBound(level=0.0, passed=0.0, extra=lambda conduit: loss)
        return bound_on_hgl(flows, 0.0)

    def least(self, junction: JunctionRange) -> LeastWater:
        layout = junction.layout
        return least_on_hgl(junction, fixed_loss_at(layout.fixed_loss, junction.flow, layout.foot))
