"""Faults in the limits of `[criteria]`, and in those that single pipes and structures have of their own."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from synth.case.case import SETTINGS, Case
from synth.case.schema.criteria import limit_values
from synth.case.schema.elements import Row
from synth.core.errors import Fault, suggest
from synth.input.schema import OWN_LIMITS
from synth.verify.rules import RULES


class Stated(NamedTuple):
    """A limit where it is written."""

    file: str
    key: str  # there
    values: list[float]  # the number, or that of each band
    rows: tuple[Row, ...] = ()  # the one that has it, if any

    def fault(self, message: str) -> Fault:
        return Fault(self.file, message, self.rows[0].row if self.rows else None, self.key)


def stated(case: Case, key: str) -> Iterator[Stated]:
    """In `[criteria]`, then in each row that has its own."""
    yield Stated(SETTINGS, f"criteria.{key}", limit_values(getattr(case.criteria, key)))
    for table, keys in OWN_LIMITS.items():
        for row in getattr(case, table) if key in keys and key in case.columns else ():
            if key in row.model_fields_set and (own := row.own(key)) is not None:
                yield Stated(f"{table}.csv", key, limit_values(own), (row,))


def limit_faults(case: Case) -> Iterator[Fault]:
    for key, rule in RULES.items():
        if (setting := rule.setting) is None:
            continue
        for each in stated(case, key):
            for value in each.values:
                if setting.sign == "non-negative" and value < 0:
                    yield each.fault(f"{value:g} is too small. Give at least 0.")
                elif setting.sign == "positive" and value <= 0:
                    yield each.fault(f"{value:g} is too small. Give more than 0.")
                elif value == (-inf if rule.sense == "max" else inf):
                    yield each.fault(f"{value:g} can never be met. Give a number.")
        if setting.not_above:
            yield from _contradictions(case, key, setting.not_above)
    if case.costs.pipe_rates or case.costs.structure_rates:
        for each in (each for each in stated(case, "max_depth") if each.values == [inf]):
            cause = "is infinite" if each.rows else "is missing"
            yield each.fault(f"{cause}. Rates by depth hold only so far down: give the greatest depth.")
    for key in case.costs.placeholders:
        if key not in (known := type(case.costs).model_fields):
            message = f"{key!r} is not a key of [costs]. {suggest(key, known)}"
            yield Fault(SETTINGS, message, key="costs.placeholders")


def _contradictions(case: Case, lower: str, upper: str) -> Iterator[Fault]:
    """Between a least and a greatest value that are sure to hold together."""
    for key, other in ((lower, upper), (upper, lower)):
        # Otherwise a neighbour's own limit may stand in for the case's, as a structure's for a pipe's end.
        is_sure = len(RULES[other].tables) == 1 or not case.own_values(other)
        for each in stated(case, key):
            least, most = (limit_values(case.criterion(name, *each.rows)) for name in (lower, upper))
            low, high = min(least, default=-inf), max(most, default=inf)
            has_both = all(row.own(other) is not None for row in each.rows)
            if low > high and has_both and key == lower:
                yield each.fault(f"{low:g} is above {upper} = {high:g}. Lower the one or raise the other.")
            elif low > high and not has_both and is_sure:
                cause = f"{low:g} is above" if key == lower else f"{high:g} is below"
                theirs = high if key == lower else low
                yield each.fault(f"{cause} criteria.{other} = {theirs:g}. Give the row its own {other} too.")
