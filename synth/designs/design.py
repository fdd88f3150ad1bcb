"""A design: a product and two inverts for every pipe."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from synth.case.case import PIPES, Case
from synth.case.network import Link
from synth.case.schema.elements import GroundPoint
from synth.core.errors import Fault, InputError
from synth.designs.catalog import Product, products_by_pipe
from synth.hydraulics.profile import Reach


@dataclass(frozen=True, slots=True)
class PipeDesign:
    """One pipe as it would be built."""

    link: Link
    product: Product
    invert_up: float
    invert_down: float

    @property
    def id(self) -> str:
        return self.link.pipe.id

    @property
    def slope(self) -> float:
        return (self.invert_up - self.invert_down) / self.link.length

    @property
    def existing(self) -> str | None:
        """What became of the pipe that was here, if there was one."""
        return "kept" if self.product.is_kept else self.link.pipe.existing and "replaced"

    def invert_at(self, station: float) -> float:
        return self.invert_up - self.slope * station

    def covers(self) -> Iterator[tuple[str, float]]:
        """The place and depth of cover wherever the ground is known; of a surface, its least and greatest."""
        return ((where, cover) for _, where, cover in self.covers_by_station())

    def covers_by_station(self) -> Iterator[tuple[float, str, float]]:
        link, height = self.link, self.product.height
        if link.kind != "pipe":
            return
        if not link.upstream.end:
            yield 0.0, f"at {link.upstream.id}", link.rim - self.invert_up - height
        for point in self._telling_points() if link.ground else ():
            yield point.station, f"at station {point.station:g}", self.depth_at(point) - height
        if link.downstream.rim is not None and not link.downstream.end:
            yield link.length, f"at {link.downstream.id}", link.downstream.rim - self.invert_down - height

    @property
    def least_cover(self) -> float | None:
        """None between two open ends with no ground given."""
        return min((cover for _, cover in self.covers()), default=None)

    def depth_at(self, point: GroundPoint) -> float:
        return point.level - self.invert_at(point.station)

    def _telling_points(self) -> list[GroundPoint]:
        link, slope = self.link, self.slope
        given = [point for point in link.ground if not point.source]
        rims = (0, link.rim), (link.length, link.downstream.rim)
        sampled = [
            point for point in link.ground if point.source and (point.station, point.level) not in rims
        ]
        given += (point for point in sampled if link.structures_at(point.station))  # their limits may differ
        sampled = [point for point in sampled if not link.structures_at(point.station)]
        heights = [point.level + slope * point.station for point in sampled]
        extremes = {heights.index(pick(heights)) for pick in (min, max) if heights}
        return given + [sampled[place] for place in sorted(extremes)]

    def raised(self, up: float = 0.0, down: float = 0.0) -> "PipeDesign":
        """By so much at each end."""
        return PipeDesign(self.link, self.product, self.invert_up + up, self.invert_down + down)

    def reach(self, flow: float) -> Reach:
        return Reach(self.product.conduit, flow, self.link.length, self.invert_up, self.invert_down)


def locked_inverts(link: Link, product: Product) -> tuple[float | None, float | None]:
    """The upper and lower inverts that a design must use. A replacement is free of the old pipe's."""
    pipe = link.pipe
    return (None, None) if pipe.is_in_ground and not product.is_kept else (pipe.invert_up, pipe.invert_down)


Design = tuple[PipeDesign, ...]  # in the order of the case's pipes


def junctions_below(design: Design, pipe: PipeDesign) -> Iterator[tuple[PipeDesign, PipeDesign]]:
    """A pipe as it meets each that carries its flow on, with that one."""
    for link in pipe.link.junctions:
        assert link.outgoing is not None
        yield pipe if link is pipe.link else replace(pipe, link=link), design[link.outgoing]


def junctions_above(case: Case, design: Design, link: Link) -> list[PipeDesign]:
    """The pipes whose flow this one carries on, each as it meets it."""
    if not link.is_side_outlet:
        return [design[index] for index in link.incoming]
    return [replace(design[tie.index], link=tie) for tie in case.network.into(link)]


def given_design(case: Case) -> Design:
    """The design written in a case's pipe table. Raises `InputError` where it is incomplete."""
    design, faults = [], []
    for link, products in zip(case.network.links, products_by_pipe(case), strict=True):
        pipe = link.pipe
        if not (pipe.diameter or pipe.cross_section) or pipe.invert_up is None or pipe.invert_down is None:
            keys = [key for key in ("diameter", "invert_up", "invert_down") if getattr(pipe, key) is None]
            message = f"pipe {pipe.id} has no {' or '.join(keys)}. Give that, or let `synth design` choose."
            faults.append(Fault(PIPES, message, pipe.row, keys[0]))
            continue
        products = tuple(item for item in products if item.is_kept) or products
        plain = [item for item in products if item.size.shape == "circular" and item.size.barrels == 1]
        products = tuple(plain) or products
        if (
            len({(item.material, item.size.shape, item.size.span, item.size.barrels) for item in products})
            > 1
        ):
            message = f"pipe {pipe.id} matches several products. Give its material, and any shape or span."
            faults.append(Fault(PIPES, message, pipe.row, "material"))
            continue
        design.append(of_its_strength(link, products, pipe.invert_up, pipe.invert_down))
    if faults:
        raise InputError(faults)
    return tuple(design)


def of_its_strength(link: Link, classes: Sequence[Product], up: float, down: float) -> PipeDesign:
    """In the first of a size's classes that carries its fill, or else the last."""
    strengths = [PipeDesign(link, product, up, down) for product in classes]
    return next(filter(_carries_its_fill, strengths), strengths[-1])


def _carries_its_fill(pipe: PipeDesign) -> bool:
    least, most = pipe.product.size.min_cover, pipe.product.size.max_cover
    return all(
        (least is None or cover >= least - 1e-9) and (most is None or cover <= most + 1e-9)
        for _, cover in pipe.covers()
    )


def carried_over(design: Design, case: Case, products: Sequence[Sequence[Product]]) -> Design:
    """The same design, for another case of its layout that offers its products among these."""

    def counterpart(pipe: PipeDesign, link: Link) -> PipeDesign:
        old = pipe.product
        key = (old.material, old.size, old.is_kept)
        same = next(new for new in products[link.index] if (new.material, new.size, new.is_kept) == key)
        return replace(pipe, link=link, product=same)

    return tuple(map(counterpart, design, case.network.links))


def with_design(case: Case, design: Design) -> Case:
    """The case with a design written into its pipe table."""
    pipes = []
    for designed in design:
        size = designed.product.size
        chosen = {
            "material": designed.product.material,
            "diameter": size.diameter,
            "invert_up": designed.invert_up,
            "invert_down": designed.invert_down,
        }
        if size.shape != "circular" or size.barrels > 1:
            chosen |= {"shape": size.shape, "span": size.span, "barrels": size.barrels}
        pipe = designed.link.pipe
        if pipe.is_in_ground and not designed.product.is_kept:
            pipe = pipe.replaced()
        pipes.append(pipe if pipe.cross_section else pipe.model_copy(update=chosen))
    return replace(case, pipes=tuple(pipes))
