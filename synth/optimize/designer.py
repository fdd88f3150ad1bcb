"""From a case to a result: the search, its limits, and what may be claimed when it ends."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from typing import Literal

from synth.case.case import Case
from synth.case.network import Link
from synth.core.progress import Listener
from synth.designs.catalog import products_by_pipe
from synth.designs.design import Design, carried_over, given_design, with_design
from synth.hydrology.flows import depends_on_design
from synth.optimize import settings
from synth.optimize.bounds.proof import LowerBounds, Products, infeasible_at_any_flows
from synth.optimize.budget import Budget, OutOfTime
from synth.optimize.cardinality.branches import limits_of
from synth.optimize.cardinality.search import CardinalitySearch, conventional_within
from synth.optimize.dp.tables import Infeasible
from synth.optimize.flows import discharges, usual_flows
from synth.optimize.incumbent import Incumbent
from synth.optimize.manholes.choice import layouts_for
from synth.optimize.reserve import blocked_without_reserve, bound_without_reserve
from synth.optimize.search import Search
from synth.results.outcome import Outcome
from synth.verify.rules.capacity import CapacityReserve
from synth.verify.verdict import Verdict, verify


def design_case(
    case: Case,
    method: str = "least-cost",
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: Listener | None = None,
    products: Products | None = None,
    start: Design | None = None,
    effort: settings.Effort | None = None,
) -> Outcome:
    """The bound and any `infeasible` hold for designs made of `products`, by default all that are open.

    If `start` passes verification, the result costs no more than it. Given either, no manhole is added.
    `effort` replaces the usual one for the case's size, and the result then has no bound.
    """
    seconds = (
        settings.seconds_for(settings.DESIGN_SECONDS, len(case.pipes)) if time_limit is None else time_limit
    )

    def design_pipes(
        case: Case,
        method: str,
        seconds: float,
        progress: Listener | None,
        products: Products,
        start: Design | None,
    ) -> Outcome:
        return _design_pipes(
            case, method, gap, Budget(seconds, workers), Incumbent(progress), products, start, effort
        )

    def design_layout(case: Case, seconds: float) -> Outcome:
        open_to = products or products_by_pipe(case)
        if case.has_surface:
            from synth.optimize.inlets.designer import design_with_inlets

            return design_with_inlets(case, method, seconds, progress, open_to, start, design_pipes)
        return design_pipes(case, method, seconds, progress, open_to, start)

    if products or start or not case.settings.layout.add_manholes:
        return design_layout(case, seconds)
    return _with_manholes(case, method, Budget(seconds), progress, design_layout)


def _with_manholes(
    case: Case,
    method: str,
    budget: Budget,
    progress: Listener | None,
    design: Callable[[Case, float], Outcome],
) -> Outcome:
    """A small network is also designed without the manholes that seem to pay, and its bound covers both."""
    try:
        Incumbent(progress).report("Placing manholes")
        likely, least = layouts_for(case, Budget(settings.LAYOUT_SHARE * budget.left))
    except KeyboardInterrupt:
        reasons = ("The search was stopped while it placed manholes.",)
        return Outcome(status="no_design", case=case, method=method, stopped="interrupt", reasons=reasons)
    first = design(likely, budget.left)
    if (
        likely is least
        or first.stopped
        or (first.cost is not None and len(case.pipes) > settings.BOTH_LAYOUTS)
    ):
        return first
    other = design(least, budget.left)
    if first.cost is None and other.cost is None:
        return other if first.status == "infeasible" else first
    # At one price, the fewer manholes.
    best = min(other, first, key=lambda each: inf if each.cost is None else round(each.cost, 2))
    bounds = [each.lower_bound for each in (first, other) if each.lower_bound is not None]
    bound = None if best.lower_bound is None else min(bounds)
    return replace(best, lower_bound=bound, stopped=other.stopped)


def _design_pipes(
    case: Case,
    method: str,
    gap: float | None,
    budget: Budget,
    incumbent: Incumbent,
    products: Products,
    start: Design | None,
    effort: settings.Effort | None,
) -> Outcome:
    search = partial(_search, effort=effort)
    usual: Verdict | None = None
    blocked: Link | None = None
    stopped: Literal["time_limit", "interrupt"] | None = None
    try:
        if start:
            incumbent.offer(verify(case, carried_over(start, case, products)))
        incumbent.report("Sizing pipe by pipe")
        if usual := conventional_within(case, products, budget):
            incumbent.offer(usual)
        if method == "least-cost" and limits_of(case):
            blocked = CardinalitySearch(case, products, gap, incumbent, budget, search).run()
        elif method == "least-cost":
            blocked = search(case, products, gap, incumbent, budget)
        if blocked and CapacityReserve.is_in_force(case):
            incumbent.stuck, blocked = blocked, None
            blocked = blocked_without_reserve(case, products)
    except OutOfTime:
        stopped = "time_limit"
    except KeyboardInterrupt:
        stopped = "interrupt"

    if incumbent.best is None:
        reasons = _why_not(incumbent, blocked, stopped is not None)
        if limits := " and ".join(f"{rule} = {most}" for rule, most in limits_of(case).items()):
            reasons += (f"The network is limited by {limits}.",)
        status: Literal["infeasible", "no_design"] = "infeasible" if blocked else "no_design"
        return Outcome(status=status, case=case, method=method, stopped=stopped, reasons=reasons)
    verdict = as_written(case, incumbent.best)
    bound = None if effort else _final_bound(case, products, incumbent, budget)
    return replace(
        Outcome.of(verdict, method),
        lower_bound=_unrefuted(bound, verdict.cost),
        conventional_cost=usual.cost if usual and not usual.violations else None,
        stopped=stopped,
    )


def _final_bound(case: Case, products: Products, incumbent: Incumbent, budget: Budget) -> float | None:
    """At the best design's own flows, on every design that `check` passes."""
    assert incumbent.best
    if incumbent.has_bounds and CapacityReserve.is_in_force(case):
        return bound_without_reserve(case, products, incumbent, budget)
    if incumbent.has_bounds and incumbent.bound is None:
        with suppress(KeyboardInterrupt, Infeasible):
            incumbent.report("Bounding the cost at the design's own flows")
            flows = discharges(incumbent.best.analysis.flows)
            _ = LowerBounds(case, products, flows, incumbent, Budget()).plain
    return incumbent.bound


