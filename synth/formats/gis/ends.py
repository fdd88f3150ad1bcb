"""Each line's ends, joined to structures: by name, or by place."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from math import dist, inf
from statistics import median

from synth.core.polyline import Point
from synth.core.words import unique
from synth.formats.common.draft import Draft, as_number, place_of
from synth.input.tables.table import Cells

Line = list[Point]
ENDS = {"from": 0, "to": -1}
NEAR = 10  # times the snap distance: a structure that a pipe names may lie so far from its line's end


def gap_between(point: Point | None, line: Line) -> float:
    """To its nearer end; 0 if either has no place."""
    return min(dist(point, line[0]), dist(point, line[-1])) if point and line else 0.0


class _Structures:
    """By name and by place."""

    def __init__(self, draft: Draft, snap: float) -> None:
        self._draft, self._side = draft, max(snap, 1e-3)
        self._squares: dict[tuple[int, ...], list[tuple[Point, str]]] = {}
        self.places: dict[str, Point | None] = {}
        self.namesakes: dict[str, list[str]] = {}  # each layer may number its own from 1
        self.added: dict[str, None] = {}
        for structure in draft.structures:
            self._index(structure)

    def _index(self, structure: Cells) -> None:
        alike = self.namesakes.setdefault(structure["id"], [])
        if alike:
            structure["id"] = unique(f"{structure['id']}_{len(alike) + 1}", self.places)
        alike.append(name := structure["id"])
        self.places[name] = point = place_of(structure)
        if point:
            self._squares.setdefault(self._square(point), []).append((point, name))

    def _square(self, point: Point) -> tuple[int, int]:
        return int(point[0] // self._side), int(point[1] // self._side)

    def add(self, name: str, point: Point | None) -> str:
        self._draft.structures.append(new := {"id": name} | dict(zip("xy", point or (), strict=False)))
        self._index(new)
        self.added[name] = None
        return name

    def nearest(self, point: Point, other: str | None) -> str | None:
        around = product(*((at - 1, at, at + 1) for at in self._square(point)))
        near = (each for square in around for each in self._squares.get(square, ())[:50])
        distance, name = min(
            ((dist(point, at), name) for at, name in near if name != other), default=(inf, "")
        )
        return name if distance <= self._side else None


def connect_ends(draft: Draft, lines: Sequence[Line], snap: float) -> None:
    """Give each pipe its ends: by name, else the nearest structure, else a new one."""
    structures = _Structures(draft, snap)
    renamed = [name for alike in structures.namesakes.values() for name in alike[1:]]
    draft.assume("Renamed, since another structure has the same id", renamed)
    loose = [
        end
        for pipe, line in zip(draft.pipes, lines, strict=True)
        for end in _by_name(draft, structures, pipe, line, snap)
    ]
    snapped = []
    for pipe, end, point in sorted(loose, key=lambda entry: entry[1] not in entry[0]):
        if pipe.get(end) in structures.places:
            continue
        near = structures.nearest(point, pipe.get("to" if end == "from" else "from")) if point else None
        if near is None or (end in pipe and near in structures.added):
            pipe[end] = structures.add(
                pipe.get(end) or unique(f"{pipe['id']}_{end}", structures.places), point
            )
        else:
            pipe[end] = near
            snapped.append(f"{pipe['id']} {end} {near}")
    draft.assume(
        f"Ends joined to the nearest structure within {snap:g} {draft.units.length} (--snap)", snapped
    )
    draft.assume("Added at pipe ends where the layers have no structure", structures.added)


def _by_name(
    draft: Draft, structures: _Structures, pipe: Cells, line: Line, snap: float
) -> Iterator[tuple[Cells, str, Point | None]]:
    """Settle the ends that name a structure, and yield the others with their places."""
    known = [end for end in ENDS if pipe.get(end) in structures.namesakes]
    for end in known:
        alike = structures.namesakes[pipe[end]][:50]
        target = [line[ENDS[end]]] if line and len(alike) > 1 else line  # a namesake may be at the other end
        gaps = {name: gap_between(structures.places[name], target) for name in alike}
        pipe[end] = min(gaps, key=gaps.__getitem__)
        if gaps[pipe[end]] > NEAR * snap and not draft.is_ours:
            text = f"{draft.their_names[end]} names a structure that is far from the pipe's line."
            draft.omit("far-ends", f"{text} It was followed: check where these pipes join.", [pipe["id"]])
        point = structures.places[pipe[end]]
        if point and line and dist(point, line[ENDS[end]]) > gaps[pipe[end]]:
            line = line[::-1]  # it was drawn against the flow
    return ((pipe, end, line[at] if line else None) for end, at in ENDS.items() if end not in known)


def length_of(line: Line) -> float:
    return sum(dist(*pair) for pair in pairwise(line))


def measure(draft: Draft, lines: Sequence[Line]) -> None:
    """Give each pipe a length; and hold those that are given to the map, since they show the file's unit."""
    drawn = [
        (pipe, length) for pipe, line in zip(draft.pipes, lines, strict=True) if (length := length_of(line))
    ]
    ratios = [given / length for pipe, length in drawn if (given := as_number(pipe.get("length")))]
    if ratios and not draft.is_ours and not 0.5 < median(ratios) < 2:
        draft.omit(
            "units",
            f"{draft.their_names['length']} is {median(ratios):.2g} times the lines' lengths in "
            f"{draft.units.length}, so the levels may be in another unit too. Check them, or give --units.",
        )
    measured = [(pipe, length) for pipe, length in drawn if "length" not in pipe]
    for pipe, length in measured:
        pipe["length"] = round(length, 4) or None
    if measured:
        draft.assume(f"{len(measured)} pipes had no length, and were measured along their lines.")
