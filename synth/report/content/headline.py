"""The verdict and the figures that open every report."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from synth.core.version import VERSION
from synth.core.words import counted, listed
from synth.results.outcome import Outcome, verdict_of
from synth.results.wording import bound_covers, changes_made, fresh_saving, room_to_grow
from synth.verify.omissions import dismissals, omission_warnings

PROGRAM = f"StormSynth {VERSION}"
_METHODS = {
    "least-cost": "Least-cost design",
    "conventional": "Conventional pipe-by-pipe design",
    "revision": "Revision of an earlier design",
    "check": "Check of a given design",
}
_AMOUNT = re.compile(r"(?<=costs )[\d,]+ (?=more|less)")  # in a warning that compares two designs
_NAMED = 12  # of the elements that break one rule
_STOPS = {"time_limit": "The search was cut short by its time limit.", "interrupt": "The search was stopped."}


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    detail: str


@dataclass(frozen=True)
class Headline:
    name: str
    subtitle: str
    passed: bool
    verdict: str
    meaning: str
    figures: tuple[Figure, ...]
    violations: tuple[str, ...]  # a line for each rule that is broken
    reasons: tuple[str, ...]
    departures: tuple[str, ...]
    omissions: tuple[str, ...]
    dismissals: tuple[str, ...]  # of omissions
    warnings: tuple[str, ...]  # but for the departures and omissions
    not_checked: tuple[str, ...]


def headline(result: Outcome, priced: bool = True) -> Headline:
    """Unless `priced`, it has nothing of cost."""
    case = result.case
    verdict, meaning = _verdict(result)
    departures, provisions = result.departures, case.settings.provisions
    unchecked = provisions.not_checked if provisions else ()
    omissions, repeated = result.omissions, omission_warnings(result.omissions)
    counts = {"omission": len(omissions), "departure": len(departures)}
    if any(counts.values()) and result.status == "verified":
        verdict += ", with " + " and ".join(counted(count, word) for word, count in counts.items() if count)
    if omissions:
        meaning += " The case omits things that may change its flows or levels, as listed."
    if result.stopped:
        meaning += f" {_STOPS[result.stopped]}"
    if departures:
        meaning += f" The case departs from {case.settings.standard}, as listed."
    if unchecked and result.cost is not None:
        meaning += f" “Not checked” lists {counted(len(unchecked), 'further provision')} of the standard."
    subtitle = [
        _METHODS.get(result.method, result.method),
        "US units" if case.units.name == "us" else "SI units",
        *([f"standard {case.settings.standard}"] if case.settings.standard else []),
    ]
    return Headline(
        name=case.name,
        subtitle=" · ".join(subtitle),
        passed=result.status == "verified",
        verdict=verdict,
        meaning=meaning,
        figures=(*(_cost_figures(result) if priced else ()), *_network_figures(result)),
        violations=tuple(_violations(result)),
        reasons=result.reasons,
        departures=tuple(f"{item}." for item in departures),
        omissions=tuple(f"{name}: {text}" for name, text in omissions.items()),
        dismissals=dismissals(case),
        warnings=tuple(
            text if priced else _AMOUNT.sub("", text)
            for text in result.warnings[: len(result.warnings) - len(departures)]
            if text not in repeated
        ),
        not_checked=tuple(f"{item.text} ({item.section})" for item in unchecked),
    )


def _verdict(result: Outcome) -> tuple[str, str]:
    if result.status == "infeasible":
        return "Infeasible", "It is proven that no design meets every rule of this case."
    if (verdict := verdict_of(result)) is None:
        return "No design", "No design that meets every rule was found. That is no proof that none exists."
    checks, broken = verdict.checks, verdict.violations
    if result.status != "verified":
        return (
            f"Fails: {counted(len(broken), 'violation')}",
            "This design breaks the rules of its case. Do not build it as shown.",
        )
    held = sum(check.holds for check in checks)
    procedure = result.case.procedure
    levels = "an exact backwater pass" if procedure.is_exact else f"the hand procedure “{procedure.name}”"
    meaning = f"{held:,} checks of the rules hold, with water levels from {levels}."
    if held < len(checks):
        meaning += f" A further {len(checks) - held:,} are waived, or only advise: see the warnings."
    return "Verified", meaning


def _violations(result: Outcome) -> Iterator[str]:
    broken: dict[str, dict[str, None]] = defaultdict(dict)
    for violation in result.violations:
        broken[violation.rule][violation.element] = None
    for rule, elements in broken.items():
        names, more = list(elements)[:_NAMED], len(elements) - _NAMED
        yield f"{rule} is broken at {listed(names + [f'{more:,} more'] * (more > 0))}."


def _cost_figures(result: Outcome) -> list[Figure]:
    if result.cost is None:
        return []
    if not math.isfinite(result.cost):
        return [Figure("Cost", "not priced", "no rate covers some items")]
    figures = [Figure("Cost", f"{result.cost:,.0f}", "at the case's unit prices")]
    if result.saving is not None and result.conventional_cost and result.method != "conventional":
        share = result.saving / result.conventional_cost
        detail = f"{share:z.1%} of {result.conventional_cost:,.0f}, sized pipe by pipe"
        figures.append(Figure("Saving", f"{result.saving:z,.0f}", detail))
    if finding := fresh_saving(result):
        figures.append(Figure("Afresh", *finding))
    if result.gap is not None and result.lower_bound is not None:
        detail = f"at these flows, none costs under {math.floor(result.lower_bound):,}{bound_covers(result)}"
        figures.append(Figure("Gap", f"{result.gap:z.2%}", detail))
    return figures


def _network_figures(result: Outcome) -> list[Figure]:
    verdict, units = verdict_of(result), result.case.units
    case = verdict.analysis.case if verdict else result.case  # whose network is already linked
    length = sum(link.length for link in case.network.links)
    outfalls = sum(structure.is_outfall for structure in case.structures)
    detail = f"{length:,.0f} {units.length}, to {counted(outfalls, 'outfall')}"
    figures = [Figure("Network", counted(len(case.pipes), "pipe"), detail)]
    if finding := changes_made(result):
        figures.append(Figure("Changed", *finding))
    if verdict and not all(link.upstream.is_sealed for link in case.network.links):
        analysis = verdict.analysis
        least, name = min(
            (pipe.link.rim - analysis.water(pipe).structure.level, pipe.link.upstream.id)
            for pipe in analysis.design
            if not pipe.link.upstream.is_sealed
        )
        place = f"at {name}" + ", in the design storm" * (len(analysis.waters) > 1)
        figures.append(Figure("Least freeboard", f"{least:z.{units.decimals}f} {units.length}", place))
    if finding := room_to_grow(result):
        figures.append(Figure("Room to grow", *finding))
    return figures
