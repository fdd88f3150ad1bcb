"""Branches under a cardinality limit, as narrowed lists of products."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from synth.case.case import Case
from synth.designs.catalog import Product
from synth.designs.design import Design
from synth.optimize.bounds.proof import Products
from synth.optimize.forms.junctions import SAME_AREA
from synth.verify.rule import CardinalityRule
from synth.verify.rules import rules_of
from synth.verify.rules.catalog import MaxSizes

Kind = tuple[str, Hashable]  # a rule, and one material or size that it counts
Group = frozenset[Kind]  # of one rule, as a range of sizes is
Cost = Callable[[Collection[Kind]], float]
_KIND_OF = {rule.key: rule.kind_of for rule in rules_of(CardinalityRule)}
_UNBUILDABLE = 1e15  # per length


def limits_of(case: Case) -> dict[str, int]:
    return {rule: most for rule in _KIND_OF if (most := getattr(case.criteria, rule)) is not None}


def _kinds(rule: str, products: Iterable[Product]) -> list[Kind]:
    return list(dict.fromkeys((rule, _KIND_OF[rule](item)) for item in products if not item.is_kept))


def _in_order(rule: str, products: Iterable[Product]) -> list[Kind]:
    return _kinds(rule, sorted(products, key=lambda item: (item.area, item.size.outline)))


def _on_sale(products: Products) -> list[Product]:
    return list(dict.fromkeys(item for each in dict.fromkeys(map(tuple, products)) for item in each))


@dataclass(frozen=True)
class Branch:
    """The designs that use some kind of each group in `used`, and none in `barred`. No groups overlap."""

    used: frozenset[Group] = frozenset()
    barred: frozenset[Kind] = frozenset()

    @classmethod
    def using(cls, kinds: Iterable[Kind]) -> "Branch":
        return cls(frozenset(frozenset([kind]) for kind in kinds))

    @property
    def counted(self) -> frozenset[Kind]:
        return frozenset[Kind]().union(*self.used)

    def room(self, rule: str, most: int) -> int:
        return most - sum(next(iter(group))[0] == rule for group in self.used)

    def products(self, case: Case, products: Products) -> Products:
        """All that those designs could be made of. A pipe may be left with none."""
        full = {rule for rule, most in limits_of(case).items() if not self.room(rule, most)}
        counted = self.counted

        def admits(product: Product) -> bool:
            kinds = (kind for rule in _KIND_OF for kind in _kinds(rule, [product]))
            return all(kind in counted or not (kind in self.barred or kind[0] in full) for kind in kinds)

        narrowed = {each: tuple(filter(admits, each)) for each in set(map(tuple, products))}
        return [narrowed[tuple(each)] for each in products]

    def split(self, case: Case, products: Products, design: Design) -> list["Branch"]:
        """Branches that hold all of this one's valid designs; none if the design is within the limits."""
        for rule, most, kinds in _excess(case, design):
            open_to, room = self.products(case, products), self.room(rule, most)
            order, cost = _in_order(rule, _on_sale(open_to)), _cost_without(rule, open_to, design)
            rest = [kind for kind in order if kind not in self.counted]
            if sum(kind in kinds for kind in rest) > room:
                return self._missing_one(_grouped(rest, kinds, room + 1, cost))
            groups = sorted(([kind for kind in order if kind in group] for group in self.used), key=repr)
            halves = (
                _grouped(group, kinds, 2, cost)
                for group in groups
                if sum(kind in kinds for kind in group) > 1
            )
            one, other = max(halves, key=lambda pair: min(map(cost, pair)))
            return self._halved(one, other, has_room=room > 0)
        return []

    def _missing_one(self, groups: Sequence[Group]) -> list["Branch"]:
        """These are one more than there is room for, so a valid design does without one of them."""
        return [
            Branch(self.used | {*groups[:place]}, self.barred | group) for place, group in enumerate(groups)
        ]

    def _halved(self, one: Group, other: Group, has_room: bool) -> list["Branch"]:
        """The two halves of a group that is used."""
        used = frozenset(group for group in self.used if not one <= group)
        either = [Branch(used | {one}, self.barred | other), Branch(used | {other}, self.barred | one)]
        return either + [Branch(used | {one, other}, self.barred)] * has_room

    def thinned(self, case: Case, products: Products, design: Design) -> "Branch | None":
        """With only the kinds that a design can least do without; None if it is within the limits."""
        for rule, most, kinds in _excess(case, design):
            open_to = self.products(case, products)
            cost = _cost_without(rule, open_to, design)
            dropped = {*_kinds(rule, _on_sale(open_to))} - {*kinds}
            while len(kinds) > most:
                kinds.remove(cheapest := min(kinds, key=lambda kind: cost({kind, *dropped})))
                dropped.add(cheapest)
            return Branch(self.used | Branch.using(kinds).used)
        return None


