"""The cells of the tables: ranges of a pipe's invert, and of the head at its outlet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np
from numpy.typing import NDArray

from synth.hydraulics.sections import Array
from synth.optimize.candidates.candidate import FAR, Interval
from synth.optimize.dp.aggregation import within

Indices = NDArray[np.intp]
Costs = NDArray[np.float32]  # by [cell of invert, cell of head]
FAR_CELLS = 1_000_000  # more than any table has


@dataclass(frozen=True)
class Inverts:
    """Cells of `pitch` grid steps each. If `open`, the first holds all lower inverts too."""

    start: int
    count: int
    pitch: int
    open: bool

    @staticmethod
    def over(allowed: Interval, bottom: int, anchor: int, pitch: int) -> "Inverts":
        """From the top of what is allowed down to `bottom`, with one cell ending at the `anchor`."""
        lowest = min(max(bottom, allowed.low), allowed.high)
        start = lowest - (lowest - min(anchor, allowed.high) - 1) % pitch
        return Inverts(start, (allowed.high - start) // pitch + 1, pitch, start > allowed.low)

    @cached_property
    def indices(self) -> Array:
        return np.arange(self.start, self.start + self.count * self.pitch, dtype=float)

    @cached_property
    def highs(self) -> Indices:
        return np.arange(self.start + self.pitch - 1, self.start + self.count * self.pitch, self.pitch)

    @cached_property
    def lows(self) -> Indices:
        lows = self.highs - (self.pitch - 1)
        lows[0] = -FAR if self.open else lows[0]
        return lows

    def cells(self, low: int, high: int) -> slice:
        """Those that hold any invert between two grid indices."""
        first = max((low - self.start) // self.pitch, 0)
        end = min(max((high - self.start) // self.pitch + 1, self.open), self.count)
        return slice(first, end if low <= high else 0)

    def least(self, figure: Callable[[Array], Array], allowed: Interval) -> Array:
        """In each cell, of a figure that never falls below the first; infinite where none is allowed."""
        values: Array = figure(within(self.indices, allowed)).reshape(self.count, self.pitch).min(axis=1)
        inside = self.cells(*allowed)
        values[: inside.start] = values[inside.stop :] = inf
        return values


@dataclass(frozen=True)
class Heads:
    """Cells of head, by their lowest. The last holds all up to `highest`; the first all lower, if `open`.

    A table has a cost for each cell and each of the `reaches`: the least of any design that bears some head
    from that cell to so many cells higher. The first reach is unlimited.
    """

    lowest: float
    count: int
    step: float
    open: bool
    highest: float = inf
    reaches: tuple[int, ...] = (FAR_CELLS,)

    @property
    def is_limited_above(self) -> bool:
        return len(self.reaches) > 1 or self.highest < inf

    @cached_property
    def levels(self) -> Array:
        return self.lowest + self.step * np.arange(self.count)

    def cells(self, levels: Array) -> Indices:
        """That of each level, as if they ran on far beyond either end."""
        steps = np.minimum(np.maximum((levels - self.lowest) / self.step, -FAR_CELLS), FAR_CELLS)
        return np.floor(steps + 1e-7).astype(np.intp)

    def nearest(self, cells: Indices) -> Indices:
        return np.maximum(np.minimum(cells, self.count - 1), 0)

    def column(self, level: float) -> int:
        """Of a table, for the designs that bear at least this head."""
        return int(self.nearest(self.cells(np.array(level))))


class Minima:
    """The least over any run of rows, in any of several tables of one width (a sparse table)."""

    def __init__(self, tables: Sequence[Costs], opens: Sequence[bool], longest: int = FAR_CELLS) -> None:
        """In a table that is open, the first row stands for all before it. No run may exceed `longest`."""
        counts = [len(table) for table in tables]
        self._lasts = np.array(counts, np.int32) - 1
        self._firsts = np.array(opens, np.int32) - 1  # where a run that lies before its table is made to end
        self._offsets, size = (np.cumsum(counts) - counts).astype(np.int32), sum(counts)
        longest = max(min(longest, max(counts)), 1)
        self.spans = spans = np.empty((longest.bit_length() * size + 1, tables[0].shape[1]), np.float32)
        np.concatenate(tables, out=spans[:size])
        for doubling, start in enumerate(range(0, len(spans) - 1 - size, size)):
            shift, end = 1 << doubling, start + size
            np.minimum(
                spans[start : end - shift], spans[start + shift : end], out=spans[end : end + size - shift]
            )
            spans[end + size - shift : end + size] = inf
        spans[-1] = inf
        # By a run's length: where the two spans that cover it begin, from its first and its last row.
        doublings = np.frexp(np.arange(longest + 1))[1] - 1
        self._from_first = np.where(doublings < 0, len(spans) + FAR_CELLS, doublings * size).astype(np.int32)
        self._from_last = self._from_first + 1 - (1 << np.maximum(doublings, 0))

    def covering(self, tables: Indices | int, first: Indices, last: Indices) -> tuple[Indices, Indices]:
        """The two rows of `spans` that cover each run; those of an empty one are beyond the last.

        The arguments broadcast together. A run that is meant to be empty must begin beyond its table.
        """
        first = np.maximum(first, 0)
        last = np.minimum(np.maximum(last, self._firsts[tables]), self._lasts[tables])
        length, offsets = last - first + 1, self._offsets[tables]
        return (
            self._from_first.take(length, mode="clip") + first + offsets,
            self._from_last.take(length, mode="clip") + last + offsets,
        )

    def between(self, tables: Indices | int, first: Indices, last: Indices) -> Costs:
        rows = self.covering(tables, first, last)
        costs, others = (self.spans.take(each, axis=0, mode="clip") for each in rows)
        return np.minimum(costs, others, out=costs)
