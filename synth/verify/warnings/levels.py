"""Water levels that pass, but only as the case has chosen to measure them."""

from collections.abc import Iterator

from synth.analysis.analysis import Analysis, at_flows
from synth.analysis.backwater import tailwater
from synth.analysis.grade_lines import closest_hgl, is_well_underground
from synth.case.case import with_settings
from synth.case.schema.storms import DESIGN_STORM
from synth.verify.check import Check
from synth.verify.rule import LevelRule
from synth.verify.rules import rules_of
from synth.verify.rules.banks import BankFreeboard, under_bank
from synth.verify.rules.levels import Freeboard
from synth.verify.warnings.wording import about, some


def outfall_is_under_water(analysis: Analysis) -> Iterator[str]:
    case = analysis.case
    for outfall in case.structures:
        level = tailwater(case, outfall, DESIGN_STORM) if outfall.is_outfall else None
        if level is not None and outfall.rim is not None and level > outfall.rim:
            yield f"{outfall.id}: the tailwater is above the rim. Freeboard is not checked at an outfall."


def structures_overflow(analysis: Analysis) -> Iterator[str]:
    """Where no freeboard says so: it is lifted, or the storm is checked only at sags."""
    case, units = analysis.case, analysis.case.units
    for storm, waters in analysis.waters.items():
        heights = {
            row.id: height
            for link, water in zip(case.network.links, waters, strict=True)
            if (height := water.structure.level - link.rim) > units.step / 2
            and not (row := link.upstream).is_sealed
            and height <= -Freeboard.limit_at(case, row, storm)
        }
        if names := sorted(heights, key=lambda name: -heights[name]):
            when = f" in the {storm} storm" * (storm != DESIGN_STORM)
            yield (
                f"{some(names)}: the water is above the rim{when}, by {heights[names[0]]:.{units.decimals}f} "
                f"{units.length} at {names[0]}, and no freeboard forbids it. Check where the overflow goes."
            )


def water_leaves_the_ground(analysis: Analysis) -> Iterator[str]:
    """Between structures: where the worst place is a structure that overflows, that is said already."""
    case, units = analysis.case, analysis.case.units
    for storm, waters in analysis.waters.items():
        flooded = {
            link.upstream.id
            for link in case.network.links
            if waters[link.index].structure.level > link.rim and not link.upstream.is_blind
        }
        high = []
        for link, water in zip(case.network.links, waters, strict=True):
            if is_well_underground(case, link, water):
                continue
            station, depth = closest_hgl(case, link, water)
            end = {0.0: link.upstream.id, link.length: link.downstream.id}.get(station)
            if depth < -units.step / 2 and end not in flooded and link.kind == "pipe":
                high.append((depth, station, link.pipe.id))
        if high:
            high.sort()
            depth, station, name = high[0]
            when = f" in the {storm} storm" * (storm != DESIGN_STORM)
            yield (
                f"{some([each[2] for each in high])}: the HGL is above the ground{when}, by "
                f"{-depth:.{units.decimals}f} {units.length} at station {station:.0f} of {name}. "
                "Water will come out of any joint or opening there. Raise the ground, or lower the HGL."
            )


def channels_overflow(analysis: Analysis) -> Iterator[str]:
    """Where no `bank_freeboard` says so: it is negative, or the storm is checked only at sags."""
    case = analysis.case
    for storm, waters in analysis.waters.items():
        over = [
            link.pipe.id
            for link, water in zip(case.network.links, waters, strict=True)
            if link.kind == "channel"
            and BankFreeboard.limit_in(case, link, storm) <= under_bank(water.reach, water.profile) < -1e-9
        ]
        when = f" in the {storm} storm" * (storm != DESIGN_STORM)
        yield from about(over, f"the water is over the bank{when}, and no bank_freeboard forbids it.")


def ratings_run_out(analysis: Analysis) -> Iterator[str]:
    """A rating of one point, or with an `exponent`, is meant to be extended."""
    case = analysis.case
    most = {
        name: section.rating[-1][1]
        for name, section in case.settings.cross_sections.items()
        if section.rating and len(section.rating) > 1 and section.exponent is None
    }
    beyond = [
        link.pipe.id
        for link in case.network.links
        if (last := most.get(link.pipe.cross_section or "")) is not None
        and any(waters[link.index].reach.flow > last * (1 + 1e-6) for waters in analysis.waters.values())
    ]
    yield from about(
        beyond,
        "the flow is beyond the end of the rating, which was extended as an orifice's. If it passes no "
        "more, as in SWMM, the water rises until it floods. Extend the rating, or give it an exponent.",
    )


def energy_leaves_the_outfall(analysis: Analysis) -> Iterator[str]:
    high = [
        pipe.id
        for pipe in analysis.design
        if pipe.link.outgoing is None
        and (rim := pipe.link.downstream.rim) is not None
        and (least := analysis.case.criterion("egl_freeboard", pipe.link.pipe)) is not None
        and analysis.water(pipe).egl_down > rim - least + 1e-6
    ]
    if high:
        yield (
            f"{some(high)}: the EGL at the pipe's outlet is within egl_freeboard of the outfall's rim, where "
            "that rule is not checked. If the agency holds it there too, lower max_outlet_velocity."
        )


def exact_pass_disagrees(analysis: Analysis) -> Iterator[str]:
    case = analysis.case
    if case.procedure.is_exact:
        return
    exact = at_flows(with_settings(case, "hydraulics", procedure="exact"), analysis.design, analysis.flows)
    broken: list[Check] = []
    for pipe, line in zip(analysis.design, analysis.flows[DESIGN_STORM], strict=True):
        traits = pipe.product.traits(pipe.link, line.flow)
        for rule in rules_of(LevelRule):
            failed = {
                (check.element, check.rule)
                for check in rule.measure(analysis, pipe, traits)
                if not check.holds
            }
            checks = rule.measure(exact, pipe, traits)
            broken += (
                check for check in checks if not check.holds and (check.element, check.rule) not in failed
            )
    if broken:
        broken.sort(key=lambda check: check.margin)
        names, worst = list(dict.fromkeys(check.element for check in broken)), broken[0]
        yield (
            f"{some(names)}: the water level passes by the hand procedure, but not by the exact pass, which "
            f"misses {worst.rule} by up to {-worst.margin:.{case.units.decimals + 1}f} {case.units.length}."
        )