def only(case: Case, design: Design) -> Branch:
    """The designs made of just this design's materials and sizes, so far as the limits are reached."""
    products = [pipe.product for pipe in design]
    return Branch.using(kind for rule in limits_of(case) for kind in _kinds(rule, products))


def neighbours(within: Branch, products: Products) -> Iterator[Branch]:
    """With one size changed for the next smaller or larger; then with two in a row changed the same way."""
    sizes, kinds = _in_order(MaxSizes.key, _on_sale(products)), within.counted
    places = [place for place, kind in enumerate(sizes) if kind in kinds]
    for moved in (*zip(places, strict=True), *pairwise(places)):
        for way in (-1, 1):
            if moved[0] + way >= 0 and moved[-1] + way < len(sizes):
                used = kinds - {sizes[place] for place in moved} | {sizes[place + way] for place in moved}
                if len(used) == len(kinds):
                    yield Branch.using(used)


def _excess(case: Case, design: Design) -> Iterator[tuple[str, int, list[Kind]]]:
    """Each limit that a design exceeds, with the design's kinds."""
    for rule, most in limits_of(case).items():
        if len(kinds := _in_order(rule, (pipe.product for pipe in design))) > most:
            yield rule, most, kinds


def _grouped(kinds: Sequence[Kind], taken: Collection[Kind], count: int, cost: Cost) -> list[Group]:
    """So many groups of neighbours, each with a kind that is `taken`, and about as dear to do without.

    The dearest come first, so that the branches that last longest know the most of what is used.
    """
    ends = [place + 1 for place, kind in enumerate(kinds) if kind in taken][:-1]
    groups = [frozenset(kinds[start:end]) for start, end in pairwise((0, *ends, len(kinds)))]
    while len(groups) > count:
        cheapest = min(range(len(groups)), key=lambda place: cost(groups[place]))
        pairs = (place for place in (cheapest - 1, cheapest) if 0 <= place < len(groups) - 1)
        first = min(pairs, key=lambda place: cost(groups[place] | groups[place + 1]))
        groups[first : first + 2] = [groups[first] | groups[first + 1]]
    return sorted(groups, key=cost, reverse=True)


def _cost_without(rule: str, products: Products, design: Design) -> Cost:
    """A rough cost without some kinds, were each pipe to take the cheapest product left that is as large."""
    lengths: Counter[tuple[tuple[Product, ...], float]] = Counter()
    for pipe in design:
        if not pipe.product.is_kept:
            lengths[tuple(products[pipe.link.index]), pipe.product.area] += round(pipe.link.length) + 1

    def offers(open_to: tuple[Product, ...], area: float) -> Iterator[tuple[Kind, float]]:
        for item in open_to:
            if not item.is_kept and item.area >= area * SAME_AREA:
                yield (rule, _KIND_OF[rule](item)), item.size.price or item.area  # rates may price it

    groups = [(length, list(offers(*group))) for group, length in lengths.items()]

    def cost(without: Collection[Kind]) -> float:
        return sum(
            length * min((price for kind, price in prices if kind not in without), default=_UNBUILDABLE)
            for length, prices in groups
        )

    return cost
