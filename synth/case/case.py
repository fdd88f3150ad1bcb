"""A whole case."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, TypeVar

from synth.case.network import Network, connect
from synth.case.schema.costs import Costs
from synth.case.schema.criteria import Criteria
from synth.case.schema.elements import Crossing, GroundPoint, Pipe, Row, Structure
from synth.case.schema.hydraulics import Hydraulics
from synth.case.schema.settings import Settings
from synth.case.schema.surface import PIPE_COLUMNS, STRUCTURE_COLUMNS
from synth.core.units import UNITS, Units
from synth.hydraulics.procedures import PROCEDURES, Procedure
from synth.hydraulics.sections import LinkKind

SETTINGS, STRUCTURES, PIPES = "case.toml", "structures.csv", "pipes.csv"  # a case's files
WORKBOOK = "case.xlsx"  # which may stand for them all


@dataclass(frozen=True, repr=False)
class Case:
    """A validated layout with its inflows, rules and prices. `synth.load` makes one."""

    settings: Settings  # with presets merged in
    structures: tuple[Structure, ...]
    pipes: tuple[Pipe, ...]
    ground: tuple[GroundPoint, ...] = ()
    crossings: tuple[Crossing, ...] = ()
    document: Mapping[str, Any] = field(default_factory=dict, compare=False)  # case.toml as written
    source: Path | None = field(default=None, compare=False)  # that file
    warnings: tuple[str, ...] = field(default=(), compare=False)
    # True only in the pipe optimiser's subproblem, whose designs are verified again without it: a drowned
    # inlet or pipe then affects no other.
    is_decoupled: bool = False
    # What messages call each of its files, where the case has sheets or DataFrames in their place.
    places: Mapping[str, str] = field(default_factory=dict, compare=False)

    @property
    def name(self) -> str:
        return self.settings.name

    @cached_property
    def units(self) -> Units:
        return UNITS[self.settings.units]

    @cached_property
    def criteria(self) -> Criteria:
        return self.settings.criteria

    def criterion(self, key: str, *rows: Row) -> Any:
        """The own value of the first of these rows that has one; else that of `[criteria]`."""
        for row in rows:
            if (own := row.__dict__.get(key)) is not None:  # `row.own`, without the cost of a call
                return own
        return self._limits[key]

    @cached_property
    def _limits(self) -> dict[str, Any]:
        return dict(self.criteria)

    @cached_property
    def columns(self) -> frozenset[str]:
        """The fields that any pipe or structure gives."""
        return frozenset[str]().union(*(row.model_fields_set for row in (*self.pipes, *self.structures)))

    def own_values(self, key: str) -> list[Any]:
        """Those that any pipe or structure has for a key of `[criteria]`."""
        return [own for row in (*self.pipes, *self.structures) if (own := row.own(key)) is not None]

    @cached_property
    def hydraulics(self) -> Hydraulics:
        return self.settings.hydraulics

    @cached_property
    def procedure(self) -> Procedure:
        return PROCEDURES[self.settings.hydraulics.procedure]

    @cached_property
    def costs(self) -> Costs:
        return self.settings.costs

    @cached_property
    def has_existing(self) -> bool:
        return any(pipe.existing or pipe.is_fixed for pipe in self.pipes)

    @cached_property
    def has_added_manholes(self) -> bool:
        return any(structure.added for structure in self.structures)

    @cached_property
    def major_storm(self) -> str | None:
        return next((name for name, storm in self.settings.storms.items() if storm.major), None)

    @cached_property
    def has_surface(self) -> bool:
        """Whether anything is said of inlets, ditches, streets or beds. If not, none of their code loads."""
        settings = self.settings
        return (
            bool(settings.inlets or settings.streets or settings.ditches or self.major_storm)
            or any(storm.sag_spread for storm in settings.storms.values())
            or settings.drains.subdrain_rate is not None
            or any(not STRUCTURE_COLUMNS.isdisjoint(row.model_fields_set) for row in self.structures)
            or any(not PIPE_COLUMNS.isdisjoint(row.model_fields_set) for row in self.pipes)
        )

    def kind_of(self, pipe: Pipe) -> LinkKind:
        section = self.settings.cross_sections.get(pipe.cross_section or "")
        return section.kind if section else "pipe"

    @cached_property
    def has_channels(self) -> bool:
        return any(self.kind_of(pipe) == "channel" for pipe in self.pipes)

    @cached_property
    def network(self) -> Network:
        return connect(self.structures, self.pipes, self.ground, self.crossings, self.kind_of)

    def __repr__(self) -> str:
        return f"<Case {self.name!r}: {len(self.pipes)} pipes, {self.settings.units} units>"


def with_settings(case: Case, table: str, **values: Any) -> Case:
    """The case with keys of one table changed, unchecked."""
    changed = getattr(case.settings, table).model_copy(update=values)
    other = replace(case, settings=case.settings.model_copy(update={table: changed}))
    for name in vars(case).keys() & {"network", "columns"}:  # which depend on no such table
        vars(other)[name] = vars(case)[name]
    return other


T = TypeVar("T")


def per_case(function: Callable[[Case], T]) -> Callable[[Case], T]:
    """Work a function out once for each case, and keep the answer with it as `cached_property` does."""
    key = f"{function.__module__}.{function.__name__}"

    @wraps(function)
    def kept(case: Case) -> T:
        known = case.__dict__
        if key not in known:
            known[key] = function(case)
        answer: T = known[key]
        return answer

    return kept
