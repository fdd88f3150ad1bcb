"""The water surface along one pipe: gradually varied flow, pressure flow and the hydraulic jump.

The energy equation is integrated by the direct step method (Chow, Open-Channel Hydraulics, ch. 10).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from synth.hydraulics.conduit import Conduit
from synth.hydraulics.sections import OUTLINES, Array

STEPS = 96  # of depth, in one curve


class Reach(NamedTuple):
    """One pipe as laid, carrying one flow."""

    conduit: Conduit
    flow: float
    length: float
    invert_up: float
    invert_down: float

    @property
    def slope(self) -> float:
        return (self.invert_up - self.invert_down) / self.length


class Surface(NamedTuple):
    """Stations run from the upstream end. A depth over the rise is a pressure head."""

    stations: Array
    depths: Array
    kind: str  # the curves met going downstream, as "S2-jump-S1-full"
    jump: float | None = None  # its station


@dataclass(frozen=True, eq=False)
class Profile:
    """The flow in one pipe. Levels upstream need only its entrance, so the rest may wait until asked for."""

    depth_up: float
    find_surface: Callable[[], Surface]
    critical_depth: float
    normal_depth: float | None
    supercritical: bool = False  # at the entrance, which is then a control
    heads: tuple[float, float] | None = None  # V²/2g at the upper and lower ends, if a hand procedure sets it

    @staticmethod
    def of(
        stations: Array,
        depths: Array,
        kind: str,
        critical: float,
        normal: float | None,
        supercritical: bool = False,
        heads: tuple[float, float] | None = None,
    ) -> "Profile":
        """With a surface that is known."""
        return Profile(
            float(depths[0]), partial(Surface, stations, depths, kind), critical, normal, supercritical, heads
        )

    @cached_property
    def _surface(self) -> Surface:
        return self.find_surface()

    @property
    def stations(self) -> Array:
        return self._surface.stations

    @property
    def depths(self) -> Array:
        return self._surface.depths

    @property
    def kind(self) -> str:
        return self._surface.kind

    @property
    def jump(self) -> float | None:
        return self._surface.jump

    @property
    def depth_down(self) -> float:
        return float(self.depths[-1])


def head_up(reach: Reach, profile: Profile) -> float:
    """The velocity head just inside the entrance."""
    return profile.heads[0] if profile.heads else reach.conduit.velocity_head(reach.flow, profile.depth_up)


def head_down(reach: Reach, profile: Profile) -> float:
    return profile.heads[1] if profile.heads else reach.conduit.velocity_head(reach.flow, profile.depth_down)


def trace(reach: Reach, level: float | None, steps: int = STEPS) -> Profile:
    """The profile of a pipe whose outlet meets this water level (None for a free fall)."""
    critical = reach.conduit.critical_depth(reach.flow)
    outlet = critical if level is None else max(critical, level - reach.invert_down)
    return _from_outlet(reach, outlet, critical, steps) if reach.flow else _still_water(reach, outlet)


@lru_cache(maxsize=8192)  # a search traces most pipes again and again
def _from_outlet(reach: Reach, outlet: float, critical: float, steps: int) -> Profile:
    conduit, length = reach.conduit, reach.length
    normal = conduit.normal_depth(reach.flow, reach.slope)
    if abs(outlet - conduit.section.rise) < 1e-9:  # else rounding would decide whether a box's roof is wet
        outlet = conduit.section.rise

    if normal is None or normal >= critical or not _is_sure_to_reach_critical(reach, outlet, critical):
        distances, depths, kinds = _backwater(reach, outlet, critical, normal, steps)
        if distances[-1] >= length:
            surface = partial(_going_downstream, length, distances, depths, kinds)
            return Profile(float(depths[-1]), surface, critical, normal)

    # The backwater falls to critical depth short of the entrance, so the flow above is supercritical.
    assert normal is not None
    rest = partial(_supercritical_surface, reach, outlet, critical, normal, steps)
    return Profile(critical, rest, critical, normal, supercritical=True)


def _going_downstream(length: float, distances: Array, depths: Array, kinds: list[str]) -> Surface:
    return Surface(length - distances[::-1], depths[::-1], "-".join(kinds[::-1]))


def _is_sure_to_reach_critical(reach: Reach, outlet: float, critical: float) -> bool:
    """Whether the backwater does so well short of the entrance, even at the most friction that it can meet.

    A pipe's conveyance has one peak, so that friction is at critical depth or when it is full.
    """
    conduit, flow = reach.conduit, reach.flow
    if conduit.section.shape not in OUTLINES:
        return False
    friction = max(conduit.friction_slope(flow, critical), conduit.full_friction_slope(flow))
    energy = outlet - critical  # over the critical energy
    if energy:
        energy += conduit.velocity_head(flow, outlet) - conduit.velocity_head(flow, critical)
    return energy + 0.01 * conduit.section.rise < (reach.slope - 1.05 * friction) * reach.length


def _supercritical_surface(
    reach: Reach, outlet: float, critical: float, normal: float, steps: int
) -> Surface:
    """From critical depth at the entrance, to any jump onto the backwater."""
    rise, length = reach.conduit.section.rise, reach.length
    fast_stations, fast_depths = _curve(reach, critical, min(normal, critical), length, steps, True)
    if outlet <= critical:
        return Surface(fast_stations, fast_depths, "S2")
    distances, depths, _ = _backwater(reach, outlet, critical, normal, steps)
    stations, depths = length - distances[::-1], depths[::-1]
    both = np.concatenate([stations, fast_stations[fast_stations > stations[0]]])
    both.sort()
    slow, fast = np.interp(both, stations, depths), np.interp(both, fast_stations, fast_depths)
    jump = _jump_station(reach, both, slow, fast)
    above, below = fast_stations < jump, stations > jump
    heel, toe = np.interp(jump, fast_stations, fast_depths), np.interp(jump, stations, depths)
    after = ["S1"] * bool(toe < rise) + ["full"] * (outlet >= rise)
    return Surface(
        np.concatenate([fast_stations[above], [jump, jump], stations[below]]),
        np.concatenate([fast_depths[above], [heel, toe], depths[below]]),
        "-".join(["S2", "jump", *after * (jump < length)]),  # at the outlet, it is swept out of the pipe
        jump,
    )


def _still_water(reach: Reach, outlet: float) -> Profile:
    inlet = outlet + reach.invert_down - reach.invert_up
    if outlet > 0 > inlet:
        stations, depths = [0.0, reach.length - outlet / reach.slope, reach.length], [0.0, 0.0, outlet]
    else:
        stations, depths = [0.0, reach.length], [max(inlet, 0.0), outlet]
    return Profile.of(np.array(stations), np.array(depths), "still" if max(depths) > 0 else "dry", 0.0, 0.0)


def _backwater(
    reach: Reach, outlet: float, critical: float, normal: float | None, steps: int
) -> tuple[Array, Array, list[str]]:
    """Distances from the outlet, depths and curve names, as far as the entrance or critical depth."""
    conduit, length, slope = reach.conduit, reach.length, reach.slope
    rise = conduit.section.rise
    gain = conduit.full_friction_slope(reach.flow) - slope  # of pressure head, going upstream
    start, full_length = min(outlet, rise), 0.0
    if outlet >= rise:
        if outlet + gain * length >= rise:
            return np.array([0.0, length]), np.array([outlet, outlet + gain * length]), ["full"]
        full_length = (rise - outlet) / gain

    rising = normal is None or conduit.friction_slope(reach.flow, start) > slope
    if normal is None or (rising and start > normal + 1e-3 * rise):  # past the upper normal depth
        target, settles = rise, False
    else:
        target, settles = max(normal, critical), normal >= critical
    distances, depths = _curve(reach, start, target, length - full_length, steps, settles)
    kinds = [_curve_name(slope, start, critical, None if target == rise and rising else normal)]
    if outlet >= rise:
        distances, depths = (
            np.concatenate([[0.0], full_length + distances]),
            np.concatenate([[outlet], depths]),
        )
        kinds.insert(0, "full")

    if distances[-1] > length * (1 - 1e-12):
        distances[-1] = length
    elif target == rise and rising:
        depths = np.append(depths, rise + max(gain, 0.0) * (length - distances[-1]))
        distances = np.append(distances, length)
        kinds.append("full")
    return distances, depths, kinds


def _curve_name(slope: float, start: float, critical: float, normal: float | None) -> str:
    if slope <= 0:
        return "H2" if slope == 0 else "A2"
    if normal is None or start < normal:
        return "M2"
    return "M1" if normal >= critical else "S1"


@cache
def _progress(steps: int, settles: bool) -> Array:
    """Shares of the way from one depth to another: fine at both ends, and just short of the last.

    A curve that `settles` has the last twice, for the uniform flow that follows it.
    """
    shares = np.sin(np.linspace(0, np.pi / 2, steps + 2)[:-1]) ** 2
    return np.append(shares, shares[-1]) if settles else shares


def _curve(
    reach: Reach, start: float, target: float, length: float, steps: int, settles: bool
) -> tuple[Array, Array]:
    """Distances and depths from `start` toward `target`, cut off at `length`.

    A curve that `settles` tends to normal depth and so runs the whole length; any other may end sooner.
    """
    conduit, section = reach.conduit, reach.conduit.section
    if abs(target - start) < 1e-5 * section.rise:
        return np.array([0.0, length if settles else 0.0]), np.array([start, target])
    depths = start + (target - start) * _progress(steps, settles)
    if not settles:
        depths[-1] = target
    velocities = reach.flow / np.interp(depths, section.depths, section.areas)
    radii = np.interp(depths, section.depths, section.radii)
    energies = depths + velocities**2 / (2 * conduit.gravity)
    excess = np.abs(conduit.friction.slope(velocities, radii) - reach.slope) + 1e-300
    # The logarithmic mean is exact where the excess slope is linear in depth, as near normal depth.
    growth = np.log(excess[1:] / excess[:-1]) + 1e-30
    mean_excess = excess[:-1] * np.expm1(growth) / growth
    distances = np.zeros(len(depths))
    np.add.accumulate(np.abs(energies[1:] - energies[:-1]) / mean_excess, out=distances[1:])

    inside = int(distances.searchsorted(length))
    if inside < len(distances):
        depths[inside], distances[inside] = np.interp(length, distances, depths), length
        return distances[: inside + 1], depths[: inside + 1]
    if settles:
        distances[-1] = length
    return distances, depths


def specific_force(conduit: Conduit, flow: float, depths: Array) -> Array:
    """Q²/gA + A z̄, in length³, with the pressure head over a full pipe's crown (Chow, eq. 3-19)."""
    section = conduit.section
    areas = np.interp(depths, section.depths, section.areas)
    surcharge = np.maximum(depths - section.rise, 0.0) * section.full_area
    force: Array = flow**2 / (conduit.gravity * areas) + np.interp(depths, section.depths, section.moments)
    return force + surcharge


def _jump_station(reach: Reach, stations: Array, slow: Array, fast: Array) -> float:
    """Where the subcritical flow first has the force to hold the supercritical; else the outlet."""
    forces = specific_force(reach.conduit, reach.flow, np.array([slow, fast]))
    held = forces[0] - forces[1]
    first = int((held >= 0).argmax())
    if held[first] < 0:
        return reach.length
    if first == 0:
        return float(stations[0])
    return float(np.interp(0.0, held[first - 1 : first + 1], stations[first - 1 : first + 1]))
