"""The search's tuning constants. They trade time against cost and gap; none can make a result false.

Effort is counted in rounds and solver nodes, never in seconds, so that a search repeats exactly. Values were
chosen by trial on synthetic subdivisions. A name ending in _FT is in feet in either unit system.
"""

from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

from synth.core.units import Units

# ---- Time limits, in seconds and further seconds a pipe, where the caller gives none ----

DESIGN_SECONDS = (120.0, 0.1)  # ordinary searches end well within this
HEAD_TABLES_TIME = 4.0  # times that of the plain bound: kept back for them, where they must come last
DIAGNOSIS_SECONDS = (30.0, 0.05)
DIAGNOSIS_TRIAL_SECONDS = (10.0, 0.03)  # for each design that confirms an easing


def seconds_for(limit: tuple[float, float], pipes: int) -> float:
    return limit[0] + limit[1] * pipes


# ---- The head tables ----


@dataclass(frozen=True)
class Detail:
    """How finely they follow the water. Their time grows with each, and the gap narrows."""

    head_ft: float = 0.05  # a cell. Each pipe may lose this much head to rounding
    invert_ft: float = 0.05  # a cell
    depth_ft: float = 4.0  # at most, under the reference design. Too little makes the bottom a cheap escape
    spare: float = 1.0  # times the depth that seems enough
    larger: int = 1  # sizes over the reference design's; those beyond are aggregated
    groups: tuple[int, ...] = (12, 6, 3)  # of the ways that a pipe enters, from the greatest flow; then one
    tolerance_ft: float = 0.06  # of head: ways that differ by less are not told apart
    mild_slopes: int = 2  # ranges, between a pipe's flattest and its critical slope

    def head_pitch(self, units: Units) -> int:
        return max(round(self.head_ft * units.foot / units.step), 1)

    def invert_pitch(self, units: Units) -> int:
        """A whole number of cells of head."""
        return max(round(self.invert_ft / self.head_ft), 1) * self.head_pitch(units)

    def reaches(self) -> list[int]:
        """In cells of head."""
        return [max(round(reach / self.head_ft), 1) for reach in REACHES_FT]

    def depth_for(self, velocity_head: float, relief: float, units: Units) -> float:
        """Of a table: enough for the structure's own loss, and the `relief` of the pipes above."""
        return self.spare * min(units.foot + 1.5 * velocity_head + relief, self.depth_ft * units.foot)

    def widened(self) -> "Detail":
        return replace(self, spare=2 * self.spare, larger=self.larger + 2)

    def for_long_backwater(self) -> "Detail":
        """Rounding adds up along a flooded trunk, where depth gains nothing."""
        finer = replace(self, head_ft=self.head_ft / 2.5, tolerance_ft=self.tolerance_ft / 5)
        return replace(finer, depth_ft=self.depth_ft / 2, larger=self.larger + 1)

    def groups_for(self, branches: int) -> list[int]:
        """From the least flow."""
        return [*self.groups, *[1] * branches][:branches][::-1]


# The usual, and then those that a gap to prove calls for in turn.
# Their memory grows as the cells shrink, so a larger network stops sooner.
DETAILS = (
    Detail(),
    Detail(0.03, 0.03, groups=(24, 12, 5), tolerance_ft=0.03),
    Detail(0.02, 0.02, groups=(32, 16, 6), tolerance_ft=0.02, mild_slopes=4),
)
SMALL_DETAILS = (*DETAILS[:2], Detail(0.01, 0.02, groups=(40, 20, 8), tolerance_ft=0.015, mild_slopes=6))
LARGE_DETAILS = (Detail(0.1, 0.1, groups=(6, 3, 2), tolerance_ft=0.1, mild_slopes=1), Detail())
HEAD_PASSES = 3  # each widens the tables where the last one's design reached their edge
DROP_RANGE_FT = 9.0  # the most that an outlet is followed down, where that may save a drop structure
DIVING_SIZE_FT = 4.0  # a size that takes the next pipe this far under the reference is known only roughly
AGGREGATE_TIERS = (0, 2, 5)  # of its members, from the cheapest: each begins a run that is priced as one
REACHES_FT = (0.45, 0.15)  # longest first: how far over its least a head may be known to lie
LEAST_FALL_RANGE_FT = 0.04  # a narrower range of slope would be lost in the cells of invert
SPEED_EDGES = (-8, -2, 2, 8, 20)  # in tolerances, about the reference's velocity head in a free fall

