"""The form losses of the Corrugated Steel Pipe Design Manual."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from synth.hydraulics.losses.bends import least_through_manhole, manhole_k, through_manhole
from synth.hydraulics.losses.bounds import Inflow, JunctionFlows, LossBound
from synth.hydraulics.losses.junction import Junction, Loss, StructureLevel
from synth.hydraulics.losses.levels import least_on_egl, least_on_hgl, most_moving, on_egl, on_hgl
from synth.hydraulics.losses.main_line import IN_LINE, mean, mean_losses, ramp, readings
from synth.hydraulics.losses.method import LossMethod
from synth.hydraulics.losses.pipe_ends import PipeEnd, changes_size, incoming_ends, outgoing_end
from synth.hydraulics.losses.ranges import EndRange, JunctionRange, LeastWater
from synth.hydraulics.sections import Array

CONTRACTION, EXPANSION = 0.1, 0.2  # of the change in velocity head
TERMINAL = 1.0
# Shares of the rise. The manual's examples run just full, and add to the HGL; deeper, the EGL takes over.
JUST_FULL, UNDER_PRESSURE = 1.05, 1.1


class Csp(LossMethod):
    name, source = "csp", "Corrugated Steel Pipe Design Manual, ch. 5, Tables 5.19 and 5.25"
    text = (
        "Terminal, manhole, bend, transition and junction losses, added to the hydraulic grade, or to the "
        "energy grade where the outgoing pipe is under pressure."
    )
    incoming_coefficients = ("bend_k", "transition_k")

    def level(self, junction: Junction) -> StructureLevel:
        found = readings(incoming_ends(junction), junction.reach.flow, IN_LINE)
        losses = mean_losses(found, lambda inflows: _losses(junction, inflows))
        free, rise = on_hgl(junction, losses), junction.reach.conduit.section.rise
        if (surcharge := junction.profile.depth_up - JUST_FULL * rise) <= 0:
            return free
        pressed = on_egl(junction, free.losses, found)
        share = ramp(junction.profile.depth_up / rise, JUST_FULL, UNDER_PRESSURE)

        def between(on_hgl: float, on_egl: float) -> float:
            """A fast pipe regains no more than the surcharge, so deeper water never lowers a level."""
            return on_hgl + share * (on_egl - on_hgl) if on_egl > on_hgl else max(on_egl, on_hgl - surcharge)

        return StructureLevel(
            between(free.level, pressed.level),
            between(free.energy, pressed.energy),
            tuple(map(between, free.starts, pressed.starts)),
            free.losses,
            free.outlet_losses if share < 1 else (),
        )

    def bound(self, flows: JunctionFlows) -> LossBound:
        """What holds whether the losses are added to the HGL or to the EGL."""
        layout = flows.layout

        def least_k(inflows: Sequence[Inflow]) -> float:
            if len(inflows) > 1:  # fast inflows can cancel the junction's loss
                return 0.0
            return manhole_k(layout, inflows[0].angle) if inflows else TERMINAL

        k = mean(readings(flows.inflows, flows.flow, IN_LINE), least_k)
        if not flows.inflows:
            return LossBound(level=k, passed=k)
        # A lone pipe brings a velocity head of its own, over the level that it meets.
        own = min(flows.inflows[0].least_head, 1.0) if len(layout.incoming) == 1 else 0.0
        if k + own > 1.25 or not layout.procedure.is_exact:
            return LossBound(level=-own, passed=k, as_energy=1.0, extra=flows.full_heads(own))
        return LossBound(level=0.0, passed=max(k, 1.0), as_energy=1.0)

    def least(self, junction: JunctionRange) -> LeastWater:
        found = readings(junction.inflows, junction.flow, IN_LINE)
        loss = mean(found, lambda inflows: _least_loss(junction, inflows))
        rise = junction.conduit.section.rise
        free, pressed = least_on_hgl(junction, loss), least_on_egl(junction, loss, found)
        surcharge = np.maximum(junction.depth.high - JUST_FULL * rise, 0.0)
        share = np.interp(junction.depth.low / rise, (JUST_FULL, UNDER_PRESSURE), (0.0, 1.0))

        def between(on_hgl: Array | float, on_egl: Array | float) -> Array:
            return np.where(
                on_egl > on_hgl, on_hgl + share * (on_egl - on_hgl), np.maximum(on_egl, on_hgl - surcharge)
            )

        return LeastWater(
            between(free.level, pressed.level),
            lambda end: between(free.start(end), loss - most_moving(junction, loss, end)),
            met=np.where(share == 1, loss, np.maximum(free.level, 0.0)),
        )


def _losses(junction: Junction, inflows: Sequence[PipeEnd]) -> Iterator[Loss]:
    out = outgoing_end(junction)
    if not inflows:
        yield Loss.of("terminal", TERMINAL, junction.velocity_head)
    elif len(inflows) > 1:
        yield Loss("junction", max(_pressure_plus_momentum(inflows, out), 0.0))
    else:
        yield through_manhole(junction, inflows[0], out)
        if changes_size(inflows[0], out):
            yield _transition(junction.layout.transition_k, inflows[0], out)


def _pressure_plus_momentum(inflows: Sequence[PipeEnd], out: PipeEnd) -> float:
    """Hj of (Hj + D1 − D2)(A1 + A2)/2 = Q2²/(A2 g) − Σ Q² cos θ/(A g), with the depths and areas of flow."""
    main = inflows[0]
    brought = sum(
        inflow.immersed * inflow.flow * inflow.velocity * math.cos(math.radians(inflow.angle))
        for inflow in inflows
    )
    force = (out.flow * out.velocity - brought) / out.reach.conduit.gravity
    return force / ((main.area + out.area) / 2) + out.depth - main.depth


def _transition(k: float | None, main: PipeEnd, out: PipeEnd) -> Loss:
    """The open-channel form, which the manual's examples use; or, given a `k`, the pressure-flow form."""
    if k is None and main.head > out.head:
        return Loss.of("expansion", EXPANSION, main.head - out.head)
    if k is None:
        return Loss.of("contraction", CONTRACTION, out.head - main.head)
    if main.area > out.area:
        return Loss.of("contraction", k, out.head * (1 - out.area / main.area) ** 2)
    return Loss.of("expansion", k, (main.velocity - out.velocity) ** 2 / (2 * out.reach.conduit.gravity))


def _least_loss(junction: JunctionRange, inflows: Sequence[EndRange]) -> Array:
    out = junction.outgoing
    if not inflows:
        return TERMINAL * out.head.low
    main = inflows[0]
    if len(inflows) > 1:
        push = junction.least_push(inflows, [inflow.immersed_velocity for inflow in inflows])
        loss: Array = np.maximum(push + out.depth.low - main.depth.high, 0.0)
        return loss
    slowing, speeding = main.head.low - out.head.high, out.head.low - main.head.high
    transition = np.maximum(np.maximum(EXPANSION * slowing, CONTRACTION * speeding), 0.0)
    return least_through_manhole(junction, main, transition * (junction.layout.transition_k is None))
