"""A pipe's finished tables, as the structure below it sees them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from synth.case.case import Case
from synth.case.network import Link
from synth.optimize.bounds.heads.cells import FAR_CELLS, Costs, Heads, Indices, Minima
from synth.optimize.bounds.heads.sizes import Size
from synth.optimize.bounds.heads.slopes import ANY_SLOPE, Slopes
from synth.optimize.dp.transitions import Stage, transition_between


class Source(NamedTuple):
    """What one table is for."""

    size: Size
    slopes: Slopes = ANY_SLOPE


class Meeting(NamedTuple):
    """A `Transition`, for one pair of sizes."""

    least: int
    free: int
    most: int
    highest: int


class Window(NamedTuple):
    """Grid indices of a pipe's lower invert, at one price for the drop."""

    source: Source
    low: int
    high: int
    price: float


@dataclass(frozen=True)
class Outlet:
    """The least cost of a pipe and all above it, less `least`, by lower invert and head."""

    link: Link
    stage: Stage
    heads: Heads
    costs: Mapping[Source, Costs]  # every size has one for any slope
    least: float

    @cached_property
    def sizes(self) -> list[Size]:
        return [size for size, slopes in self.costs if slopes is ANY_SLOPE]


class Branch:
    """An `Outlet`, made ready for many queries."""

    def __init__(self, case: Case, outlet: Outlet, below: Stage, sizes: Sequence[Size]) -> None:
        self.outlet, self.link, self.heads = outlet, outlet.link, outlet.heads
        self.meetings = _meetings(case, outlet, below, sizes)
        self.places = {source: place for place, source in enumerate(outlet.costs)}
        self.slope_counts = Counter(size for size, slopes in outlet.costs if slopes is not ANY_SLOPE)
        self.minima = Minima(list(outlet.costs.values()), [size.down.open for size, _ in outlet.costs])
        self._starts = np.array([size.down.start for size, _ in outlet.costs])
        self._pitch = outlet.sizes[0].down.pitch

    def cells(self, tables: Indices, lows: Indices, highs: Indices) -> tuple[Indices, Indices]:
        """The first and last that hold any invert between two grid indices, as if the tables had no ends."""
        first, last = ((each - self._starts[tables]) // self._pitch for each in (lows, highs))
        first = np.where(lows <= highs, np.minimum(first, FAR_CELLS), FAR_CELLS)
        return np.maximum(first, -FAR_CELLS), np.minimum(np.maximum(last, -FAR_CELLS), FAR_CELLS)


def _meetings(
    case: Case, above: Outlet, stage: Stage, sizes: Sequence[Size]
) -> dict[Size, dict[Size, Meeting]]:
    """By outgoing and incoming size, the loosest limits of any two of their rows that can meet."""
    transition = transition_between(case, above.stage, stage)
    found: dict[Size, dict[Size, Meeting]] = {size: {} for size in sizes}
    least, free, most, highest = transition.least, transition.free, transition.most, transition.highest
    for size in sizes:
        for source in above.sizes:
            pairs = ((each.place, row.place) for each in source.rows for row in size.rows)
            limits = [(-least[i][j], free[i][j], most[i][j], highest[i][j]) for i, j in pairs]
            if possible := [each for each in limits if -each[0] <= each[2]]:
                loosest, *others = map(max, zip(*possible, strict=True))
                found[size][source] = Meeting(-loosest, *others)
    return found
