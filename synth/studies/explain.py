"""Why a design is as it is, and what its rules cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import TYPE_CHECKING, Any

from synth.api import Folder, Result, check, design, design_from, search_faults
from synth.case.case import Case
from synth.core.errors import Fault, InputError, suggest
from synth.core.progress import Listener
from synth.core.words import change_of, shown
from synth.designs.catalog import Product, products_for
from synth.designs.design import PipeDesign
from synth.input.read import CaseSource, load
from synth.input.tables.table import write_table
from synth.optimize.diagnosis.limits import Relaxable, inlet_limits, rule_limits
from synth.output.folder import DESIGN_FILES, EXPLAIN_FILES, ResultsFolder
from synth.output.read import read_case
from synth.results.outcome import Violation, verdict_of
from synth.results.tables import Rows
from synth.studies.searches import Search, run_searches, with_fixed_layout
from synth.verify.governing import next_smaller
from synth.verify.rules.capacity import CapacityReserve
from synth.verify.verdict import Verdict, verify

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = {
    "governs.csv": ("id", "diameter", "slope", "depth", "size_rule", "slope_rule", "depth_rule"),
    "savings.csv": ("key", "value", "eased", "status", "cost", "saving", "at_least", "at_most", "change"),
    "smaller.csv": ("id", "diameter", "smaller", "status", "cost", "extra", "at_least", "breaks", "reason"),
}


@dataclass(frozen=True, repr=False)
class Explanation:
    """The tables are empty where `result` has no design; it then says why."""

    result: Result
    governs: "pd.DataFrame"  # the rule behind each pipe's size, slope and depth
    savings: "pd.DataFrame"  # what easing each rule by a practical step saves, the most first
    smaller: "pd.DataFrame"  # what one size less breaks and costs, for each pipe asked about

    def __repr__(self) -> str:
        return f"<Explanation of {self.result!r}>"


def explain(
    case: CaseSource,
    out: Folder | None = None,
    *,
    pipes: Sequence[str] | str = (),
    savings: bool = True,
    overrides: Mapping[str, Any] | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: Listener | None = None,
) -> Explanation:
    """Design the case, then again with each rule eased and with each of `pipes` one size smaller.

    `savings=False` leaves the rules alone. `time_limit` is for each design. With `out`, the design
    is written there, and the three tables beside it.
    """
    folder = None if out is None else ResultsFolder(out, DESIGN_FILES | EXPLAIN_FILES, case)
    loaded = with_fixed_layout(read_case(case, overrides), time_limit)
    chosen = list(dict.fromkeys([pipes] if isinstance(pipes, str) else pipes))
    places = {pipe.id: index for index, pipe in enumerate(loaded.pipes)}
    faults = [
        Fault("pipe", f"{name!r} is not in pipes.csv. {suggest(name, places)}")
        for name in chosen
        if name not in places
    ]
    if faults := faults + search_faults(gap, time_limit, workers):
        raise InputError(faults)

    result = design(loaded, gap=gap, time_limit=time_limit, workers=workers, progress=progress)
    if result.stopped == "interrupt":
        raise KeyboardInterrupt
    tables: dict[str, Rows] = {name: [] for name in _COLUMNS}
    if result.status == "verified":
        base = Search(loaded, gap, time_limit)
        if savings:
            result, tables["savings.csv"] = _with_each_rule_eased(base, result, workers, progress)
        tables["governs.csv"] = _governs(_verdict(result))
        asked = [places[name] for name in chosen]
        tables["smaller.csv"] = _with_each_pipe_smaller(base, result, asked, workers, progress)
    if folder:
        _write(folder, result, tables)

    import pandas as pd

    return Explanation(
        result, *(pd.DataFrame(rows, columns=list(_COLUMNS[name])) for name, rows in tables.items())
    )


def _verdict(result: Result) -> Verdict:
    verdict = verdict_of(result)
    assert verdict
    return verdict


def _with_each_rule_eased(
    base: Search, result: Result, workers: int | None, progress: Listener | None
) -> tuple[Result, Rows]:
    """The best design within the rules, and the savings from it, the most first.

    A cheaper design that had no need of its easing was luck in the search. It is no rule's saving, and the
    case is designed again from it.
    """
    case, first = base.case, _verdict(result).analysis.design
    limits = [limit for limit in (*rule_limits(case), *inlet_limits(case)) if limit.most]
    # From the first design, so that an eased rule never seems to cost money.
    searches = [
        replace(base, case=load(case, {each.key: each.at(each.step)}), start=first) for each in limits
    ]
    eased = list(zip(limits, run_searches(searches, "easings", workers, progress), strict=True))
    lucky = [
        found
        for limit, found in eased
        if _cost(found) < _cost(result) - 0.005 and _keeps_the_rules(case, found, {limit.key: limit.now})
    ]
    if lucky:
        start = _verdict(min(lucky, key=_cost)).analysis.design
        again = design_from(case, start, base.gap, base.time_limit, workers, progress)
        if again.stopped == "interrupt":
            raise KeyboardInterrupt
        result = min(result, again, key=_cost)
    best = min(map(_cost, [result, *lucky]))
    bound = None if result.lower_bound is None else min(result.lower_bound, best)
    rows = (_saving(best, bound, limit, found) for limit, found in eased)
    return result, sorted(rows, key=lambda row: -(row["saving"] or 0.0))


def _with_each_pipe_smaller(
    base: Search, result: Result, asked: Sequence[int], workers: int | None, progress: Listener | None
) -> Rows:
    pipes = [_verdict(result).analysis.design[index] for index in asked]
    less = {pipe.id: product for pipe in pipes if (product := _one_size_less(base.case, pipe))}
    searches = [replace(base, case=load(base.case, _locked_to(*each))) for each in less.items()]
    found = dict(zip(less, run_searches(searches, "smaller pipes", workers, progress), strict=True))
    return [_smaller(base.case, result, pipe, less.get(pipe.id), found.get(pipe.id)) for pipe in pipes]


def _cost(result: Result) -> float:
    return inf if result.cost is None else result.cost


def _keeps_the_rules(case: Case, found: Result, restored: Mapping[str, Any]) -> bool:
    """As a design of the case must: with its reserve of capacity too, of which `check` only warns."""
    verdict = _verdict(check(found.case, overrides=restored))
    short = {each.element for each in verdict.checks if each.rule == CapacityReserve.key and not each.holds}
    pipes = zip(case.network.links, verdict.analysis.design, strict=True)
    return not verdict.violations and not any(
        pipe.id in short and CapacityReserve.is_demanded(link, pipe.product) for link, pipe in pipes
    )


def _write(folder: ResultsFolder, result: Result, tables: Mapping[str, Rows]) -> None:
    from synth.output.write import write_result

    with folder.replacing() as change:
        write_result(result, change.staging)
        for name, rows in tables.items():
            if rows:
                write_table(change.staging / name, _COLUMNS[name], rows)


def _governs(verdict: Verdict) -> Rows:
    return [
        {
            "id": pipe.id,
            "diameter": pipe.product.size.diameter,
            "slope": round(pipe.slope, 6),
            "depth": round(pipe.link.rim - pipe.invert_up, 4),
            **{f"{name}_rule": rule for name, rule in rules._asdict().items()},
        }
        for pipe, rules in zip(verdict.analysis.design, verdict.governs, strict=True)
    ]


def _less(first: float | None, second: float | None, least: float = float("-inf")) -> float | None:
    return None if first is None or second is None else round(max(first - second, least), 2) + 0.0


def _saving(cost: float, bound: float | None, limit: Relaxable, eased: Result) -> dict[str, Any]:
    """The two lower bounds bracket what two optimal designs would show."""
    value = limit.at(limit.step)
    return {
        "key": limit.key,
        "value": shown(limit.now),
        "eased": shown(value),
        "status": eased.status,
        "cost": _less(eased.cost, 0.0),
        "saving": _less(cost, eased.cost, 0.0),
        "at_least": _less(bound, eased.cost, 0.0),
        "at_most": _less(cost, eased.lower_bound, 0.0),
        "change": change_of(limit.key, limit.now, value),
    }


def _one_size_less(case: Case, pipe: PipeDesign) -> Product | None:
    free = pipe.link.pipe.model_copy(update={"diameter": None, "span": None})
    return (
        None
        if pipe.product.is_kept or free.is_in_ground
        else next_smaller(products_for(case, free), pipe.product)
    )


def _locked_to(name: str, product: Product) -> dict[str, Any]:
    cells = {
        "material": product.material,
        **product.size.model_dump(include={"diameter", "shape", "span", "barrels"}),
    }
    return {f"pipes.{name}.{column}": value for column, value in cells.items()}


def _smaller(
    case: Case, base: Result, pipe: PipeDesign, product: Product | None, locked: Result | None
) -> dict[str, Any]:
    """What the smaller pipe breaks at the same inverts, and the cost once all is designed around it."""
    row = {"id": pipe.id, "diameter": pipe.product.size.diameter}
    if product is None or locked is None:
        reason = "It is an existing pipe." if pipe.link.pipe.is_in_ground else "No smaller size is on offer."
        return row | {"status": "", "breaks": "", "reason": reason}
    verdict, reason = _verdict(base), " ".join(locked.reasons[:2])
    is_open = case.pipes[pipe.link.index].diameter is None
    if is_open and _cost(locked) < _cost(base) - 0.005 and _keeps_the_rules(case, locked, {}):
        reason = "This keeps every rule, and the first search missed it. Lock the size to have it."
    swapped = tuple(
        replace(each, product=product) if each is pipe else each for each in verdict.analysis.design
    )
    return row | {
        "smaller": product.size.diameter,
        "status": locked.status,
        "cost": _less(locked.cost, 0.0),
        "extra": _less(locked.cost, base.cost),
        "at_least": _less(locked.lower_bound, base.cost),
        "breaks": _in_words(Result.of(verify(verdict.analysis.case, swapped), "check").violations),
        "reason": reason,
    }


def _in_words(broken: Sequence[Violation]) -> str:
    """The worst of each rule."""
    parts = []
    for rule in dict.fromkeys(item.rule for item in broken):
        items = [item for item in broken if item.rule == rule]
        worst = max(items, key=lambda item: abs(item.value - item.limit))
        others = f", and at {len(items) - 1} more" * (len(items) > 1)
        parts.append(f"{rule} at {worst.element} ({worst.value:z.4g} against {worst.limit:z.4g}{others})")
    return "; ".join(parts)
