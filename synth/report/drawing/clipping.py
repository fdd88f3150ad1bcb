"""Lines and polygons, cut to a rectangle."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from synth.core.polyline import Point
from synth.report.drawing.marks import between


class Rectangle(NamedTuple):
    left: float
    top: float  # the lesser y
    right: float
    bottom: float

    @staticmethod
    def around(points: Sequence[Point]) -> "Rectangle":
        xs, ys = zip(*points, strict=True)
        return Rectangle(min(xs), min(ys), max(xs), max(ys))

    @property
    def corners(self) -> tuple[Point, ...]:
        left, top, right, bottom = self
        return (left, top), (right, top), (right, bottom), (left, bottom)

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def grown(self, margin: float) -> "Rectangle":
        return Rectangle(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)

    def holds(self, *points: Point) -> bool:
        left, top, right, bottom = self
        for x, y in points:  # noqa: SIM110 - `all` takes twice as long
            if not (left <= x <= right and top <= y <= bottom):
                return False
        return True

    def meets(self, other: "Rectangle") -> bool:
        left, top, right, bottom = self
        return left <= other.right and other.left <= right and top <= other.bottom and other.top <= bottom

    def segment(self, start: Point, end: Point) -> tuple[Point, Point] | None:
        """The part that is inside, by the method of Liang and Barsky."""
        if self.holds(start, end):
            return start, end
        enters, leaves = 0.0, 1.0
        for axis in (0, 1):
            low, high, run = self[axis] - start[axis], self[axis + 2] - start[axis], end[axis] - start[axis]
            if run:
                first, last = sorted((low / run, high / run))
                enters, leaves = max(enters, first), min(leaves, last)
            elif not low <= 0 <= high:
                return None
        if enters > leaves:
            return None
        return between(start, end, enters), end if leaves == 1 else between(start, end, leaves)

    def lines(self, points: Sequence[Point]) -> Iterator[list[Point]]:
        """The parts of a line that are inside."""
        line: list[Point] = []
        for part in filter(None, (self.segment(*ends) for ends in pairwise(points))):
            if line and line[-1] != part[0]:
                yield line
                line = []
            line += part[bool(line) :]
        if line:
            yield line

    def polygon(self, points: Sequence[Point]) -> list[Point]:
        """The part that is inside, by the method of Sutherland and Hodgman."""
        kept = list(points)
        for side, limit in enumerate(self):
            axis, sign = side % 2, 1 if side < 2 else -1
            if math.isinf(limit):
                continue
            corners, kept = kept, []
            for start, end in pairwise([*corners[-1:], *corners]):
                before, after = sign * (start[axis] - limit), sign * (end[axis] - limit)
                if before * after < 0:
                    kept.append(between(start, end, before / (before - after)))
                if after >= 0:
                    kept.append(end)
        return kept