PART_FULL_CELLS = 14  # at most, of the depth at an entrance from critical to the crown
SURCHARGE_EDGES_FT = (0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.55, 0.75, 1, 1.4, 2, 3, 5)  # of its further bands
STANDING_WIDTH = 4  # in tolerances: of a range of the water's depth at an outlet...
STANDING_CELLS = 4  # ...and the most of them, on either side of critical depth
PLUNGE_EDGES = (5, 3.5, 2.5, 1.8, 1.2, 0.8, 0.5, 0.25, 0)  # of the ranges of fall into a structure, in rises
PROBES = 7  # bands of depth, at which the ways of entering are compared
NEAR_FT = 1.0  # a level this far from the reference design's is still likely
HEAD_WORTH = 8.0  # times the price of laying one pipe deeper, as those below it must follow
MOST_COMBINATIONS = 3000  # of the ways of all inflows, beyond which the lesser ones are joined

# ---- The search loop and its stopping rules ----


# In moves of a pipe's upper and lower end.
TILTS = ((1, 0), (0, 1), (-1, 0), (0, -1))
STEEP_TILTS = (*TILTS, (0, -3), (0, -6))  # some methods credit the speed of an incoming pipe
# With these, one invert can pay for a longer move of another.
UNEVEN_TILTS = (*TILTS, (2, 2), (-2, -2), (0, -2), (0, 2), (1, -2), (-1, 2), (1, -5), (-1, 5))


class Corridor(NamedTuple):
    """What one pass of the local search may change at each pipe."""

    move_ft: float  # of an invert, either way; at least a step of the grid
    sizes: int  # either way
    passes: int = 1  # each from the last, for as long as they gain
    tilts: tuple[tuple[int, int], ...] = TILTS
    in_pairs: bool = False  # whether two pipes that enter one structure are also changed together
    least_gain: float = 0.0  # of the cost: after a pass that saves less, there is no other


# From a rough start, with no good design yet; and about the model's choice, in a small network or a larger.
WIDE_CORRIDORS = (
    Corridor(1.0, 2, 2),
    *(Corridor(move, 1, 4) for move in (0.5, 0.25)),
    *(Corridor(move, 0, 4) for move in (0.1, 0.04, 0.02, 0.0)),
)
SMALL_CORRIDORS = (Corridor(0.5, 1, 3), *(Corridor(move, 0, 4) for move in (0.2, 0.08, 0.03, 0.0)))
CORRIDORS = tuple(
    Corridor(move, sizes, 4, least_gain=0.005 * move)
    for move, sizes in ((0.4, 1), (0.15, 1), (0.05, 0), (0.02, 0))
)


@dataclass(frozen=True)
class Effort:
    """How hard a network of up to so many pipes is worked. The gaps apply where the caller sets none."""

    pipes: float
    rounds: int  # of the mixed-integer model
    stop_gap: float  # no further round within this of the best bound...
    stop_gap_early: float  # ...or of this, while that bound has yet to be tightened
    bound_gap: float  # within this, a finer bound is not worth its time
    thorough: bool = False  # polish the first inverts, and widen the shortlist in every later round
    exhaustive: bool = False  # solve each model to optimality, and restart the local search
    corridors: tuple[Corridor, ...] = CORRIDORS
    details: tuple[Detail, ...] = DETAILS
    near_miss: float = 1.0  # times `bound_gap`: within this, finer tables are tried, as they should prove it
    raises: int = 3  # in a regrade: of raising the pipes again by the refitted estimates


EFFORTS = (
    Effort(
        12,
        rounds=5,
        stop_gap=1e-5,
        stop_gap_early=1e-5,
        bound_gap=5e-4,
        thorough=True,
        exhaustive=True,
        corridors=SMALL_CORRIDORS,
        details=SMALL_DETAILS,
    ),
    Effort(100, rounds=5, stop_gap=1e-5, stop_gap_early=1e-5, bound_gap=5e-4, thorough=True),
    Effort(
        400,
        rounds=2,
        stop_gap=0.005,
        stop_gap_early=0.007,
        bound_gap=0.005,
        details=DETAILS[:2],
        near_miss=1.15,
        raises=2,
    ),
    Effort(3000, 2, 0.01, 0.01, bound_gap=0.005, corridors=CORRIDORS[2:], details=LARGE_DETAILS, raises=2),
    Effort(10_000, 1, inf, inf, bound_gap=0.02, corridors=CORRIDORS[2:], details=LARGE_DETAILS[:1], raises=1),
    Effort(inf, 1, inf, inf, bound_gap=0.02, corridors=CORRIDORS[2:], details=(), raises=1),
)
# Where only the cost is wanted. A gap of 1 is always met, so there is no local search and no finer bound.
ESTIMATE = Effort(inf, rounds=1, stop_gap=inf, stop_gap_early=inf, bound_gap=1.0, corridors=())


