"""Profiles on paper, each from its downstream end, with the callouts of a construction plan."""

import math
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from functools import cache
from typing import NamedTuple

from synth.core.polyline import Point
from synth.report.content.words import level_spec, round_station
from synth.report.drawing.callouts import Callout, Callouts, crossing_callout
from synth.report.drawing.clipping import Rectangle
from synth.report.drawing.lettering import LINE, shortened
from synth.report.drawing.marks import PROFILE_TEXT, Drawing, Mark, Polyline, Text, bearing, between, turned
from synth.report.drawing.profile_model import WATER_STYLES, ProfileModel, Shape
from synth.report.drawing.stretches import Stretch
from synth.report.drawing.viewport import AXIS, Pointed, Viewport, row_size

# In points.
PADDING = 28.0  # inside the frame, beyond each end
TITLE = 26.0  # the height of a title and its caption
_HEADROOM, _FOOTROOM = 10.0, 8.0
_MATCH_WORDS = 104.0  # the height of a match line's words
_UNDER_PIPE = 3.0
_FLOOD = 10.0  # ft above the ground, beyond which water is off the drawing


class Scales(NamedTuple):
    horizontal: float
    vertical: float


class _Layout(NamedTuple):
    low: float  # the levels that it must show
    high: float
    above: list[Pointed]
    along: list[tuple[int, Callout]]  # under the pipes that are long enough
    below: list[Pointed]  # of the other pipes

    @property
    def footroom(self) -> float:
        along = max((callout.height + _UNDER_PIPE for _, callout in self.along), default=0.0)
        return along + row_size(self.below)[1] + _FOOTROOM


def profile_title(stretch: Stretch) -> str:
    geometry = stretch.geometry
    first, *_, last = geometry.ends_of(geometry.lines[stretch.line - 1])
    return f"Line {stretch.line}: {shortened(first.name, 24)} to {shortened(last.name, 24)}"


def match_line_callout(stretch: Stretch, station: float, where: Mapping[float, str]) -> Callout:
    return Callout.of(
        f"MATCH LINE STA {round_station(station, stretch.geometry.units)}", where[station].upper()
    )


