"""Rules that hold only because the case leaves out something that format 2 counts by default."""

from collections.abc import Iterator

from synth.analysis.analysis import Analysis, analyse, at_other_structures
from synth.case.case import with_settings
from synth.case.schema.storms import DESIGN_STORM
from synth.designs.design import PipeDesign
from synth.hydrology.flows import depends_on_design
from synth.verify.check import Check
from synth.verify.measurement import measured_alike, pipe_checks
from synth.verify.rule import LevelRule
from synth.verify.rules import level_rules, rule_of
from synth.verify.warnings.wording import some, told_apart


def partial_areas_would_fail(analysis: Analysis) -> Iterator[str]:
    case = analysis.case
    if not case.settings.rainfall.partial_area and depends_on_design(case):
        counted = analyse(with_settings(case, "rainfall", partial_area=True), analysis.design)
        yield from _would_fail(
            analysis, counted, "in a shorter storm on part of the area", "rainfall.partial_area"
        )


def inlet_control_would_fail(analysis: Analysis) -> Iterator[str]:
    case = analysis.case
    if not case.hydraulics.inlet_control:
        counted = at_other_structures(analysis, with_settings(case, "hydraulics", inlet_control=True))
        yield from _would_fail(analysis, counted, "under inlet control", "hydraulics.inlet_control")


def _would_fail(given: Analysis, counted: Analysis, when: str, key: str) -> Iterator[str]:
    """One warning, with the figures of the element at which the two analyses differ most."""
    alike = measured_alike(given, counted)
    changed = (pipe for pipe in given.design if pipe.link.index not in alike)
    broken = [(pipe, check) for pipe in changed for check in _newly_broken(given, counted, pipe)]
    if not broken:
        return

    def change(found: tuple[PipeDesign, Check]) -> tuple[float, float]:
        (flow, level), (new_flow, new_level) = _figures(given, *found), _figures(counted, *found)
        return new_flow - flow, new_level - level

    broken.sort(key=change, reverse=True)
    (pipe, check), units = broken[0], given.case.units
    (flow, level), (new_flow, new_level) = _figures(given, pipe, check), _figures(counted, pipe, check)
    figures = []
    if new_flow != flow:
        more, less = told_apart(new_flow, flow)
        figures.append(f"{pipe.id} carries {more} {units.flow}, not {less}")
    if issubclass(rule_of(check), LevelRule):
        figures.append(
            f"the water in {pipe.link.upstream.id} is at {new_level:.{units.decimals}f} {units.length}, "
            f"not {level:.{units.decimals}f}"
        )
    value, limit = told_apart(check.value, check.limit)
    figures.append(f"{check.rule} is {value}, against a limit of {limit}")
    yield (
        f"{some(list(dict.fromkeys(check.element for _, check in broken)))}: a rule is broken {when}: "
        f"{'; '.join(figures)}. Set {key} = true to count that, as format 2 does by default."
    )


def _newly_broken(given: Analysis, counted: Analysis, pipe: PipeDesign) -> list[Check]:
    """At the same flows, and with nothing on the surface, only a rule on the water levels can be."""
    only = level_rules(given.case) if counted.flows is given.flows and not given.case.has_surface else ()
    broken = [check for check in pipe_checks(counted, pipe, only) if not check.holds and not check.advisory]
    if not broken:
        return []
    known = {(check.element, check.rule) for check in pipe_checks(given, pipe, only) if not check.holds}
    return [check for check in broken if (check.element, check.rule) not in known]


def _figures(analysis: Analysis, pipe: PipeDesign, check: Check) -> tuple[float, float]:
    """The pipe's flow, and the level at its head, in the storm of the check."""
    storm = check.rule.removeprefix("storms.").rpartition(".")[0]
    storm = storm if storm in analysis.flows else DESIGN_STORM
    return analysis.flows[storm][pipe.link.index].flow, analysis.water(pipe, storm).structure.level
