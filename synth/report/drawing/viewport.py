"""A frame on paper that shows a range of stations and levels: shapes in, marks out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from synth.core.polyline import Point
from synth.core.units import Units
from synth.report.content.words import round_station
from synth.report.drawing.callouts import SMALL, Callout
from synth.report.drawing.clipping import Rectangle
from synth.report.drawing.labels import spaced_apart
from synth.report.drawing.lettering import LINE
from synth.report.drawing.marks import Ellipse, Mark, Polyline, Text, box
from synth.report.drawing.profile_model import STYLES, Shape, Style
from synth.report.drawing.scales import multiples, round_up

# In points.
AXIS = 30.0  # beside the frame, for the levels
GUTTER = 12.0  # between a row of callouts and what it names, where their leaders bend
_APART = 5.0  # of two callouts in a row


class Pointed(NamedTuple):
    """A callout, with the station and level at which its leader ends."""

    station: float
    level: float
    callout: Callout


def row_size(row: Sequence[Pointed]) -> Point:
    """The width and height that a row of callouts takes."""
    height = max((each.callout.height + GUTTER for each in row), default=0.0)
    return sum(each.callout.width + _APART for each in row), height


@dataclass(frozen=True)
class Viewport:
    frame: Rectangle
    middle: float  # the station at its centre
    high: float  # the level at its top
    h_scale: float  # points to the unit of length
    v_scale: float

    def x(self, station: float) -> float:
        return (self.frame.left + self.frame.right) / 2 + (station - self.middle) * self.h_scale

    def y(self, level: float) -> float:
        return self.frame.top + (self.high - level) * self.v_scale

    def draw(self, shapes: Iterable[Shape], units: Units, window: Rectangle | None = None) -> list[Mark]:
        """The shapes within the window, over the grid. A line that starts where another ends continues it."""
        by_style: dict[str, list[list[Point]]] = {name: [] for name in STYLES}
        for name, points in shapes:
            drawn = by_style[name]
            joins = STYLES[name].form in ("line", "fill_below") and not STYLES[name].offsets
            if joins and (before := next((line for line in drawn if line[-1] == points[0]), None)):
                before += points[1:]
            else:
                drawn.append(list(points))
        soil, *others = (
            [
                part
                for points in drawn
                for part in _within(self._mark(STYLES[name], points), window or self.frame)
            ]
            for name, drawn in by_style.items()
        )
        return [*soil, *self._grid(units), *(mark for marks in others for mark in marks)]

    def _mark(self, style: Style, points: Sequence[Point]) -> Polyline | Ellipse:
        at = [(self.x(station), self.y(level)) for station, level in points]
        if style.offsets:
            at = [(x + dx, y + dy) for (x, y), (dx, dy) in zip(at, style.offsets, strict=True)]
        (x0, y0), (x1, y1), bottom = at[0], at[-1], self.frame.bottom
        match style.form:
            case "box":
                return box(style.pen, x0, y0, x1, y1)
            case "ellipse":
                return Ellipse(style.pen, (x0 + x1) / 2, (y0 + y1) / 2, (x1 - x0) / 2, max((y1 - y0) / 2, 1))
            case "fill_below":
                return Polyline(style.pen, ((x0, bottom), *at, (x1, bottom)), closed=True)
            case _:
                return Polyline(style.pen, at, closed=style.form == "polygon")

    def _grid(self, units: Units) -> Iterator[Mark]:
        left, top, right, bottom = self.frame
        half = ((right - left) / 2 - 12) / self.h_scale
        levels = multiples(round_up(20 / self.v_scale), self.high - (bottom - top) / self.v_scale, self.high)
        stations = multiples(round_up(50 / self.h_scale), max(self.middle - half, 0), self.middle + half)
        yield from (Polyline("grid", ((left, y), (right, y))) for y in map(self.y, levels))
        yield from (Polyline("grid", ((x, top), (x, bottom))) for x in map(self.x, stations))
        yield box("frame", *self.frame)
        for level in levels:
            yield Text("text", left - 3, self.y(level) + 2.5, f"{level:z.8g}", "end", scale=SMALL)
        for station in stations:
            yield Text("text", self.x(station), bottom + LINE, round_station(station, units), scale=SMALL)

    def row(self, callouts: Sequence[Pointed], edge: float, side: int) -> Iterator[Mark]:
        """Side by side and in order, above `edge` if `side` is -1 and below it if 1.

        Each leader is upright from its point to the edge, and bends only beyond that, so none crosses.
        """
        wanted = [self.x(each.station) for each in callouts]
        widths = [each.callout.width + _APART for each in callouts]
        centres = spaced_apart(wanted, widths, self.frame.left - _APART / 2, self.frame.right + _APART / 2)
        near = edge + side * GUTTER
        for (_, level, callout), x, centre in zip(callouts, wanted, centres, strict=True):
            reach = callout.width / 2 - 3
            landing = min(max(x, centre - reach), centre + reach)
            yield Polyline("leader", ((x, self.y(level)), (x, edge + side * 3), (landing, near)))
            yield from callout.boxed((centre, near + side * callout.height / 2))


def _within(mark: Polyline | Ellipse, window: Rectangle) -> Iterator[Mark]:
    if isinstance(mark, Ellipse):
        yield from [mark] * window.holds((mark.x, mark.y))
    elif window.holds(*mark.points):
        yield mark
    else:
        parts = [window.polygon(mark.points)] if mark.closed else window.lines(mark.points)
        yield from (mark._replace(points=part) for part in parts if part)