def effort_for(pipes: int) -> Effort:
    return next(effort for effort in EFFORTS if pipes <= effort.pipes)


ORDINARY_PIPES = 300  # beyond this, no second design is made to price pipes that are out of proportion
OPTIMAL_GAP = 1e-9  # rounding only
LOOSER_BOUND = 2.0  # times the gap to stop at, where losses read the inflows or backwater runs far
SEARCHED_GAP = 0.005  # within this there is no local search, but in a small network with such losses
WIDE_GAP = 0.03  # rounds after the second pay only above this, and while the cost still falls
GAIN = 2e-4  # of the cost: a round that saves less is idle
ROUNDS_BEFORE_LOCAL_SEARCH = 2  # it gains more than further rounds, which follow only with a gap to prove
MOST_ROUNDS = 12  # with a gap to prove, or with no design yet
MOST_IDLE_ROUNDS = 3  # each widens the next shortlist; a wider one is slow
MOST_REPAIRS = 8  # solves in one round, while its design fails the exact pass
REPAIR_MARGIN_FT = 0.002  # kept below each HGL limit after a failure, and tripled after each more
STALLED_FLOOD_FT, STALLED_SHARE = 0.1, 0.9  # repairs stop if two leave this share of a flood this deep

# ---- Flows that depend on the design ----

USUAL_VELOCITY_FT = 6.0  # a second: for travel times, before there is a design
SLOWER = (0.6, 0.35)  # shares of it tried next: slower water makes smaller flows, which may fit

# ---- The LP relaxation and the Lagrangian bound ----

LP_EXCESS = 1.04  # a first design this far above the bound means that backwater runs far: solve the LP
MOST_LP_SOLVES = 5  # each widens the sizes on offer, until nothing floods
COUPLED_LP_SOLVES = 3  # at least, where losses depend on the incoming pipes and so need refitting
LP_SIZES = {"first": (0, 2), "first, submerged": (0, 5), "later": (2, 3)}  # smaller and larger than the trial
LP_DEPTH_FT = 3.0  # generous, as multipliers mean nothing where the shortlist binds
LAGRANGIAN_PROMISE = 1.02  # the LP must cost this much over the bound for its multipliers to be tried...
LAGRANGIAN_GAIN = 1.01  # ...and they must raise the bound by this much to be kept
REFUND_SAMPLES, REFUND_KNOTS = 12, 25  # of a pipe's loss against its head; fewer only weaken the bound
MOST_REFUND_RATE = 0.25  # each refund below is paid for by rebates on all the pipes above

# ---- The mixed-integer model ----

BLOCK = 100  # pipes in one subproblem: the solver's time grows faster than its size
BLOCK_STAGGER = 37  # added in two rounds of three, so that blocks are cut at other places
LP_BLOCK = 250  # the LP relaxation leaves few choices, so more fit
LAGRANGIAN_BLOCK = 1200  # head is best shared along a whole trunk at once
MIP_GAP, EXHAUSTIVE_MIP_GAP = 5e-4, 1e-6  # the first is quartered after each idle round
NODES_PER_IDLE_ROUND, EXHAUSTIVE_NODES = 50, 1000  # a good start makes the root node nearly enough
FLOOD_PRICE, FLOOD_PRICE_PIPES = (
    2.0,
    1000,
)  # a foot, in so many pipes' cost: high, yet well scaled
COST_CORNERS = 6  # on a smoothly curved cost; each is a column, and regrading makes the cost exact
COST_JUMP, COST_PIECES = 8, 12  # a step this much steeper than usual is a jump; each piece takes a binary
EDGE_ROOM = 3  # times the shortlist's depth, for a pipe that enters a block and must follow it down
NUDGE = 0.01  # of the rise: the change of fall from which a level's slope is fitted
STEEPEST = 0.25  # slope: no steeper pipe drains a structure noticeably better
# Each of these costs HiGHS far more time than it gains, on a shortlist that comes with a good start.
HIGHS_OFF = (
    "mip_allow_restart",
    "mip_detect_symmetry",
    "mip_find_analytic_centre",
    "mip_heuristic_run_feasibility_jump",
    "mip_heuristic_run_rens",
)

# ---- Shortlists. Each idle round widens them ----

