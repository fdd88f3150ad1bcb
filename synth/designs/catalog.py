"""The pipes that can be bought, in calculation units."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import TYPE_CHECKING

from synth.case.case import Case, per_case
from synth.case.network import Link
from synth.case.schema.criteria import Traits
from synth.case.schema.elements import Pipe
from synth.case.schema.hydraulics import Hydraulics
from synth.case.schema.materials import Material, Size
from synth.core.units import Units
from synth.hydraulics.conduit import Conduit
from synth.hydraulics.friction import LAWS, Manning
from synth.hydraulics.sections import OUTLINES, LinkKind, section

if TYPE_CHECKING:
    from synth.case.schema.sections import CrossSection

# All that a row says of its products.
_LOCKS = itemgetter(
    *("material", "n", "diameter", "shape", "span", "barrels"),
    *("allowed_materials", "existing", "wall", "cross_section"),
)


@dataclass(frozen=True, eq=False)
class Product:
    """One size of one material."""

    material: str
    family: str | None
    size: Size
    n: float
    max_velocity: float | None
    rise: float
    wall: float
    outside_width: float  # of all barrels, side by side
    conduit: Conduit  # for capacity and water levels
    velocity_conduit: Conduit  # for the velocity checks, where a standard gives them their own n
    is_kept: bool = False  # an existing pipe, left as it lies
    kind: LinkKind = "pipe"

    @cached_property
    def area(self) -> float:
        """Orders sizes of any shape."""
        return self.conduit.section.full_area

    @property
    def form(self) -> tuple[str, int]:
        """What the sizes of one range have in common, besides their material."""
        return self.size.shape, self.size.barrels

    @cached_property
    def equivalent_diameter(self) -> float:
        return math.sqrt(4 * self.area / math.pi)

    @property
    def outside_area(self) -> float:
        """The waterway, grown by the wall in both directions."""
        inside_width = self.outside_width - 2 * self.wall * self.size.barrels
        return self.area * self.outside_width / inside_width * (1 + 2 * self.wall / self.rise)

    @cached_property
    def height(self) -> float:
        """From the invert to the outside of the crown."""
        return self.rise + self.wall

    def traits(self, link: Link, flow: float, major_flow: float = 0.0) -> Traits:
        return Traits(
            self.size.diameter,
            flow,
            link.length,
            link.angle,
            link.role,
            self.material,
            self.family,
            major_flow,
            link,
        )


def sizes_open_to(pipe: Pipe, materials: dict[str, Material]) -> list[tuple[str, Size]]:
    """Each material and size that agrees with what the pipe's row locks."""
    return [
        (name, size)
        for name, material in materials.items()
        if pipe.material in (None, name)
        for size in material.sizes
        if (pipe.diameter is None or abs(pipe.diameter - size.diameter) < 1e-6)
        and (pipe.span is None or abs(pipe.span - (size.span or size.diameter)) < 1e-6)
        and pipe.shape in (None, size.shape)
        and pipe.barrels in (None, size.barrels)
    ]


def is_omitted(case: Case, pipe: Pipe, product: Product) -> bool:
    return any(abs(product.size.diameter - size) < 1e-6 for size in case.criterion("omit_sizes", pipe))


def products_for(case: Case, pipe: Pipe) -> tuple[Product, ...]:
    """The products open to a pipe, smallest first, then cheapest.

    They agree with what its row locks. Those that a rule bars are left out unless there are no others,
    so that a design which uses one can still be checked.
    """
    known, locks = _products_by_locks(case), (_LOCKS(vars(pipe)), pipe.own("omit_sizes"))
    if locks not in known:
        known[locks] = _products_for(case, pipe)
    return known[locks]


@per_case
def _products_by_locks(case: Case) -> dict[object, tuple[Product, ...]]:
    return {}


def _products_for(case: Case, pipe: Pipe) -> tuple[Product, ...]:
    if pipe.is_fixed:
        return (kept_product(case, pipe),)
    if pipe.existing == "replaceable":
        return _in_order([kept_product(case, pipe), *products_for(case, pipe.replaced())])
    products = _agreeing(case, pipe)
    allowed = [item for item in products if pipe.allows(item.material, item.family)] or products
    return _in_order([item for item in allowed if not is_omitted(case, pipe, item)] or allowed)


@per_case
def products_on_offer(case: Case) -> tuple[Product, ...]:
    """Every product of the case, whatever a pipe's row locks and the rules bar."""
    return _in_order(_agreeing(case, case.pipes[0].replaced()))


def _agreeing(case: Case, pipe: Pipe) -> list[Product]:
    materials = case.settings.materials
    return [
        _product(case.units, case.hydraulics, name, materials[name], size, pipe.n)
        for name, size in sizes_open_to(pipe, materials)
    ]


