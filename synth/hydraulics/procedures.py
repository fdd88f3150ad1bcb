"""How a pipe's water surface is found: exactly, or by a manual's hand procedure, as reviewers do."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from synth.hydraulics.method import Method
from synth.hydraulics.outfalls import Convention, normal_or_full
from synth.hydraulics.profile import Profile, Reach


class Outlet(NamedTuple):
    """What a pipe discharges into."""

    level: float | None  # None for a free fall
    convention: Convention
    exit_k: float  # the share of its velocity head that is lost there


@dataclass(frozen=True)
class Procedure(Method):
    name: str
    source: str
    text: str
    by_hand: Callable[[Reach, Outlet], Profile] | None = None  # finds only the two ends of a pipe
    as_full: bool = False  # velocity and friction are the full pipe's, at any depth
    takes_exit_loss: bool = False  # so it starts from the energy level of the structure below
    bounds_backwater: bool = True  # else it promises only a level above the invert

    @property
    def is_exact(self) -> bool:
        return self.by_hand is None


def _between(
    reach: Reach, depths: tuple[float, float], heads: tuple[float, float], kind: str, fast: bool = False
) -> Profile:
    critical = reach.conduit.critical_depth(reach.flow)
    normal = reach.conduit.normal_depth(reach.flow, reach.slope)
    return Profile.of(np.array([0.0, reach.length]), np.array(depths), kind, critical, normal, fast, heads)


def _full_flow(reach: Reach, below: Outlet) -> Profile:
    """The line would sink through the invert of a steep pipe, were its upper end not held."""
    conduit, flow = reach.conduit, reach.flow
    critical = conduit.critical_depth(flow)
    level = below.convention.level(reach, below.level)  # at every outlet, as in Charlotte's step 2
    outlet = critical if level is None else max(critical, level - reach.invert_down)
    inlet = outlet + (conduit.full_friction_slope(flow) - reach.slope) * reach.length
    least = max(critical, conduit.normal_depth(flow, reach.slope) or 0.0)
    head = conduit.velocity_head(flow, conduit.section.rise)
    return _between(reach, (max(inlet, least), outlet), (head, head), "as full" if inlet >= least else "held")


def _hec22_cases(reach: Reach, below: Outlet) -> Profile:
    conduit, flow, rise = reach.conduit, reach.flow, reach.conduit.section.rise
    critical, normal = conduit.critical_depth(flow), normal_or_full(reach)
    face = 0.0 if below.level is None else below.level - reach.invert_down
    normal_head = conduit.velocity_head(flow, normal)
    if face > normal:
        head = conduit.velocity_head(flow, face)
        outlet, lower = face - (1 - below.exit_k) * head, "A" if face >= rise else "B"
    else:
        outlet, head, lower = normal, normal_head, "C" if face > critical else "D" if face > 0 else "E"

    full = face >= rise or normal == rise
    inlet = outlet + (conduit.full_friction_slope(flow) - reach.slope) * reach.length * full
    steep = normal <= critical and normal < rise
    # The book sends every steep pipe with an open outlet to D. In a short one, that would lose energy.
    backed_up = normal + normal_head + reach.slope * reach.length < outlet + head
    if (inlet > max(normal, critical) and (full or not steep)) or (backed_up and inlet > normal):
        upper = "A" if inlet >= rise else "B"
        return _between(reach, (inlet, outlet), (head, head), f"HEC-22 {upper}/{lower}")
    upper = "D" if steep else "A" if normal == rise else "C"
    return _between(reach, (normal, outlet), (normal_head, head), f"HEC-22 {upper}/{lower}", steep)


EXACT = Procedure(
    "exact",
    "Chow, Open-Channel Hydraulics, ch. 10",
    "Gradually varied flow is integrated along each pipe by the direct step method, with pressure flow where "
    "the pipe is full. A jump stands where specific forces balance. No pipe starts below critical depth.",
)
_FULL_FLOW = Procedure(
    "full-flow",
    "Charlotte 4.7.4.1; WRC 6.8; CSP manual, Table 5.19",
    "The full pipe's velocity and friction, at any depth. The outfall convention holds at every outlet. The "
    "upper end is at least as deep as normal and critical depth.",
    _full_flow,
    as_full=True,
)
_HEC22 = Procedure(
    "hec22",
    "HEC-22, 4th ed., Tables 9.6 and 9.7",
    "A profile is named by its upstream condition, then its downstream case. Condition C returns to normal "
    "depth, as in the 3rd edition. A pipe with no normal depth is full.",
    _hec22_cases,
    takes_exit_loss=True,
    bounds_backwater=False,
)
PROCEDURES = {procedure.name: procedure for procedure in (EXACT, _FULL_FLOW, _HEC22)}
ProcedureName: TypeAlias = Literal[*PROCEDURES]  # type: ignore[valid-type]
