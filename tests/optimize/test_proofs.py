"""Attempts to break `lower_bound` and `infeasible`. Set STORMSYNTH_SEEDS to try that many times more."""

import itertools
import os
import random
from typing import get_args

import pytest

import synth
from synth.case.subdivide import subdivided
from synth.designs.catalog import products_by_pipe
from synth.designs.design import PipeDesign
from synth.hydraulics.losses import LossName
from synth.optimize.bounds.heads.programme import HeadProgramme
from synth.optimize.bounds.proof import LowerBounds, infeasible_at_any_flows
from synth.optimize.budget import Budget
from synth.optimize.dp.aggregation import oversized
from synth.optimize.flows import discharges
from synth.optimize.incumbent import Incumbent
from synth.optimize.multipliers import Multipliers
from synth.optimize.settings import Detail
from synth.results.outcome import verdict_of
from tests.builders import chain
from tests.optimize.boxed import WIDE, boxed, overlong
from tests.optimize.brute_force import cheapest

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")  # a bound that is not a number holds nothing
TIMES = int(os.environ.get("STORMSYNTH_SEEDS", 1))
FINE = Detail(head_ft=0.01, invert_ft=0.01, depth_ft=0.3, groups=(30, 10, 4), tolerance_ft=0.002)
COARSE = [
    Detail(0.02, 0.03, depth_ft=0.1, larger=0),
    Detail(0.07, 0.02, depth_ft=1, groups=(2,)),
    Detail(0.1, 0.1),
]
SHAPES = {
    "tree": {"pipes": 3},
    "roomy": {"pipes": 2, "play": 3},
    "split": {"pipes": 2, "splits": 1},
    "wide catalog": {"pipes": 2, "sizes": WIDE},
    "depth bands": {"pipes": 2, "rates": "bands"},
    "polynomial": {"pipes": 1, "play": 8, "rates": "polynomial"},
}

LONG_WAY_ROUND = {"rainfall.partial_area": True, "structures.S2.inlet_time": 40, "structures.S2.c": 0.3}


def part_governs(found):
    return any(line.partial for line in found.flows["design"])


def entrance_governs(found):
    return any(water.structure.inlet_control for water in found.waters["design"])


def narrows_at_a_split(found):
    sides = [pipe for pipe in found.design if pipe.link.is_side_outlet]
    return any(
        side.product.area < found.design[at].product.area for side in sides for at in side.link.entering
    )


# How to build a case with each, and how to tell that it has a say in a design.
FEATURES = {
    "partial areas": ({"rational": True, "overrides": LONG_WAY_ROUND}, part_governs),
    "inlet control": ({"inlet_control": True}, entrance_governs),
    "rounded slopes": ({"play": 3, "overrides": {"criteria.slope_step": 0.001}}, bool),
    "splits": ({"splits": 1}, narrows_at_a_split),
}


def seeds(count, name):
    """Each name draws its own, and alternates the units."""
    first = random.Random(name).randrange(10**9)
    return [(seed, ("us", "si")[seed % 2]) for seed in range(first, first + count * TIMES)]


def bounds_at(case, design):
    return LowerBounds(case, products_by_pipe(case), discharges(design.analysis.flows), Incumbent(), Budget())


def elsewhere(case, pipes, rng):
    """Any reference design must give a valid bound."""
    moves = (rng.choice([0, 0.03, -0.5, 1, 3]) * case.units.foot for _ in pipes)
    return tuple(
        PipeDesign(pipe.link, rng.choice(products), pipe.invert_up + move, pipe.invert_down + move)
        for pipe, products, move in zip(pipes, products_by_pipe(case), moves, strict=True)
    )


