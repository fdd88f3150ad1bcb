"""`[cross_sections.NAME]`: the shape of a link that is not a pipe."""

from dataclasses import MISSING, fields
from functools import lru_cache
from typing import Annotated, Literal, TypeAlias

from pydantic import Field, model_validator

from synth.case.schema.base import FLOW, LENGTH, WEIR, Level, NonNegative, Number, Record, Roughness
from synth.core.words import listed
from synth.hydraulics.links import SHAPES
from synth.hydraulics.links.shape import LinkShape
from synth.hydraulics.sections import LinkKind

ShapeName: TypeAlias = Literal[*SHAPES]  # type: ignore[valid-type]
Width = Annotated[NonNegative, Field(le=1e5), LENGTH]
Station = Annotated[Number, Field(ge=-1e7, le=1e7), LENGTH]
Run = Annotated[NonNegative, Field(le=1e4)]
_MOST_POINTS = 1500  # as in SWMM


class CrossSection(Record):
    """`shape` names one of `hydraulics.links.SHAPES`, which takes some of the other fields."""

    shape: ShapeName = Field(description="its kind, which decides the keys that it takes")
    height: Annotated[Annotated[Number, Field(ge=0.001, le=1000)] | None, LENGTH] = Field(
        default=None, description="from the invert or crest to the top of the bank, roof or opening"
    )
    width: Width | None = Field(
        default=None,
        description="of the bed or crest; of the top, for `triangular`, `parabolic` and `v-notch`. An "
        "orifice without one is round",
    )
    side_slopes: tuple[Run, Run] | None = Field(
        default=None, description="the run of each side, for a rise of 1"
    )
    exponent: Annotated[Number, Field(ge=0.1, le=10)] | None = Field(
        default=None,
        description="of a `parabolic` bed, by default 2; of a rating beyond its last point, by default 0.5",
    )
    points: (
        Annotated[
            tuple[tuple[Station, Annotated[Level, LENGTH]], ...], Field(min_length=2, max_length=_MOST_POINTS)
        ]
        | None
    ) = Field(default=None, description="`[station, level]` from left to right. The lowest is at the invert")
    bank_stations: tuple[Station, Station] | None = Field(
        default=None, description="where the left overbank ends, and the right one begins"
    )
    overbank_n: tuple[Roughness, Roughness] | None = Field(
        default=None, description="Manning's n of the left and right overbanks"
    )
    widths: Annotated[tuple[tuple[Width, Width], ...], Field(min_length=2)] | None = Field(
        default=None, description="`[height, width]` from the invert to the crown"
    )
    weir_coefficient: Annotated[Annotated[Number, Field(ge=0.01, le=100)] | None, WEIR] = Field(
        default=None, description="C of a weir"
    )
    end_coefficient: Annotated[Annotated[NonNegative, Field(le=100)] | None, WEIR] = Field(
        default=None, description="Ce of a weir's sloping ends; by default, they pass nothing"
    )
    contractions: Annotated[int, Field(ge=0, le=100)] | None = Field(
        default=None, description="the number of a weir's end contractions"
    )
    coefficient: Annotated[Number, Field(ge=0.001, le=100)] | None = Field(
        default=None, description="C of an orifice"
    )
    gated: bool | None = Field(default=None, description="a flap gate adds its loss, by Armco's formula")
    rating: Annotated[tuple[tuple[Width, Annotated[NonNegative, FLOW]], ...], Field(min_length=1)] | None = (
        Field(default=None, description="`[head, flow]`, from the least")
    )

    @property
    def kind(self) -> LinkKind:
        return SHAPES[self.shape].kind

    @property
    def outline(self) -> LinkShape:
        return _outline(self)

    @model_validator(mode="after")
    def _keys_suit_shape(self) -> "CrossSection":
        taken = {field.name: field.default is MISSING for field in fields(SHAPES[self.shape])}
        if missing := [key for key, is_needed in taken.items() if is_needed and getattr(self, key) is None]:
            raise ValueError(f"has no {listed(missing, 'or')}, which a {self.shape} section needs. Give that")
        if extra := [key for key, value in self if value is not None and key not in ("shape", *taken)]:
            raise ValueError(f"has {listed(extra)}, but a {self.shape} section takes only {listed([*taken])}")
        _ = self.outline  # which checks its own dimensions
        return self


@lru_cache(maxsize=2048)  # not kept with the record, whose copies may have other dimensions
def _outline(given: CrossSection) -> LinkShape:
    return SHAPES[given.shape](**given.model_dump(exclude_none=True, exclude={"shape"}))
