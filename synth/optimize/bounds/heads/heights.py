"""The heights of the head below a pipe over its upper invert, which are all that its water depends on."""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synth.hydraulics.sections import Array
from synth.optimize.bounds.heads.cells import Heads, Indices
from synth.optimize.bounds.heads.sizes import Size


class Heights(NamedTuple):
    """Cells on a diagonal share a height. Those on the edge of a table, which may be open, have their own."""

    places: Indices  # of each [cell of invert, cell of head] in the other arrays
    low: Array  # the lowest head of a cell, over its highest invert
    high: Array  # and over its lowest
    top: Array  # its highest head, over its lowest invert
    any_lower: NDArray[np.bool_]  # where the head may be

    @staticmethod
    def of(size: Size, heads: Heads) -> "Heights":
        inverts, step = size.up, size.first.step
        places = np.arange(heads.count) + size.stride(heads) * np.arange(inverts.count)[::-1, None]
        firsts = heads.lowest - size.first.origin_up - step * inverts.highs
        shared = firsts[-1] + heads.step * np.arange(places[0, -1] + 1)
        lasts = shared[places[:, -1]]
        # The diagonals, then the lowest invert's row, and the first and last columns.
        low = np.concatenate([shared, shared[places[0]], firsts, lasts])
        places[0] = len(shared) + np.arange(heads.count)
        places[:, -1] = len(low) - inverts.count + np.arange(inverts.count)
        places[:, 0] = places[:, -1] - inverts.count

        high, any_lower = low + size.slack, np.zeros(len(low), bool)
        top = high + heads.step
        top[places[:, -1]] += heads.highest - heads.levels[-1] - heads.step
        if inverts.open:
            high[places[0]] = top[places[0]] = inf
        any_lower[places[:, 0]] = heads.open
        return Heights(places, low, high, top, any_lower)

    def of_one(self, up: int, head: int) -> "Heights":
        at = self.places[up, head : head + 1]
        return Heights(
            np.zeros((1, 1), np.intp), self.low[at], self.high[at], self.top[at], self.any_lower[at]
        )
