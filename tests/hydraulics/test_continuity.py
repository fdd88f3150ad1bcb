"""No level steps as a flow changes: an optimiser, or a rounding, would choose the lower side."""

import numpy as np
import pytest

from synth.analysis.backwater import backwater
from synth.hydraulics.conduit import round_pipe
from synth.hydraulics.losses import METHODS
from synth.hydraulics.losses.junction import IncomingPipe, Junction, Layout
from synth.hydraulics.losses.structure import structure_level
from synth.hydraulics.profile import Reach, trace
from tests.trees import random_tree, waters

# The surface inflow, then each pipe's diameter in feet, flow and turn. None is the flow that varies.
JUNCTIONS = {
    "a lone pipe leaves a terminal structure": (10, [(1.5, None, 0)]),
    "a straight lead beside a turning trunk": (0, [(1.0, None, 0), (2.0, 10, 90)]),
    "a lateral": (0, [(2.0, 10, 0), (1.25, None, 90)]),
    "opposing flows": (0, [(1.5, 10, 85), (1.25, None, 95)]),
    "a third pipe among opposing flows": (0, [(1.5, 6, 90), (1.5, 5, 90), (1.0, None, 0)]),
    "surface inflow": (None, [(2.5, 10, 45)]),
    "the only inflow": (None, []),
}


def levels(method, surface, pipes, tailwater):
    """The level and energy in the structure, and each pipe's start."""
    incoming = tuple(Reach(round_pipe(size, 0.013), flow, 100, 100.5, 100.0) for size, flow, _ in pipes)
    outgoing = Reach(round_pipe(2.0, 0.013), surface + sum(flow for _, flow, _ in pipes), 100, 100.0, 99.7)
    ends = tuple(IncomingPipe(f"P{place}", angle) for place, (*_, angle) in enumerate(pipes))
    layout = Layout(rim=110, incoming=ends, k=0.5, fixed_loss=0.2, inlet_control=not method.has_inlet_control)
    water = structure_level(method, Junction(layout, outgoing, trace(outgoing, tailwater), incoming))
    return np.array([water.level, water.energy, *water.starts])


def greatest_step(function, low, high, pieces=32):
    """What is left of the greatest change, once each piece that stands out is halved down to nothing."""
    points = np.linspace(low, high, pieces + 1)
    values = [function(point) for point in points]
    changes = np.abs(np.diff(values, axis=0)).max(axis=1)
    steps = []
    for place in {0, *np.argsort(-np.abs(np.diff(changes, prepend=changes[0])))[:3]}:
        (a, b), (at_a, at_b) = points[place : place + 2], values[place : place + 2]
        for _ in range(14):
            middle = function((a + b) / 2)
            if np.abs(middle - at_a).max() > np.abs(at_b - middle).max():
                b, at_b = (a + b) / 2, middle
            else:
                a, at_a = (a + b) / 2, middle
        steps.append(np.abs(at_b - at_a).max())
    return max(steps)


def test_the_search_finds_a_step():
    assert greatest_step(lambda x: np.array([x**2 + 0.03 * (x > 0.437)]), 0, 1) == pytest.approx(
        0.03, abs=1e-4
    )


@pytest.mark.parametrize("name", JUNCTIONS)
@pytest.mark.parametrize("losses", METHODS)
def test_levels_are_continuous_as_an_inflow_falls_to_nothing(losses, name):
    surface, pipes = JUNCTIONS[name]
    for tailwater in (101.4, 104.0):

        def at(flow, tailwater=tailwater):
            filled = [(size, flow if given is None else given, angle) for size, given, angle in pipes]
            return levels(METHODS[losses], flow if surface is None else surface, filled, tailwater)

        assert greatest_step(at, 0, 13) < 0.003, tailwater


@pytest.mark.parametrize("losses", METHODS)
def test_a_dry_lead_anywhere_in_a_tree_is_the_limit_of_a_trickle(losses):
    for seed in range(10):
        case = random_tree(seed, losses=losses, inlet_control=True)
        dry = waters(case)
        trickles = [
            water.reach._replace(flow=water.reach.flow or 1e-9 * (not link.incoming))
            for link, water in zip(case.network.links, dry, strict=True)
        ]
        wet = backwater(case, trickles, "design")
        for before, after in zip(dry, wet, strict=True):
            if before.reach.flow:
                assert after.structure.level == pytest.approx(before.structure.level, abs=0.002), seed


@pytest.mark.parametrize(
    "pipes", [[], [(3.0, 15, 0)], [(1.5, 15, 90)], [(1.5, 10, 0), (2.0, 5, 60)]], ids=str
)
def test_csp_rises_smoothly_from_a_free_surface_into_pressure(pipes):
    def at(tailwater):
        return levels(METHODS["csp"], 0 if pipes else 15, pipes, tailwater)

    assert greatest_step(at, 101.2, 104) < 0.003
    assert np.diff([at(tailwater) for tailwater in np.arange(101.75, 104, 0.02)], axis=0).min() > -1e-9