def _in_order(products: list[Product]) -> tuple[Product, ...]:
    return tuple(sorted(products, key=lambda product: (product.area, product.size.price)))


def kept_product(case: Case, pipe: Pipe) -> Product:
    """An existing pipe, which need not be a size or a material on sale.

    Its wall and n are its row's, else those of its size in its material. A wall that neither gives is that
    of concrete pipe (ASTM C76 wall B), the thickest in common use. Its strength is not known.
    """
    materials, units = case.settings.materials, case.units
    if pipe.cross_section is not None:
        shape = case.settings.cross_sections[pipe.cross_section]
        return _link_product(units, case.hydraulics, shape, pipe.n, pipe.barrels or 1)
    assert pipe.diameter is not None
    name = pipe.material or (next(iter(materials)) if len(materials) == 1 else "existing")
    size = Size.model_construct(
        diameter=pipe.diameter, shape=pipe.shape or "circular", span=pipe.span, barrels=pipe.barrels or 1
    )
    material = materials.get(name) or Material(n=pipe.n or math.nan, sizes=(size,))
    on_sale = material.sizes if name in materials else ()
    known = {"wall": pipe.diameter / 12 + units.foot * units.sizes_per_length / 12}
    if listed := next((item for item in on_sale if item.outline == size.outline), None):
        known = listed.model_dump(include={"wall", "area", "n"})
    size = size.model_copy(update=known | pipe.model_dump(include={"wall"}, exclude_none=True))
    return _product(units, case.hydraulics, name, material, size, pipe.n, is_kept=True)


def products_by_pipe(case: Case) -> list[tuple[Product, ...]]:
    return [products_for(case, pipe) for pipe in case.pipes]


@lru_cache(maxsize=8192)
def _product(
    units: Units,
    hydraulics: Hydraulics,
    name: str,
    material: Material,
    size: Size,
    locked_n: float | None,
    is_kept: bool = False,
) -> Product:
    rise, wall = size.diameter / units.sizes_per_length, size.wall / units.sizes_per_length
    span = (size.span or size.diameter) / units.sizes_per_length
    # A published area only ever narrows the outline, so a slip of units cannot add capacity.
    narrowing = min(1.0, (size.area or math.inf) / section(size.shape, rise, span).full_area)
    shape = section(size.shape, rise, span * narrowing, size.barrels)
    n = locked_n or size.n or material.n
    n_velocity = locked_n or material.n_velocity or n
    height = None if locked_n or material.roughness is None else material.roughness / units.sizes_per_length

    def conduit(n: float) -> Conduit:
        name = material.friction or hydraulics.friction
        law = LAWS[name].of(units, n, shape.full_radius, height, hydraulics.viscosity)
        return Conduit(shape, law, units.gravity)

    return Product(
        material=name,
        family=material.family,
        size=size,
        n=n,
        max_velocity=material.max_velocity,
        rise=rise,
        wall=wall,
        outside_width=size.barrels * (span + 2 * wall),
        conduit=conduit(n),
        velocity_conduit=conduit(n_velocity),
        is_kept=is_kept,
    )


@lru_cache(maxsize=2048)
def _link_product(
    units: Units, hydraulics: Hydraulics, given: "CrossSection", n: float | None, barrels: int
) -> Product:
    """A link that is not a pipe. A control has no `n`, and its friction is never used."""
    outline, n = given.outline, n or 0.013
    shape = outline.section(n, barrels)
    law = LAWS[hydraulics.friction] if given.kind == "pipe" else Manning
    conduit = Conduit(shape, law.of(units, n, shape.full_radius, None, hydraulics.viscosity), units.gravity)
    rise, span = (round(each * units.sizes_per_length, 3) for each in (outline.rise, outline.span))
    return Product(
        material="existing",
        family=None,
        size=Size.model_construct(diameter=rise, shape=given.shape, span=span or None, barrels=barrels),
        n=n,
        max_velocity=None,
        rise=shape.rise,
        wall=0.0,
        outside_width=barrels * (outline.span or outline.rise),
        conduit=conduit,
        velocity_conduit=conduit,
        is_kept=True,
        kind=given.kind,
    )


def size_name(size: Size, units: Units) -> str:
    """As "24 in", or "2 × 48×36 in box": the barrels, then span by rise."""
    barrels = f"{size.barrels} × " if size.barrels > 1 else ""
    if size.shape == "circular":
        return f"{barrels}{size.diameter:g} {units.size}"
    if size.shape not in OUTLINES:
        lengths = "×".join(f"{x / units.sizes_per_length:.4g}" for x in (size.span, size.diameter) if x)
        return f"{barrels}{lengths} {units.length} {size.shape}" if size.span else size.shape
    return f"{barrels}{size.span:g}×{size.diameter:g} {units.size} {size.shape}"
