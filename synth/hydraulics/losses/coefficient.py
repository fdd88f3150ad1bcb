"""A loss coefficient for each structure, or none."""

import numpy as np

from synth.hydraulics.losses.bounds import JunctionFlows, LossBound
from synth.hydraulics.losses.junction import Junction, Layout, Loss, StructureLevel
from synth.hydraulics.losses.method import LossMethod
from synth.hydraulics.losses.ranges import JunctionRange, LeastWater


class Coefficient(LossMethod):
    name, source = "k", "HEC-22, 4th ed., eq. 9.10"
    text = "The level is the HGL just inside the outgoing pipe + k V²/2g there."
    reads_incoming, reads_angles, adds_to_hgl, creates_energy = False, False, True, True
    reads_slopes = False
    coefficients: tuple[str, ...] = ("k",)
    at_channel = None

    def k(self, layout: Layout) -> float:
        return layout.k

    def level(self, junction: Junction) -> StructureLevel:
        k, hgl, head = self.k(junction.layout), junction.hgl, junction.velocity_head
        level = hgl + k * head
        starts = (level,) * len(junction.incoming)
        return StructureLevel(level, max(level, hgl + head), starts, (Loss("structure", k * head, k, head),))

    def bound(self, flows: JunctionFlows) -> LossBound:
        k = self.k(flows.layout)
        return LossBound(level=k, passed=k)

    def least(self, junction: JunctionRange) -> LeastWater:
        level = np.minimum(*((self.k(junction.layout) - 1) * head for head in junction.outgoing.head))
        return LeastWater(level, lambda _: level)


class NoLoss(Coefficient):
    name, source = "none", "HEC-22, 4th ed., eq. 9.10, with K = 0"
    text = "The level is the HGL just inside the outgoing pipe."
    coefficients = ()

    def k(self, layout: Layout) -> float:
        return 0.0
