"""What a loss method must state."""

import math
from abc import ABC, abstractmethod

from synth.hydraulics.losses.bounds import JunctionFlows, LossBound
from synth.hydraulics.losses.junction import Junction, StructureLevel
from synth.hydraulics.losses.ranges import Datum, JunctionRange, LeastWater, Range
from synth.hydraulics.method import Method


class LossMethod(Method, ABC):
    """Each default promises the optimiser least, and so is safe."""

    # What a case may set and it reads: at any structure, and only where a pipe enters. The rest is warned of.
    coefficients: tuple[str, ...] = ()
    incoming_coefficients: tuple[str, ...] = ()
    reads_incoming = True  # the level depends on the sizes or inverts of the incoming pipes
    reads_velocities = True  # and on their sizes, and not only their inverts
    reads_slopes = True  # and on their slopes, which set the speed of a free fall
    reads_angles = True  # it depends on their turns
    adds_to_hgl = False  # no incoming pipe starts below the HGL of the outgoing one
    level_is_egl = False  # the water level is the energy level, and no incoming pipe brings less energy
    creates_energy = False  # an incoming pipe may bring less than leaves, even in the exact pass
    limits_above = False  # `least` states the most water too, as more below may mean less above
    has_inlet_control = False  # of its own, in place of HDS-5's
    without_structure: str | None = None  # the method that takes its place at a blind junction
    at_channel: str | None = "fixed"  # likewise, at the head of an open channel
    exit_k = 1.0  # the share of its velocity head that an incoming pipe loses, in HEC-22's hand procedure

    @abstractmethod
    def level(self, junction: Junction) -> StructureLevel:
        """The water in the structure, and the losses that put it there."""

    @abstractmethod
    def bound(self, flows: JunctionFlows) -> LossBound:
        """The least that `level` can give, whatever the pipes."""

    def least(self, junction: JunctionRange) -> LeastWater:
        """Likewise within narrower limits, where that is more."""
        return LeastWater()

    def datum(self, junction: JunctionRange) -> Datum:
        """By default, the outgoing HGL."""
        head = junction.outgoing.head
        return Datum(junction.depth, Range(-head.high, -head.low))

    def curve_k(self, degrees: float) -> float:
        """For a curve within a pipe: 0.25 √(Δ/90) (WRC Table 602; CSP manual, ch. 5)."""
        return 0.25 * math.sqrt(degrees / 90)
