"""Callouts, worded as on construction plans."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from synth.core.polyline import Point
from synth.report.content.geometry import CrossingGeometry, Geometry, StructureGeometry
from synth.report.content.words import level_spec, station_name
from synth.report.drawing.lettering import LINE, TEXT, shortened, text_width
from synth.report.drawing.marks import Mark, Text, box, turned

SMALL = 0.82  # their lettering, against the usual
_PADDING = 2.5
_WEIRS = ("weir", "side-weir", "v-notch")
_INVERTS = 8  # the most in one callout


@dataclass(frozen=True)
class Callout:
    """Lines of lettering. The first is in its own pen."""

    lines: tuple[str, ...]
    pen: str = "name"
    scale: float = SMALL

    @staticmethod
    def of(*lines: str, broken: bool = False, scale: float = SMALL) -> "Callout":
        return Callout(lines, "violation" if broken else "name", scale)

    @cached_property
    def width(self) -> float:
        widths = (text_width(line, bold=not row) for row, line in enumerate(self.lines))
        return self.scale * max(widths) + 2 * _PADDING

    @cached_property
    def height(self) -> float:
        return self.scale * LINE * len(self.lines) + _PADDING

    @property
    def title(self) -> "Callout":
        return Callout(self.lines[:1], self.pen, self.scale)

    def outline(self, centre: Point, angle: float = 0.0) -> list[Point]:
        x, y = self.width / 2, self.height / 2
        return [turned(corner, centre, angle) for corner in ((-x, -y), (x, -y), (x, y), (-x, y))]

    def centred(self, centre: Point, angle: float = 0.0) -> Iterator[Mark]:
        for pen, drop, line in self._rows():
            yield Text(pen, *turned((0, drop), centre, angle), line, "middle", angle, self.scale)

    def boxed(self, centre: Point) -> Iterator[Mark]:
        left, y = centre[0] - self.width / 2, centre[1]
        yield box("callout", left, y - self.height / 2, left + self.width, y + self.height / 2)
        for pen, drop, line in self._rows():
            yield Text(pen, left + _PADDING, y + drop, line, "start", scale=self.scale)

    def _rows(self) -> Iterator[tuple[str, float, str]]:
        """Each line's pen, and its baseline below the centre."""
        for row, line in enumerate(self.lines):
            drop = self.scale * (LINE * (row - (len(self.lines) - 1) / 2) + 0.3 * TEXT)
            yield self.pen if not row or self.pen == "note" else "text", drop, line


class Callouts:
    """Those of one design."""

    def __init__(self, geometry: Geometry) -> None:
        self._geometry, self._spec = geometry, level_spec(geometry.units)
        self._sizes = list(map(_with_inch_marks, geometry.sizes))
        self._entering: dict[int, list[int]] = defaultdict(list)
        self._leaving: dict[int, list[int]] = defaultdict(list)
        for index, edge in enumerate(geometry.plan.edges):
            self._entering[edge.downstream].append(index)
            self._leaving[edge.upstream].append(index)

    def structure(
        self, stop: StructureGeometry, with_water: bool = False, line: int | None = None
    ) -> Callout:
        """`line` is that of its station, where that is not plain."""
        title = f"{shortened(stop.name)}  {_with_inch_marks(shortened(stop.description))}"
        lines = [title, f"LINE {line} " * bool(line) + self.station(stop.station)]
        if stop.rim is not None:
            lines.append(
                f"{'RIM' if stop.kind in ('inlet', 'manhole') else 'GROUND'} {stop.rim:{self._spec}}"
            )
        lines += self._inverts(stop.node)
        if stop.sump and stop.invert is not None:
            lines.append(f"SUMP {stop.invert - stop.sump:{self._spec}}")
        for number, (storm, level) in enumerate(zip(self._geometry.storms, stop.levels, strict=True)):
            if with_water and level is not None:
                lines.append(f"HGL {level:{self._spec}}" + f" ({shortened(storm, 12)})" * bool(number))
        return Callout.of(*lines, broken=stop.broken)

    def station(self, station: float) -> str:
        return f"STA {station_name(station, self._geometry.units)}"

    def _inverts(self, node: int) -> list[str]:
        plan, pipes = self._geometry.plan, self._geometry.pipes

        def line(way: str, index: int, invert: float) -> str:
            side = shortened(plan.direction(plan.edges[index], node), 12)
            pipe = pipes[index]
            size = {"pipe": self._sizes[pipe.size], "channel": "CHANNEL"}.get(pipe.kind, pipe.shape.upper())
            return f"INV {way} {invert:{self._spec}} ({size} {side})"

        entering = [line("IN", index, pipes[index].invert_down) for index in self._entering[node]]
        lines = entering + [line("OUT", index, pipes[index].invert_up) for index in self._leaving[node]]
        return lines if len(lines) <= _INVERTS else [*lines[1 - _INVERTS :], "MORE IN THE SCHEDULE"]

    def pipe(self, index: int, *remarks: str) -> tuple[Callout, Callout]:
        """A long form, and a narrow one."""
        pipe, units = self._geometry.pipes[index], self._geometry.units
        length, slope, _ = pipe.figures
        length = length.replace("ft", "LF") if units.name == "us" else length
        name, product = shortened(pipe.name) + " (EXISTING)" * pipe.existing, self._sizes[pipe.size]
        if pipe.kind == "channel":
            product += " CHANNEL"
        elif pipe.material != "existing":
            product += " " + shortened(f"{pipe.material} {pipe.strength}".strip(), 24).upper()
        if pipe.kind == "control":
            level = f"{'CREST' if pipe.shape in _WEIRS else 'INV'} {pipe.invert_up:{self._spec}}"
            whole, grade = f"{product}, {level}", level
        else:
            whole, grade = f"{length} {product} @ {slope}", f"{length} @ {slope}"
        forms = (", ".join((name, *remarks)), whole), (name, product, grade, *remarks)
        long, narrow = (Callout.of(*lines, broken=pipe.broken) for lines in forms)
        return long, narrow


def _with_inch_marks(text: str) -> str:
    """In capitals, but for a metric unit."""
    return re.sub(r"(?<=\d) MM?\b", lambda unit: unit[0].lower(), re.sub(r"(?<=\d) IN\b", '"', text.upper()))


def crossing_callout(crossing: CrossingGeometry, station: str, spec: str) -> Callout:
    levels = f"TOP {crossing.top:{spec}}", f"BOTTOM {crossing.bottom:{spec}}"
    return Callout.of(shortened(crossing.name), "CROSSING", station, *levels)
