"""A design with its flows and water levels worked out."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from synth.analysis.backwater import Water, backwater
from synth.case.case import Case
from synth.case.network import Link
from synth.case.schema.storms import DESIGN_STORM
from synth.designs.design import Design, PipeDesign
from synth.hydrology.flows import Flows, TravelVelocity, storm_flows, travel_velocity

if TYPE_CHECKING:  # a case without inlets or streets never loads them
    from synth.analysis.streets import MajorShare
    from synth.hydrology.bypass import Capture

_PASSES = 12  # between flows and levels; each leaves about a tenth of the error


@dataclass(frozen=True)
class Analysis:
    case: Case
    design: Design
    flows: Flows
    waters: dict[str, tuple[Water, ...]]  # by storm, like the flows

    def water(self, pipe: PipeDesign, storm: str = DESIGN_STORM) -> Water:
        return self.waters[storm][pipe.link.index]

    @cached_property
    def captures(self) -> dict[str, dict[str, "Capture"]]:
        """The water at each inlet, by storm and structure."""
        from synth.analysis.inlets import drowned_captures

        return drowned_captures(self.case, self.waters)

    @cached_property
    def major(self) -> list["MajorShare"]:
        """By pipe, in a case with a major storm."""
        from synth.analysis.streets import major_shares
        from synth.hydrology.major import major_flow

        lines = zip(self.case.network.links, self.flows[DESIGN_STORM], strict=True)
        return major_shares(self.case, self.design, [major_flow(self.case, *each).flow for each in lines])


def analyse(case: Case, design: Design, earlier: Analysis | None = None) -> Analysis:
    """That of an `earlier` design for the same case saves time, and changes nothing."""
    if earlier and earlier.case is case and not any(structure.area for structure in case.structures):
        flows = earlier.flows
    else:
        flows = storm_flows(case, travel_velocity(case, design))
    found = at_flows(case, design, flows, earlier)
    if case.hydraulics.travel_velocity == "actual":
        for _ in range(_PASSES):
            flows = {storm: storm_flows(case, _actual_velocity(found, storm))[storm] for storm in found.flows}
            if flows == found.flows:
                break
            found = at_flows(case, design, flows)
    return found


def _actual_velocity(found: Analysis, storm: str) -> TravelVelocity:
    """The mean of the velocities at a pipe's two ends, at the depths last computed."""

    def velocity(link: Link, flow: float) -> float:
        water = found.waters[storm][link.index]
        section, depths = water.reach.conduit.section, (water.profile.depth_up, water.profile.depth_down)
        return sum(flow / (section.area(depth) or section.full_area) for depth in depths) / 2

    return velocity


def at_flows(case: Case, design: Design, flows: Flows, earlier: Analysis | None = None) -> Analysis:
    known, waters = earlier.waters if earlier and earlier.case is case else {}, {}
    for storm, lines in flows.items():
        reaches = [pipe.reach(line.flow) for pipe, line in zip(design, lines, strict=True)]
        waters[storm] = backwater(case, reaches, storm, known.get(storm, ()))
    return Analysis(case, design, flows, waters)


def at_other_structures(given: Analysis, case: Case, balanced: bool = False) -> Analysis:
    """The same flows in a case with other `[hydraulics]` at its structures, or with the energy `balanced`."""
    waters = {}
    for storm, known in given.waters.items():
        earlier = known if case.procedure is given.case.procedure else ()
        reaches = [water.reach for water in known]
        waters[storm] = backwater(case, reaches, storm, earlier, balanced=balanced, other_structures=True)
    return Analysis(case, given.design, given.flows, waters)
