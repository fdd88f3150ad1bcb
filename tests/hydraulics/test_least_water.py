"""What each loss method says of a junction between limits, against its own levels at points within them."""

import random
from dataclasses import replace

import numpy as np
import pytest

from synth.hydraulics.conduit import round_pipe
from synth.hydraulics.losses import METHODS
from synth.hydraulics.losses.access_hole import BENCHES
from synth.hydraulics.losses.bounds import JunctionFlows
from synth.hydraulics.losses.inlet_control import (
    Approach,
    approach_head,
    headwater,
    least_level_within,
    most_approach,
)
from synth.hydraulics.losses.junction import IncomingPipe, Junction, Layout
from synth.hydraulics.losses.ranges import EndRange, JunctionRange, Range
from synth.hydraulics.profile import Profile, Reach

TIMES = 250
STATING = list(METHODS)


def random_junction(rng):
    rise = rng.choice([1.25, 2, 3])
    out = Reach(round_pipe(rise, 0.013), rng.uniform(0.5, 4) * rise**2.5, 100, 0.0, -rng.choice([0.2, 1, 5]))
    critical = out.conduit.critical_depth(out.flow)
    depth = rng.choice([critical, rng.uniform(critical, 1.15 * rise), rng.uniform(critical, 3 * rise)])
    profile = Profile.of(
        np.array([0, 100.0]), np.full(2, depth), "", critical, None, supercritical=depth == critical
    )
    pipes, reaches = [], []
    for number in range(count := rng.choice([0, 1, 1, 2, 2, 3])):
        size = rng.choice([each for each in (1, 1.25, 2, 3) if each <= rise] + [rise, 4])
        drop = rng.choice([rng.uniform(-0.3, 1.2), rng.uniform(0, 2.5)]) * rise
        flow = out.flow * rng.choice([0.02, 0.095, 0.5, 1, 1, 1.2]) / count
        reaches.append(Reach(round_pipe(size, 0.013), flow, 100, drop + rng.choice([0.1, 1, 8]), drop))
        pipes.append(IncomingPipe(f"P{number}", rng.choice([0, 0, 20, 60, 88, 90, 140])))
    layout = Layout(
        rim=rng.uniform(4, 15),
        incoming=tuple(pipes),
        is_inlet=rng.random() < 0.5,
        bench=rng.choice(list(BENCHES)),
        bend_k=rng.choice([None, None, 0.4]),
        k=rng.choice([0.5, 1.5]),
        fixed_loss=rng.choice([0, 0.3]),
        transition_k=rng.choice([None, None, 0.3]),
    )
    return Junction(layout, out, profile, tuple(reaches))


def limits_of(method, junction, rng, width):
    """Ranges up to so wide either side of the junction's own; and of each inflow's drop."""

    def about(value, least=-np.inf):
        return Range(
            np.array([max(value - rng.random() * width, least)]),
            np.array([value + 1e-12 + rng.random() * width]),
        )

    out, profile, layout = junction.reach, junction.profile, junction.layout

    def within(depth):
        return JunctionRange(
            layout, out.conduit, EndRange.of(out.conduit, out.flow, 0.0, depth), (layout.rim,) * 2
        )

    def or_critical(depth):
        return Range(depth.low, depth.low) if profile.supercritical else depth

    exact = Range(np.array([profile.depth_up]), np.array([profile.depth_up + 1e-12]))
    datum = float(method.datum(within(or_critical(exact))).over_invert.low[0])
    pipes = sorted(
        zip(layout.incoming, junction.incoming, strict=True),
        key=lambda pair: pair[0].precedence(pair[1].flow),
    )
    inflows = []
    for pipe, reach in pipes:
        conduit, slopes = reach.conduit, (reach.slope * (1 + width), reach.slope / (1 + width))
        free = [
            min(conduit.normal_depth(reach.flow, each) or np.inf, conduit.critical_depth(reach.flow))
            for each in slopes
        ]
        standing = about(datum - reach.invert_down)
        inflows.append(
            EndRange.of(conduit, reach.flow, pipe.angle, standing, Range(*np.array(free)[:, None]))
        )
    known = within(or_critical(about(profile.depth_up, profile.critical_depth)))
    return replace(known, inflows=tuple(inflows)), [(reach, about(reach.invert_down)) for _, reach in pipes]


