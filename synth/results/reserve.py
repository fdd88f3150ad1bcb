"""By how much the rain, or the given flows, may grow before a verified design breaks its first rule."""

import math
from dataclasses import dataclass, replace
from typing import TypeVar

from synth.case.case import Case
from synth.case.schema.elements import BY_STORM, Row
from synth.case.schema.storms import Curve
from synth.core.errors import InputError
from synth.hydrology.flows import depends_on_design
from synth.verify.check import Check
from synth.verify.rules.capacity import CapacityReserve
from synth.verify.verdict import Verdict, at_other_flows

MOST = 100  # per cent
_PASSES = ((300, 9), (2000, 4))  # of the exact check, in networks of up to so many pipes
_FLOWS = ("flow", "inflow", "piped_inflow", "known_flow")
_FLOWS_BY_STORM = tuple(name + BY_STORM for name in _FLOWS)
AnyCurve = TypeVar("AnyCurve", bound=Curve)
AnyRow = TypeVar("AnyRow", bound=Row)


@dataclass(frozen=True)
class Reserve:
    """Growths are ratios, in whole per cent. Each was put to the exact check."""

    of: str  # "rain", or "flows" where none comes from rain
    passes: float
    fails: float | None  # the least that was found to
    element: str | None  # and the rule that it broke first
    rule: str | None


def reserve_of(verdict: Verdict) -> Reserve | None:
    """None for a design with violations, or a network too large for further passes."""
    case = verdict.analysis.case
    passes = next((count for pipes, count in _PASSES if len(case.pipes) <= pipes), 0)
    if verdict.violations or not passes:
        return None
    low, high, passed, first, percent = 0, MOST + 1, verdict, None, 1
    for done in range(passes):
        try:
            trial = _grown(verdict, 1 + percent / 100)
        except InputError:  # beyond the range of an inlet's method
            break
        share, check = _first_to_break(passed, trial)
        guess = low + share * (percent - low)
        if trial.violations:
            high, first = percent, check
        else:
            low, passed = percent, trial
        if high - low == 1:
            break
        is_slow = done >= 3 and first is not None
        percent = (low + high) // 2 if is_slow else math.floor(min(max(guess, low + 1), high - 1))
    of = "rain" if depends_on_design(case) else "flows"
    broken = (high / 100, first.element, first.rule) if first else (None, None, None)
    return Reserve(of, low / 100, *broken)


def _first_to_break(passed: Verdict, trial: Verdict) -> tuple[float, Check | None]:
    """By a straight line through each margin: the share of the way to the trial at which it is nil."""
    margins = {(check.element, check.rule, check.where): check.margin for check in passed.checks}

    def share(check: Check) -> float:
        before = margins.get((check.element, check.rule, check.where), -math.inf)
        return before / (before - check.margin) if math.inf > before > check.margin + 1e-9 else math.inf

    check = min(trial.violations or (each for each in trial.checks if each.holds), key=share, default=None)
    return (share(check) if check else math.inf), check


def _grown(verdict: Verdict, factor: float) -> Verdict:
    case = CapacityReserve.lifted(verdict.analysis.case)  # which is there to be used
    case = _with_rain(case, factor) if depends_on_design(case) else _with_flows(case, factor)
    return at_other_flows(verdict, case)


def _with_rain(case: Case, factor: float) -> Case:
    def scaled(curve: AnyCurve | None) -> AnyCurve | None:
        return curve and curve.model_copy(update={"scale": curve.scale * factor})

    storms = {
        name: storm.model_copy(update={"rainfall": scaled(storm.rainfall)})
        for name, storm in case.settings.storms.items()
    }
    changes = {"rainfall": scaled(case.settings.rainfall), "storms": storms}
    return replace(case, settings=case.settings.model_copy(update=changes))


def _with_flows(case: Case, factor: float) -> Case:
    def scaled(row: AnyRow) -> AnyRow:
        cells = vars(row)
        flows = {key: cells[key] * factor for key in _FLOWS if cells.get(key)}
        by_storm = {
            key: {storm: flow * factor for storm, flow in cells[key].items()}
            for key in _FLOWS_BY_STORM
            if cells.get(key)
        }
        return row.model_copy(update=flows | by_storm) if flows or by_storm else row

    return replace(case, structures=tuple(map(scaled, case.structures)), pipes=tuple(map(scaled, case.pipes)))
