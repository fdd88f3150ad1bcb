"""Restarts of the local search, each with its sizes held.

One pass of the local search sets other sizes, roughly laid, against the best design's, which are laid to the
hundredth. So it overlooks a set of sizes that pays only once its own inverts have been found.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, islice
from math import inf

from synth.analysis.junctions import reads_incoming
from synth.case.network import Link
from synth.designs.catalog import Product
from synth.designs.design import Design, PipeDesign
from synth.optimize import settings
from synth.optimize.bounds.relaxation import Relaxation
from synth.optimize.budget import Budget
from synth.optimize.dp.tables import Infeasible
from synth.optimize.forms.junctions import least_area_below, outgoing_inverts
from synth.optimize.heuristics.local_search import LocalSearch
from synth.optimize.shortlist import sizes_near
from synth.optimize.trials import Trials
from synth.verify.verdict import Verdict

Sizes = tuple[Product, ...]  # by pipe


def restart(search: LocalSearch, best: Verdict, relaxation: Relaxation, is_done: Callable[[], bool]) -> None:
    """From the sizes next to the best design's, and from that with a drop taken out."""
    trials, tried = search.trials, {_sizes(best.analysis.design)}
    centres = [best.analysis.design]  # each design that has been the best, the latest first

    def resized() -> Iterator[Design]:
        while found := next(_untried(search, centres, tried), None):
            tried.add(sizes := _sizes(found))
            if best.violations or _least_cost(relaxation, sizes, trials.budget) < best.cost:
                yield found

    most = settings.RESTART_PIPES // len(search.products)
    steeper = (_without_drop(trials, centres[0], link) for link in trials.case.network.upward)
    for design in chain(islice(resized(), most), islice(filter(None, steeper), most)):
        if start := search.nearest(trials.lowered(design)):
            found = search.improve(trials.try_out(start), settings.RESTART_CORRIDORS, best)
            if (better := trials.adopt_better(best, found)) is not best:
                best = better
                centres.insert(0, best.analysis.design)
        if is_done():
            return
    search.improve(best, settings.LAST_CORRIDORS)


def _untried(search: LocalSearch, centres: list[Design], tried: set[Sizes]) -> Iterator[Design]:
    for centre in centres:
        yield from (_resized(centre, sizes) for sizes in _neighbours(search, centre) if sizes not in tried)


def _least_cost(relaxation: Relaxation, sizes: Sizes, budget: Budget) -> float:
    try:
        return relaxation.narrowed([[product] for product in sizes], budget).solve(budget).cost
    except Infeasible:
        return inf


def _without_drop(trials: Trials, design: Design, link: Link) -> Design | None:
    """With this pipe steep enough to enter at the level of the next, where its speed may lessen the loss."""
    if link.outgoing is None or not reads_incoming(trials.case, design[link.outgoing].link):
        return None
    pipe, below = design[link.index], design[link.outgoing]
    highest = outgoing_inverts(trials.case, pipe, trials.flow(link.index), below.product)[1]
    if (spare := highest - below.invert_up) < settings.LEAST_DROP_FT * trials.case.units.foot:
        return None
    steeper = replace(pipe, invert_down=pipe.invert_down - spare)
    return tuple(steeper if each is pipe else each for each in design)


def _sizes(design: Design) -> Sizes:
    return tuple(pipe.product for pipe in design)


def _neighbours(search: LocalSearch, design: Design) -> Iterator[Sizes]:
    """Each pipe a size smaller, and then each a size larger, from the outfall up."""
    network = search.trials.case.network
    for step, link in ((step, link) for step in (-1, 1) for link in network.upward):
        own = design[link.index].product
        near = sizes_near(search.products[link.index], own, step < 0, step > 0)
        if others := [other for other in near if (other.area - own.area) * step > 0]:
            yield _in_order(search, _sizes(design), link, min(others, key=lambda other: other.size.price))


def _in_order(search: LocalSearch, before: Sizes, link: Link, product: Product) -> Sizes:
    """With this product at one pipe, and at any above or below it that would then be out of order."""
    case, sizes = search.trials.case, list(before)
    sizes[link.index] = product
    is_smaller = product.area < before[link.index].area
    for each in case.network.upward if is_smaller else case.network.downward:
        if each.outgoing is not None and sizes[each.outgoing].area < least_area_below(
            case, each, sizes[each.index]
        ):
            index = each.index if is_smaller else each.outgoing
            sizes[index] = product if product in search.products[index] else sizes[index]
    return tuple(sizes)


def _resized(design: Design, sizes: Sizes) -> Design:
    def in_size(pipe: PipeDesign, product: Product) -> PipeDesign:
        lift = min(pipe.product.rise - product.rise, 0.0)  # no crown or invert rises
        return PipeDesign(pipe.link, product, pipe.invert_up + lift, pipe.invert_down + lift)

    return tuple(map(in_size, design, sizes))
