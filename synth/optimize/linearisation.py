"""The model's water levels: straight lines fitted to the exact pass at a trial design.

They are exact for the trial itself and near it, and may err either way further off. So they steer the
search, but prove nothing.
"""

from dataclasses import dataclass
from math import inf

from synth.analysis.analysis import Analysis
from synth.analysis.backwater import Water, outfall_start, tailwater, water_in
from synth.analysis.junctions import junction_at, method_at, reads_incoming
from synth.designs.catalog import Product
from synth.hydraulics.losses.junction import StructureLevel
from synth.hydraulics.losses.structure import structure_level
from synth.hydraulics.profile import Reach
from synth.optimize import settings
from synth.optimize.candidates.candidate import Candidate
from synth.optimize.forms.levels import level_limits, outlet_height
from synth.optimize.forms.pipes import Window
from synth.optimize.ground import highest_inverts, highest_start

_SAME = 1e-6  # of a level


@dataclass(frozen=True, slots=True)
class Estimate:
    """The level in the structure above one candidate, in one storm: the highest of three lines."""

    headwater: float  # above the upper invert, however steep the pipe
    control: float  # the share of the way down the pipe whose invert holds the water back...
    depth: float  # ...and the level above that invert
    loss: float  # above the level in the structure below
    hgl_limit: float  # the highest that the rules allow
    clear_height: float  # how far the level below may stand above the lower invert, under the crown rule
    trial_headwater: float  # above the upper invert in the trial, backwater included
    added_below: float = 0.0  # what it adds to the level in the structure below, against the trial's pipe
    limit_below: float = inf  # on the level in the structure below, to keep the EGL under the ground
    inverts: tuple[Window, ...] = ()  # and likewise on its own inverts


class Estimator:
    """Estimates at one trial design. Those of an `earlier` trial are kept where its water was the same."""

    def __init__(self, analysis: Analysis, earlier: "Estimator | None" = None) -> None:
        self.analysis = analysis
        self._known: dict[tuple[str, int], dict[Product, Estimate]] = {}
        for (storm, index), estimates in earlier._known.items() if earlier else ():
            assert earlier
            if _alike(earlier.analysis.waters[storm][index], analysis.waters[storm][index]):
                self._known[storm, index] = estimates

    def __call__(self, storm: str, candidate: Candidate) -> Estimate:
        known = self._known.setdefault((storm, candidate.link.index), {})
        if candidate.product not in known:
            known[candidate.product] = self._fit(storm, candidate)
        return known[candidate.product]

    def _fit(self, storm: str, candidate: Candidate) -> Estimate:
        case, link, product = self.analysis.case, candidate.link, candidate.product
        waters = self.analysis.waters[storm]
        trial, tried = waters[link.index].alone, self.analysis.design[link.index].product is product
        incoming = tuple(waters[index].reach for index in link.entering)
        invert = trial.reach.invert_up + trial.reach.conduit.section.rise - product.rise
        least = candidate.drop_over(candidate.fall.low)
        most = max(least, min(candidate.drop_over(candidate.fall.high), settings.STEEPEST * link.length))
        fall = min(max(trial.reach.invert_up - trial.reach.invert_down, least), most)

        def water(fall: float, start: float | None = None) -> Water:
            reach = Reach(product.conduit, trial.reach.flow, link.length, invert, invert - fall)
            if link.outgoing is None:
                start = outfall_start(case, link, reach, start)
            return water_in(case, link, reach, incoming, start)

        free = water(fall)
        headwater, control = free.structure.level - invert, 0.0
        if not free.profile.supercritical and trial.reach.flow and most > fall:
            nudge = settings.NUDGE * product.rise
            control = min(max((free.structure.level - water(fall + nudge).structure.level) / nudge, 0.0), 1.0)
            headwater = min(headwater, water(most).structure.level - invert)

        below, lift, added_below = self._below(storm, candidate, free.reach)
        submerging = (
            max(free.structure.level, invert + product.rise, invert - fall + product.rise) + product.rise
        )
        submerged = water(fall, submerging)
        loss, state = submerged.structure.level - submerging + lift, free
        if tried and below is not None:
            # Backwater that reaches the structure is taken as found; any that does not is at most that.
            found, backed_up = (
                trial.structure.level - below,
                trial.structure.level > free.structure.level + _SAME,
            )
            if abs(trial.reach.invert_up - trial.reach.invert_down - fall) < _SAME:
                loss, state = found if backed_up else min(loss, found), trial

        above_level = state.structure.energy - state.structure.level
        limits = level_limits(case, link, storm)
        return Estimate(
            headwater=headwater,
            control=control,
            depth=free.structure.level - (invert - control * fall),
            loss=loss,
            hgl_limit=min(limits.level, limits.energy - above_level),
            clear_height=outlet_height(case, link, product, storm) - lift,
            trial_headwater=state.structure.level - invert,
            added_below=added_below,
            limit_below=highest_start(case, link, free.reach, storm) - lift,
            inverts=highest_inverts(case, link, free, storm),
        )

    def _below(self, storm: str, candidate: Candidate, reach: Reach) -> tuple[float | None, float, float]:
        """The trial's level below the pipe, how far above it this candidate starts, and what it adds."""
        case, link, waters = self.analysis.case, candidate.link, self.analysis.waters[storm]
        if link.outgoing is None:
            return tailwater(case, link.downstream, storm), 0.0, 0.0
        below, onward = waters[link.outgoing], case.network.links[link.outgoing]
        method, place = method_at(case, link.downstream), onward.incoming.index(link.index)
        level, trial = below.structure.level, waters[link.index].reach
        if not reads_incoming(case, onward):
            return level, below.structure.starts[place] - level, 0.0

        def level_with(invert: float) -> StructureLevel:
            moved = reach._replace(invert_up=invert + reach.invert_up - reach.invert_down, invert_down=invert)
            incoming = tuple(
                moved if index == link.index else waters[index].reach for index in onward.incoming
            )
            junction = junction_at(case, onward, below.reach, below.profile, incoming)
            return structure_level(method, junction)

        invert = trial.invert_down + trial.conduit.section.rise - candidate.product.rise
        own = below.alone.structure
        in_place = own if reach.conduit is trial.conduit else level_with(invert)
        # Its start matters most once its outlet is submerged.
        submerged = (
            in_place
            if invert + candidate.product.rise <= level
            else level_with(level - candidate.product.rise)
        )
        return level, submerged.starts[place] - submerged.level, in_place.level - own.level


def _alike(one: Water, other: Water) -> bool:
    return (
        one.start == other.start
        and one.alone.structure.level == other.alone.structure.level
        and one.reach == other.reach
    )
