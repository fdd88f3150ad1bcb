"""What a drawing is made of. Paper is measured in points, from its top left corner."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from synth.core.polyline import Point
from synth.report.drawing.lettering import text_width

INK, FAINT, RED = "#1c2733", "#5d6b79", "#c0201c"
NOTES, PLAN_TEXT, PROFILE_TEXT = "C-ANNO-NOTE", "C-STRM-TEXT", "C-PROF-TEXT"  # layers of lettering


@dataclass(frozen=True)
class Pen:
    layer: str  # in CAD
    colour: str | None
    width: float = 0.7
    dashes: tuple[float, ...] = ()
    fill: str | None = None
    legend: str = ""


PENS = {
    "grid": Pen("C-PROF-GRID", "#e3e7eb", 0.5),
    "frame": Pen("C-PROF-FRAM", "#9aa6b1", 0.5),
    "soil": Pen("C-PROF-SOIL", None, fill="#f6f2ea"),
    "ground": Pen("C-PROF-GRND", "#7a5c2e", 1.1, legend="Ground"),
    "wall": Pen("C-PROF-PIPE-WALL", None, fill="#b4bcc4"),
    "bore": Pen("C-ANNO-MASK", None, fill="#ffffff"),
    "water": Pen("C-PROF-WATR", None, fill="#bcdcf5", legend="Water"),
    "pipe": Pen("C-PROF-PIPE", INK),
    "structure": Pen("C-PROF-STRC", INK, 0.8),
    "headwall": Pen("C-PROF-STRC", INK, 0.9, fill="#b4bcc4"),
    "opening": Pen("C-PROF-PIPE-SIDE", FAINT, 0.6, legend="Other pipe"),
    "bed": Pen("C-PROF-CHAN", INK, 1.3, legend="Channel bed"),
    "bank": Pen("C-PROF-CHAN-BANK", INK, 0.7, (2, 2), legend="Top of bank"),
    "sill": Pen("C-PROF-CTRL", None, fill="#8a3fb0"),
    "hgl": Pen("C-PROF-HGL", "#0b62b8", 1.2, legend="HGL"),
    "egl": Pen("C-PROF-EGL", "#12805c", 0.9, (5, 2.5), legend="EGL"),
    "storm": Pen("C-PROF-HGL-CHEK", "#8a3fb0", 1.0, (1.5, 2), legend="Check HGL"),
    "jump": Pen("C-PROF-JUMP", None, fill="#0b62b8", legend="Jump"),
    "crossing": Pen("C-PROF-UTIL", "#9a5400", 0.8, fill="#f7c77e", legend="Crossing"),
    "broken": Pen("C-STRM-FAIL", RED, 1.6, legend="Breaks a rule"),
    "ceiling": Pen("C-PROF-LIMT-HIGH", "#0b62b8", 1.4, legend="Highest invert"),
    "floor": Pen("C-PROF-LIMT-LOWS", "#12805c", 1.6, legend="Lowest invert"),
    "flood": Pen("C-PROF-LIMT-WATR", "#8a3fb0", 1.6, legend="Highest water"),
    "tailwater": Pen("C-PROF-TAIL", "#0b62b8", 1.0, (1.5, 2), legend="Tailwater"),
    "collision": Pen("C-STRM-FAIL", None, fill="#f3aaa6", legend="Collision"),
    "line": Pen("C-STRM-PIPE", INK, 2.4, legend="Storm drain"),
    "existing": Pen("C-STRM-PIPE-EXST", INK, 1.8, (6, 4), legend="Existing"),
    "channel": Pen("C-STRM-CHAN", "#12805c", 2.4, (10, 3), legend="Channel"),
    "control": Pen("C-STRM-CTRL", "#8a3fb0", 2.4, legend="Weir, orifice"),
    "beyond": Pen("C-STRM-PIPE-OTHR", "#a3aeb8", 1.6, legend="Other sheet"),
    "utility": Pen("C-STRM-UTIL", "#9a5400", 1.2, legend="Utility"),
    "tick": Pen("C-STRM-STAN", INK, 0.6),
    "halo": Pen("C-STRM-FAIL", "#f3aaa6", 9.0),
    "arrow": Pen("C-STRM-FLOW", None, fill=INK),
    "inlet": Pen("C-STRM-INLT", INK, 0.9, fill="#ffffff", legend="Inlet"),
    "manhole": Pen("C-STRM-MHOL", INK, 0.9, fill="#b4bcc4", legend="Manhole"),
    "blind": Pen("C-STRM-FTNG", INK, 0.9, fill="#7a4fa3", legend="Blind junction"),
    "end": Pen("C-STRM-ENDS", INK, 0.9, fill="#c98a00", legend="Open end"),
    "outfall": Pen("C-STRM-OUTF", INK, 0.9, fill=INK, legend="Outfall"),
    "leader": Pen("C-ANNO-LEAD", INK, 0.5),
    "callout": Pen("C-ANNO-LEAD", INK, 0.4, fill="#ffffff"),
    "match": Pen("C-ANNO-MTCH", INK, 1.6, (9, 3)),
    "border": Pen("C-ANNO-TTLB", INK, 1.0),
    "bar": Pen(NOTES, INK),
    "black": Pen(NOTES, INK, fill=INK),
    "north": Pen(NOTES, INK),
    "hairline": Pen(NOTES, "#c5cdd5", 0.4),
    "shade": Pen(NOTES, None, fill="#eef1f4"),
}
TEXT_COLOURS = {"text": INK, "name": INK, "note": FAINT, "violation": RED, "red": RED, "white": "#ffffff"}
BOLD_PENS = ("name", "violation")


class Polyline(NamedTuple):
    pen: str
    points: Sequence[Point]
    closed: bool = False
    colour: str | None = None  # in place of the pen's
    fill: str | None = None  # likewise, for a pen that only fills


class Ellipse(NamedTuple):
    pen: str
    x: float
    y: float
    rx: float
    ry: float
    tooltip: str = ""


class Text(NamedTuple):
    pen: str
    x: float
    y: float  # of the baseline
    text: str
    anchor: Literal["start", "middle", "end"] = "middle"
    angle: float = 0.0  # degrees, anticlockwise
    scale: float = 1.0  # of the usual lettering

    @property
    def width(self) -> float:
        return self.scale * text_width(self.text, self.pen in BOLD_PENS)


class Symbol(NamedTuple):
    """The shape that `symbols.py` gives its pen. In CAD it is a block."""

    pen: str
    x: float
    y: float
    angle: float = 0.0
    scale: float = 1.0
    name: str = ""  # of the structure that it stands for


Mark = Polyline | Ellipse | Text | Symbol


@dataclass(frozen=True)
class Drawing:
    title: str
    width: float
    height: float
    marks: tuple[Mark, ...]
    lettering: str = NOTES
    is_repeated: bool = False  # on many sheets, so a file holds it once, under its title


class Placed(NamedTuple):
    """A drawing, and where its top left corner lies on a page."""

    drawing: Drawing
    x: float
    y: float


class Page(NamedTuple):
    """What one sheet of paper holds, besides its title block."""

    title: str
    subject: str
    drawings: tuple[Placed, ...]
    scale: str = ""
    routes: tuple[Sequence[Point], ...] = ()  # on the ground, which its key plan marks

    @property
    def full_title(self) -> str:
        return self.title + f": {self.subject}" * bool(self.subject)


def box(pen: str, left: float, top: float, right: float, bottom: float, fill: str | None = None) -> Polyline:
    return Polyline(pen, ((left, top), (right, top), (right, bottom), (left, bottom)), True, fill=fill)


def turned(point: Point, origin: Point, angle: float) -> Point:
    """An offset from `origin`, turned anticlockwise by so many degrees."""
    radians = math.radians(angle)
    cos, sin = math.cos(radians), math.sin(radians)
    return origin[0] + point[0] * cos + point[1] * sin, origin[1] - point[0] * sin + point[1] * cos


def bearing(start: Point, end: Point) -> float:
    """Degrees anticlockwise from the paper's x axis."""
    return math.degrees(math.atan2(start[1] - end[1], end[0] - start[0]))


def readable(angle: float) -> float:
    """Of lettering along this bearing, which is read from the bottom or the right of the sheet."""
    return (angle + 80) % 180 - 80


def between(start: Point, end: Point, share: float) -> Point:
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])
