"""Designs under the rules on products, against trying every choice."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

import synth
from synth.designs.catalog import products_by_pipe
from synth.designs.design import PipeDesign
from synth.optimize.cardinality.branches import Branch
from synth.optimize.designer import design_case
from tests.builders import chain, rcp
from tests.optimize.brute_force import cheapest

SIZES = (12, 15, 18, 24, 30)
RULES = {"min_cover": 2, "min_slope": 0.003, "min_drop": 0.1, "freeboard": 1, "max_depth": 9}
FLOWS = (1, 2.5, 5, 8, 14, 24)


def plastic():
    """Cheaper than concrete when small, and dearer when large."""
    prices = {12: 30, 15: 40, 18: 60, 24: 150, 30: 250}
    return {"n": 0.012, "sizes": [{"diameter": d, "wall": 2, "price": price} for d, price in prices.items()]}


def street(cells=None, rational=False, **criteria):
    pipes = [{"length": 200 + 30 * place} | (cells or {}).get(place, {}) for place in range(len(FLOWS))]
    inlets = {place: {"area": flow / 6, "c": 0.6, "inlet_time": 10} for place, flow in enumerate(FLOWS)}
    if not rational:
        pipes = [pipe | {"flow": flow} for pipe, flow in zip(pipes, FLOWS, strict=True)]
    return chain(
        [100 - 2 * place for place in range(len(pipes) + 1)],
        pipes,
        inlets if rational else None,
        criteria=RULES | criteria,
        materials={"rcp": rcp(*SIZES), "hdpe": plastic()},
        rainfall={"a": 70, "b": 12, "c": 0.8},
    )


def least(cases):
    return min(cost for case in cases if (cost := design_case(case).cost) is not None)


def subsets(most):
    return [[size for size in SIZES if size not in kept] for kept in combinations(SIZES, most)]


def in_one_material(case):
    for name in case.settings.materials:
        yield replace(case, pipes=tuple(pipe.model_copy(update={"material": name}) for pipe in case.pipes))


def test_the_free_design_mixes_materials_and_sizes():
    pipes = synth.design(street()).pipes
    assert (pipes.material.nunique(), pipes.diameter.nunique()) == (2, 3)


@pytest.mark.parametrize(("most", "rational"), [(1, False), (2, False), (3, False), (2, True)])
def test_at_most_so_many_sizes(most, rational):
    result = synth.design(street(rational=rational, max_sizes=most))
    best = least(street(rational=rational, omit_sizes=omitted) for omitted in subsets(most))
    assert result.pipes.diameter.nunique() <= most
    assert result.cost == pytest.approx(best, rel=1e-3)
    assert result.gap < 0.005
    assert rational or result.lower_bound <= best + 1e-6


@pytest.mark.slow
def test_one_material_and_two_sizes():
    result = synth.design(street(max_materials=1, max_sizes=2))
    best = least(case for omitted in subsets(2) for case in in_one_material(street(omit_sizes=omitted)))
    assert (result.pipes.material.nunique(), result.pipes.diameter.nunique()) == (1, 2)
    assert result.lower_bound - 1e-6 <= best == pytest.approx(result.cost, rel=1e-3)


@pytest.mark.parametrize("most", [1, 2, 3, 4])
def test_every_set_of_sizes_stays_open_in_some_branch(most):
    """However the branches are split: here by designs drawn at random."""
    case = chain([100] * 13, [{"length": 100, "flow": 1}] * 12, criteria={"max_sizes": most})
    products, rng = products_by_pipe(case), random.Random(most)
    branches, leaves = [Branch()], []
    while branches:
        branch = branches.pop()
        open_to = branch.products(case, products)[0]
        design = [PipeDesign(link, rng.choice(open_to), 90, 89) for link in case.network.links]
        if parts := branch.split(case, products, design):
            branches += parts
        else:
            leaves.append(set(open_to))
    assert len(leaves) > most
    assert all(any({*sizes} <= leaf for leaf in leaves) for sizes in combinations(products[0], most))


@pytest.mark.parametrize(("most", "tailwater"), [(1, 97.0), (2, 96.0), (2, 98.0), (3, 97.5)])
def test_the_bound_on_a_flooded_line_is_under_every_design(most, tailwater):
    pipes = [
        {"length": 300, "flow": flow, "invert_up": 92 - place, "invert_down": 91 - place}
        for place, flow in enumerate((1.5, 5, 11, 24))
    ]
    rules = {
        "min_cover": 1,
        "max_depth": 15,
        "max_slope": 0.1,
        "freeboard": 1,
        "min_drop": 0,
        "match": "invert",
    }
    case = chain([100] * 5, pipes, {4: {"tailwater": tailwater}}, criteria=rules | {"max_sizes": most})
    result, best = synth.design(case), cheapest(case)
    assert result.lower_bound - 1e-6 <= best.cost == pytest.approx(result.cost)


def test_conventional_sizing_keeps_to_the_limits():
    result = synth.design(street(max_materials=1, max_sizes=2), method="conventional")
    assert (result.status, result.pipes.diameter.nunique()) == ("verified", 2)


def test_allowed_materials_and_omitted_sizes():
    pipes = synth.design(street({0: {"allowed_materials": "rcp"}}, omit_sizes=[15])).pipes
    assert (list(pipes.material[:2]), 15 in set(pipes.diameter)) == (["rcp", "hdpe"], False)


@pytest.mark.parametrize("rational", [False, True])
@pytest.mark.parametrize(
    ("cells", "criteria"),
    [
        ({0: {"material": "hdpe"}, 3: {"allowed_materials": "rcp"}}, {"max_materials": 1}),
        ({0: {"diameter": 12}, 1: {"diameter": 15}}, {"max_sizes": 2}),
        ({0: {"diameter": 12}}, {"omit_sizes": [12]}),
    ],
)
def test_limits_that_cannot_be_met_are_proven_so(cells, criteria, rational):
    assert synth.design(street(cells, rational, **criteria)).status == "infeasible"
