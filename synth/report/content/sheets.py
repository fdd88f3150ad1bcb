"""The sheets of a report. A new one is a function in this list, and then appears in every medium."""

from collections.abc import Callable, Iterator

from synth.report.content import flow_sheets, methods, rule_sheets, schedules
from synth.report.content.context import Context
from synth.report.content.sheet import Sheet


def _surface_sheets(context: Context) -> Iterator[Sheet]:
    if context.case.has_surface:
        from synth.report.content.surface_sheets import surface_sheets

        yield from surface_sheets(context)


SHEETS: tuple[Callable[[Context], Iterator[Sheet]], ...] = (
    rule_sheets.violations,
    rule_sheets.changes,
    flow_sheets.computation_sheet,
    flow_sheets.hgl_sheets,
    _surface_sheets,
    schedules.quantities,
    schedules.pipe_schedule,
    schedules.structure_schedule,
    rule_sheets.margins,
    rule_sheets.own_limits,
    rule_sheets.not_checked,
    rule_sheets.governing_rules,
    rule_sheets.crossings,
    methods.methods,
    methods.settings,
)
_OF_EVERY_PIPE = {
    flow_sheets.computation_sheet,
    flow_sheets.hgl_sheets,
    _surface_sheets,
    schedules.pipe_schedule,
    schedules.structure_schedule,
    rule_sheets.governing_rules,
}


def sheets_of(context: Context, abridged: bool = False) -> list[Sheet]:
    """Those that have any rows; if `abridged`, but for those with a row for every pipe or structure."""
    builders = (build for build in SHEETS if not (abridged and build in _OF_EVERY_PIPE))
    return [sheet for build in builders for sheet in build(context) if len(sheet)]
