"""Which sizes of a pipe are given a `Junction`, and what the loss method is told of each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from synth.analysis.junctions import layouts, method_at, reads_incoming
from synth.case.case import Case
from synth.case.network import Link
from synth.hydraulics.losses.inlet_control import headwater
from synth.hydraulics.losses.junction import Layout
from synth.hydraulics.losses.ranges import EndRange, JunctionRange
from synth.hydraulics.profile import Reach
from synth.optimize import settings
from synth.optimize.bounds.heads.branches import Branch
from synth.optimize.bounds.heads.cells import Heads
from synth.optimize.bounds.heads.depths import Depths
from synth.optimize.bounds.heads.heights import Heights
from synth.optimize.bounds.heads.inflows import Inflow, Usual
from synth.optimize.bounds.heads.junction import Junction
from synth.optimize.bounds.heads.reference import Reference
from synth.optimize.bounds.heads.rises import Structure
from synth.optimize.bounds.heads.sizes import Size, flows_freely
from synth.optimize.bounds.relaxation import meets_energy
from synth.optimize.forms.junctions import SAME_AREA, sizes_are_ordered
from synth.optimize.forms.levels import level_limits


@dataclass(frozen=True)
class Coupling:
    """At the structure that one pipe leaves."""

    reference: Reference
    link: Link
    detail: settings.Detail

    def junctions(
        self, branches: Sequence[Branch], heads: Heads, heights: Mapping[Size, Heights]
    ) -> dict[Size, Junction]:
        """For the sizes whose loss is worth finding for each way in which the other pipes may enter."""
        case, link = self.reference.case, self.link
        are_pipes = all(each.kind == "pipe" for each in case.network.into(link))
        if not (are_pipes and len(link.outlets) == 1 and reads_incoming(case, link)):
            return {}
        sizes = [size for size in heights if size.is_likely and flows_freely(case, size.members[0])]
        inflows = [self._inflow(branch, sizes) for branch in branches if sizes]
        return {size: self._junction(size, heads, heights[size], inflows) for size in sizes}

    @property
    def _layout(self) -> Layout:
        return layouts(self.reference.case)[self.link.index]

    @property
    def _by_size(self) -> bool:
        """Whether the sizes of the incoming pipes count, and not only their inverts."""
        method = method_at(self.reference.case, self.link.upstream)
        return method.reads_velocities or self._layout.inlet_control

    def _inflow(self, branch: Branch, sizes: Sequence[Size]) -> Inflow:
        reference, link = self.reference, self.link
        case, flows = reference.case, reference.flows
        share = min(flows[branch.link.index] / flows[link.index] * 3, 1.0)
        width = settings.STANDING_WIDTH * self.detail.tolerance_ft * case.units.foot / max(share, 0.01)
        water = reference.waters[link.index]
        usual = Usual(
            level=water.hgl_up if self._by_size else water.egl_up,
            spread=settings.NEAR_FT * case.units.foot,
            price=settings.HEAD_WORTH * reference.price_of_depth(link),
        )
        as_energy, largest = meets_energy(case, branch.link, flows), _largest_area(case, branch.link, sizes)
        return Inflow.of(branch, as_energy, usual, width if self._by_size else None, largest)

    def _junction(self, size: Size, heads: Heads, heights: Heights, inflows: Sequence[Inflow]) -> Junction:
        reference, link, layout, bound = self.reference, self.link, self._layout, size.bound
        case = reference.case
        depths = Depths.of(size, heads, heights, meets_energy(case, link, reference.flows), case.units.foot)
        rim = link.rim - size.first.level_up(size.up.highs[-1]), link.rim - size.first.level_up(size.up.start)
        outgoing = EndRange.of(bound.conduit, bound.flow, 0.0, depths.by_band)
        junction = JunctionRange(layout, bound.conduit, outgoing, rim)
        pond = _pond(layout, size) if layout.inlet_control else None
        structure = Structure(method_at(case, link.upstream), size, junction, inflows, self._by_size, pond)
        probes = np.unique(np.linspace(0, len(depths.bands) - 1, settings.PROBES).round().astype(np.intp))
        limits = level_limits(case, link, reference.storm)
        rises, limit = structure.rises(probes, self.detail), min(limits.level, limits.energy)
        return Junction.of(structure, depths, rises, heights, limit, case.costs.drop_structure)


def _largest_area(case: Case, incoming: Link, sizes: Sequence[Size]) -> float:
    """Of a pipe that may enter any of these sizes."""
    products = [size.first.product for size in sizes]
    if not sizes_are_ordered(case, incoming) or any(each.is_kept for each in products):
        return inf
    return max(each.area for each in products) / SAME_AREA**2


def _pond(layout: Layout, size: Size) -> tuple[float, float]:
    """The least and most headwater over the invert. They are at the flattest and the steepest slope."""
    bound, length = size.bound, size.first.link.length
    candidates = (each.candidate for each in size.members)
    falls = {each.drop_over(fall) for each in candidates for fall in (each.fall.low, each.steepest_fall)}
    ponds = [headwater(layout, Reach(bound.conduit, bound.flow, length, 0.0, -fall)) for fall in falls]
    return min(ponds), max(ponds)
