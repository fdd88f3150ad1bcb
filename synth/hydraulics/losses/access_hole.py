"""The FHWA access hole method. Heights are from the outgoing invert."""

import math
from typing import Literal, TypeAlias

import numpy as np

from synth.hydraulics.conduit import Conduit
from synth.hydraulics.losses.bends import HEC22_CURVE
from synth.hydraulics.losses.bounds import JunctionFlows, LossBound
from synth.hydraulics.losses.junction import Junction, Loss, StructureLevel
from synth.hydraulics.losses.levels import hgl_under
from synth.hydraulics.losses.main_line import presence, ramp
from synth.hydraulics.losses.method import LossMethod
from synth.hydraulics.losses.ranges import Datum, JunctionRange, LeastWater, Range
from synth.hydraulics.profile import Reach
from synth.hydraulics.sections import Array

ENTRANCE = 0.2
EXIT = 0.4  # of an incoming pipe's velocity head
BENCHES = {  # unsubmerged, submerged
    "flat": (-0.05, -0.05),
    "depressed": (0.0, 0.0),
    "half": (-0.85, -0.05),
    "full": (-0.93, -0.25),
    "improved": (-0.98, -0.60),
}
_BENCH_DEPTHS = (1.0, 2.5)  # Eai ÷ the rise, between which it changes from the one to the other
Bench: TypeAlias = Literal[*BENCHES]  # type: ignore[valid-type]


class AccessHole(LossMethod):
    name, source = "hec22", "HEC-22, 4th ed., eq. 9.11 to 9.31"
    text = (
        "The FHWA access hole method. The energy level is the highest of outlet control and inlet control, "
        "raised for angled and plunging inflows, less benching. The water level is that energy level."
    )
    level_is_egl, has_inlet_control, limits_above, exit_k = True, True, True, EXIT
    reads_velocities = reads_slopes = False
    incoming_coefficients, without_structure = ("bench",), "hec22-junction"

    def level(self, junction: Junction) -> StructureLevel:
        """Structure 42 of HEC-22's Example 9.2, from the depth and velocity head that it finds in 42-43:

        >>> import numpy as np
        >>> from synth.hydraulics.conduit import round_pipe
        >>> from synth.hydraulics.losses.junction import IncomingPipe, Layout
        >>> from synth.hydraulics.profile import Profile, Reach
        >>> incoming = Reach(round_pipe(1.5, 0.013), 5.1, 328, invert_up=354.07, invert_down=344.23)
        >>> outgoing = Reach(round_pipe(2.0, 0.013), 6.75, 14.1, invert_up=344.07, invert_down=344.06)
        >>> profile = Profile.of(np.array([0, 14.1]), np.full(2, 1.56), "C", 0.92, 1.56, heads=(0.1, 0.1))
        >>> layout = Layout(rim=349.31, incoming=(IncomingPipe("41-42", angle=90),))
        >>> water = AccessHole().level(Junction(layout, outgoing, profile, (incoming,)))
        >>> {loss.name: round(loss.coefficient, 2) for loss in water.losses}
        {'entrance': 0.2, 'benching': -0.05, 'angled inflow': 2.4, 'plunging inflow': 0.44}
        >>> round(water.energy, 2)
        345.81
        """
        losses = _losses(junction) if junction.reach.flow else ()
        energy = junction.egl + sum(loss.head for loss in losses)
        starts, exits = [], []
        for pipe, reach in zip(junction.layout.incoming, junction.incoming, strict=True):
            start = hgl_under(junction, reach, energy, 1 - EXIT)
            head = (energy - start) / (1 - EXIT)
            if junction.layout.procedure.takes_exit_loss:
                start, head = energy, reach.conduit.velocity_head(reach.flow, energy - reach.invert_down)
            starts.append(start)
            if reach.flow and start > reach.invert_down + reach.conduit.critical_depth(reach.flow):
                exits.append(Loss.of(f"exit of {pipe.name}", EXIT, head))
        by_inlet = bool(losses) and losses[0].name.endswith("inlet control")
        return StructureLevel(energy, energy, tuple(starts), losses, tuple(exits), by_inlet)

    def curve_k(self, degrees: float) -> float:
        return HEC22_CURVE * degrees

    def bound(self, flows: JunctionFlows) -> LossBound:
        flow = flows.flow

        def control(conduit: Conduit) -> float:
            """Outlet control adds a share of hv. At a supercritical entrance, only inlet control can."""
            critical = conduit.critical_depth(flow)
            inside = critical + conduit.velocity_head(flow, critical)
            by_inlet = max(0.0, _inlet_control(conduit, flow) - inside)
            return min(ENTRANCE * conduit.velocity_head(flow, conduit.section.rise), by_inlet)

        def entrance(reach: Reach) -> float:
            return reach.invert_up + _inlet_control(reach.conduit, flow)

        return LossBound(level=1.0, passed=1.0, as_energy=1 - EXIT, extra=control, entrance=entrance)

    def datum(self, junction: JunctionRange) -> Datum:
        """Eai, above which a pipe plunges."""
        by_inlet, inside = _inlet_control(junction.conduit, junction.flow), junction.energy
        is_subcritical = junction.depth.high > junction.depth.low
        least, most = (ENTRANCE * head * is_subcritical for head in junction.outgoing.head)
        return Datum(
            Range(np.maximum(by_inlet, inside.low + least), np.maximum(by_inlet, inside.high + most)),
            Range(np.maximum(by_inlet - inside.high, least), np.maximum(by_inlet - inside.low, most)),
        )

    def least(self, junction: JunctionRange) -> LeastWater:
        """Cθ grows with every inflow that it counts, and the rest of K falls or rises steadily with Eai."""
        rise, (initial, control) = junction.conduit.section.rise, self.datum(junction)
        piped = presence(sum(inflow.flow for inflow in junction.inflows), junction.flow)

        def k(end: int) -> Array:
            """The least, for 0; the most, for 1."""
            fall = 10 * rise - initial[1 - end]  # the most that counts
            falling = junction.surface_flow * np.clip(
                junction.rim[end] - initial[1 - end], 0.0, fall.clip(0.0)
            )
            level_flow = turning = np.zeros_like(fall)
            for inflow in junction.inflows:
                falling = falling + inflow.flow * np.maximum(np.minimum(-inflow.standing[1 - end], fall), 0.0)
                flow = inflow.flow * (inflow.standing.high > 0 if end else inflow.standing.low >= 0)
                level_flow, turning = level_flow + flow, turning + flow * inflow.angle
            angled = (
                4.5 * level_flow / junction.flow * np.sin(np.radians(turning / (level_flow + 1e-300)) / 2)
            )
            benching = piped * np.interp(initial[end] / rise, _BENCH_DEPTHS, BENCHES[junction.layout.bench])
            total: Array = np.maximum(benching + angled + falling / (rise * junction.flow), 0.0)
            return total

        added = control.low * k(0)
        loss = control.low + added
        return LeastWater(loss, met=loss, over_invert=initial.low + added, most=control.high * (1 + k(1)))