class Profiles:
    """Those of one design, at one pair of scales."""

    def __init__(self, model: ProfileModel, scales: Scales) -> None:
        self.scales, self._model, self._geometry = scales, model, model.geometry
        self._callouts = Callouts(model.geometry)
        # The search for match lines asks for these again and again.
        self._structure = cache(self._structure_callout)
        self._pipe = cache(
            lambda index: self._callouts.pipe(index, f"Q {self._geometry.pipes[index].figures[2]}")
        )
        self._levels = cache(self._pipe_levels)

    def at(self, scales: Scales) -> "Profiles":
        """At other scales. What is cached does not depend on them, and is shared."""
        other = copy(self)
        other.scales = scales
        return other

    def size(self, stretch: Stretch) -> Point:
        """The least width and height of its drawing."""
        return self._size(stretch, self._layout(stretch))

    def _size(self, stretch: Stretch, layout: _Layout) -> Point:
        (above, heading), (below, footing) = row_size(layout.above), row_size(layout.below)
        length = (stretch.end - stretch.start) * self.scales.horizontal + 2 * PADDING
        title = Text("name", 0, 0, profile_title(stretch), scale=1.1).width
        frame = _HEADROOM + (layout.high - layout.low) * self.scales.vertical + layout.footroom
        least = _MATCH_WORDS + footing * bool(stretch.cuts) + _FOOTROOM
        return AXIS + max(length, above, below, title), TITLE + heading + max(frame, least) + LINE + 4

    def draw(
        self, stretch: Stretch, caption: str, where: Mapping[float, str], size: Point | None = None
    ) -> Drawing:
        """`where` says, for each of its match lines, where the line goes on."""
        layout = self._layout(stretch)
        least = self._size(stretch, layout)
        width, height = map(max, size or least, least)
        frame = Rectangle(AXIS, TITLE + row_size(layout.above)[1], width, height - LINE - 4)
        spare = frame.bottom - frame.top - layout.footroom - (layout.high - layout.low) * self.scales.vertical
        high = layout.high + max(_HEADROOM, spare / 3) / self.scales.vertical
        view = Viewport(frame, (stretch.start + stretch.end) / 2, high, *self.scales)
        window = frame._replace(
            left=view.x(stretch.start) if stretch.start in stretch.cuts else frame.left,
            right=view.x(stretch.end) if stretch.end in stretch.cuts else frame.right,
        )
        foot = view.y(layout.low) + layout.footroom - _FOOTROOM - row_size(layout.below)[1]
        below = list(view.row(layout.below, max(foot, frame.top + _MATCH_WORDS * bool(stretch.cuts)), 1))
        marks = (
            Text("name", AXIS, 10, profile_title(stretch), "start", scale=1.1),
            Text("note", AXIS, 20, caption, "start", scale=0.82),
            *view.draw(self._shapes(stretch), self._geometry.units, window),
            *view.row(layout.above, frame.top, -1),
            *below,
            *(mark for index, callout in layout.along for mark in self._along(stretch, index, callout, view)),
            *_match_lines(stretch, view, where, below),
        )
        return Drawing(profile_title(stretch), width + 1, height, marks, PROFILE_TEXT)

    def _layout(self, stretch: Stretch) -> _Layout:
        above = [self._structure(number) for number in stretch.stops]
        levels = [level for number in stretch.stops for level in self._structure_levels(number)]
        along, below = [], []
        for index in stretch.pipes:
            levels += self._levels(index, *stretch.part_of(index))
            above += self._crossings(stretch, index)
            forms = self._pipe(index)
            options = forms if stretch.has_middle_of(index) else (*forms, forms[-1].title)
            if form := next((each for each in options if self._fits(stretch, index, each)), None):
                along.append((index, form))
            elif stretch.has_middle_of(index):
                below.append(Pointed(*between(*self._underside(stretch, index), 0.5), forms[-1]))
        return _Layout(min(levels), max(levels), sorted(above, key=lambda each: each.station), along, below)

    def _structure_callout(self, number: int) -> Pointed:
        stop = self._geometry.stops[number]
        pipe = self._geometry.pipes[stop.incoming[0] if stop.outgoing is None else stop.outgoing]
        invert = pipe.invert_down if stop.outgoing is None else pipe.invert_up
        top = invert + pipe.rise + pipe.wall if stop.rim is None or stop.kind == "blind" else stop.rim
        return Pointed(stop.station, top, self._callouts.structure(stop, with_water=True))

    def _crossings(self, stretch: Stretch, index: int) -> Iterator[Pointed]:
        spec = level_spec(self._geometry.units)
        for item in self._geometry.pipes[index].crossings:
            if stretch.holds(item.station):
                callout = crossing_callout(item, self._callouts.station(item.station), spec)
                yield Pointed(item.station, item.top, callout)

    def _structure_levels(self, number: int) -> list[float]:
        stop = self._geometry.stops[number]
        return [self._structure(number).level, *([] if stop.invert is None else [stop.invert - stop.sump])]

    def _pipe_levels(self, index: int, start: float, end: float) -> Point:
        """The lowest and highest that are drawn between two stations."""
        window = Rectangle(start, -math.inf, end, math.inf)
        solid: list[float] = []
        water: list[float] = []
        for style, points in self._model.pipes[index].shapes:
            inside = points if window.holds(*points) else window.polygon(points)
            (water if style in WATER_STYLES else solid).extend([level for _, level in inside])
        return min(solid), min(max(solid + water), max(solid) + _FLOOD * self._geometry.units.foot)

    def _underside(self, stretch: Stretch, index: int) -> tuple[Point, Point]:
        pipe, (down, up) = self._geometry.pipes[index], self._geometry.span(index)
        ends = (down, pipe.invert_down - pipe.wall), (up, pipe.invert_up - pipe.wall)
        start, end = (between(*ends, (station - down) / (up - down)) for station in stretch.part_of(index))
        return start, end

    def _fits(self, stretch: Stretch, index: int, callout: Callout) -> bool:
        """Whether it can lie under the pipe, clear of the structures and of any crossing there."""
        pipe, (start, end) = self._geometry.pipes[index], self._underside(stretch, index)
        run, rise = (end[0] - start[0]) * self.scales.horizontal, (end[1] - start[1]) * self.scales.vertical
        angle = abs(math.atan2(rise, run))
        needed = callout.width * math.cos(angle) + 2 * (callout.height + _UNDER_PIPE) * math.sin(angle)
        under = (item for item in pipe.crossings if item.bottom < max(start[1], end[1]))
        offsets = (2 * abs(item.station - (start[0] + end[0]) / 2) * self.scales.horizontal for item in under)
        return needed + 10 <= min([run, *offsets])

    def _along(self, stretch: Stretch, index: int, callout: Callout, view: Viewport) -> Iterator[Mark]:
        start, end = ((view.x(station), view.y(level)) for station, level in self._underside(stretch, index))
        angle = bearing(start, end)
        centre = turned((0, callout.height / 2 + _UNDER_PIPE), between(start, end, 0.5), angle)
        return callout.centred(centre, angle)

    def _shapes(self, stretch: Stretch) -> Iterator[Shape]:
        """Of its pipes, their structures, and the openings of the other pipes that meet there."""
        model, pipes = self._model, stretch.pipes
        for index in pipes:
            yield from (shape for shape in model.pipes[index].shapes if shape.style != "crossing leader")
        for number, structure in zip(stretch.stops, stretch.structures, strict=True):
            yield from model.structures[number].shapes
            if structure.outgoing is not None:
                others = [index for index in (structure.outgoing, *structure.incoming) if index not in pipes]
                yield from (model.pipes[index].openings[index == structure.outgoing] for index in others)


def _match_lines(
    stretch: Stretch, view: Viewport, where: Mapping[float, str], row: Sequence[Mark]
) -> Iterator[Mark]:
    """One stops short of a callout of this row that is in its way."""
    boxes = [Rectangle.around(each.points) for each in row if isinstance(each, Polyline) and each.closed]
    for station in stretch.cuts:
        x, callout = view.x(station), match_line_callout(stretch, station, where)
        bottom = min([view.frame.bottom, *(each.top for each in boxes if each.left <= x <= each.right)])
        outward = (callout.height / 2 + 2) * (-1 if station == stretch.start else 1)
        yield Polyline("match", ((x, view.frame.top), (x, bottom)))
        yield from callout.centred((x + outward, view.frame.top + callout.width / 2 + 4), 90)
