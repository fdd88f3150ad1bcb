"""Marks, gathered into the elements that `templates/drawing.svg` writes."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from synth.report.drawing.marks import Mark, Polyline, Text
from synth.report.drawing.symbols import exploded


def svg_elements(marks: Iterable[Mark]) -> Iterator[tuple[str, Mark, Any]]:
    """Like neighbours are taken together, to keep a large drawing light and quick.

    Each item is a tag, the first mark, and what varies: a path's data, or the columns of a text's values.
    """
    for _, group in groupby(exploded(marks), _appearance):
        like = list(group)
        if lines := [mark for mark in like if isinstance(mark, Polyline)]:
            yield "path", lines[0], "".join(map(_path, lines))
        elif texts := [mark for mark in like if isinstance(mark, Text)]:
            rows = [(t.pen, f"{t.x:.1f}", f"{t.y:.1f}", t.anchor, f"{t.width:.1f}", t.text) for t in texts]
            yield "text", texts[0], zip(*rows, strict=True)
        else:
            yield from (("ellipse", mark, None) for mark in like)


def _appearance(mark: Mark) -> object:
    if isinstance(mark, Polyline):
        return mark.pen, mark.colour, mark.fill
    return mark.scale if isinstance(mark, Text) and not mark.angle else mark


def _path(line: Polyline) -> str:
    return "M" + " ".join(map("%.1f,%.1f".__mod__, line.points)) + "Z" * line.closed
