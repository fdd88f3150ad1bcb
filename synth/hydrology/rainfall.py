"""Intensity-duration curves, and the rational method."""

from itertools import pairwise
from math import inf

import numpy as np
from numpy.typing import NDArray

from synth.case.schema.storms import Curve
from synth.core.units import Units
from synth.hydraulics.solve import inverse


def rational_flow(units: Units, rain: float, runoff_area: float) -> float:
    """Q = i ΣCA: cfs from in/h and acres, without the factor 1.008; or m³/s from mm/h and hectares.

    Inlet 40 of HEC-22's (4th ed.) Example 9.2:

    >>> from synth.core.units import US
    >>> round(rational_flow(US, 7.1, 0.73 * 0.64), 1)
    3.3
    """
    return units.rational * rain * runoff_area


def intensity(rainfall: Curve, minutes: float) -> float:
    """In in/h or mm/h, for a duration of at least `min_time`.

    A table is read linearly. Past its end, or a polynomial's, the last intensity holds, which errs high.

    Pipe 2-3 of the Corrugated Steel Pipe Design Manual's Table 5.24, on the curve of its Table 5.23:

    >>> round(intensity(Curve(table=[(5, 4.15), (10, 2.85), (15, 2.25), (20, 1.88)]), 11.46), 2)
    2.67
    """
    minutes = max(minutes, rainfall.min_time)
    if rainfall.a is not None:
        return rainfall.scale * rainfall.a / float((minutes + rainfall.b) ** rainfall.c)
    if rainfall.polynomial:
        return float(intensities(rainfall, np.array(minutes)))
    if not rainfall.table:  # allowed only where every pipe's flow is given
        return 0.0
    times, rains = zip(*rainfall.table, strict=True)
    return rainfall.scale * float(np.interp(minutes, times, rains))


def intensities(rainfall: Curve, minutes: NDArray[np.float64]) -> NDArray[np.float64]:
    """`intensity`, for many durations at once."""
    minutes = np.maximum(minutes, rainfall.min_time)
    if rainfall.a is not None:
        rains: NDArray[np.float64] = rainfall.a / (minutes + rainfall.b) ** rainfall.c
        return rainfall.scale * rains
    if rainfall.polynomial:
        logarithms = np.log(np.minimum(minutes, rainfall.last_time))
        return rainfall.scale * np.asarray(np.polyval(rainfall.polynomial[::-1], logarithms), np.float64)
    if not rainfall.table:
        return np.zeros_like(minutes)
    times, rains = np.transpose(rainfall.table)
    return rainfall.scale * np.asarray(np.interp(minutes, times, rains), dtype=np.float64)


def duration(rainfall: Curve, rain: float) -> float:
    """The shortest duration, of at least `min_time`, that has this intensity or the nearest to it."""
    if rainfall.polynomial:
        first, span = rainfall.min_time, rainfall.last_time - rainfall.min_time
        most = intensity(rainfall, first)
        fall = most - max(rain, intensity(rainfall, first + span))
        return first + inverse(lambda later: most - intensity(rainfall, first + later), fall, span)
    rain /= rainfall.scale
    if rainfall.a is not None:
        minutes = (rainfall.a / rain) ** (1 / rainfall.c) - rainfall.b if rain > 0 else inf
        return max(float(minutes), rainfall.min_time)
    start = rainfall.min_time, intensity(rainfall, 0.0) / rainfall.scale
    points = [start, *(point for point in rainfall.table if point[0] > rainfall.min_time)]
    rain = max(rain, points[-1][1])
    for (early, high), (late, low) in pairwise(points):
        if rain >= high * (1 - 1e-9):
            return early
        if rain > low:
            return early + (late - early) * (high - rain) / (high - low)
    return points[-1][0]
