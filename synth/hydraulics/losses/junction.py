"""What a structure-loss method is given, and what it returns."""

from dataclasses import dataclass
from typing import NamedTuple

from synth.hydraulics.culverts import Edge
from synth.hydraulics.procedures import EXACT, Procedure
from synth.hydraulics.profile import Profile, Reach, head_up


class IncomingPipe(NamedTuple):
    name: str
    angle: float  # of its turn into the outgoing pipe, degrees

    def precedence(self, flow: float) -> tuple[float, float, str]:
        """Sorts a structure's inflows: the straightest first, then the greatest."""
        return round(self.angle, 3), -flow, self.name


@dataclass(frozen=True, slots=True, kw_only=True)
class Layout:
    """What is known of a structure whatever its flows, and whatever the sizes and inverts of its pipes."""

    rim: float
    incoming: tuple[IncomingPipe, ...] = ()
    is_inlet: bool = False
    runoff_share: float = 0.0  # of the outgoing pipe's C × A that enters here
    bench: str = "flat"
    k: float = 0.0
    fixed_loss: float = 0.0
    bend_k: float | None = None  # for the turn of the main line, in place of the manual's chart
    transition_k: float | None = None  # for a change of size, in place of a sudden one's
    entrance: Edge | None = None  # of the outgoing pipe, at a headwall
    inlet_control: bool = False  # whether HDS-5 sets a least level, whatever the loss method gives
    curve_k: float = 0.0  # for a curve along that pipe
    procedure: Procedure = EXACT
    foot: float = 1.0  # in the length unit


class Junction(NamedTuple):
    """A structure, with the flow just inside its outgoing pipe known."""

    layout: Layout
    reach: Reach  # the outgoing pipe
    profile: Profile
    incoming: tuple[Reach, ...]  # in the order of `layout.incoming`

    @property
    def hgl(self) -> float:
        return self.reach.invert_up + self.profile.depth_up

    @property
    def velocity_head(self) -> float:
        return head_up(self.reach, self.profile)

    @property
    def egl(self) -> float:
        return self.hgl + self.velocity_head

    @property
    def surface_flow(self) -> float:
        """What leaves, less what the pipes bring (HEC-22, 4th ed., example 9.2)."""
        return max(self.reach.flow - sum(reach.flow for reach in self.incoming), 0.0)


class Loss(NamedTuple):
    """One line of the HGL sheet: `head` = `coefficient` × `base`, where the method has that form."""

    name: str
    head: float
    coefficient: float | None = None
    base: float | None = None

    @staticmethod
    def of(name: str, coefficient: float, base: float) -> "Loss":
        return Loss(name, coefficient * base, coefficient, base)


class StructureLevel(NamedTuple):
    """The water in a structure."""

    level: float
    energy: float
    starts: tuple[float, ...]  # the HGL from which each incoming pipe is traced
    losses: tuple[Loss, ...]
    outlet_losses: tuple[Loss, ...] = ()  # further, at the outlet of one incoming pipe each
    inlet_control: bool = False  # whether the entrance of the outgoing pipe sets the level
