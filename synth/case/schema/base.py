"""What every part of the case schema builds on: strict frozen records, and numbers that know their unit."""

from dataclasses import dataclass
from importlib import import_module
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from synth.core.units import METRES_PER_FOOT

LARGEST = 1e12  # beyond any real coordinate or price, and far short of overflow


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


@dataclass(frozen=True)
class Unit:
    """Marks a field with its unit in each system, for the manual. Alone, it converts nothing."""

    us: str
    si: str


@dataclass(frozen=True)
class SiFactor:
    """Marks a field with its SI value per US value, so that a preset serves cases in either system."""

    factor: float
    unit: Unit


class Inherited:
    """Marks a field whose unit is that of the key that holds its record, as a band's value."""


class GreatestSize:
    """Marks the top of a range of sizes. In SI it must take in a 24 in pipe, whether called 600 or 610 mm."""


class Monomial:
    """Marks `[coefficient, power, ...]`: a coefficient on powers of lengths, in a sum of the field's unit."""


@dataclass(frozen=True)
class Deferred:
    """Stands for a record that few cases hold, so that the rest do not wait for it to be built."""

    module: str
    name: str

    def record(self) -> type[Record]:
        found: type[Record] = getattr(import_module(self.module), self.name)
        return found

    def annotation(self) -> Any:
        return Annotated[Any, self, AfterValidator(lambda value: self.record().model_validate(value))]


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("is not a number. Give a number")
    return value


def _not_nan(value: float) -> float:
    if value != value:
        raise ValueError("is not a number. Give a number, or leave it out")
    return value


def _finite(value: float) -> float:
    if abs(value) > LARGEST:
        raise ValueError("is too large. Give a finite number of a practical size")
    return _not_nan(value)


LENGTH = SiFactor(METRES_PER_FOOT, Unit("ft", "m"))
VELOCITY = SiFactor(METRES_PER_FOOT, Unit("ft/s", "m/s"))
AREA = SiFactor(METRES_PER_FOOT**2, Unit("ft²", "m²"))
INCH = SiFactor(25.4, Unit("in", "mm"))
NOMINAL_SIZE = SiFactor(25.0, INCH.unit)  # the trade's rounding: a 15 in pipe is sold as 375 mm
FLOW = SiFactor(METRES_PER_FOOT**3, Unit("cfs", "m³/s"))
WEIR = SiFactor(METRES_PER_FOOT**0.5, Unit("ft^½/s", "m^½/s"))
RAIN = SiFactor(25.4, Unit("in/h", "mm/h"))
VISCOSITY = SiFactor(AREA.factor, Unit("ft²/s", "m²/s"))
PER_LENGTH = SiFactor(1 / METRES_PER_FOOT, Unit("per ft", "per m"))
PER_VOLUME = SiFactor(1 / (3 * METRES_PER_FOOT) ** 3, Unit("per yd³", "per m³"))
PER_AREA = SiFactor(PER_VOLUME.factor ** (2 / 3), Unit("per yd²", "per m²"))
DEGREES = Unit("deg", "deg")
MINUTES = Unit("min", "min")

Unbounded = Annotated[float, BeforeValidator(_not_boolean), AfterValidator(_not_nan)]
Number = Annotated[float, BeforeValidator(_not_boolean), AfterValidator(_finite)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Level = Annotated[Number, Field(ge=-1e5, le=1e5)]
Roughness = Annotated[Number, Field(ge=0.001, le=0.5)]
Angle = Annotated[Number, Field(ge=0, le=180), DEGREES]
