"""Places for labels, such that none overlaps another. `leaders.py` places those that must move."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import pairwise, product
from typing import NamedTuple

from synth.core.polyline import Point
from synth.report.drawing.callouts import Callout
from synth.report.drawing.clipping import Rectangle
from synth.report.drawing.marks import Mark, bearing, between, readable, turned

# In points.
_CELL = 48.0  # of the grid by which obstacles are found
GAP = 2.0  # between a label and what it names
_SIDES = ((1, -1), (-1, -1), (1, 1), (-1, 1), (0, -1), (0, 1), (1, 0), (-1, 0))


class Kind(Enum):
    LABEL = auto()
    SYMBOL = auto()
    LINE = auto()
    LEADER = auto()
    ARROW = auto()


class _Obstacle(NamedTuple):
    kind: Kind
    outline: Sequence[Point]  # convex
    bounds: Rectangle


class Labeller:
    """Places labels in a frame one by one, so the most important should come first.

    Each way of placing one says whether it found room.
    """

    def __init__(self, frame: Rectangle) -> None:
        self.marks: list[Mark] = []
        self._frame = frame
        self._cells: dict[tuple[int, int], list[_Obstacle]] = defaultdict(list)

    def avoid(self, kind: Kind, outline: Sequence[Point]) -> None:
        obstacle = _Obstacle(kind, outline, Rectangle.around(outline))
        for cell in _cells(obstacle.bounds):
            self._cells[cell].append(obstacle)

    def avoid_line(self, start: Point, end: Point, width: float = 3.0, kind: Kind = Kind.LINE) -> None:
        pieces = int(math.dist(start, end) / (2 * _CELL)) + 1  # so that each lies in few cells
        for ends in pairwise(between(start, end, piece / pieces) for piece in range(pieces + 1)):
            self.avoid(kind, _strip(*ends, width))

    def avoid_symbol(self, centre: Point, radius: float) -> None:
        self.avoid(Kind.SYMBOL, [turned((radius, 0), centre, angle) for angle in range(0, 360, 45)])

    def along(self, callout: Callout, start: Point, end: Point) -> bool:
        """Parallel to a line, and within its length."""
        spare, angle = math.dist(start, end) - callout.width - 4 * GAP, readable(bearing(start, end))
        if spare < 0:
            return False
        for shift, side in product((0, -0.15, 0.15, -0.3, 0.3, -0.5, 0.5), (-1, 1)):
            offset = shift * spare, side * (callout.height / 2 + 2 * GAP)
            if self.at(callout, turned(offset, between(start, end, 0.5), angle), angle):
                return True
        return False

    def beside(self, callout: Callout, point: Point, radius: float) -> bool:
        """Next to a symbol, and plainly nearer to it than to any other."""
        for across, down in _SIDES:
            reach = (radius + GAP) / math.hypot(across, down)
            box = touching(callout, point, (point[0] + across * reach, point[1] + down * reach))
            symbols = (
                each.bounds.centre for each in self._near(box.grown(3 * GAP)) if each.kind is Kind.SYMBOL
            )
            if all(math.dist(centre, point) < 1e-6 for centre in symbols) and self.at(callout, box.centre):
                return True
        return False

    def at(self, callout: Callout, centre: Point, angle: float = 0.0) -> bool:
        outline = callout.outline(centre, angle)
        if not self.is_free(outline):
            return False
        self.avoid(Kind.LABEL, outline)
        self.marks += callout.centred(centre, angle)
        return True

    def is_free(self, outline: Sequence[Point]) -> bool:
        """Whether a rectangle, which may be turned, is within the frame and clear of all that is there."""
        left, top, right, bottom = bounds = Rectangle.around(outline)
        if not self._frame.holds((left, top), (right, bottom)):
            return False
        is_upright = outline[0][1] == outline[1][1]  # and so is its own bounds, which are quicker to test
        for each in self._near(bounds):
            for x, y in each.outline if is_upright else ():
                if left < x < right and top < y < bottom:
                    return False
            if _overlap(each.outline, outline):
                return False
        return True

    def crossed(self, start: Point, end: Point) -> Iterator[Kind]:
        """What a leader would pass through."""
        strip = _strip(start, end, 1.5)
        return (each.kind for each in self._near(Rectangle.around(strip)) if _overlap(strip, each.outline))

    def _near(self, bounds: Rectangle) -> Iterator[_Obstacle]:
        """Each once, and only as asked for, since the first often settles a question."""
        left, top, right, bottom = bounds
        seen = set()
        for cell in _cells(bounds):
            for each in self._cells.get(cell, ()):
                x0, y0, x1, y1 = each.bounds
                if x0 <= right and left <= x1 and y0 <= bottom and top <= y1 and id(each) not in seen:
                    seen.add(id(each))
                    yield each


def _cells(bounds: Rectangle) -> Iterator[tuple[int, int]]:
    left, top, right, bottom = bounds
    columns = range(int(left // _CELL), int(right // _CELL) + 1)
    return product(columns, range(int(top // _CELL), int(bottom // _CELL) + 1))


def touching(callout: Callout, point: Point, end: Point) -> Rectangle:
    """The box of a callout that lies beyond `end`, as seen from `point`, with a corner or a side there."""
    run, fall = end[0] - point[0], end[1] - point[1]
    across, down = (run > 1e-6) - (run < -1e-6), (fall > 1e-6) - (fall < -1e-6)
    left, top = end[0] + (across - 1) * callout.width / 2, end[1] + (down - 1) * callout.height / 2
    return Rectangle(left, top, left + callout.width, top + callout.height)


def _strip(start: Point, end: Point, width: float) -> list[Point]:
    angle = bearing(start, end)
    corners = ((start, -1), (end, -1), (end, 1), (start, 1))
    return [turned((0, side * width / 2), point, angle) for point, side in corners]


def _overlap(first: Sequence[Point], second: Sequence[Point]) -> bool:
    """Convex polygons are apart only if a side of one separates them. Ours have their sides in pairs."""
    for outline in (first, second):
        for (x0, y0), (x1, y1) in pairwise(outline[: len(outline) // 2 + 1]):
            run, rise = x1 - x0, y1 - y0
            ours = sorted([x * rise - y * run for x, y in first])
            theirs = sorted([x * rise - y * run for x, y in second])
            if ours[-1] < theirs[0] or theirs[-1] < ours[0]:
                return False
    return True


def spaced_apart(wanted: Sequence[float], widths: Sequence[float], left: float, right: float) -> list[float]:
    """Centres for labels in a row, in order and apart, each near where it is wanted."""
    groups: list[tuple[float, float, int]] = []  # the sum of wanted starts, the width, the number of labels
    for centre, width in zip(wanted, widths, strict=True):
        total, span, count = centre - width / 2, width, 1
        while groups and groups[-1][0] / groups[-1][2] + groups[-1][1] > total / count:
            earlier, before, number = groups.pop()
            total, span, count = earlier + total - count * before, before + span, number + count
        groups.append((total, span, count))
    centres: list[float] = []
    remaining = sum(widths)
    for total, _, count in groups:
        left = max(left, min(total / count, right - remaining))
        for width in widths[len(centres) : len(centres) + count]:
            centres.append(left + width / 2)
            left, remaining = left + width, remaining - width
    return centres
