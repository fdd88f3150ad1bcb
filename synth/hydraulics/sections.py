"""The geometry of conduits flowing part full, and the shapes of pipes."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
LinkKind = Literal["pipe", "channel", "control"]  # closed, open, or rated as a weir or an orifice is
Outline = Callable[[float, float, Array], tuple[Array, Array, Array]]

# Depths crowd toward the invert and crown, where the wall turns fastest. Between them, linear
# interpolation is good to about a millionth of the full value.
_FRACTIONS = (1 - np.cos(np.linspace(0, np.pi, 1025))) / 2


def _circle(rise: float, span: float, depth: Array) -> tuple[Array, Array, Array]:
    angle = 2 * np.arccos(1 - 2 * depth / rise)
    return rise**2 / 8 * (angle - np.sin(angle)), rise * angle / 2, rise * np.sin(angle / 2)


def _box(rise: float, span: float, depth: Array) -> tuple[Array, Array, Array]:
    return span * depth, span + 2 * depth, np.full_like(depth, span)


def _ellipse(rise: float, span: float, depth: Array) -> tuple[Array, Array, Array]:
    areas, _, widths = _circle(rise, rise, depth)
    widths = widths * (span / rise)
    return areas * (span / rise), wall_lengths(depth, widths), widths


# Top width ÷ span by depth ÷ rise (Corrugated Steel Pipe Design Manual, Table 5.7).
_ARCH = np.array([
    (0.11, 0.900), (0.13, 0.927), (0.15, 0.948), (0.17, 0.964), (0.20, 0.982), (0.23, 0.993),
    (0.26, 0.998), (0.29, 0.999), (0.35, 0.989), (0.40, 0.976), (0.45, 0.956), (0.50, 0.932),
    (0.55, 0.904), (0.60, 0.870), (0.65, 0.830), (0.70, 0.784), (0.75, 0.729), (0.80, 0.664),
    (0.85, 0.585), (0.90, 0.486), (0.95, 0.349), (1.00, 0.0),
])  # fmt: skip
_ARCH_FLOOR_AREA = 0.072  # ÷ (span × rise), below the first row (Table 5.5)


def _arch(rise: float, span: float, depth: Array) -> tuple[Array, Array, Array]:
    """The table starts above the floor, which is taken as the power curve of the published area."""
    share, (first, width) = depth / rise, _ARCH[0]
    floor = width * (share / first) ** (width * first / _ARCH_FLOOR_AREA - 1)
    walls = np.sqrt(np.interp(share, _ARCH[:, 0], _ARCH[:, 1] ** 2))  # squares keep the crown round
    widths = span * np.where(share < first, floor, walls)
    areas = integrated(depth, widths)
    return areas, wall_lengths(depth, widths), widths


def integrated(depths: Array, values: Array) -> Array:
    """From the invert to each depth, by the trapezoidal rule."""
    return np.append(0.0, np.cumsum((values[1:] + values[:-1]) / 2 * np.diff(depths)))


def wall_lengths(depths: Array, widths: Array) -> Array:
    return np.append(0.0, np.cumsum(np.hypot(2 * np.diff(depths), np.diff(widths))))


# Each gives the area, wetted perimeter and top width of one barrel under a free surface.
OUTLINES: dict[str, Outline] = {"circular": _circle, "box": _box, "elliptical": _ellipse, "arch": _arch}
Shape: TypeAlias = Literal[*OUTLINES]  # type: ignore[valid-type]


class Columns(NamedTuple):
    """A section's table as lists, which are quicker than arrays to read one value at a time."""

    depths: list[float]
    areas: list[float]
    radii: list[float]
    section_factors: list[float]


@dataclass(frozen=True, eq=False)
class Section:
    """A conduit's cross-section, all barrels together, tabulated from just above the invert to the crown."""

    shape: str
    rise: float
    full_area: float
    full_radius: float  # under pressure, when a flat roof is wetted too
    depths: Array
    areas: Array
    radii: Array
    moments: Array  # of the area about the water surface
    section_factors: Array  # A √(A/T), which is Q/√g at critical depth
    bank: float | None = None  # of an open channel, the height of the lower one
    is_compound: bool = False  # so its specific energy may fall with depth, even above critical

    def area(self, depth: float) -> float:
        if depth >= self.rise:
            return self.full_area
        return interpolated(depth, self.lists.depths, self.lists.areas)

    def depth_with(self, section_factor: float) -> float:
        return interpolated(section_factor, self.lists.section_factors, self.lists.depths)

    @cached_property
    def lists(self) -> Columns:
        columns = self.depths, self.areas, self.radii, self.section_factors
        return Columns(*(column.tolist() for column in columns))

    def radius(self, depth: float) -> float:
        return interpolated(depth, self.lists.depths, self.lists.radii)

    def section_factor(self, depth: float) -> float:
        return interpolated(depth, self.lists.depths, self.lists.section_factors)


def interpolated(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    """As `np.interp`, which is several times slower for one value. `ys` may be the longer."""
    after = bisect_right(xs, x)
    if not 0 < after < len(xs):
        return ys[max(after - 1, 0)]
    x0, y0 = xs[after - 1], ys[after - 1]
    return (ys[after] - y0) / (xs[after] - x0) * (x - x0) + y0


@lru_cache(maxsize=2048)
def section(shape: str, rise: float, span: float, barrels: int = 1) -> Section:
    depths = depths_to(rise)
    return tabulated(shape, depths, OUTLINES[shape](rise, span, depths), barrels)


def depths_to(rise: float) -> Array:
    """Those at which a section is tabulated."""
    depths: Array = rise * _FRACTIONS
    return depths


def tabulated(
    shape: str, depths: Array, outline: tuple[Array, Array, Array], barrels: int, is_open: bool = False
) -> Section:
    """From one barrel's area, wetted perimeter and top width at each depth."""
    rise, (areas, perimeters, widths) = float(depths[-1]), outline
    moments = integrated(depths, areas)[1:]
    depths, areas, perimeters, widths = depths[1:], areas[1:], perimeters[1:], np.maximum(widths[1:], 1e-12)
    return Section(
        shape=shape,
        rise=rise,
        full_area=barrels * float(areas[-1]),
        full_radius=float(areas[-1] / (perimeters[-1] + (0.0 if is_open else widths[-1]))),
        depths=depths,
        areas=barrels * areas,
        radii=areas / perimeters,
        moments=barrels * moments,
        section_factors=barrels * areas * np.sqrt(areas / widths),
        bank=rise if is_open else None,
    )