def bounds(case, design, seed, own_sizes=False):
    """Every kind of bound at a design's flows. Any multipliers must give a valid one."""
    rng, pipes, foot = random.Random(seed), design.analysis.design, case.units.foot
    products, bounds = products_by_pipe(case), bounds_at(case, design)
    if own_sizes:
        bounds.relaxation = bounds.relaxation.narrowed([[pipe.product] for pipe in pipes], Budget())
    yield "plain", bounds.plain.cost
    split = bounds.relaxation.split(products, rng.choice([0.001, 0.02, 0.1]) * foot, Budget())
    yield "classes", split.solve(Budget()).cost
    for reference, detail in ((pipes, FINE), (elsewhere(case, pipes, rng), rng.choice(COARSE))):
        yield "by head", HeadProgramme(bounds.relaxation, reference, detail).solve(Budget()).cost
    for _ in range(3):
        storm, values = rng.choice(list(bounds.flows)), {}
        for link in case.network.downward:
            arriving = sum(values[storm, index] for index in link.incoming)
            starting = (
                rng.choice([0, 0, 10 ** rng.uniform(2, 6)]) if link.incoming else 10 ** rng.uniform(2, 6)
            )
            values[storm, link.index] = rng.choice([1, 1, 1, 0.5, 0, -1]) * arriving + starting
        shares = {
            index: {rng.choice([pipe.product, *products[index]]): 1.0} for index, pipe in enumerate(pipes)
        }
        inverts = {index: pipe.invert_up for index, pipe in enumerate(pipes)}
        yield (
            "Lagrangian",
            bounds.lagrangian(Multipliers(values, shares, inverts, rng.choice([0, 0.2, 1]))).cost,
        )


@pytest.mark.parametrize("shape", SHAPES)
def test_no_bound_exceeds_the_brute_force_optimum(shape):
    tried = 0
    for seed, units in seeds(11, shape):
        case, _ = boxed(seed, units=units, **SHAPES[shape])
        if best := cheapest(case):
            tried += 1
            for kind, bound in bounds(case, best, seed):
                assert bound <= best.cost + 1e-4, (seed, kind)
    assert tried >= 4


def methods_for(feature):
    """Each feature starts at another, so the short run has them all. Thrice as many seeds give every pair."""
    first = 4 * [*FEATURES, "added manholes"].index(feature)
    return itertools.islice(itertools.cycle(get_args(LossName)), first, first + 4 * TIMES)


def with_flows_of(case, design):
    """A bound is for the designs that pass at one design's flows."""
    flows = {
        f"pipes.{pipe.id}.flow" + f".{storm}" * (storm != "design"): line.flow
        for storm, lines in design.analysis.flows.items()
        for pipe, line in zip(case.pipes, lines, strict=True)
    }
    return synth.load(case, flows | ({"storms.trunk.scale": 1} if "trunk" in case.settings.storms else {}))


def is_ruled_out(case, design):
    """At any flows, in its own sizes, with each pipe just as full as it may be."""
    pipes = zip(design.analysis.design, design.analysis.flows["design"], strict=True)
    ratios = {
        f"pipes.{pipe.id}.max_flow_ratio": line.flow / pipe.product.conduit.capacity(pipe.slope) + 1e-7
        for pipe, line in pipes
    }
    sizes = [[pipe.product] for pipe in design.analysis.design]
    return infeasible_at_any_flows(synth.load(case, ratios), sizes, Budget())


@pytest.mark.parametrize("feature", FEATURES)
def test_no_bound_overlooks_a_feature(feature):
    (options, has_a_say), drawn = FEATURES[feature], iter(seeds(1000, feature))
    for losses in methods_for(feature):
        for seed, units in drawn:
            case, design = boxed(seed, pipes=2, units=units, losses=losses, procedure="exact", **options)
            if not design.violations and has_a_say(design.analysis):
                break
        else:
            pytest.fail(f"too few cases under {losses}")
        best = cheapest(with_flows_of(case, design))
        assert not is_ruled_out(case, design), (seed, losses)
        for kind, bound in bounds(case, design, seed):
            assert bound <= best.cost + 1e-4, (seed, losses, kind)


