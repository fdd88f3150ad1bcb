"""The whole verification of a design: levels, rules and price."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

from synth.analysis.analysis import Analysis, analyse
from synth.case.case import Case
from synth.case.schema.storms import DESIGN_STORM
from synth.designs.design import Design
from synth.designs.pricing import Price, price_of
from synth.verify.check import Check
from synth.verify.governing import Governs, Locks, governing, locks_of
from synth.verify.measurement import measured_alike, pipe_checks
from synth.verify.rule import NetworkRule
from synth.verify.rules import rule_of, rules_of
from synth.verify.rules.capacity import CapacityReserve, MaxFlowRatio
from synth.verify.warnings import WARNINGS
from synth.verify.warnings.wording import about


@dataclass(frozen=True)
class Verdict:
    analysis: Analysis
    by_pipe: tuple[Sequence[Check], ...]
    of_network: tuple[Check, ...]
    prices: tuple[Price, ...]
    locks: Locks | None = None  # where its case has the whole design written in, and so no longer shows them

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        """Every rule in force, on every element."""
        return (*chain.from_iterable(self.by_pipe), *self.of_network)

    @cached_property
    def violations(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if not check.holds and not check.advisory)

    @cached_property
    def cost(self) -> float:
        return math.fsum(price.total for price in self.prices)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return tuple(_warnings(self))

    @cached_property
    def governs(self) -> list[Governs]:
        """By pipe."""
        return governing(self.analysis, self.locks or locks_of(self.analysis.case))


def verify(case: Case, design: Design, earlier: Verdict | None = None) -> Verdict:
    """A search may give an `earlier` verdict, from which whatever is unchanged is then taken.

    The verdict in a result is always made without one.
    """
    if earlier is None or earlier.analysis.case is not case or case.has_surface:
        analysis = analyse(case, design)
        return _verdict(analysis, [pipe_checks(analysis, pipe) for pipe in design], _prices(analysis))
    analysis = analyse(case, design, earlier.analysis)
    alike = measured_alike(analysis, earlier.analysis)
    moved = {index for index, pipe in enumerate(design) if pipe != earlier.analysis.design[index]}
    checks, prices = list(earlier.by_pipe), list(earlier.prices)
    for index, pipe in enumerate(design):
        if index not in alike:
            checks[index] = pipe_checks(analysis, pipe)
        if not moved.isdisjoint((*pipe.link.outlets, *pipe.link.incoming)):
            prices[index] = price_of(case, design, pipe)
    return _verdict(analysis, checks, tuple(prices))


def at_other_flows(verdict: Verdict, case: Case) -> Verdict:
    """Of the same design, in a case that differs only in its flows. They move no price but a manifold's."""
    pipes = zip(verdict.analysis.design, case.network.links, strict=True)
    analysis = analyse(case, tuple(replace(pipe, link=link) for pipe, link in pipes))
    prices = _prices(analysis) if case.has_surface else verdict.prices
    return _verdict(analysis, [pipe_checks(analysis, pipe) for pipe in analysis.design], prices)


def _verdict(analysis: Analysis, by_pipe: Sequence[Sequence[Check]], prices: tuple[Price, ...]) -> Verdict:
    of_network = (check for rule in rules_of(NetworkRule) for check in rule.measure(analysis, prices))
    return Verdict(analysis, tuple(by_pipe), tuple(of_network), prices)


def _prices(analysis: Analysis) -> tuple[Price, ...]:
    case, design = analysis.case, analysis.design
    prices = [price_of(case, design, pipe) for pipe in design]
    if case.costs.manifold and case.has_surface:
        from synth.hydrology.beds import manifold_costs

        for index, cost in manifold_costs(case, analysis.flows[DESIGN_STORM]).items():
            prices[index] = replace(prices[index], outfall=prices[index].outfall | {"manifold": cost})
    return tuple(prices)


def _warnings(verdict: Verdict) -> Iterator[str]:
    for check in verdict.checks:
        if check.waived and not check.holds:
            yield (
                f"{check.element}{f' ({check.where})' * bool(check.where)}: {check.rule} is "
                f"{check.value:.6g}, against a limit of {check.limit:.6g}. Waived, as it is existing."
            )
        elif check.advisory and not check.holds and check.rule != CapacityReserve.key:
            yield (
                f"{check.element}: {check.rule} is {check.limit:g}, against {check.value:g}. "
                f"{rule_of(check).advice}"
            )
    yield from _reserve_is_used(verdict)
    for warning in WARNINGS:
        yield from warning(verdict.analysis)


def _reserve_is_used(verdict: Verdict) -> Iterator[str]:
    """One warning, from the fullest pipe. A pipe that is over `max_flow_ratio` has its violation instead."""
    overfull = {check.element for check in verdict.violations if check.rule == MaxFlowRatio.key}
    short = (check for check in verdict.checks if check.rule == CapacityReserve.key and not check.holds)
    used = [check for check in short if check.advisory and check.element not in overfull]
    if used:
        used.sort(key=lambda check: check.value)
        text = (
            f"the room for more flow is under capacity_reserve, and {used[0].value:z.1%} at the least. "
            "That breaks no rule in a pipe that is given or kept."
        )
        yield from about([check.element for check in used], text, most=12)
