"""The search for the fewest changes, in one layout. docs/theory/revisions.md follows `Reviser.run`."""

from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from math import inf

from synth.case.case import Case
from synth.core.progress import Listener, Progress
from synth.designs.catalog import products_by_pipe
from synth.designs.design import Design, PipeDesign, carried_over, with_design
from synth.optimize import settings
from synth.optimize.budget import Budget, OutOfTime
from synth.optimize.designer import as_written, design_case
from synth.optimize.dp.tables import Infeasible
from synth.optimize.flows import Discharges, discharges, usual_flows
from synth.optimize.heuristics.corridor import best_in_corridor
from synth.optimize.heuristics.local_search import LocalSearch
from synth.optimize.incumbent import keeps_its_locks
from synth.optimize.revision.earlier import Earlier
from synth.optimize.revision.relaxation import PricedChanges
from synth.optimize.trials import Trials, is_flood
from synth.results.outcome import verdict_of
from synth.verify.rules.capacity import CapacityReserve
from synth.verify.verdict import Verdict, verify


class Reviser:
    """`best` is the verified design with the fewest changes so far, and the cheapest of those.

    No pipe changes for `capacity_reserve`, so `case` is the layout with that lifted.
    """

    def __init__(self, layout: Case, earlier: Earlier, budget: Budget, progress: Listener | None) -> None:
        self.layout, self.case = layout, (case := CapacityReserve.lifted(layout))
        self.products = products_by_pipe(case)
        self.old = [earlier.counterpart(link, self.products[link.index]) for link in case.network.links]
        self.best: Verdict | None = None
        self._earlier, self._budget, self._progress = earlier, budget, progress
        self._trials = Trials(case, budget, self._offer)
        self._relaxation = PricedChanges(case, self.products, self.old, budget)
        self._tried: set[frozenset[int]] = set()
        kept = [pipe for pipe in self.old if pipe]
        # No design changes fewer, at the best one's flows. Pipes that cannot stay count from the start.
        self.fewest = self._forced = sum(pipe.id in earlier.pipes for pipe in case.pipes) - len(kept)
        self._as_it_was = verify(case, tuple(kept)) if len(kept) == len(self.old) else None
        if self._as_it_was:
            self._offer(self._as_it_was)

    def run(self, fresh: Verdict | None) -> None:
        """`fresh` is a design made with no regard to the earlier one, in any layout."""
        if self.best:
            return
        self.fewest += bool(self._as_it_was)
        price = settings.CHANGE_PRICE * max(fresh.cost if fresh else settings.UNKNOWN_COST, 1.0)

        # 1. If the relaxation's own design passes the exact check at its own flows, it is the best.
        self._report("Finding the fewest changes")
        relaxed = self._relax(price)
        if relaxed is None or relaxed is not self.best:
            # 2. Design its changed pipes exactly, with ever more of those about them until that succeeds.
            if relaxed:
                self._grow(relaxed)
            if fresh and fresh.analysis.case == self.layout:
                self._offer(verify(self.case, carried_over(fresh.analysis.design, self.case, self.products)))
            # 3. Put back every pipe that can be, and design the rest again.
            if self.best:
                self._shrink(price, (relaxed or self.best).analysis.design)
        # 4. Give the pipes that are laid anew their reserve, if that changes no others.
        if self.best and self.layout is not self.case:
            self._restore_reserve(self.best)
        # 5. Prove how many must change.
        if self.best and len(self._moved(self.best)) + self._forced > self.fewest:
            self._report("Bounding the changes")
            self._prove(self.best, settings.PROOF_CHANGE_PRICE * max(self.best.cost, 1.0))

    def _report(self, stage: str) -> None:
        if self._progress:
            self._progress(Progress(stage, self.best.cost if self.best else None))

    def _is_moved(self, pipe: PipeDesign) -> bool:
        return self.old[pipe.link.index] is not None and not self._earlier.is_as_laid(pipe)

    def _moved(self, verdict: Verdict) -> set[int]:
        return {pipe.link.index for pipe in verdict.analysis.design if self._is_moved(pipe)}

    def _rank(self, verdict: Verdict | None) -> tuple[float, float]:
        return (len(self._moved(verdict)), verdict.cost) if verdict else (inf, inf)

    def _offer(self, verdict: Verdict) -> None:
        is_valid = not verdict.violations and all(map(keeps_its_locks, verdict.analysis.design))
        if is_valid and self._rank(verdict) < self._rank(self.best):
            verdict = as_written(self.case, verdict)
            self.best = self.best if verdict.violations else verdict

    def _relax(self, price: float) -> Verdict | None:
        """The last trial. Each is made for the flows of the one before, as changes move the travel times."""
        trials, trial, finely = self._trials, None, False
        flows = discharges(self._as_it_was.analysis.flows) if self._as_it_was else usual_flows(self.case)
        seen: list[Discharges] = []
        broken_at: dict[int, list[float]] = {}
        with suppress(Infeasible):
            for done in range(settings.REVISION_ROUNDS):
                seen.append(flows)
                trial = trials.try_out(self._relaxation.solve(flows, price, finely, broken_at).design)
                flows = discharges(trial.analysis.flows)
                if not trial.violations and flows in seen:
                    break
                if not finely and any(map(is_flood, trial.violations)):
                    finely = True
                    continue
                faults = {index for index, check in trials.at_fault(trial) if not is_flood(check)}
                if flows in seen and all(trials.flow(index) in broken_at.get(index, ()) for index in faults):
                    break
                for index in faults if done else ():  # so that two designs cannot take turns
                    broken_at.setdefault(index, []).append(trials.flow(index))
        return trial

    def _grow(self, relaxed: Verdict) -> None:
        trials, most = self._trials, self._rank(self.best)[0]
        trials.adopt(relaxed)
        free, reach = self._moved(relaxed), 1
        at_fault, below_floods = {index for index, _ in trials.at_fault(relaxed)}, trials.below_floods()
        while len(free) <= most and not self._design(free) and reach < 2 * len(self.old):
            free |= at_fault | (below_floods if reach > 2 else set())
            for _ in range(reach):
                free = self._with_neighbours(free or range(len(self.old)))
            reach *= 2

    def _with_neighbours(self, pipes: Iterable[int]) -> set[int]:
        rows = self.case.pipes
        ends = {end for index in pipes for end in (rows[index].upstream, rows[index].downstream)}
        return {index for index, row in enumerate(rows) if row.upstream in ends or row.downstream in ends}

    def _design(self, free: Collection[int]) -> bool:
        """Returns whether a design was found that changes only these pipes."""
        if frozenset(free) in self._tried:
            return False
        self._tried.add(frozenset(free))
        return self._search(self.case, free, self._offer)

    def _restore_reserve(self, best: Verdict) -> None:
        def adopt(verdict: Verdict) -> None:
            if not (verdict := as_written(self.case, verdict)).violations:
                self.best = verdict

        self._search(self.layout, self._moved(best), adopt)

    def _search(self, case: Case, free: Collection[int], take: Callable[[Verdict], None]) -> bool:
        """The ordinary search, with all other pipes locked as they were. Returns whether it found any."""
        self._budget.check()
        self._report("Designing the changed pipes")
        locked = {i: pipe for i, pipe in enumerate(self.old) if pipe and i not in free}
        rows = dict(zip(locked, with_design(case, tuple(locked.values())).pipes, strict=True))
        result = design_case(
            replace(case, pipes=tuple(rows.get(index, row) for index, row in enumerate(case.pipes))),
            time_limit=max(self._budget.left, 0.0),
            workers=self._budget.workers,
            products=[(locked[i].product,) if i in locked else each for i, each in enumerate(self.products)],
        )
        if found := verdict_of(result):
            take(found := verify(self.case, carried_over(found.analysis.design, self.case, self.products)))
        if result.stopped:
            raise KeyboardInterrupt if result.stopped == "interrupt" else OutOfTime
        return found is not None and not found.violations

    def _shrink(self, price: float, guide: Design) -> None:
        self._search_locally(price, guide)
        pipes, left = len(self.old), settings.SHRINKING_PIPES
        assert self.best
        for index in sorted(self._moved(self.best)):
            if index in (moved := self._moved(self.best)) and len(moved) > 1 and (left := left - pipes) >= 0:
                self._design(moved - {index})
        self._design(self._moved(self.best))

    def _search_locally(self, price: float, guide: Design) -> None:
        """The corridor dynamic programme, with each pipe's old self among its options."""
        trials, units = self._trials, self.case.units
        search = LocalSearch(trials, self.products, guide)
        self._report("Searching by the exact pass")
        for corridor in settings.REVISION_CORRIDORS:
            move = max(corridor.move_ft * units.foot, units.step)
            for _ in range(corridor.passes):
                assert self.best
                trials.adopt(before := self.best)
                options = [
                    [pipe, *search.options(pipe, move, corridor), *self._if_still_sound(pipe)]
                    for pipe in before.analysis.design
                ]
                resolution = settings.CORRIDOR_LEVEL * move
                trials.try_out(
                    best_in_corridor(trials, options, resolution, lambda pipe: price * self._is_moved(pipe))
                )
                if self.best is before:
                    break

    def _if_still_sound(self, pipe: PipeDesign) -> list[PipeDesign]:
        """The old pipe, if it has been changed but keeps the rules on itself."""
        if not (old := self.old[pipe.link.index]) or not self._is_moved(pipe):
            return []
        candidates = self._trials.candidates(old.link, old.product)
        fits = (
            each.allows(each.index_up(old.invert_up), each.index_down(old.invert_down)) for each in candidates
        )
        return [old] * any(fits)

    def _prove(self, best: Verdict, price: float) -> None:
        flows, count = discharges(best.analysis.flows), self._forced + len(self._moved(best))
        for finely in (False, True):
            with suppress(Infeasible):
                proven = self._forced + int(self._relaxation.solve(flows, price, finely, {}).cost // price)
                if proven <= count:  # which a verified design would otherwise refute
                    self.fewest = max(self.fewest, proven)
            if self.fewest == count:
                return
