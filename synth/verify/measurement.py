"""Every rule in force, measured on one pipe and the structure at its head."""

import math
from collections.abc import Sequence

from synth.analysis.analysis import Analysis
from synth.case.schema.storms import DESIGN_STORM
from synth.designs.design import PipeDesign
from synth.verify.check import Check
from synth.verify.rule import JunctionRule, PipeRule, with_waivers
from synth.verify.rules import pipe_rules


def pipe_checks(analysis: Analysis, pipe: PipeDesign, only: Sequence[type[PipeRule]] = ()) -> list[Check]:
    """Of every rule, or `only` of these."""
    traits = pipe.product.traits(pipe.link, analysis.flows[DESIGN_STORM][pipe.link.index].flow)
    found: list[Check] = []
    kind, is_kept = pipe.link.kind, pipe.product.is_kept
    for rule in only or pipe_rules(analysis.case):
        if kind in rule.links:
            checks = rule.measure(analysis, pipe, traits)
            is_waivable = is_kept and not issubclass(rule, JunctionRule)
            found += with_waivers(analysis.case, pipe, checks) if is_waivable else checks
    found = [check for check in found if math.isfinite(check.limit)]
    if pipe.link.is_side_outlet:  # the main outlet has measured the structure
        of_main = set(pipe_checks(analysis, analysis.design[pipe.link.outlets[0]], only))
        return [check for check in found if check not in of_main]
    return found


def measured_alike(one: Analysis, other: Analysis) -> set[int]:
    """The pipes of which a rule can read no difference between two analyses.

    A rule reads its pipe, that pipe's water and the pipes next below it. On the surface, and at a side
    outlet, it reads more.
    """
    if one.case.has_surface:
        return set()
    links = one.case.network.links
    built = {index for index, pipe in enumerate(one.design) if pipe == other.design[index]}
    alike = {link.index for link in links if built.issuperset((link.index, *link.leaving))}
    for storm, waters in one.waters.items():
        before = other.waters[storm]
        alike = {index for index in alike if waters[index] == before[index]}
    return {index for index in alike if not links[index].is_side_outlet}
