"""The rules: those broken, the worst margin on each, and the clearance at each crossing."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import astuple

from synth.case.schema.criteria import limit_values
from synth.core.units import Units
from synth.core.words import shown
from synth.designs.pricing import end_depths
from synth.input.schema import OWN_LIMITS
from synth.report.content.context import Context
from synth.report.content.sheet import Cell, Sheet, from_rows
from synth.report.content.words import level_spec, station_name
from synth.verify.check import Check
from synth.verify.rules import rule_of
from synth.verify.rules.clearance import Clearance
from synth.verify.rules.cover import ON_THE_BANK


def _station_note(checks: Iterable[Check]) -> tuple[str, ...]:
    note = "A station here is the distance from the pipe's upper end, and not that of the drawings."
    return (note,) * any("at station" in check.where for check in checks)


def _finding(check: Check, units: Units) -> tuple[Cell, ...]:
    unit = rule_of(check).unit
    factor, name = (100, "%") if unit == "%" else (1, getattr(units, unit, ""))
    return factor * check.value, factor * check.limit, factor * check.margin, name


def _finding_heads(checks: Iterable[Check]) -> tuple[tuple[str, str, str], ...]:
    """With enough decimals that the narrowest miss does not read as nil."""
    narrowest = min(
        (-check.margin for check in checks if check.margin > -1e-3 and not check.holds), default=1e-3
    )
    spec = f"z.{-math.floor(math.log10(narrowest))}f"
    return ("Value", "", spec), ("Limit", "", spec), ("Margin", "", spec), ("Unit", "", "")


def violations(context: Context) -> Iterator[Sheet]:
    broken = context.verdict.violations
    rows = [
        (check.element, check.where, check.rule, rule_of(check).title, *_finding(check, context.units))
        for check in broken
    ]
    heads = (("Element", "", ""), ("Where", "", ""), ("Rule", "", ""), ("Meaning", "", ""))
    columns = from_rows(heads + _finding_heads(broken), rows)
    yield Sheet(
        "Violations", "Violations", "verdict", columns, _station_note(broken), frozenset(range(len(rows)))
    )


def changes(context: Context) -> Iterator[Sheet]:
    heads = ((title, "", "") for title in ("Element", "Change", "Before", "After", "Reason"))
    columns = from_rows(heads, map(astuple, context.changes))
    notes = ("A pipe is given by its size and material, and its upper and lower inverts.",)
    yield Sheet("Changes from the earlier design", "Changes", "verdict", columns, notes)


def margins(context: Context) -> Iterator[Sheet]:
    """A bank has a row of its own. It needs no cover, and its margin would hide that of the buried pipes."""
    groups: dict[tuple[str, bool], list[Check]] = defaultdict(list)
    for check in context.verdict.checks:
        groups[check.rule, check.where.startswith(ON_THE_BANK)].append(check)

    rows, named, broken = [], [], set()
    for row, ((rule, _), checks) in enumerate(groups.items()):
        if failed := [check for check in checks if not check.holds and not check.advisory]:
            broken.add(row)
        named.append(worst := min(failed or checks, key=lambda check: check.margin))
        outcome = f"FAILS ({len(failed):,})" if failed else "holds" if worst.holds else "warning"
        place = worst.element + f" ({worst.where})" * bool(worst.where)
        rows.append(
            (rule, rule_of(worst).title, len(checks), place, *_finding(worst, context.units), outcome)
        )
    heads = (
        ("Rule", "", ""),
        ("Meaning", "", ""),
        ("Checks", "", ",.0f"),
        ("Worst at", "", ""),
        *_finding_heads(context.verdict.violations),
        ("Result", "", ""),
    )
    notes = (
        "The margin is the distance to the limit, and is negative where the rule is broken.",
        *_station_note(named),
    )
    yield Sheet(
        "Each rule at its worst margin", "Rules", "rules", from_rows(heads, rows), notes, frozenset(broken)
    )


def not_checked(context: Context) -> Iterator[Sheet]:
    if provisions := context.case.settings.provisions:
        rows = [(item.section, item.text) for item in provisions.not_checked]
        heads = (("Section", "", ""), ("Provision", "", ""))
        notes = (
            f"{provisions.standard} requires these too. No rule checks them: the engineer must confirm each.",
        )
        yield Sheet("Not checked", "Not checked", "rules", from_rows(heads, rows), notes)


def own_limits(context: Context) -> Iterator[Sheet]:
    case, rows = context.case, []

    def worded(value: object) -> str:
        is_banded = isinstance(value, tuple) and limit_values(value)
        return "by bands" if is_banded else "none" if value in (None, ()) else shown(value)

    for table, rules in OWN_LIMITS.items():
        given = {key: rule for key, rule in rules.items() if key in case.columns}
        for row in getattr(case, table):
            for key, rule in given.items():
                if (own := row.own(key)) is not None:
                    unit = getattr(context.units, rule.unit, "") if isinstance(own, float) else ""
                    rows.append((row.id, table[:-1], key, worded(own), worded(case.criterion(key)), unit))
    heads = tuple((title, "", "") for title in ("Element", "Kind", "Rule", "Its own", "The case's", "Unit"))
    notes = ("Each stands in place of the case's limit, for that element alone.",)
    yield Sheet("Limits of single pipes and structures", "Own limits", "rules", from_rows(heads, rows), notes)


def governing_rules(context: Context) -> Iterator[Sheet]:
    if not context.priced:  # it explains the cost
        return
    rows = [
        (pipe.id, size, rules.size, 100 * pipe.slope, rules.slope, end_depths(pipe)[0], rules.depth)
        for pipe, size, rules in zip(context.design, context.sizes, context.verdict.governs, strict=True)
    ]
    units, by = context.units, ("Set by", "", "")
    depth = ("Depth at head", units.length, level_spec(units))
    heads = (("Pipe", "", ""), ("Size", "", ""), by, ("Slope", "%", ".2f"), by, depth, by)
    notes = (
        "Each is the rule that one size less, or a step flatter or higher, would break. "
        '"cost" means that none would, and "locked" that the case gives the value.',
    )
    if not context.verdict.violations:
        yield Sheet("What governs each pipe", "Governing rules", "rules", from_rows(heads, rows), notes)


def crossings(context: Context) -> Iterator[Sheet]:
    units = context.units
    found: dict[str, list[Check]] = defaultdict(list)
    for check in context.verdict.checks if context.case.crossings else ():
        if check.rule == Clearance.key:
            found[check.element].append(check)
    rows, broken = [], []
    for pipe in context.design:
        link = pipe.link
        for crossing, check in zip(link.crossings, found.get(link.pipe.id, ()), strict=True):
            broken.append(not check.holds)
            rows.append((
                crossing.id,
                link.pipe.id,
                station_name(max(context.head_station(link) - crossing.station, 0.0), units),
                crossing.top,
                crossing.bottom,
                pipe.invert_at(crossing.station),
                check.where.partition(" ")[0],
                check.value,
                check.limit,
            ))  # fmt: skip
    level = (units.length, level_spec(units))
    heads = (
        ("Crossing", "", ""),
        ("Pipe", "", ""),
        ("Station", "", ""),
        ("Top", *level),
        ("Bottom", *level),
        ("Pipe invert", *level),
        ("Pipe passes", "", ""),
        ("Clearance", *level),
        ("Required", *level),
    )
    marked = frozenset(row for row, fails in enumerate(broken) if fails)
    notes = ("Clearance is measured to the outside of the storm sewer's wall.",)
    yield Sheet("Utility crossings", "Clearances", "rules", from_rows(heads, rows), notes, marked)
