"""Plans with callouts: that of a stretch, turned to lie over its profile, and that of the whole design."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from synth.core.polyline import Point
from synth.report.content.geometry import Geometry
from synth.report.content.words import round_station
from synth.report.drawing.callouts import Callout, Callouts
from synth.report.drawing.clipping import Rectangle
from synth.report.drawing.leaders import Request, add_callouts
from synth.report.drawing.lettering import shortened
from synth.report.drawing.marks import Drawing, bearing, between, box, readable, turned
from synth.report.drawing.plan import PlanDrawing, PlanView, pen_of, size_colours
from synth.report.drawing.profile import match_line_callout
from synth.report.drawing.scales import multiples, round_up
from synth.report.drawing.stretches import Stretch
from synth.report.drawing.symbols import RADIUS

# In points.
MARGIN = 56.0  # above and below a stretch, for callouts
_MATCH_LINE = 100.0  # to each side of the pipe
_CLEAR = 14.0  # between a symbol and the frame

SheetOf = Callable[[int, float], int]  # the sheet with a pipe's profile at a station


def _place(geometry: Geometry, pipe: int, station: float) -> Point:
    down, up = geometry.span(pipe)
    return between(*geometry.plan.ends(geometry.plan.edges[pipe]), (station - down) / (up - down))


def route(stretch: Stretch) -> list[Point]:
    """On the ground, from its start."""
    geometry, pipes = stretch.geometry, stretch.pipes
    ends = (_place(geometry, index, stretch.part_of(index)[1]) for index in pipes)
    return [_place(geometry, pipes[0], stretch.start), *ends]


def strip_view(stretch: Stretch, scale: float) -> PlanView:
    """The least that shows it, with its start on the left."""
    points = route(stretch)
    (x0, y0), (x1, y1) = points[0], points[-1]
    view = PlanView(0, 0, points[0], scale, -math.degrees(math.atan2(y1 - y0, x1 - x0)))
    left, top, right, bottom = Rectangle.around([view.place(point) for point in points])
    centre = view.ground(((left + right) / 2, (top + bottom) / 2))
    return replace(view, width=right - left, height=bottom - top, centre=centre)


def shows(view: PlanView, stretch: Stretch) -> bool:
    """Whether all of a stretch is in the view, with room for its callouts."""
    return view.frame.grown(-2 * _CLEAR).holds(*map(view.place, route(stretch)))


def draw_strip(
    stretch: Stretch,
    view: PlanView,
    where: Mapping[float, str],
    laterals: Sequence[Stretch],
    sheet_of: SheetOf,
) -> Drawing:
    """With the laterals that have no plan of their own."""
    geometry = stretch.geometry
    drawing, stretches = PlanDrawing(geometry.plan, view), (stretch, *laterals)
    whole = {
        index for each in stretches for index in each.pipes if each.part_of(index) == geometry.span(index)
    }
    reach = math.hypot(view.width, view.height) / 2 / view.scale
    near = {index: geometry.plan.edges[index] for index in geometry.plan.edges_near(view.centre, reach)}
    for index in sorted(near.keys() - whole):
        drawing.line("beyond", *drawing.ends(near[index]))
    for each in stretches:
        _draw_pipes(drawing, each)
    nodes = sorted({node for edge in near.values() for node in (edge.downstream, edge.upstream)})
    inside = [node for node in nodes if view.frame.grown(-RADIUS).holds(drawing.place(node))]
    drawing.structures(inside)
    drawing.north_arrow()
    drawing.scale_bar()
    _match_lines(drawing, stretch, where)

    remarks = {
        index: f"PROFILE ON SHEET {sheet_of(index, each.start)}" for each in laterals for index in each.pipes
    }
    called_out = _call_out(drawing, stretches, remarks)
    _station_ticks(drawing, stretch)
    others = {number: geometry.plan.nodes[number].name for number in inside if number not in called_out}
    drawing.names(
        {number: Callout((shortened(name),), "note") for number, name in others.items()}, longest=40
    )
    _name_pipes(
        drawing,
        sorted(near.keys() - {index for each in stretches for index in each.pipes}),
        geometry,
        sheet_of,
    )
    finished = drawing.finished("Plan")
    return replace(finished, marks=(box("frame", *view.frame), *finished.marks))


def draw_called_out(geometry: Geometry, view: PlanView) -> Drawing:
    """The whole design, coloured by size."""
    drawing = PlanDrawing(geometry.plan, view)
    lines = Stretch.of_every_line(geometry)
    colours = [colour for _, colour in size_colours(geometry.sizes)]
    for line in lines:
        _draw_pipes(drawing, line, colours)
    drawing.structures(range(len(geometry.structures)))
    drawing.north_arrow()
    drawing.scale_bar()
    _call_out(drawing, lines, {})
    for line in lines:
        _station_ticks(drawing, line)
    return drawing.finished("Plan")


def _ends(drawing: PlanDrawing, stretch: Stretch, pipe: int) -> tuple[Point, Point]:
    start, end = (drawing.view.place(_place(stretch.geometry, pipe, at)) for at in stretch.part_of(pipe))
    return start, end


def _across(drawing: PlanDrawing, stretch: Stretch, station: float, half: float) -> tuple[Point, Point]:
    """The ends of a line square to the pipe, the one on the left first, looking upstream."""
    pipe = next(index for index in stretch.pipes if station <= stretch.part_of(index)[1] + 1e-6)
    centre = drawing.view.place(_place(stretch.geometry, pipe, station))
    angle = bearing(*_ends(drawing, stretch, pipe))
    return turned((0, -half), centre, angle), turned((0, half), centre, angle)


def _crossings(drawing: PlanDrawing, stretch: Stretch) -> Iterator[tuple[str, tuple[Point, Point]]]:
    """Each is drawn square to the pipe, since its bearing is not known."""
    for index in stretch.pipes:
        for item in stretch.geometry.pipes[index].crossings:
            if stretch.holds(item.station):
                yield item.name, _across(drawing, stretch, item.station, 12)


def _draw_pipes(drawing: PlanDrawing, stretch: Stretch, colours: Sequence[str] = ()) -> None:
    for _, ends in _crossings(drawing, stretch):
        drawing.line("utility", *ends)
    for index in stretch.pipes:
        pipe, edge = stretch.geometry.pipes[index], drawing.plan.edges[index]
        colour = colours[pipe.size] if colours else None
        drawing.pipe(edge, pen_of(pipe), _ends(drawing, stretch, index), colour)


def _match_lines(drawing: PlanDrawing, stretch: Stretch, where: Mapping[float, str]) -> None:
    """Their words lie along them, on the side that is not part of the stretch if there is room."""
    lines = {station: _across(drawing, stretch, station, _MATCH_LINE) for station in stretch.cuts}
    for ends in lines.values():
        drawing.line("match", *ends)
    for station, (left, right) in lines.items():
        callout, centre = match_line_callout(stretch, station, where), between(left, right, 0.5)
        angle, outward = bearing(right, left), -1 if station == stretch.start else 1
        offsets = (
            (half * (callout.width / 2 + 8), side * (callout.height / 2 + 3))
            for side in (outward, -outward)
            for half in (1, -1)
        )
        upright = readable(angle)
        if not any(drawing.labels.at(callout, turned(each, centre, angle), upright) for each in offsets):
            add_callouts(drawing.labels, [Request(callout, between(centre, left, 0.2))])


def _call_out(drawing: PlanDrawing, stretches: Sequence[Stretch], remarks: Mapping[int, str]) -> set[int]:
    """Returns the structures named. A callout that has no room is cut down to the name."""
    callouts = Callouts(stretches[0].geometry)
    at_structures: dict[int, Request] = {}
    others: list[Request] = []
    for stretch in stretches:
        line = None if stretch is stretches[0] else stretch.line
        for stop in (stop for stop in stretch.structures if stop.node not in at_structures):
            at_structures[stop.node] = drawing.request(stop.node, callouts.structure(stop, line=line))
        for index in stretch.pipes:
            forms = callouts.pipe(index, *[remarks[index]] if index in remarks else ())
            ends = _ends(drawing, stretch, index)
            if not stretch.has_middle_of(index):
                drawing.along((*forms, forms[-1].title), ends)
            elif not drawing.along(forms, ends):
                others.append(Request(forms[-1], between(*ends, 0.5)))
        others += (
            Request(Callout.of(shortened(name)), ends[0]) for name, ends in _crossings(drawing, stretch)
        )
    unplaced = add_callouts(drawing.labels, [*at_structures.values(), *others])
    add_callouts(drawing.labels, [each._replace(callout=each.callout.title) for each in unplaced])
    return set(at_structures)


def _station_ticks(drawing: PlanDrawing, stretch: Stretch) -> None:
    """Where there is room for their figures."""
    for station in multiples(round_up(100 / drawing.view.scale), stretch.start, stretch.end):
        if station not in stretch.cuts and all(item.station != station for item in stretch.structures):
            figure = Callout((round_station(station, stretch.geometry.units),), "note", 0.75)
            left, right = _across(drawing, stretch, station, 5 + figure.height / 2)
            angle = readable(bearing(right, left) - 90)
            if any(drawing.labels.at(figure, centre, angle) for centre in (right, left)):
                drawing.line("tick", *_across(drawing, stretch, station, 3.5))


def _name_pipes(drawing: PlanDrawing, pipes: Sequence[int], geometry: Geometry, sheet_of: SheetOf) -> None:
    """Each with the sheet for the part of it that is in view."""
    for index in pipes:
        edge, (down, up) = drawing.plan.edges[index], geometry.span(index)
        whole = drawing.ends(edge)
        if (ends := drawing.view.frame.segment(*whole)) and ends[0] != ends[1]:
            share = math.dist(whole[0], between(*ends, 0.5)) / math.dist(*whole)
            sheet = sheet_of(index, down + share * (up - down))
            texts = f"{shortened(edge.name)}, see sheet {sheet}", f"Sheet {sheet}"
            drawing.along([Callout((text,), "note") for text in texts], ends)
