"""Local search: the corridor dynamic programme, centred on each new design, with ever smaller moves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf

from synth.designs.catalog import Product
from synth.designs.design import Design, PipeDesign
from synth.optimize import settings
from synth.optimize.candidates.candidate import Candidate, Interval
from synth.optimize.heuristics.corridor import best_in_corridor
from synth.optimize.heuristics.regrade import Regrader
from synth.optimize.shortlist import sizes_near
from synth.optimize.trials import Trials
from synth.verify.verdict import Verdict

_SHIFTS = ((0, 0), (1, 1), (-1, -1))  # in moves of the upper and the lower end


@dataclass(frozen=True)
class LocalSearch:
    trials: Trials
    products: Sequence[Sequence[Product]]
    guide: Design  # whose pipes are among the options, wherever the search has got to

    def improve(
        self, start: Verdict, corridors: Sequence[settings.Corridor], rival: Verdict | None = None
    ) -> Verdict:
        """A start that floods is first brought to pass. The best design found is left as the latest trial.

        It gives up once the moves that remain are too small to let it beat a verified `rival`.
        """
        self.trials.adopt(best := start)
        ceiling = rival.cost * settings.FLOODED_EXCESS if rival and not rival.violations else inf
        moves = [corridor.move_ft for corridor in corridors]
        for done, corridor in enumerate(corridors, start=1):
            best, reach = self._descend(best, corridor, ceiling), max([min(moves[:done]), *moves[done:]])
            if rival and not rival.violations and self._cannot_win(best, rival, reach):
                break
        return best

    def _descend(self, best: Verdict, corridor: settings.Corridor, ceiling: float) -> Verdict:
        trials = self.trials
        for _ in range(corridor.passes):
            before, trial = best, self._pass(corridor)
            if trial.violations and not best.violations:  # as its flows have moved, or a level has jumped
                trial = self._repaired(corridor)
            best = trial if best.violations else trials.adopt_better(best, trial)
            if best is before or (not corridor.sizes and self._is_stalled(before, best, corridor.move_ft)):
                break
            if not before.violations and best.cost > before.cost * (1 - corridor.least_gain):
                break
            if best.violations and best.cost > max(before.cost, ceiling):  # and dearer still once it passes
                break
        return best

    def _repaired(self, corridor: settings.Corridor) -> Verdict:
        """The latest trial. In a large network, a corridor is seldom wide enough along a whole trunk."""
        trials = self.trials
        if not settings.effort_for(len(self.products)).exhaustive:
            Regrader(trials, self.products).regrade(trials.latest.analysis.design, roughly=True)
            return self._pass(settings.REPAIR_CORRIDOR) if trials.latest.violations else trials.latest
        for repairs in range(settings.CORRIDOR_REPAIRS):
            if trials.latest.violations:
                self._pass(settings.REPAIR_CORRIDOR if repairs or corridor.move_ft else corridor)
        return trials.latest

    def _is_stalled(self, before: Verdict, after: Verdict, move_ft: float) -> bool:
        """Whether the water barely follows the pipes down, as when a tailwater holds it."""
        was, flood = (self.trials.worst_flood(each) / self.trials.case.units.foot for each in (before, after))
        return flood > move_ft and 0 <= was - flood < settings.STALLED_MOVE * move_ft

    def _cannot_win(self, best: Verdict, rival: Verdict, move_ft: float) -> bool:
        """Whether it is too dear or too flooded for such moves, or has only come back to the rival."""
        move = move_ft * self.trials.case.units.foot
        is_dear = best.cost > rival.cost * (1 + settings.GAIN_PER_FT * move_ft)
        is_back = (
            best.cost >= rival.cost and _distance(best.analysis.design, rival.analysis.design) <= move / 2
        )
        return is_dear or is_back or self.trials.worst_flood(best) > move

    def _pass(self, corridor: settings.Corridor) -> Verdict:
        units = self.trials.case.units
        move = max(corridor.move_ft * units.foot, units.step)
        options = [self.options(pipe, move, corridor) for pipe in self.trials.latest.analysis.design]
        resolution = settings.CORRIDOR_LEVEL * move
        return self.trials.try_out(
            best_in_corridor(self.trials, options, resolution, in_pairs=corridor.in_pairs)
        )

    def nearest(self, design: Design) -> Design | None:
        """With each pipe moved as little as keeps its own rules and locks; None if one cannot keep them."""
        options = [self.options(pipe, 0.0, settings.Corridor(0.0, 0)) for pipe in design]
        return tuple(each[0] for each in options) if all(options) else None

    def options(self, pipe: PipeDesign, move: float, corridor: settings.Corridor) -> list[PipeDesign]:
        """Each keeps the rules on the pipe itself. The first is the pipe as it is, or the nearest to that."""
        sizes = corridor.sizes
        wanted: list[tuple[Product, float, float]] = []
        for product in dict.fromkeys(
            (pipe.product, *sizes_near(self.products[pipe.link.index], pipe.product, sizes, sizes))
        ):
            lift = pipe.product.rise - product.rise  # which keeps the crown where it is
            moves = [
                (lift + up * move, lift + down * move) for up, down in _SHIFTS + corridor.tilts * (not lift)
            ]
            wanted += (
                (product, pipe.invert_up + up, pipe.invert_down + down) for up, down in (*moves, (0, 0))
            )
        if sizes:
            other = self.guide[pipe.link.index]
            wanted.append((other.product, other.invert_up, other.invert_down))
        found: dict[object, PipeDesign] = {}
        for product, up, down in dict.fromkeys(wanted):
            for candidate in self.trials.candidates(pipe.link, product):
                for near in _nearest(candidate, up, down):
                    # Of the strength classes that may lie there, only the cheapest.
                    key = product.material, product.conduit, product.is_kept, near.invert_up, near.invert_down
                    if key not in found or product.size.price < found[key].product.size.price:
                        found[key] = near
        return list(found.values())


def _distance(first: Design, second: Design) -> float:
    """The most by which an invert differs, in designs of the same sizes."""
    return max(
        max(abs(one.invert_up - other.invert_up), abs(one.invert_down - other.invert_down))
        if one.product is other.product
        else inf
        for one, other in zip(first, second, strict=True)
    )


def _nearest(candidate: Candidate, level_up: float, level_down: float) -> Iterator[PipeDesign]:
    """With the upper end kept, and with the lower one, where its slopes do not allow both."""
    up = _within(candidate.index_up(level_up), candidate.up)
    down = _within(candidate.index_down(level_down), candidate.down)
    wanted = _within(up - down, candidate.fall)
    steeper = candidate.rounded(Interval(wanted, candidate.fall.high)).low
    flatter = candidate.rounded(Interval(candidate.fall.low, wanted)).high
    fall = flatter if wanted - flatter < steeper - wanted else steeper
    graded = replace(candidate, fall=Interval(fall, fall)).within([]) if candidate.lines else candidate
    if graded:
        tops = Interval(
            max(graded.up.low, graded.down.low + fall), min(graded.up.high, graded.down.high + fall)
        )
        for top in dict.fromkeys(_within(each, tops) for each in (up, down + fall)):
            yield candidate.at(top, top - fall)


def _within(index: int, interval: Interval) -> int:
    return min(max(index, interval.low), interval.high)