def heads_met(method, junction, water):
    layout, flows = junction.layout, [reach.flow for reach in junction.incoming]
    share = method.bound(JunctionFlows.of(layout, junction.reach.flow, flows, [False] * len(flows))).as_energy
    for reach, start in zip(junction.incoming, water.starts, strict=True):
        depth = max(start - reach.invert_down, reach.conduit.critical_depth(reach.flow))
        yield start + share * reach.conduit.velocity_head(reach.flow, depth)


@pytest.mark.parametrize("name", STATING)
def test_no_junction_within_the_limits_has_less_water(name):
    rng, method = random.Random(name), METHODS[name]
    for number in range(TIMES):
        junction = random_junction(rng)
        known, pipes = limits_of(method, junction, rng, rng.choice([0, 0.05, 0.5]))
        water, least, egl = method.level(junction), method.least(known), junction.egl
        assert max(egl + least.level, least.over_invert) <= water.level + 1e-6, number
        for (reach, _), end in zip(pipes, known.inflows, strict=True):
            assert egl + least.start(end) <= water.starts[junction.incoming.index(reach)] + 1e-6, number
        for head in heads_met(method, junction, water):
            assert max(egl + least.met, least.over_invert) - 1e-6 <= head <= egl + least.most + 1e-6, number


@pytest.mark.parametrize("name", STATING)
def test_a_datum_lies_within_its_limits_over_both_the_invert_and_the_egl(name):
    rng, method = random.Random(name), METHODS[name]
    for number in range(TIMES // 5):
        junction = random_junction(rng)
        (level, _), _ = method.datum(limits_of(method, junction, rng, 0)[0])
        over_invert, over_egl = method.datum(limits_of(method, junction, rng, 0.3)[0])
        assert over_invert.low - 1e-6 <= level <= over_invert.high + 1e-6, number
        assert over_egl.low - 1e-6 <= level - junction.egl <= over_egl.high + 1e-6, number


@pytest.mark.parametrize("name", STATING)
def test_limits_of_no_width_give_the_whole_loss_under_pressure(name):
    rng, method, tried = random.Random(name), METHODS[name], 0
    for number in range(TIMES):
        junction = random_junction(rng)
        crowns = [reach.invert_down + reach.conduit.section.rise for reach in junction.incoming]
        is_plain = junction.layout.transition_k is None and all(
            reach.flow > 0.1 * junction.reach.flow for reach in junction.incoming
        )
        if is_plain and junction.hgl > max([1.1 * junction.reach.conduit.section.rise, *crowns]):
            tried += 1
            known, _ = limits_of(method, junction, rng, 0)
            least, loss = method.least(known), sum(each.head for each in method.level(junction).losses)
            stated = least.level + junction.velocity_head if method.adds_to_hgl else least.met
            assert stated == pytest.approx(loss, abs=1e-6), number
    assert tried >= 10


def test_no_junction_within_the_limits_has_less_under_inlet_control():
    rng, credited = random.Random(0), 0
    for number in range(3 * TIMES):
        junction = random_junction(rng)
        pond, pipes = (
            headwater(junction.layout, junction.reach),
            zip(junction.incoming, junction.layout.incoming, strict=True),
        )
        credit = approach_head(junction.reach, pond, [Approach(reach, pipe.angle) for reach, pipe in pipes])
        width = rng.choice([0, 0.05, 0.5])
        known, pipes = limits_of(METHODS["k"], junction, rng, width)
        ponds = pond - rng.random() * width, pond + rng.random() * width
        speeds = [most_approach(known, ponds, reach.conduit, reach.flow, drop) for reach, drop in pipes]
        assert least_level_within(known, ponds[0], speeds) <= pond - credit + 1e-6, number
        credited += credit > 0.05
    assert credited >= 30