def _search(
    case: Case,
    products: Products,
    gap: float | None,
    incumbent: Incumbent,
    budget: Budget,
    effort: settings.Effort | None,
) -> Link | None:
    """Returns the pipe at which it is proven that no design exists, if any."""
    varying = depends_on_design(case)
    flows = usual_flows(case)
    guesses = [flows]
    if varying:
        guesses = [discharges(incumbent.best.analysis.flows)] if incumbent.best else []
        guesses += [flows, *(usual_flows(case, share) for share in settings.SLOWER)]
    for flows in guesses:
        try:
            Search(case, products, flows, incumbent, budget, effort).run(gap)
            break
        except Infeasible as end:
            if incumbent.best is None and (
                blocked := infeasible_at_any_flows(case, products, budget) if varying else end.link
            ):
                return blocked
            incumbent.stuck = end.link
    return None


def as_written(case: Case, verdict: Verdict) -> Verdict:
    """The verdict that `check` will reach on the written case, from nothing, with strength classes afresh."""
    design = given_design(with_design(case, verdict.analysis.design))
    return verify(
        case, tuple(replace(pipe, link=link) for pipe, link in zip(design, case.network.links, strict=True))
    )


def _unrefuted(bound: float | None, cost: float) -> float | None:
    """A verified design refutes any bound above its cost, beyond rounding."""
    return None if bound is None or bound > cost + 1e-7 * abs(cost) + 1e-6 else min(bound, cost)


def _why_not(incumbent: Incumbent, blocked: Link | None, stopped: bool) -> tuple[str, ...]:
    def place(link: Link) -> str:
        return f"pipe {link.pipe.id}, from {link.upstream.id} to {link.downstream.id}"

    if blocked:
        return (f"No design exists: no size and inverts meet the rules at {place(blocked)}.",)
    reasons = ["No verified design was found" + (" in time." if stopped else ", though one may exist.")]
    if incumbent.stuck:
        reasons.append(f"At the flows tried, no size and inverts meet the rules at {place(incumbent.stuck)}.")
    for check in incumbent.nearest.violations[:5] if incumbent.nearest else ():
        reasons.append(
            f"The nearest trial has {check.rule} {check.value:.6g} at {check.element}, "
            f"against a limit of {check.limit:.6g}."
        )
    return tuple(reasons)