def test_the_bound_holds_with_an_added_manhole_and_without():
    """The freeboard is just what the divided pipe has when it lies a little low."""
    counts = set()
    for (seed, _), losses in zip(seeds(4, "added manholes"), methods_for("added manholes"), strict=True):
        case = overlong(seed, losses)
        halves = {0: (case.network.links[0].length / 2,)}
        low = cheapest(subdivided(synth.load(case, {"criteria.min_cover": 2.03}), halves)).analysis
        freeboard = min(pipe.link.rim - low.water(pipe).structure.level for pipe in low.design)
        case = synth.load(case, {"criteria.freeboard": freeboard - 1e-7})

        divided, whole = cheapest(subdivided(case, halves)), cheapest(case)
        for kind, bound in bounds(divided.analysis.case, divided, seed):
            assert bound <= divided.cost + 1e-4, (seed, losses, kind)
        result = synth.design(case, workers=1)
        counts.add(len(result.case.pipes))
        assert result.status == "verified", (seed, losses)
        assert result.lower_bound <= min(each.cost for each in (divided, whole) if each) + 1e-4, (
            seed,
            losses,
        )
    assert counts == {1, 2}


@pytest.mark.parametrize("splits", [0, 2])
@pytest.mark.parametrize("losses", get_args(LossName))
def test_no_bound_exceeds_the_only_design_of_its_sizes(losses, splits):
    """Longer paths than brute force can search, with most levels at their limits."""
    tried = 0
    for seed, units in seeds(120, losses):
        if tried == 5 * TIMES:
            break
        case, design = boxed(
            seed, pipes=5, play=1, units=units, rational=seed % 3 == 0, losses=losses, splits=splits
        )
        if not design.violations:
            tried += 1
            for kind, bound in bounds(case, design, seed, own_sizes=True):
                assert bound <= design.cost + 1e-4, (seed, kind)
    assert tried >= 4