ALL_PRODUCTS = 60  # over all pipes: so few that one model can choose among them all
ALL_PRODUCTS_DEPTH_FT = 10.0
DEPTH_FT = 2.0  # that a crown may go below the trial's; deeper weakens the model's relaxation
ALTERNATIVES = 2  # of the dynamic programme's runners-up, a pipe
REGRET, LAGRANGIAN_REGRET = 0.02, 1.0  # in mean pipes' costs: the most that a runner-up may add
REGRET_GROWTH = 3  # that many times more, after each idle round
TIGHT_FT = 1.0  # with less freeboard to spare, a larger size is offered
FLOOD_DEPTH = 1.5  # pipes may have to go down by more than the water stands too high

# ---- The dynamic programme ----

BOUND_DEPTHS_FT = (
    9.0,
    45.0,
)  # of its tables below the forced invert: first, and where that proves too little
REGRADE_DEPTHS_FT = (4.0, 40.0)  # likewise with the sizes fixed, which seldom calls for depth
FLATTER_FT = 0.3  # the least saving of fall for which a larger size is not aggregated
LEAST_AGGREGATED = 4  # oversize sizes: with fewer, aggregating saves nothing
SCANNED_STEPS = 20_000  # below a pipe's highest end, for one that clears its ground and crossings

# ---- Heuristics ----

REGRADE_ROUNDS, ROUGH_REGRADE_ROUNDS = 10, 3  # of lowering; the second where a model is to follow anyway
TIE_ROUNDS = 12  # of the dynamic programme, until side outlets meet the pipes above them
WHOLE_REGRADE = 30  # pipes. In a larger system, only those on the way down from a fault are lowered
REGRADE_GAIN = 5e-5  # of the cost: a smaller one is not worth another exact pass
FLOW_ALLOWANCE = 0.001  # either way, where a pipe's flow shifts with its own slope
CORRIDOR_LEVEL = 0.25  # of a move: a branch found from a level this much higher is not sought again
SURE_MARGIN = 0.8  # of a margin, as a part-full pipe may pass a rise upstream a little enlarged
STEEPEST_REBOUND = 3.0  # how far a structure's level may rise, for each length that the water below it falls
CORRIDOR_REPAIRS, REPAIR_CORRIDOR = 3, Corridor(0.04, 0)  # after a pass whose new flows break a rule
OPEN_END_HEADWATER = 1.2  # rises of water that an open upper end is laid low enough to have over its invert

# ---- Pipe-by-pipe sizing ----


class Practice(NamedTuple):
    """Its rules of thumb."""

    steeper_ft: float  # the fall that a pipe may gain before it goes up a size
    worth_ft: float  # the depth that is reckoned as dear as doubling a pipe's area


# Each is tried if the one before fails. Of the values tried, these gave the cheapest designs.
PRACTICES = (Practice(1.0, 10.0), Practice(1.0, 3.0), Practice(1.0, 0.0))
PRACTICE_IF_DEEP = Practice(0.1, 0.0)
DEEP_COVER_FT, DEEP_SHARE = 6.0, 1 / 3  # so much cover, over this share of the pipes
CONVENTIONAL_ROUNDS = 30
WORTH_KEPT = 0.7  # after each round: a flood that outlasts lowering calls for larger pipes
RELIEVED_AT_ONCE_FT = 1.0  # of a flood; a deeper one is only halved in a round
RELIEF_MARGIN_FT = 0.05  # more than is needed, so that the last rounds are not spent on hundredths
NEGLIGIBLE_LOSS_FT = 0.01  # a larger size that saves less is not taken
LEAST_GROWTH = 0.1  # reckoned for any change of size, as another material's may have nearly the same area
BACKED_UP = 0.02  # of the depth at a pipe's head: more than this over its free depth is backwater

# ---- Restarts of the local search, in a small network ----

# A short move comes first, since a long one may step over the few inverts at which a flooded start passes.
RESTART_CORRIDORS = (
    Corridor(0.2, 0, 4, STEEP_TILTS),
    *(Corridor(move, 0, 10) for move in (0.5, 0.09, 0.04)),
    Corridor(0.0, 0, 4),
)
LAST_CORRIDORS = (  # about the best design of them all
    Corridor(0.25, 1, 2),
    *(Corridor(move, 0, 8, UNEVEN_TILTS, in_pairs=True) for move in (0.04, 0.0)),
)
FAR_EXCESS = 1.015  # a design this far above the bound may be several sizes from the optimum
FLOODED_EXCESS = 1.03  # a start that floods is given up this far above the best design
RESTART_PIPES = 32  # in all the restarts from other sizes, and again in those with a drop taken out
LEAST_DROP_FT = 0.3  # that a restart takes out
GAIN_PER_FT = 0.1  # of the cost, for each foot of the last move: about the most that shorter ones can save
STALLED_MOVE = 0.2  # a pass that lowers a flood by less than this share of its move is not repeated

