"""Every rule. A class with a `key`, in one of the modules listed here, is one."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from synth.case.case import Case, per_case
from synth.verify.check import Check
from synth.verify.rule import InletRule, LevelRule, PipeRule, Rule
from synth.verify.rules import (
    banks,
    capacity,
    catalog,
    clearance,
    cover,
    curves,
    depth,
    ditches,
    inlets,
    junctions,
    levels,
    sags,
    size,
    slope,
    slots,
    streets,
    velocity,
)

if TYPE_CHECKING:
    from synth.case.sites import Site
    from synth.hydrology.bypass import Capture

# In the order of the report.
_MODULES = (
    cover,
    depth,
    slope,
    velocity,
    capacity,
    size,
    curves,
    clearance,
    junctions,
    levels,
    banks,
    catalog,
    inlets,
    sags,
    slots,
    ditches,
    streets,
)
RULES: dict[str, type[Rule]] = {
    each.key: each
    for module in _MODULES
    for each in vars(module).values()
    if isinstance(each, type) and issubclass(each, Rule) and "key" in vars(each)
}

Kind = TypeVar("Kind", bound=Rule)
_BY_KIND: dict[type[Rule], tuple[Any, ...]] = {}


def rules_of(kind: type[Kind]) -> tuple[type[Kind], ...]:
    if kind not in _BY_KIND:
        _BY_KIND[kind] = tuple(rule for rule in RULES.values() if issubclass(rule, kind))
    return _BY_KIND[kind]


def rule_of(check: Check) -> type[Rule]:
    return RULES[check.rule.rpartition(".")[2]]


def names_a_structure(check: Check) -> bool:
    return rule_of(check).at_structure and not check.along_pipe


@per_case
def pipe_rules(case: Case) -> tuple[type[PipeRule], ...]:
    """Those that can make a check in this case."""
    return tuple(rule for rule in rules_of(PipeRule) if not _is_unused(rule, case))


@per_case
def level_rules(case: Case) -> tuple[type[LevelRule], ...]:
    """Likewise."""
    return tuple(rule for rule in pipe_rules(case) if issubclass(rule, LevelRule))


def _is_unused(rule: type[Rule], case: Case) -> bool:
    if rule.is_optional and rule.key not in case.columns:
        return rule.setting is None or rule.given(case) == rule.setting.default
    return rule.on_surface and not case.has_surface


_INLET_RULES = rules_of(InletRule)


def site_checks(case: Case, site: "Site", storm: str, capture: "Capture") -> Iterator[Check]:
    for rule in _INLET_RULES:
        yield from rule.at_site(case, site, storm, capture)
