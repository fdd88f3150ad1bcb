"""`design` and `check`: a case in, a result out."""

import os
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, replace
from typing import Any, Literal

from synth.case.case import Case
from synth.core.errors import Fault, InputError, placed
from synth.core.garbage import without_gc
from synth.core.progress import Listener
from synth.designs.design import Design, given_design
from synth.input.read import CaseSource
from synth.output.folder import DESIGN_FILES, REVISION_FILES, UNFINISHED, ResultsFolder
from synth.output.read import read_case, read_design
from synth.results.outcome import Outcome, with_locks
from synth.verify.governing import locks_of
from synth.verify.verdict import verify

Folder = str | os.PathLike[str]
Method = Literal["least-cost", "conventional"]


class Result(Outcome):
    """What a design or a check found. `pipes` and `structures` are its tables, empty without a design."""

    @without_gc()
    def write(self, folder: Folder) -> None:
        """Write the result files, in place of any earlier results in the folder."""
        from synth.output.write import write_result

        files = DESIGN_FILES if self.changes is None else REVISION_FILES
        with ResultsFolder(folder, files, self.case).replacing() as change:
            write_result(self, change.staging)


def as_result(outcome: Outcome) -> Result:
    return Result(**{field.name: getattr(outcome, field.name) for field in fields(outcome)})


def design(
    case: CaseSource,
    out: Folder | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    method: Method = "least-cost",
    workers: int | None = None,
    diagnose: bool = True,
    progress: Listener | None = None,
    revise: Result | Folder | None = None,
) -> Result:
    """Find the least-cost design that passes the exact check, and write it to `out` if that is given.

    The search ends when the cost is proven within `gap` (a ratio) of the optimum, when it has nothing
    left to try, or after `time_limit` seconds. It uses up to `workers` cores, by default all.
    Raises `InputError` for bad input; a case with no design is a result, with that status. Unless
    `diagnose` is false, it then holds the rules in conflict, and easings that give a verified design.
    With `revise`, an earlier result or its folder, the design is the one that changes the fewest of
    that result's pipes, and the cheapest of those.
    A search stopped by Ctrl-C replaces no earlier results: its best design goes to `out`/unfinished.
    Nor does one that runs out of time with no design, or a revision that finds none.
    """
    faults = search_faults(gap, time_limit, workers)
    if method not in ("least-cost", "conventional"):
        faults.append(Fault("method", f"{method!r} is unknown. Use least-cost or conventional."))
    if revise is not None and method == "conventional":
        faults.append(Fault("method", "conventional cannot revise a design. Leave out one or the other."))

    def work(loaded: Case) -> Outcome:
        if faults:
            raise InputError(faults)
        from synth.optimize.designer import design_case
        from synth.optimize.ordinary import with_ordinary_cost

        started = time.perf_counter()
        if revise is None:
            result = design_case(loaded, method, gap, time_limit, workers, progress)
        else:
            from synth.optimize.revision.designer import revise_case

            result = revise_case(loaded, read_design(revise), gap, time_limit, workers, progress)
        left = None if time_limit is None else time_limit - (time.perf_counter() - started)
        if result.method == "least-cost":
            result = with_ordinary_cost(result, left, workers)
        if not diagnose or result.cost is not None or result.stopped or method != "least-cost":
            return result
        from synth.optimize.diagnosis.run import diagnosed

        return diagnosed(result, left, workers, progress)

    return _run(case, out, overrides, work, DESIGN_FILES if revise is None else REVISION_FILES)


def design_from(
    case: Case,
    start: Design,
    gap: float | None,
    time_limit: float | None,
    workers: int | None,
    progress: Listener | None,
) -> Result:
    """As `design`, for a study that knows of a design to improve on."""

    def work(loaded: Case) -> Outcome:
        from synth.optimize.designer import design_case
        from synth.optimize.ordinary import with_ordinary_cost

        found = design_case(loaded, "least-cost", gap, time_limit, workers, progress, start=start)
        return with_ordinary_cost(found, time_limit, workers)

    return _run(case, None, None, work)


def search_faults(gap: float | None, time_limit: float | None, workers: int | None) -> list[Fault]:
    faults = []
    if gap is not None and not 0 <= gap < 1:
        faults.append(Fault("gap", f"{gap:g} is out of range. Give a ratio, as 0.005 for 0.5%."))
    if time_limit is not None and not time_limit >= 0:
        faults.append(Fault("time limit", f"{time_limit:g} is out of range. Give seconds, at least 0."))
    if workers is not None and workers < 1:
        faults.append(Fault("workers", f"{workers} is too few. Give at least 1."))
    return faults


@without_gc()
def check(
    case: CaseSource, out: Folder | None = None, *, overrides: Mapping[str, Any] | None = None
) -> Result:
    """Verify and price the design that a case gives, and write the result to `out` if that is given."""
    return _run(
        case, out, overrides, lambda loaded: Outcome.of(verify(loaded, given_design(loaded)), "check")
    )


def is_unfinished(result: Outcome) -> bool:
    """Whether it has too little to show to take the place of earlier results."""
    is_empty = result.status == "no_design" and result.stopped is not None
    return result.stopped == "interrupt" or is_empty or (result.method == "revision" and result.cost is None)


def _run(
    case: CaseSource,
    out: Folder | None,
    overrides: Mapping[str, Any] | None,
    work: Callable[[Case], Outcome],
    files: Iterable[str] = DESIGN_FILES,
) -> Result:
    started = time.perf_counter()
    folder = None if out is None else ResultsFolder(out, files, case)
    loaded = read_case(case, overrides)
    try:
        outcome = with_locks(work(loaded), locks_of(loaded))
        result = replace(as_result(outcome), seconds=time.perf_counter() - started, _given=loaded)
    except InputError as error:
        error.faults = tuple(placed(error.faults, loaded.places))
        raise
    if folder is None:
        return result
    if not is_unfinished(result) or not folder.earlier():
        result.write(folder.path)
    elif result.cost is not None:
        result.write(folder.path / UNFINISHED)
    return result
