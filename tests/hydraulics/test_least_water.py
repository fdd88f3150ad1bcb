"""What each loss method says of a junction between limits, against its own levels at points within them."""

import random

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
STATING = [name for name, method in METHODS.items() if method.reads_incoming and name != "fixed"]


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
        transition_k=rng.choice([None, None, 0.3]),
    )
    return Junction(layout, out, profile, tuple(reaches))


def limits_of(junction, rng, width):
    """Ranges up to so wide either side of the junction's own depth and drops."""

    def about(value, least=-np.inf):
        return Range(
            np.array([max(value - rng.random() * width, least)]),
            np.array([value + 1e-12 + rng.random() * width]),
        )

    out, profile, layout = junction.reach, junction.profile, junction.layout
    depth = about(profile.depth_up, profile.critical_depth)
    depth = Range(depth.low, depth.low) if profile.supercritical else depth
    known, inflows = JunctionRange.of(layout, out.conduit, out.flow, depth, layout.rim), []
    pipes = sorted(
        zip(layout.incoming, junction.incoming, strict=True),
        key=lambda pair: pair[0].precedence(pair[1].flow),
    )
    for pipe, reach in pipes:
        drop, conduit = about(reach.invert_down), reach.conduit
        shallowest = conduit.normal_depth(reach.flow, reach.slope * (1 + width)) or np.inf
        approach = most_approach(known, headwater(layout, out), conduit, reach.flow, drop)
        inflows.append(EndRange.of(conduit, reach.flow, pipe.angle, depth, drop, shallowest, approach))
    return JunctionRange(layout, out.conduit, depth, known.outgoing, layout.rim, tuple(inflows))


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
        water, least = (
            method.level(junction),
            method.least(limits_of(junction, rng, rng.choice([0, 0.05, 0.5]))),
        )
        over = junction.egl - 1e-6
        assert over + least.level <= water.level, number
        assert all(over + least.hgl <= start for start in water.starts), number
        assert all(over + least.met <= head for head in heads_met(method, junction, water)), number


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
            least, loss = (
                method.least(limits_of(junction, rng, 0)),
                sum(each.head for each in method.level(junction).losses),
            )
            stated = max(np.max(least.met), np.max(least.hgl) + junction.velocity_head)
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
        least = least_level_within(limits_of(junction, rng, rng.choice([0, 0.05, 0.5])), pond)
        assert junction.egl + least <= pond - credit + 1e-6, number
        credited += credit > 0.05
    assert credited >= 30
