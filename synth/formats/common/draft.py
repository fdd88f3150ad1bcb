"""A network on its way in: raw cells, which may have gaps, and a record of what was assumed."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from synth.case.schema.base import LARGEST
from synth.case.schema.omissions import FillingColumn
from synth.core.errors import refusal as refusal
from synth.core.polyline import Point
from synth.core.units import Units
from synth.core.words import unique
from synth.input.document import Document
from synth.input.tables.numbers import PLAIN, written
from synth.input.tables.table import Cells

# How other programs' words for a shape are known. A semicircle is not a circle.
_SHAPES = {
    "semi": None,
    "cir": "circular",
    "round": "circular",
    "box": "box",
    "rect": "box",
    "ell": "elliptical",
    "arch": "arch",
}


@dataclass(frozen=True)
class Options:
    """What the user knows that a file does not say."""

    units: Units | None = None
    mapping: Mapping[str, str] = field(default_factory=dict)  # column -> the file's own names for it
    snap: float | None = None
    crs: str | None = None
    simulate: bool = False  # run the model, and take its flows


@dataclass(frozen=True)
class Device:
    """A link that passes on a flow, but no water level, as a pump or a force main does."""

    title: str  # as "Pump P1"
    start: Cells
    end: Cells
    rated_flow: float | None = None
    passes_inflow: bool = True  # false for a pump whose rating is not known


@dataclass(frozen=True)
class Divider:
    pipe: str  # that takes the diverted flow
    diverted: Callable[[float], float] | None  # from the inflow; None for all that overflows the other pipe


@dataclass
class Draft:
    name: str
    units: Units
    structures: list[Cells] = field(default_factory=list)
    pipes: list[Cells] = field(default_factory=list)
    other_tables: dict[str, list[Cells]] = field(default_factory=dict)
    settings: Document = field(default_factory=dict)  # what the file gives of case.toml
    has_loss_coefficients: bool = False  # the program that wrote it loses k velocity heads in a structure
    existing_settings: Document = field(default_factory=dict)  # that suit only the design as it stands
    own_hydraulics: Document = field(default_factory=dict)  # likewise, unless the user names a loss method
    is_simulated: bool = False
    marks_outfalls: bool = False  # every one, so that water leaves nowhere else
    is_ours: bool = False  # an export, whose settings are complete
    walls: dict[str, float] = field(default_factory=dict)  # by pipe
    losses: dict[str, float] = field(default_factory=dict)  # by pipe, a K for the structure above it
    their_names: dict[str, str] = field(default_factory=dict)  # of the pipes' columns, for messages
    gated: set[str] = field(default_factory=set)  # the pipes that a flap gate keeps from flowing back
    devices: list[Device] = field(default_factory=list)
    dividers: dict[str, Divider] = field(default_factory=dict)  # by structure
    assumptions: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)  # that keep it from running, or show in any result
    omissions: dict[str, Document] = field(default_factory=dict)  # as in case.toml

    @property
    def tables(self) -> dict[str, list[Cells]]:
        return {"structures": self.structures, "pipes": self.pipes} | self.other_tables

    def assume(self, text: str, names: Iterable[str] | None = None) -> None:
        """Record an assumption; with `names`, only if there are any, which are listed after it."""
        self.assumptions += _entry(text, names)

    def add_gap(self, text: str, names: Iterable[str] | None = None) -> None:
        """For the notes alone. What could pass unnoticed in a result is for `omit`."""
        self.gaps += _entry(text, names)

    def omit(
        self,
        name: str,
        text: str,
        elements: Iterable[str] | None = None,
        filled_by: FillingColumn | None = None,
    ) -> None:
        """Record what the case cannot carry, and may change a flow or a level; with `elements`, only if any.

        Calls with the same name and text gather their elements in one omission.
        """
        listed = list(elements or ())
        if elements is not None and not listed:
            return
        name = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")
        name = unique(name, {key for key, other in self.omissions.items() if other["text"] != text})
        omission = self.omissions.setdefault(name, filled(text=text, filled_by=filled_by))
        if listed:
            omission.setdefault("elements", []).extend(listed)

    def keep_omissions_open(self, given: Callable[[str, str], bool]) -> None:
        """A value that the import has `given` a structure's column fills nothing: it takes a dismissal."""
        for omission in self.omissions.values():
            if "filled_by" in omission and any(given(x, omission["filled_by"]) for x in omission["elements"]):
                del omission["filled_by"]


def _entry(text: str, names: Iterable[str] | None) -> list[str]:
    if names is None:
        return [text]
    listed = ", ".join(dict.fromkeys(names))
    return [f"{text}: {listed}."] if listed else []


def as_number(value: Any) -> float | None:
    """The value, if it is a number of a practical size, or plain text for one."""
    if isinstance(value, str) and PLAIN.fullmatch(value.strip()):
        value = float(value)
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= LARGEST:
        return None
    return float(value)


def figure_in(cell: str | float) -> float | None:
    """The number in a table's cell, less any unit after it."""
    number = written(cell.strip()) if isinstance(cell, str) else None
    return as_number(number.value(".") if number else cell)


def filled(**cells: Any) -> Cells:
    return {key: value for key, value in cells.items() if value is not None and value != ""}


def horizontal_length(length: float, pipe: Cells) -> float:
    """The horizontal part of a length measured along a pipe; all of it, where the fall is impossible."""
    fall = abs(fall_of(pipe) or 0.0)
    return round(math.sqrt(length**2 - fall**2) if fall < length else length, 4)


def place_of(structure: Cells) -> Point | None:
    x, y = (as_number(structure.get(axis)) for axis in "xy")
    return None if x is None or y is None else (x, y)


def fall_of(pipe: Cells) -> float | None:
    up, down = as_number(pipe.get("invert_up")), as_number(pipe.get("invert_down"))
    return None if up is None or down is None else up - down


def shape_named(word: str) -> str | None:
    """The shape that another program's word means, if it is one that can be computed."""
    return next((shape for sign, shape in _SHAPES.items() if sign in word.lower()), None)


def set_section(
    draft: Draft, pipe: Cells, word: str, rise: float | None, span: float | None, is_known: bool = True
) -> None:
    """Give a pipe its shape and size, in the case's size unit; or name it as one that cannot be kept."""
    for key in ("shape", "diameter", "span"):
        pipe.pop(key, None)
    shape = shape_named(word) if is_known else None
    if shape is None or (shape != "circular" and not span):
        described = " × ".join(f"{size:g}" for size in (rise, span) if size)
        pipe["notes"] = f"was {word} {described}".strip()
        draft.omit(
            f"shape-{word}",
            f"The section {word} is not fully described, so its size is blank, and a design lays and prices "
            "a pipe in its place. Give it a cross_section, or an equivalent size.",
            [pipe["id"]],
        )
    elif shape == "circular":
        pipe |= filled(diameter=rise or None)
    else:
        pipe |= filled(shape=shape, diameter=rise or None, span=span)
