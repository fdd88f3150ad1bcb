"""Cells of the water just inside a pipe's entrance, from which its structure's losses follow."""

from dataclasses import dataclass
from functools import reduce
from math import ceil, floor, inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.hydraulics.losses.ranges import Range
from synth.hydraulics.sections import Array
from synth.optimize import settings
from synth.optimize.bounds.heads.cells import Heads, Indices
from synth.optimize.bounds.heads.heights import Heights
from synth.optimize.bounds.heads.sizes import Size
from synth.optimize.bounds.heads.slopes import most_energy

_NUMERICAL = 1e-5  # of the rise, for the interpolation of a section
DEEPEST = 1e6  # in place of no limit, so that two may be subtracted


@dataclass(frozen=True)
class Depths:
    """In order: critical depth alone, ranges of part-full depth, and ranges of the EGL in a full pipe.

    Then come ranges of the EGL for the open bottom of the inverts, where the pipe may be any deeper.
    """

    egl: Range  # over the highest invert of a cell
    depth: Range  # over its own invert, with any pressure head
    part_full: int  # how many, with critical depth
    closed: int  # how many before those of the open bottom
    bands: Indices  # the first of each run that the loss method is asked about as one
    reachable: tuple[Indices, Indices]  # the first and last, by [range of slope, height of the head below]

    @staticmethod
    def of(size: Size, heads: Heads, heights: Heights, as_energy: float, foot: float) -> "Depths":
        bound, section, step = size.bound, size.bound.conduit.section, heads.step
        slack, rise = size.slack, section.rise
        count = min(ceil((rise - bound.critical) / step), settings.PART_FULL_CELLS)
        edges = np.linspace(bound.critical, rise, max(count, 1) + 1)
        speeds = bound.flow / np.interp(edges, section.depths, section.areas)
        energies = edges + speeds**2 / (2 * bound.conduit.gravity)

        of_energy = [each.bound.of_energy() for each in size.distinct]
        gains = reduce(np.minimum, (each.gains(heights.low) for each in of_energy))
        least = heights.low + gains - _NUMERICAL * rise
        # Laid so that a full pipe's friction takes a cell of head to a cell of the EGL exactly.
        datum = float(heights.low[0]) + min(each.full_loss for each in of_energy) - _NUMERICAL * rise - 1e-7

        def levels(low: float) -> Array:
            first = floor((low - datum) / step)
            return np.arange(first, max(floor((least.max() - datum) / step), first) + 1.0) * step + datum

        def ends(lows: Array) -> Array:
            return np.append(lows[1:], DEEPEST)

        full = levels(energies[-1] - slack)
        bottom = levels(least[heights.places[0]].min()) if size.up.open else full[:0]
        egl = Range(
            np.concatenate([energies[:1] - slack, energies[:-1] - slack, full, bottom]),
            np.concatenate([energies, ends(full), ends(bottom)[: len(bottom)]]),
        )
        depth = Range(
            np.concatenate([edges[:1], edges[:-1], np.maximum(full - bound.full_head, rise)]),
            np.concatenate([edges, np.maximum(ends(full) + slack - bound.full_head, rise + 1e-9)]),
        )
        part_full, closed = len(edges), len(depth.low)
        surcharges = np.unique((np.array(settings.SURCHARGE_EDGES_FT) * foot / step).round().astype(np.intp))
        bands = np.append(np.arange(part_full), part_full + surcharges[surcharges < len(full)])

        least[heights.any_lower] = -inf
        first = np.searchsorted(np.maximum.accumulate(egl.high[:closed]), least)
        floors = np.searchsorted(depth.high, [each.entrance for each in size.slopes])
        first, last = np.maximum(first, floors[:, None]), np.full((len(floors), len(first)), closed - 1)
        if heads.is_limited_above:
            most = most_energy(size.first, bound, size.slopes, edges, heights.top, as_energy)
            lows = np.concatenate([energies[:1], energies[:-1], np.maximum(full, energies[-1])])
            last = np.searchsorted(lows, most, side="right") - 1
        if size.up.open:
            places = heights.places[0]
            first[:, places] = closed + np.searchsorted(egl.high[closed:], least[places])
            last[:, places] = len(egl.low) - 1
        return Depths(egl, depth, part_full, closed, bands, (first, last))

    @property
    def by_band(self) -> Range:
        return Range(self.depth.low[self.bands], self.depth.high[np.append(self.bands[1:], self.closed) - 1])

    def band_of_each(self, energy: Range) -> Indices:
        """Given that of each band. A cell of the open bottom has its shallowest, counted on from the last."""
        closed = np.searchsorted(self.bands, np.arange(self.closed), side="right") - 1
        bottom = np.searchsorted(energy.high, self.egl.low[self.closed :])
        return np.append(closed, len(self.bands) + bottom)


class Pairs(NamedTuple):
    """Those of a cell of depth and a cell of invert that may occur, in order of depth."""

    counts: Indices  # by cell of depth
    depths: Indices
    inverts: Indices

    @staticmethod
    def of(size: Size, depths: Depths, heights: Heights) -> "Pairs":
        """None lies under the least that any head below allows, or over the structure's allowable head."""
        bound, rows = size.bound, np.arange(len(depths.egl.low))[:, None]
        first = depths.reachable[0].min(axis=0)[heights.places[:, 0]]
        over_head = max(1 - bound.passed, 0.0) * bound.critical_head  # the most that the EGL may be
        allowable = max(each.allowable for each in size.members) + over_head
        tops = size.first.origin_up + size.first.step * size.up.highs
        occurs = (rows >= first) & (depths.egl.low[:, None] + tops <= allowable + 1e-9)
        occurs[depths.closed :, 1:] = False
        return Pairs(occurs.sum(axis=1), *np.nonzero(occurs))

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """From by cell of depth, on the last axis, to by pair."""
        return np.repeat(values, self.counts, axis=-1)
