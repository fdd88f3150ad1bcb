"""No entry of a head table exceeds the cost of a design that it stands for, be that the cheapest or not."""

import random
from dataclasses import replace
from math import inf

import numpy as np
import pytest

import synth
from synth.designs.pricing import price_of
from synth.optimize.bounds.heads import programme
from synth.optimize.bounds.heads.cells import FAR_CELLS, Heads
from synth.optimize.bounds.heads.tables import by_reach
from synth.optimize.bounds.heads.windows import Columns
from synth.optimize.bounds.relaxation import meets_energy
from synth.optimize.budget import Budget
from synth.optimize.settings import Detail
from synth.results.outcome import verdict_of
from tests.builders import chain, make_case
from tests.optimize.test_proofs import COARSE, TIMES, bounds_at, elsewhere

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def at_its_limits(rng, losses):
    """A case of fixed sizes, and a design as high as it allows, with no head to spare."""
    tailwater = rng.choice([None, rng.uniform(100, 104)])
    structures, pipes, inverts = [{"id": "S0", "kind": "outfall", "tailwater": tailwater}], [], {}
    for number, below in enumerate([0, 1, 1, 2], start=1):
        size, length = rng.choice([15, 18, 24]), rng.choice([20, 100, 300])
        down = round(inverts.get(f"pipes.P{below}.invert_up", 100) + rng.choice([0.1, 0.3, 1, 2.5]), 2)
        up = round(down + length * rng.choice([0.001, 0.003, 0.006, 0.02, 0.06]), 2)
        flow = rng.choice([0, 1, 1, 2, 2, 3, 4]) * rng.uniform(0.7, 1.3) * (size / 12) ** 2.5
        structures.append({"id": f"S{number}", "rim": up + 8, "max_invert": up})
        pipe = {"id": f"P{number}", "from": f"S{number}", "to": f"S{below}", "length": length, "flow": flow}
        pipes.append(pipe | {"diameter": size, "angle": rng.choice([0, 0, 45, 90])})
        inverts |= {f"pipes.P{number}.invert_up": up, f"pipes.P{number}.invert_down": down}
    criteria = {"min_cover": 1, "min_slope": 0.0005, "max_flow_ratio": inf, "freeboard": -inf}
    criteria |= {"match": "invert", "sizes_never_shrink": False}
    hydraulics = {"losses": losses, "inlet_control": rng.random() < 0.3}
    case = make_case(structures, pipes, criteria=criteria, hydraulics=hydraulics)
    design = verdict_of(synth.check(case, overrides=inverts))
    assert not design.violations
    levels = {
        f"structures.{pipe.link.upstream.id}.max_hgl": design.analysis.water(pipe).structure.level + 1e-6
        for pipe in design.analysis.design
    }
    return synth.load(case, levels), design


def columns(case, flows, waters, outlet):
    """That of the head at a pipe's outlet; and where heads are limited above too, the narrowest."""
    link, heads = outlet.link, outlet.heads
    reach, start = waters[link.index].reach, waters[link.index].start
    if start is None or not reach.flow:
        return [heads.column(-inf if start is None else start - 1e-6)]
    depth = max(start - reach.invert_down, reach.conduit.critical_depth(reach.flow))
    head = start + meets_energy(case, link, flows) * reach.conduit.velocity_head(reach.flow, depth)
    found = [heads.column(head - 1e-6)]
    if len(heads.reaches) > 1 and flows[link.outgoing]:
        energy = waters[link.outgoing].structure.energy
        found.append(heads.column(energy - 1e-6) + (len(heads.reaches) - 1) * heads.count)
    return found


def entries(outlet, pipe, column):
    """One from each table that holds this pipe."""
    for (size, slopes), costs in outlet.costs.items():
        up, down = size.first.index_up(pipe.invert_up), size.first.index_down(pipe.invert_down)
        if slopes.falls.low <= up - down <= slopes.falls.high:
            yield costs[size.down.cells(down, down), column].item()


@pytest.mark.parametrize("losses", ["hec22", "csp", "wrc", "state-route", "charlotte", "hec22-junction"])
def test_no_entry_exceeds_a_design_in_its_cell(losses, monkeypatch):
    tables, trace_back = {}, programme.trace_back

    def keeping(tree, found, decisions):
        tables.update(found)
        return trace_back(tree, found, decisions)

    monkeypatch.setattr(programme, "trace_back", keeping)
    rng = random.Random(losses)
    for trial in range(3 * TIMES):
        case, design = at_its_limits(rng, losses)
        pipes, waters = design.analysis.design, design.analysis.waters["design"]
        relaxation = bounds_at(case, design).relaxation
        for reference, detail in ((pipes, Detail()), (elsewhere(case, pipes, rng), rng.choice(COARSE))):
            programme.HeadProgramme(relaxation, reference, detail).solve(Budget())
            costs = {}  # of each pipe and all above it, less the tables' constants
            for link in case.network.downward:
                pipe, outlet = pipes[link.index], tables[link.index].outlet
                above = sum(costs[index] for index in link.incoming)
                costs[link.index] = above + price_of(case, pipes, pipe).total - outlet.least
                for column in columns(case, relaxation.flows["design"], waters, outlet):
                    assert max(entries(outlet, pipe, column)) <= costs[link.index] + 1e-3, (trial, pipe.id)


def by_head(case, design, reference, detail):
    return programme.HeadProgramme(bounds_at(case, design).relaxation, reference, detail).solve(Budget()).cost


def checked(pipes, free, losses):
    """A chain at the level of its first structure, with the `free` cells of its last pipe left to design."""
    settings = {"criteria": {"max_flow_ratio": inf, "match": "invert"}, "hydraulics": {"losses": losses}}
    design = verdict_of(synth.check(chain([112] * 3, [pipes[0], pipes[1] | free], **settings)))
    assert not design.violations
    level = design.analysis.waters["design"][0].structure.level
    pipes[0].pop("diameter")
    return chain([112] * 3, pipes, {0: {"max_hgl": level + 1e-6}}, **settings), design


@pytest.mark.parametrize("losses", ["k", "hec22", "csp"])
def test_the_lowest_invert_stands_for_the_lower_water_of_all_below_it(losses):
    """A long pipe can be small only if the short one after it lies far under the reference design."""
    long = {"length": 900, "flow": 5, "diameter": 15, "invert_up": 101, "invert_down": 100}
    short = {"length": 10, "flow": 25, "diameter": 24}
    case, design = checked([long, short], {"invert_up": 95.5, "invert_down": 95.3}, losses)
    first, second = design.analysis.design
    reference = replace(first, invert_up=106), replace(second, invert_up=99.9, invert_down=99.7)
    assert by_head(case, design, reference, Detail(depth_ft=0.1)) <= design.cost + 1e-4


def test_the_column_for_a_range_of_heads_costs_no_more_than_any_head_in_it():
    """Under `hec22` a higher head may cost less, so here the costs are in no order."""
    rng, heads = np.random.default_rng(1), Heads(100.0, 30, 0.05, True, reaches=(FAR_CELLS, 9, 3))
    costs = rng.random((4, heads.count), np.float32)
    least = rng.uniform(99.5, 102, 300)
    most = least + rng.choice([0, 0.1, 0.17, 0.4, 0.47, 1, inf], len(least))
    cells, reaches = Columns.of(heads, least, most)
    found = by_reach(costs, heads)[:, heads.nearest(cells) + heads.count * reaches.astype(int)]
    for low, high, each in zip(least, most, found.T, strict=True):
        assert (each <= costs[:, heads.column(low) : heads.column(high) + 1].min(axis=1)).all()