# ---- Cardinality limits. Each branch costs a dynamic programme, and each search a whole design ----

CARDINALITY_GAP = 1e-3  # at which a search with no target stops
SIZE_SETS = 4  # searched before any branching
MOST_SEARCHES = 8  # once there is a design
LEAST_BRANCHES, BRANCH_PIPES = 12, 2000  # bounded: at least so many, or so many pipes in all...
WIDE_GAP_BRANCH_PIPES = 10_000  # ...or this many, while the gap is wide

# ---- Added manholes ----

LAYOUT_SHARE = 1 / 3  # of the time limit, at most, for placing them
SHORTEST_PART_FT = 20.0  # between two structures
DIVING_FT = 2.0  # a size that needs more fall than this, beyond the ground's, is not planned for
HILLSIDE_DROPS_FT = (3.0, 6.0, 12.0)  # tried at each manhole. A smaller one never pays for it
BREAK_FT, MOST_BREAKS = 2.0, 4  # a dip or crest must leave the straight line by this much to pay
MOST_DIVISIONS = 6  # tried at one pipe
DIVISION_REACH = 3  # pipes, its own and those below, over which a division might spare its depth
DIVISION_PIPES = 500  # in all the relaxations solved, beyond which several pipes are tried at once
DIVISION_GAIN = 0.01  # of the pipe's cost: the least saving, as the relaxation is optimistic about losses
BOTH_LAYOUTS = 100  # pipes: up to so many, both layouts are designed; beyond, each way is priced roughly
DIVISION_SIZES = (1, 2)  # smaller and larger than the likely one, in that rough pricing

# ---- Inlets ----

INLET_LABELS = (3, 12, 50, 200)  # choices kept at one inlet, in each pass until cost and bound meet
TIGHTENINGS = 6  # searches under further limits, where drowned inlets or pipes fail together
ENLARGEMENTS = 6  # of one drowned pipe, tried at each step
TIGHTENING_SHARE = 0.4  # of the time, kept for those

# ---- Revisions ----

FRESH_SHARE = 0.5  # of the time, for the fresh design
SMALL_REVISION_PIPES = 12  # beyond this, that is an estimate, and the head classes are wider
CHANGE_PRICE = 10.0  # times the network's cost: more than any change saves, and small enough for float32
PROOF_CHANGE_PRICE = 1e6  # likewise, where only the count is wanted
UNKNOWN_COST = 1e6  # stands for that cost, where there is no fresh design
REVISION_ROUNDS = 8  # of the relaxation, each at the last one's flows
HEAD_CLASS_FT, FINE_HEAD_CLASS_FT = 0.12, 0.02  # the second in a small network: a pipe may just miss
HEAD_CLASSES_WIDEN_FT = 3.5  # a head this far down costs so much depth that it need not be known closely
REVISION_CORRIDORS = (Corridor(0.5, 1, 3), Corridor(0.15, 1, 3), Corridor(0.04, 1, 3), Corridor(0.0, 0, 2))
SHRINKING_PIPES = 300  # in all the searches that each lock one more pipe
EXPLAINING_PIPES = 20_000  # in all the exact passes that each put one pipe back

# ---- Diagnosis ----

SPARE_SHARE = 0.25  # of its time limit, after which one easing is enough
MOST_CONFLICTS = 40  # beyond this, the layout is at fault and not the rules
EASINGS_OFFERED, CONFLICTS_WORDED = 3, 5  # what a terminal has room for
FURTHER_STEPS = (0.0, 0.2, 1.0, 4.0, 16.0)  # tried beyond the least feasible easing, which is optimistic
NEAR_ENOUGH_STEPS = 0.11  # bisection ends here, since a search that fails is slow
# Where several sets of rules conflict, those first here are blamed, as engineers ease them first.
BLAME_ORDER = (
    "capacity_reserve",
    *("max_depth", "min_cover", "freeboard", "egl_freeboard", "min_slope", "max_slope", "min_velocity"),
    *("max_velocity", "max_outlet_velocity", "max_flow_ratio", "max_fill_ratio", "min_drop", "max_drop"),
    *("clearance", "max_spacing", "min_size", "hgl_below_crown", "sizes_never_shrink", "match", "omit_sizes"),
    *("max_sizes", "max_materials"),
)
