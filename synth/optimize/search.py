"""The search: bound the cost, choose sizes, verify, and repeat while that pays.

docs/theory/optimisation.md follows `Search.run` step by step. Its constants are in `settings.py`.
"""

import time
from dataclasses import replace
from functools import cache
from math import inf

from synth.analysis.junctions import reads_incoming
from synth.case.case import Case
from synth.hydrology.flows import depends_on_design
from synth.optimize import settings
from synth.optimize.bounds.proof import LowerBounds, Products
from synth.optimize.budget import Budget, OutOfTime
from synth.optimize.dp.tree import TreeSolution
from synth.optimize.flows import Discharges, discharges
from synth.optimize.heuristics.local_search import LocalSearch
from synth.optimize.heuristics.regrade import Regrader
from synth.optimize.heuristics.restarts import restart
from synth.optimize.incumbent import Incumbent
from synth.optimize.multipliers import Multipliers
from synth.optimize.shortlist import Shortlist, ShortlistBuilder
from synth.optimize.trials import Trials
from synth.verify.rules.capacity import CapacityReserve
from synth.verify.verdict import Verdict


class Search:
    """Each verified design and each bound goes to the incumbent as it is found."""

    def __init__(
        self,
        case: Case,
        products: Products,
        flows: Discharges,
        incumbent: Incumbent,
        budget: Budget,
        effort: settings.Effort | None = None,
    ) -> None:
        """Solves the relaxation at these first flows. Raises `Infeasible` if no design has them."""
        self._case, self._products, self._incumbent, self._budget = case, products, incumbent, budget
        self._effort = effort or settings.effort_for(len(products))
        incumbent.report("Bounding the cost")
        started = time.monotonic()
        self._bounds = LowerBounds(case, products, flows, incumbent, budget)
        self._relaxed = self._bounds.plain  # the tightest so far
        self._plain = self._relaxed.design
        self._reserved = 0.0  # seconds, for the head tables at the last design's flows
        if depends_on_design(case):  # the plain bound must be proven again at those, whatever else is
            budget.reserve(min(taken := time.monotonic() - started, budget.left / 2))
            self._reserved = min(settings.HEAD_TABLES_TIME * taken, budget.left / 3)
        self._trials = Trials(case, budget, incumbent.offer)
        self._regrader = Regrader(self._trials, products, self._effort.raises)
        self._shortlists = ShortlistBuilder(self._trials, products, self._relaxed)
        self._multipliers: Multipliers | None = None  # once they are known to tighten the bound
        self._best_bound = self._relaxed.cost  # at any flows, so a guide only
        self._is_coupled = any(reads_incoming(case, link) for link in case.network.links)
        self._searched: Verdict | None = None  # where the local search last ended
        self._fineness = -1  # of the finest head tables so far

    def run(self, gap: float | None) -> None:
        """Until `gap` is proven or nothing is left to try; with no gap, for as long as usually pays."""
        self._budget.reserve(self._reserved)
        try:
            self._find_design(gap)
        except OutOfTime:
            if self._reserved:
                self._budget = Budget(self._reserved, self._budget.workers)
                self._prove(gap)
            raise
        finally:
            self._trials.budget.reserve(-self._reserved)
        self._prove(gap)

    def _find_design(self, gap: float | None) -> None:
        incumbent = self._incumbent

        # 1. If the relaxation's own design passes the exact check, it is the optimum.
        incumbent.report("Verifying")
        self._trials.try_out(self._relaxed.design)
        if incumbent.gap <= settings.OPTIMAL_GAP:
            return

        # 2. Keep its sizes, and lower its pipes until they pass.
        regraded = self._regrader.regrade(self._relaxed.design, roughly=not self._effort.thorough)
        if gap and incumbent.best and self._likely_gap <= gap:
            self._tighten_bound(gap, fineness=0)
            if incumbent.gap <= gap:
                return

        # 3. If that fails or is dear, backwater runs far: the LP relaxation must say which pipes should grow.
        is_near = bool(regraded and regraded.cost <= settings.LP_EXCESS * self._best_bound)

        # 4. Rounds of the mixed-integer model, each about the best design so far.
        idle, target = 0, self._target(gap)
        for done in range(1, settings.MOST_ROUNDS + 1):
            gained = self._first_round(is_near, target) if done == 1 else self._round(done - 1, idle, None)
            if not gained and (done > 1 or incumbent.best is None):
                idle += 1
            if done == settings.ROUNDS_BEFORE_LOCAL_SEARCH:
                self._search_locally(gap)
            if self._should_stop(gap, done, idle, gained):
                break

        # 5. Where the model's fitted levels are rough, search about its choice with the exact pass itself.
        self._search_locally(gap)

    def _prove(self, gap: float | None) -> None:
        """6. The bound at the final design's own flows. Under `capacity_reserve`, `reserve.py` proves it."""
        incumbent, target = self._incumbent, self._target(gap)
        if incumbent.best and incumbent.gap > target and not CapacityReserve.is_in_force(self._case):
            self._tighten_bound(target, max(self._fineness, 0))
            if self._effort.exhaustive:
                self._close_a_wide_gap(target)
            elif self._slack == 1 and incumbent.gap <= self._effort.near_miss * target:
                self._tighten_bound(target, self._fineness + 1)

    def _close_a_wide_gap(self, target: float) -> None:
        """By the finest tables, as a rounding may be worth a whole size, and a search from their design."""
        wide, finest, rough = max(target, settings.WIDE_GAP), len(self._effort.details) - 1, self._relaxed
        self._tighten_bound(wide, finest)
        if self._incumbent.gap > wide and self._relaxed is not rough:
            search = LocalSearch(self._trials, self._products, self._relaxed.design)
            search.improve(self._trials.try_out(search.guide), settings.WIDE_CORRIDORS, self._incumbent.best)
            self._tighten_bound(wide, finest)  # if its flows have moved

    def _target(self, gap: float | None) -> float:
        return self._effort.bound_gap if gap is None else max(gap, settings.OPTIMAL_GAP)

    @property
    def _likely_gap(self) -> float:
        """By the best bound at any flows."""
        best = self._incumbent.best
        return 1 - self._best_bound / max(best.cost, settings.OPTIMAL_GAP) if best else 1.0

    @property
    def _slack(self) -> float:
        """Times the usual gap, where no search would close the bound's own."""
        return settings.LOOSER_BOUND if self._is_coupled or self._multipliers else 1.0

    def _should_stop(self, gap: float | None, done: int, idle: int, gained: bool) -> bool:
        """The stopping rules, after so many rounds."""
        best, effort = self._incumbent.best, self._effort
        if best and gap is not None:
            self._tighten_bound(gap, fineness=min(done - 1, idle + 1))
            if self._incumbent.gap <= gap:
                return True
        if idle > settings.MOST_IDLE_ROUNDS:
            return True
        if best is None or gap is not None:
            return False

        likely_gap = self._likely_gap
        usual = effort.stop_gap if self._fineness >= 0 else effort.stop_gap_early
        is_close = likely_gap <= self._slack * usual
        still_pays = done == 1 or (gained and likely_gap > settings.WIDE_GAP and self._searched is None)
        return is_close or done >= effort.rounds or not still_pays

    def _first_round(self, is_near: bool, gap: float) -> bool:
        """Where the flows are fixed, the head tables need not wait for the final design.

        They do wait for the LP relaxation where it may change their reference design much, and for the whole
        round on a flooded trunk, where rounding adds up unless the sizes are the reference's.
        """
        incumbent, details = self._incumbent, self._effort.details
        shortlist = cache(lambda: None if is_near else self._solve_lp_relaxation())
        if self._is_coupled or self._may_be_submerged():
            shortlist()
        if incumbent.gap <= gap or not details or depends_on_design(self._case):
            return self._round(0, 0, shortlist())
        if self._multipliers and not self._effort.exhaustive:  # whose trunk is too short for that
            gained = self._round(0, 0, shortlist())
            if incumbent.best:
                self._tighten_bound(gap, 0)
            return gained
        with self._bounds.by_head_meanwhile(self._trials.latest.analysis.design, details[0]) as wait:
            gained = self._round(0, 0, shortlist())
            if incumbent.gap > gap:
                incumbent.report("Bounding the cost")
                self._follow(wait(), 0)
        return gained

    def _may_be_submerged(self) -> bool:
        """Whether a tailwater reaches the head of any outfall's pipe."""
        analysis, links = self._trials.latest.analysis, self._case.network.links
        outlets = [link.index for link in links if link.outgoing is None]
        return any(
            each[index].start is not None and not each[index].profile.supercritical
            for each in analysis.waters.values()
            for index in outlets
        )

    def _round(self, number: int, idle: int, from_lp: Shortlist | None) -> bool:
        """Returns whether the best cost fell."""
        incumbent = self._incumbent
        before = incumbent.best.cost if incumbent.best else inf
        if from_lp:
            shortlist, block = from_lp, settings.LAGRANGIAN_BLOCK if self._multipliers else settings.LP_BLOCK
        else:
            wider = number > 0 and self._effort.thorough and not self._multipliers
            shortlist = self._shortlists.near_trial(idle + wider)
            block = settings.BLOCK + settings.BLOCK_STAGGER * (number % 3)
        self._choose_sizes(shortlist, block, idle)
        if incumbent.best is None:
            return False
        self._trials.adopt(incumbent.best)
        return incumbent.best.cost < before * (1 - settings.GAIN)

    def _choose_sizes(self, shortlist: Shortlist, block: int, idle: int) -> None:
        """Solve the model, and again with only larger and deeper pipes for as long as its design fails."""
        from synth.optimize.milp.blocks import SolveOptions, solve_in_blocks  # Pyomo is slow to load

        incumbent, trials, foot = self._incumbent, self._trials, self._case.units.foot
        options = SolveOptions(block, settings.MIP_GAP / 4**idle, 1 + settings.NODES_PER_IDLE_ROUND * idle)
        if self._effort.exhaustive:
            options = SolveOptions(block, settings.EXHAUSTIVE_MIP_GAP, settings.EXHAUSTIVE_NODES)
        floods: list[float] = []
        for repairs in range(settings.MOST_REPAIRS):
            incumbent.report("Correcting the model" if repairs else "Choosing sizes")
            design = solve_in_blocks(trials, shortlist, options)
            incumbent.report("Verifying")
            verified, trial = self._regrader.regrade(design), trials.latest
            if incumbent.best:  # some trees may have gained, whatever became of the others
                trials.adopt_better(incumbent.best, trial)
                trials.adopt(trial)
            if verified or (incumbent.best and repairs and trial.cost > incumbent.best.cost):
                return
            floods.append(flood := trials.worst_flood(trial))
            if repairs > 1 and flood > max(
                settings.STALLED_FLOOD_FT * foot, settings.STALLED_SHARE * floods[-3]
            ):
                return  # larger pipes are not helping
            options = replace(options, margin=settings.REPAIR_MARGIN_FT * 3**repairs * foot)
            shortlist = self._shortlists.for_repair(repairs)

    def _search_locally(self, gap: float | None) -> None:
        """From the best design or the nearest failure, and in a small network from the relaxations' too."""
        incumbent, effort, relaxed = self._incumbent, self._effort, self._relaxed.design
        start = incumbent.best or incumbent.nearest or self._trials.latest
        is_polished = effort.exhaustive or (effort.thorough and self._is_coupled)
        slack = 1.0 if self._is_coupled else self._slack  # there it pays, however loose the bound
        usual = effort.bound_gap if is_polished else slack * max(effort.stop_gap, settings.SEARCHED_GAP)
        enough = usual if gap is None else max(gap, settings.OPTIMAL_GAP)
        if not effort.corridors or start is self._searched or (incumbent.best and incumbent.gap <= enough):
            return
        incumbent.report("Searching by the exact pass")
        search = LocalSearch(self._trials, self._products, relaxed)
        found = start
        for corridors in [effort.corridors] if is_polished else [[each] for each in effort.corridors]:
            if found is start or not incumbent.best or incumbent.gap > enough:
                found = search.improve(found, corridors)
        guides = [relaxed] if relaxed is self._plain else [relaxed, self._plain]
        for guide in guides if self._searched is None else ():
            best = incumbent.best
            is_far = best and guide is relaxed and best.cost > settings.FAR_EXCESS * self._best_bound
            if best is None or (effort.exhaustive and is_far):
                trial = self._trials.try_out(guide)
                replace(search, guide=guide).improve(trial, settings.WIDE_CORRIDORS, rival=best)
        if effort.exhaustive and self._searched is None and incumbent.gap > enough:
            best = incumbent.best or self._trials.latest
            restart(search, best, self._bounds.relaxation, lambda: incumbent.gap <= enough)
        self._searched = incumbent.best or incumbent.nearest or start
        self._trials.adopt(self._searched)

    def _solve_lp_relaxation(self) -> Shortlist:
        """The sizes that it uses. Its duals are tried as Lagrange multipliers, to tighten the bound."""
        from synth.optimize.milp.lp_relaxation import solve_lp_relaxation

        links, trials = self._case.network.links, self._trials
        self._incumbent.report("Solving the LP relaxation")
        trials.try_out(self._relaxed.design)
        pipes: set[int] = set()
        for solves in range(1, settings.MOST_LP_SOLVES + 1):
            pipes |= trials.below_floods()
            lp = solve_lp_relaxation(trials, self._shortlists.for_lp(pipes, solves == 1), pipes, self._budget)
            trials.try_out(trials.lowered(lp.design))
            if not lp.flooded and (solves >= settings.COUPLED_LP_SOLVES or not self._is_coupled):
                break

        wanted = [set(shares) for shares in lp.multipliers.shares.values()]
        # Multipliers tighten the bound only where a tailwater fills long runs of pipe.
        at_outfalls = (
            value for (_, index), value in lp.multipliers.values.items() if links[index].outgoing is None
        )
        if any(at_outfalls) and not lp.flooded and lp.cost > settings.LAGRANGIAN_PROMISE * self._best_bound:
            self._incumbent.report("Bounding the cost")
            solution = self._bounds.lagrangian(lp.multipliers)
            if solution.cost > settings.LAGRANGIAN_GAIN * self._best_bound:
                self._multipliers, self._best_bound = lp.multipliers, solution.cost
                self._shortlists = ShortlistBuilder(trials, self._products, solution, lagrangian=True)
                for products, pipe in zip(wanted, solution.design, strict=True):
                    products.add(pipe.product)
        return self._shortlists.of(wanted)

    def _tighten_bound(self, gap: float, fineness: int) -> None:
        """At the best design's own flows, unless it is already within the gap."""
        incumbent = self._incumbent
        assert incumbent.best
        incumbent.report("Bounding the cost")
        flows = discharges(incumbent.best.analysis.flows)
        if incumbent.gap > gap and flows != self._bounds.flows:
            self._bounds = LowerBounds(self._case, self._products, flows, incumbent, self._budget)
            self._fineness = -1
            if self._multipliers:
                self._bounds.lagrangian(self._multipliers)
            elif self._needs_plain_bound(gap):
                _ = self._bounds.plain
        if incumbent.gap > gap and self._fineness < fineness < len(details := self._effort.details):
            reference = incumbent.best.analysis.design
            self._follow(self._bounds.by_head(reference, details[fineness], self._budget), fineness)

    def _needs_plain_bound(self, gap: float) -> bool:
        """At new flows. It is passed over only where it is slow, and the head tables are sure to follow."""
        return self._likely_gap <= gap or not self._effort.details or self._effort.thorough

    def _follow(self, solution: TreeSolution, fineness: int) -> None:
        """The head tables' design knows more of the water than the relaxation's, and guides the search."""
        self._fineness = fineness
        if solution.cost > self._best_bound:
            self._relaxed, self._best_bound = solution, solution.cost
            self._shortlists = ShortlistBuilder(
                self._trials, self._products, solution, bool(self._multipliers)
            )
