"""Which pipes a manual's formula counts, and which of them is the main line.

The manuals choose a formula by whether a pipe is there at all, so a trickle would move a level by feet.
Near each such switch there are two or more readings of the junction, and the loss is their weighted mean.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Protocol, TypeAlias, TypeVar, cast

from synth.hydraulics.losses.junction import Loss
from synth.hydraulics.sections import Array

MINOR = 0.05  # of the outflow. A smaller inflow counts in proportion
# Shares of the greatest inflow, between which a straighter pipe takes over as the main line.
ALMOST_EQUAL = (0.75, 1.0)
IN_LINE = (0.2, 1 / 3)  # the WRC and CSP examples' main line brings 20 cfs, beside a lateral's 60


class Flowing(Protocol):
    @property
    def flow(self) -> float: ...


class Named(Flowing, Protocol):
    @property
    def name(self) -> str: ...


P = TypeVar("P", bound=Flowing)
Figure = TypeVar("Figure", bound=float | Array)
N = TypeVar("N", bound=Named)
Readings: TypeAlias = Sequence[tuple[float, Sequence[P]]]  # a weight, and the pipes with the main line first


def ramp(value: float, low: float, high: float) -> float:
    """0 up to `low`, 1 from `high`, and a straight line between."""
    return 1.0 if value >= high else 0.0 if value <= low else (value - low) / (high - low)


def presence(inflow: float, outflow: float) -> float:
    return ramp(inflow, 0.0, MINOR * outflow)


def readings(pipes: Sequence[P], outflow: float, takeover: tuple[float, float] = ALMOST_EQUAL) -> Readings[P]:
    """Of pipes that bring water, given straightest first. The weights rest on the flows alone, and sum to 1.

    >>> from synth.hydraulics.losses.bounds import Inflow
    >>> lead, trunk = Inflow(flow=1, angle=0, least_head=0), Inflow(flow=79, angle=90, least_head=0)
    >>> [(weight, [pipe.flow for pipe in pipes]) for weight, pipes in readings([lead, trunk], 80)]
    [(0.25, [79, 1]), (0.75, [79])]
    """
    orders = _orders(tuple([pipe.flow for pipe in pipes]), outflow, takeover)
    return [(weight, [pipes[place] for place in order]) for order, weight in orders.items()]


@lru_cache(maxsize=4096)  # a search tries many pipes at the same flows
def _orders(
    flows: tuple[float, ...], outflow: float, takeover: tuple[float, float]
) -> dict[tuple[int, ...], float]:
    """The weight of each order of the pipes' places."""
    greatest = max(flows, default=0.0)
    counts = [presence(flow, outflow) for flow in flows]
    leads = [ramp(flow / greatest, *takeover) for flow in flows]
    weights: dict[tuple[int, ...], float] = {}
    for low, high in pairwise(sorted({0.0, 1.0, *counts, *leads})):
        counted = [place for place, count in enumerate(counts) if count > low]
        main = next((place for place in counted if leads[place] > low), None)
        order = tuple(sorted(counted, key=lambda place: place != main))
        weights[order] = weights.get(order, 0.0) + high - low
    return weights


def mean(found: Readings[P], figure: Callable[[Sequence[P]], Figure]) -> Figure:
    return cast(Figure, sum(weight * figure(pipes) for weight, pipes in found))


def mean_losses(found: Readings[N], losses: Callable[[Sequence[N]], Iterable[Loss]]) -> Iterable[Loss]:
    """Items of one name and base share a line of the sheet. Those of one name alone say whose they are."""
    lines: dict[tuple[str, float | None], Loss] = {}
    mains: dict[tuple[str, float | None], Sequence[N]] = {}
    for weight, pipes in found:
        for loss in losses(pipes):
            key = loss.name, loss.base
            head = weight * loss.head + (lines[key].head if key in lines else 0.0)
            lines[key] = Loss(loss.name, head, head / loss.base if loss.base else loss.coefficient, loss.base)
            mains[key] = pipes
    names = [name for name, _ in lines]
    for key, loss in lines.items():
        if names.count(loss.name) > 1 and mains[key]:
            loss = Loss(
                f"{loss.name}, main line {mains[key][0].name}", loss.head, loss.coefficient, loss.base
            )
        yield loss