def test_no_bound_overlooks_a_bargain_among_the_aggregated_sizes():
    aggregated = 0
    for seed, units in seeds(20, "bargain"):
        case, _ = boxed(seed, pipes=1 + seed % 3 // 2, sizes=WIDE, units=units, spares=(5, 5))
        sizes = [size.model_dump(exclude_defaults=True) for size in case.settings.materials["rcp"].sizes]
        random.Random(seed).choice(sizes[5:])["price"] = 0
        if best := cheapest(case := synth.load(case, {"materials.rcp.sizes": sizes})):
            for kind, bound in bounds(case, best, seed):
                assert bound <= best.cost + 1e-4, (seed, kind)
            candidates = bounds_at(case, best).relaxation.candidates(0)
            aggregated += best.analysis.design[0].product in {
                candidates[at].product for at in oversized(case, candidates, 0)
            }
    assert aggregated >= 3


def test_no_bound_overlooks_the_friction_saved_just_under_the_crown():
    # At 0.1%, a 24 in pipe carries 7.15 cfs full, and 7.69 at 94% of its depth.
    for seed, _ in seeds(40, "nearly full"):
        rng = random.Random(seed)
        pipe = {"length": 800, "diameter": 24, "invert_up": 100.8, "invert_down": 100}
        case = chain(
            [106, 106],
            [pipe | {"flow": rng.uniform(6.5, 8)}],
            {1: {"tailwater": rng.uniform(101.6, 102.1)}},
            criteria={"max_flow_ratio": 2},
            hydraulics={"k": rng.choice([0, 1, 1.5])},
        )
        design = verdict_of(synth.check(case))
        case = synth.load(
            case, {"structures.S0.max_hgl": design.analysis.waters["design"][0].structure.level + 1e-7}
        )
        for kind, bound in bounds(case, design, seed):
            assert bound <= design.cost + 1e-4, (seed, kind)


@pytest.mark.parametrize("between", [0, 1], ids=["next pipe", "further down"])
@pytest.mark.parametrize("refund_rate", [0, 0.01, 1])
def test_head_spent_above_lets_a_pipe_below_run_part_full(between, refund_rate):
    """The 12 in pipe loses 8.6 ft. The reference has 36 in there, and so allows the last pipe to be full.

    That one in fact runs just under its crown, and loses less. Only the rebate makes up for that.
    """
    first = {"length": 200, "flow": 7.4, "invert_up": 101.2, "invert_down": 101}
    short = {"length": 5, "flow": 7.4, "diameter": 12, "invert_up": 100.81, "invert_down": 100.8}
    last = {"length": 800, "flow": 7.4, "diameter": 24, "invert_up": 100.8, "invert_down": 100}
    criteria = {"max_flow_ratio": 100, "sizes_never_shrink": False, "match": "invert"}
    pipes = [first, *[short] * between, last]
    case = chain(
        [120] * (3 + between),
        pipes,
        {2 + between: {"tailwater": 101.85}},
        criteria=criteria,
        hydraulics={"k": 1},
    )
    design = verdict_of(synth.check(case, overrides={"pipes.P0.diameter": 12}))
    level = design.analysis.waters["design"][0].structure.level
    case = synth.load(case, {"structures.S0.max_hgl": level + 1e-7})

    own, bounds = design.analysis.design, bounds_at(case, design)
    bounds.relaxation = bounds.relaxation.narrowed([[pipe.product] for pipe in own], Budget())
    wide = next(product for product in products_by_pipe(case)[0] if product.size.diameter == 36)
    shares = {index: {pipe.product if index else wide: 1.0} for index, pipe in enumerate(own)}
    inverts = {index: pipe.invert_up for index, pipe in enumerate(own)}
    values = {("design", index): 1e6 for index in range(len(own))}
    assert not design.violations
    assert bounds.lagrangian(Multipliers(values, shares, inverts, refund_rate)).cost <= design.cost + 1e-4


def test_no_bound_overlooks_a_design_below_its_tables():
    # Cover forces the first pipe no lower than 145, but the second is locked 50 ft under that.
    pipes = [{"length": 100, "flow": 1}, {"length": 100, "flow": 1, "invert_down": 90}]
    criteria = {"min_cover": 2, "max_slope": 0.02, "max_drop": 1}
    case = chain([150, 150, 150], pipes, criteria=criteria)
    inverts = {
        "P0.invert_up": 95,
        "P0.invert_down": 93,
        "P1.invert_up": 92,
        "P0.diameter": 12,
        "P1.diameter": 12,
    }
    design = verdict_of(
        synth.check(case, overrides={f"pipes.{key}": value for key, value in inverts.items()})
    )
    assert not design.violations
    assert bounds_at(case, design).plain.cost <= design.cost + 1e-4


def test_a_waived_capacity_proves_nothing():
    runoff = {"area": 2.25, "c": 0.8, "inlet_time": 5}  # about 13 cfs, where the pipe holds 7.2
    pipe = {"length": 100, "diameter": 24, "invert_up": 100.1, "invert_down": 100, "existing": "fixed"}
    case = chain([106, 106], [pipe], {0: runoff}, rainfall={"a": 70.0, "b": 12.0, "c": 0.8})
    assert infeasible_at_any_flows(case, products_by_pipe(case), Budget())
    case = synth.load(case, {"criteria.waive_existing": ["max_flow_ratio"]})
    assert infeasible_at_any_flows(case, products_by_pipe(case), Budget()) is None


@pytest.mark.parametrize("losses", get_args(LossName))
def test_a_design_is_never_ruled_out_at_any_flows(losses):
    tried = 0
    for seed, units in seeds(30, f"{losses} at any flows"):
        case, design = boxed(seed, play=1, units=units, rational=True, losses=losses)
        if not design.violations:
            tried += 1
            assert infeasible_at_any_flows(case, products_by_pipe(case), Budget()) is None, seed
    assert tried >= 5


@pytest.mark.parametrize("rational", [False, True], ids=["given flows", "rational"])
def test_what_design_claims_is_true(rational):
    statuses = set()
    for seed, units in seeds(16, f"claims {rational}"):
        overrides = LONG_WAY_ROUND if rational and seed // 2 % 2 else None
        case, _ = boxed(seed, pipes=2, units=units, rational=rational, overrides=overrides)
        best, result = cheapest(case), synth.design(case, gap=0, workers=1, diagnose=False)
        statuses.add(result.status)
        if best is None:
            assert result.status in ("infeasible", "no_design"), seed
        elif result.status != "no_design":
            assert result.status == "verified", seed
            assert result.cost >= best.cost - 1e-4, seed
            assert result.lower_bound is not None, seed  # as it would be, had the design undercut it
            best = cheapest(with_flows_of(case, verdict_of(result))) if rational else best
            assert result.lower_bound <= best.cost + 1e-4, seed
    assert {"verified", "infeasible"} <= statuses


def steep_outlet(tailwater, **structure):
    """About 13 cfs by the rational method, in 10 ft of 24 in pipe from 100.5 down to 100."""
    runoff = {"area": 2.25, "c": 0.8, "inlet_time": 5}
    pipe = {"length": 10, "diameter": 24, "invert_up": 100.5, "invert_down": 100}
    settings = {"rainfall": {"a": 70.0, "b": 12.0, "c": 0.8}, "hydraulics": {"losses": "none"}}
    return chain([106, 106], [pipe], {0: runoff | structure, 1: {"tailwater": tailwater}}, **settings)


def test_fast_water_may_lie_below_the_tailwater():
    # Critical depth is 1.30 ft, so the entrance stands at 101.8, and the jump is in the pipe.
    case = steep_outlet(102.0, max_hgl=101.9)
    assert infeasible_at_any_flows(case, products_by_pipe(case), Budget()) is None
    assert synth.check(case).status == "verified"


@pytest.mark.parametrize("losses", get_args(LossName))
def test_a_tailwater_that_fills_the_pipes_floods_at_any_flows(losses):
    case = steep_outlet(105.0, max_hgl=104.9, losses=losses)
    assert infeasible_at_any_flows(case, products_by_pipe(case), Budget()).pipe.id == "P0"


@pytest.mark.parametrize("losses", get_args(LossName))
@pytest.mark.parametrize("pipes", [1, 2], ids=["at a head", "after a turn"])
def test_the_bound_counts_inlet_control(losses, pipes):
    """A 15 in pipe carries 13 cfs at 5%, but needs 5.3 ft of headwater (HDS-5), or 3.5 ft under `hec22`."""
    last = {"length": 100, "flow": 13, "diameter": 15}
    rows = [{"length": 50, "flow": 0.01, "angle": 90}] * (pipes - 1) + [last]
    criteria = {"min_cover": 1, "min_slope": 0.05, "max_slope": 0.05, "freeboard": 1}
    hydraulics = {"losses": losses, "inlet_control": True}
    case = chain([112.5, 110, 105][2 - pipes :], rows, criteria=criteria, hydraulics=hydraulics)
    result = synth.design(case, workers=1)
    relaxed = bounds_at(case, verdict_of(result)).plain
    assert 110 - relaxed.design[-1].invert_up >= 1 + (3.4 if losses == "hec22" else 5.2)
    assert relaxed.cost <= result.cost + 1e-4


@pytest.mark.parametrize("losses", ["hec22", "charlotte", "state-route", "wrc", "csp", "hec22-junction"])
def test_the_head_tables_count_a_loss_that_depends_on_the_incoming_size(losses):
    """Two drowned pipes meet at a right angle, with 1.5 ft to lose between them."""
    rows = [{"length": 200, "flow": 12, "angle": 90}, {"length": 200, "flow": 20}]
    structures = {0: {"max_hgl": 107}, 2: {"tailwater": 105.5}}
    settings = {"criteria": {"min_cover": 4, "max_depth": 9}, "hydraulics": {"losses": losses}}
    case = chain([108, 108, 108], rows, structures, **settings)
    result = synth.design(case, workers=1)
    assert bounds_at(case, verdict_of(result)).plain.cost < 0.9 * result.cost
    assert result.gap < 0.001
    verdict = verdict_of(result)
    one_group = HeadProgramme(bounds_at(case, verdict).relaxation, verdict.analysis.design, Detail(groups=()))
    assert one_group.solve(Budget()).cost <= result.cost + 1e-4