def _inlet_control(conduit: Conduit, flow: float) -> float:
    """Eai under the higher of the two."""
    return _higher_inlet_control(conduit, flow)[1]


def _losses(junction: Junction) -> tuple[Loss, ...]:
    reach = junction.reach
    inside = junction.egl - reach.invert_up  # Ei
    control = _control(junction, inside)
    if control.head <= 0:
        return ()
    initial = inside + control.head  # Eai
    angled, plunging = _inflow_coefficients(junction, initial)
    benching = max(_benching(junction, initial), -angled - plunging)  # it can only cancel the other two
    terms = {"benching": benching, "angled inflow": angled, "plunging inflow": plunging}
    return (control, *(Loss.of(name, value, control.head) for name, value in terms.items() if value))


def _higher_inlet_control(conduit: Conduit, flow: float) -> tuple[str, float]:
    """Its name, and Eai."""
    rise = conduit.section.rise
    intensity = flow / (conduit.section.full_area * math.sqrt(conduit.gravity * rise))
    submerged, unsubmerged = rise * intensity**2, 1.6 * rise * intensity**0.67
    if submerged >= unsubmerged:
        return "submerged inlet control", submerged
    return "unsubmerged inlet control", unsubmerged


def _control(junction: Junction, inside: float) -> Loss:
    """Eai − Ei, under whichever of outlet control and the two inlet controls is highest."""
    name, by_inlet = _higher_inlet_control(junction.reach.conduit, junction.reach.flow)
    if not junction.profile.supercritical and ENTRANCE * (head := junction.velocity_head) > by_inlet - inside:
        return Loss.of("entrance", ENTRANCE, head)
    return Loss(name, by_inlet - inside)


def _benching(junction: Junction, initial: float) -> float:
    """Nil where no pipe enters, as in the book's example."""
    piped = presence(sum(reach.flow for reach in junction.incoming), junction.reach.flow)
    low, high = BENCHES[junction.layout.bench]
    return piped * (low + (high - low) * ramp(initial / junction.reach.conduit.section.rise, *_BENCH_DEPTHS))


def _inflow_coefficients(junction: Junction, initial: float) -> tuple[float, float]:
    """Cθ = 4.5 (ΣQ/Qo) cos(θw/2) for the pipes under Eai, and CP = ΣQ (z − Eai)/(Do Qo) for the rest."""
    out = junction.reach
    rise = out.conduit.section.rise
    falling = [(junction.surface_flow, junction.layout.rim - out.invert_up)]
    level_flow = turning = 0.0
    for pipe, reach in zip(junction.layout.incoming, junction.incoming, strict=True):
        if (height := reach.invert_down - out.invert_up) > initial:
            falling.append((reach.flow, height))
        else:
            level_flow, turning = level_flow + reach.flow, turning + reach.flow * pipe.angle
    # θw is 180° less the mean turn, so its half-angle's cosine is the sine of half that turn.
    angled = (
        4.5 * level_flow / out.flow * math.sin(math.radians(turning / level_flow) / 2) if turning else 0.0
    )
    plunging = sum(flow * max(min(height, 10 * rise) - initial, 0.0) for flow, height in falling)
    return angled, plunging / (rise * out.flow)
