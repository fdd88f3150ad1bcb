"""What `templates/report.html` is filled with."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from synth.report.content.context import Context
from synth.report.content.geometry import Geometry, geometry_of
from synth.report.content.headline import headline
from synth.report.content.plan import Plan
from synth.report.content.sheets import sheets_of
from synth.report.drawing.layout import Room, lay_out
from synth.report.drawing.marks import Drawing
from synth.report.drawing.plan import PlanView, draw_plan, size_colours, zoom_extents
from synth.report.drawing.profile_model import ProfileModel, profile_model
from synth.report.drawing.stretches import Stretch
from synth.report.drawing.symbols import key_to, legend
from synth.report.html.environment import render
from synth.report.html.explorer import explorer_data
from synth.results.outcome import Outcome, verdict_of

_ROOM = Room(width=1000, profile=560, pipe_share=0.22)
_PROFILED = 300  # pipes, beyond which only the longest lines are drawn in advance
_ABRIDGED = 10_000  # pipes, beyond which the whole page would be more than a browser can hold


def page(result: Outcome) -> str:
    head = headline(result)
    values = _design(Context.of(result)) if verdict_of(result) else _no_design(result)
    return render(
        "report/html/templates/report.html", head=head, passed=head.passed, width=_ROOM.width, **values
    )


def _no_design(result: Outcome) -> dict[str, Any]:
    if not result.conflicts:
        return {"drawings": None, "conflicts": ()}
    from synth.report.drawing.conflicts import conflict_plan, draw_conflicts

    plan = conflict_plan(result)
    drawings = [draw_plan(plan, _view(plan)), *draw_conflicts(result, _ROOM.width, 400)]
    return {
        "drawings": None,
        "conflicts": [each for one in drawings for each in (one, legend([one], _ROOM.width))],
    }


def _view(plan: Plan) -> PlanView:
    view, (_, south, _, north) = zoom_extents(plan, _ROOM.width, 430), plan.extent
    return replace(view, height=min(view.height, (north - south) * view.scale + 130))


def _abridged(context: Context) -> dict[str, Any]:
    plan = draw_plan(context.plan, _view(context.plan))
    return {
        "abridged": len(context.design),
        "schematic": context.plan.schematic,
        "sheets": sheets_of(context, abridged=True),
        "drawings": {"plan": plan, "plan_legend": legend([plan], _ROOM.width)},
    }


def _design(context: Context) -> dict[str, Any]:
    if len(context.design) > _ABRIDGED:
        return _abridged(context)
    geometry = geometry_of(context)
    model, lines = profile_model(geometry), _printed_lines(geometry)
    plan, profiles = draw_plan(geometry.plan, _view(geometry.plan), geometry), list(_profiles(model, lines))
    return {
        "abridged": None,
        "schematic": geometry.plan.schematic,
        "geometry": geometry,
        "sheets": sheets_of(context),
        "profiled": sum(len(line.pipes) for line in lines),
        "data": explorer_data(model),
        "drawings": {
            "plan": plan,
            "plan_legend": legend([plan], _ROOM.width, size_colours(geometry.sizes)),
            "profiles": profiles,
            "profile_legend": legend(profiles, _ROOM.width),
            "explorer_legend": _explorer_legend(geometry),
        },
    }


def _profiles(model: ProfileModel, lines: list[Stretch]) -> Iterator[Drawing]:
    profiles, stretches = lay_out(model, lines, _ROOM)
    caption = f"Vertical × {profiles.scales.vertical / profiles.scales.horizontal:.3g}"
    for stretch in stretches:
        yield profiles.draw(stretch, caption, {stretch.start: "see above", stretch.end: "continued"})


def _explorer_legend(geometry: Geometry) -> Drawing:
    shown = {
        "storm": len(geometry.storms) > 1,
        "jump": any(pipe.jump is not None for pipe in geometry.pipes),
        "crossing": any(pipe.crossings for pipe in geometry.pipes),
        "broken": geometry.broken,
    }
    return key_to(["ground", "water", "hgl", "egl", "opening", *filter(shown.get, shown)], 640)


def _printed_lines(geometry: Geometry) -> list[Stretch]:
    lines = Stretch.of_every_line(geometry)
    if len(geometry.pipes) <= _PROFILED:
        return lines
    printed: list[Stretch] = []
    left = _PROFILED
    for line in sorted(lines, key=lambda line: -len(line.pipes)):
        if len(line.pipes) <= left or not printed:
            printed.append(replace(line, end=geometry.span(line.pipes[:left][-1])[1]))
            left -= len(printed[-1].pipes)
    return printed
