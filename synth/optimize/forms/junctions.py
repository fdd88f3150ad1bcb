"""Each rule on a junction, as a limit on the drop: the incoming invert less the outgoing one."""

from collections.abc import Callable, Sequence
from math import inf

from synth.case.case import Case, per_case
from synth.case.network import Link
from synth.case.schema.criteria import Traits
from synth.designs.catalog import Product
from synth.designs.design import PipeDesign
from synth.optimize.forms.register import Register
from synth.verify.rules.junctions import BlindJunction, Match, MaxDrop, MinDrop, SizesNeverShrink

Height = Callable[[Product], float]  # of a point in the section, above the invert
SAME_AREA = 1 - 1e-10  # a size this near another is as large

# Each is given the incoming pipe.
# The least and greatest drop.
DROPS = Register[Callable[[Case, Traits], tuple[float, float]]]()
# A point in the section that may not step up through a structure; None where the rule is not in force.
ALIGNMENTS = Register[Callable[[Case, Link], Height | None]]()
# How far its crown may be above the outgoing one.
CROWN_STEPS = Register[Callable[[Case, Link], float]]()
# Whether the outgoing area must be at least the incoming one.
ORDERS = Register[Callable[[Case, Link], bool]]()


@DROPS.of(MinDrop)
def min_drop(case: Case, incoming: Traits) -> tuple[float, float]:
    return MinDrop.limit(case, incoming), inf


@DROPS.of(MaxDrop)
def max_drop(case: Case, incoming: Traits) -> tuple[float, float]:
    return -inf, MaxDrop.limit(case, incoming)


@ALIGNMENTS.of(Match)
def match(case: Case, incoming: Link) -> Height | None:
    share = Match.share(case, incoming)
    return (lambda product: share * product.rise) if share else None


@CROWN_STEPS.of(BlindJunction)
def blind_junction(case: Case, incoming: Link) -> float:
    return BlindJunction.limit_below(case, incoming)


@ORDERS.of(SizesNeverShrink)
def sizes_never_shrink(case: Case, incoming: Link) -> bool:
    return SizesNeverShrink.applies(case, incoming)


def drop_range(case: Case, link: Link, product: Product, flow: float) -> tuple[float, float]:
    """At the lower end of this pipe, whatever the outgoing one is."""
    traits = product.traits(link, flow)
    lows, highs = zip(*(form(case, traits) for form in DROPS.values()), strict=True)
    return max(lows), min(highs)


def drop_ranges(
    case: Case, link: Link, products: Sequence[Product], flow: float
) -> list[tuple[float, float]]:
    """That of each. Only a band can tell one product from another."""
    if _has_bands(case):
        return [drop_range(case, link, product, flow) for product in products]
    return [drop_range(case, link, products[0], flow)] * len(products)


@per_case
def _has_bands(case: Case) -> bool:
    limits = (each for rule in DROPS for each in (rule.given(case), *case.own_values(rule.key)))
    return any(isinstance(limit, tuple) for limit in limits)


def alignments(case: Case, incoming: Link) -> list[Height]:
    return [height for form in ALIGNMENTS.values() if (height := form(case, incoming))]


def sizes_are_ordered(case: Case, incoming: Link) -> bool:
    return any(form(case, incoming) for form in ORDERS.values())


def least_area_below(case: Case, link: Link, product: Product) -> float:
    """Of the pipe that is this link's `outgoing`."""
    return product.area * least_share_below(case, link)


def least_share_below(case: Case, link: Link) -> float:
    """Likewise, as a share of this pipe's area."""
    return link.onward_share * SAME_AREA if sizes_are_ordered(case, link) else 0.0


def most_crown_step(case: Case, incoming: Link) -> float:
    return min(form(case, incoming) for form in CROWN_STEPS.values())


def outgoing_inverts(case: Case, incoming: PipeDesign, flow: float, product: Product) -> tuple[float, float]:
    """The lowest and highest invert at which a product may leave the structure that a pipe enters."""
    least, most = drop_range(case, incoming.link, incoming.product, flow)
    heights = alignments(case, incoming.link)
    least = max([least, *(height(product) - height(incoming.product) for height in heights)])
    most = min(most, product.rise - incoming.product.rise + most_crown_step(case, incoming.link))
    return incoming.invert_down - most, incoming.invert_down - least
