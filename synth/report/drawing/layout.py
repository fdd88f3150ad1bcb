"""The scales of a set of profiles, which are the same throughout, and where their lines are cut."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from synth.case.case import SETTINGS
from synth.core.errors import Fault, InputError
from synth.core.units import Units
from synth.report.drawing.profile import PADDING, Profiles, Scales
from synth.report.drawing.profile_model import ProfileModel
from synth.report.drawing.scales import scale_name, standard_scale
from synth.report.drawing.stretches import Stretch, cut
from synth.report.drawing.strip_plan import MARGIN, strip_view
from synth.report.drawing.viewport import AXIS

_USUAL_FOOT, _LARGEST_FOOT = 1.75, 3.6  # points to the foot: just under 1 in = 40 ft, and 1 in = 20 ft
_EXAGGERATION = 10.0
_FLATTER = 12  # the most usual scales that are tried below that
_MORE_STRETCHES = 1.2  # the most that a taller scale may multiply their number
_MOST_SHEETS = 5000


class Room(NamedTuple):
    """What a stretch may take, in points before the paper's `zoom`."""

    width: float
    profile: float  # its height
    plan: float = 0.0  # likewise; 0 for none
    zoom: float = 1.0
    pipe_share: float = 1.0  # the most of its length that a mean pipe takes, at the usual scale

    @property
    def length(self) -> float:
        return self.width - AXIS - 2 * PADDING - 1


_Test = Callable[[Profiles, Room, Stretch], bool]


class Layout(NamedTuple):
    profiles: Profiles
    stretches: list[Stretch]


def lay_out(
    model: ProfileModel,
    lines: Sequence[Stretch],
    room: Room,
    horizontal: float | None = None,
    vertical: float | None = None,
) -> Layout:
    """At the scales given, or at ones that suit. Raises `InputError` if those given cannot serve."""
    units, total = model.geometry.units, sum(line.end - line.start for line in lines)
    if horizontal and total * horizontal / room.length > _MOST_SHEETS:
        raise _refusal(
            "horizontal_scale", f"would take more than {_MOST_SHEETS:,} sheets. Give a smaller one."
        )
    horizontal = horizontal or _usual_horizontal(lines, room, units)
    verticals = list(_verticals(horizontal, room, units))
    flattest = Profiles(model, Scales(horizontal, verticals[-1]))
    demands = {line: _strictest(flattest, line, room) for line in lines}
    if vertical and (chosen := _cut(flattest.at(Scales(horizontal, vertical)), demands, room)):
        return chosen
    most = _MORE_STRETCHES * sum(count for _, count in demands.values()) + 1
    layouts = (_cut(flattest.at(Scales(horizontal, each)), demands, room) for each in verticals)
    best = next(layout for layout in layouts if layout and len(layout.stretches) <= most)
    if vertical:
        name = scale_name(best.profiles.scales.vertical * room.zoom, units)
        raise _refusal(
            "vertical_scale", f'makes a profile too tall for the sheet. Give "{name}", or larger paper.'
        )
    return best


def _refusal(key: str, message: str) -> InputError:
    return InputError([Fault(SETTINGS, message, key=f"submittal.{key}")])


def _usual_horizontal(lines: Sequence[Stretch], room: Room, units: Units) -> float:
    """Larger than usual if every line then fits, and smaller if the pipes are long."""
    lengths = [line.end - line.start for line in lines]
    mean = sum(lengths) / sum(len(line.pipes) for line in lines)
    usual = _USUAL_FOOT / units.foot * min(room.zoom, 1.1)
    most = min(max(usual, room.length * room.zoom / max(lengths)), _LARGEST_FOOT / units.foot)
    return standard_scale(min(most, room.pipe_share * room.length * room.zoom / mean), units) / room.zoom


def _verticals(horizontal: float, room: Room, units: Units) -> Iterator[float]:
    scale = _EXAGGERATION * horizontal * room.zoom
    for _ in range(_FLATTER):
        yield scale / room.zoom
        scale = standard_scale(0.85 * scale, units)


def _all_fits(profiles: Profiles, room: Room, stretch: Stretch) -> bool:
    width, height = profiles.size(stretch)
    if width > room.width or height > room.profile:
        return False
    view = strip_view(stretch, profiles.scales.horizontal) if room.plan else None
    return not view or (view.width <= room.length + PADDING and view.height <= room.plan - 2 * MARGIN)


def _height_fits(profiles: Profiles, room: Room, stretch: Stretch) -> bool:
    return profiles.size(stretch)[1] <= room.profile


def _strictest(profiles: Profiles, line: Stretch, room: Room) -> tuple[_Test, int]:
    """The test that a line can meet, and in how many stretches.

    No cut helps where, say, a link of no length joins places far apart. That line alone then runs over.
    """
    tests: tuple[_Test, ...] = (_all_fits, _height_fits)
    for test in tests:
        if parts := cut(line, profiles.scales.horizontal, room.length, partial(test, profiles, room)):
            return test, len(parts)
    return (lambda *_: True), len(cut(line, profiles.scales.horizontal, room.length, bool) or ())


def _cut(profiles: Profiles, demands: Mapping[Stretch, tuple[_Test, int]], room: Room) -> Layout | None:
    stretches = []
    for line, (test, _) in demands.items():
        if (
            parts := cut(line, profiles.scales.horizontal, room.length, partial(test, profiles, room))
        ) is None:
            return None
        stretches += parts
    return Layout(profiles, stretches)


def continuations(stretches: Sequence[Stretch], position: int) -> dict[float, int]:
    """For each match line of the stretch at this position, the position of the one beyond it."""
    stretch = stretches[position]
    return {station: position + (1 if station == stretch.end else -1) for station in stretch.cuts}
