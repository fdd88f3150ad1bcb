"""The search's shortcuts, each against the long way round."""

from itertools import permutations

import pytest

import synth
from benchmarks.performance.networks import with_methods, write_network
from synth.designs.catalog import products_by_pipe
from synth.designs.design import PipeDesign
from synth.designs.pricing import least_extra, price_of
from synth.optimize import settings
from synth.optimize.budget import Budget
from synth.optimize.forms.junctions import drop_ranges
from synth.optimize.heuristics.regrade import Regrader
from synth.optimize.trials import Trials
from synth.results.outcome import verdict_of
from tests.builders import chain


@pytest.mark.parametrize("backfill", [0, 40, 4000])
def test_no_larger_pipe_costs_less_over_a_smaller_than_is_claimed(backfill):
    costs = {
        "backfill": backfill,
        "bedding": 30,
        "bedding_depth": 0.5,
        "pavement": 50,
        "deep_after": 6,
        "deep_extra": 1,
    }
    case = chain([100, 99], [{"length": 200, "flow": 1}], costs=costs)
    (link,), (products,) = case.network.links, products_by_pipe(case)
    pairs = [(one, other) for one, other in permutations(products[:8], 2) if one.rise < other.rise]
    for depth in (3, 6, 15):
        cost = {
            each: price_of(case, (), PipeDesign(link, each, 100 - depth, 99 - depth)).total
            for each in products
        }
        assert all(
            cost[other] - cost[one] >= 200 * least_extra(case, one, other) - 1e-6 for one, other in pairs
        )
    # A 15 in pipe displaces about 0.7 ft³ of backfill a foot more than a 12, which is 100 at the last price.
    assert (least_extra(case, *products[:2]) > 0) == (backfill < 4000)


def test_a_banded_drop_is_found_for_each_size():
    bands = [{"size_up_to": 15, "value": 0.3}, {"value": 0.1}]
    case = chain([100, 99, 98], [{"length": 100, "flow": 1}] * 2, criteria={"min_drop": bands})
    products = [each for each in products_by_pipe(case)[0] if each.size.diameter in (12, 15, 18)]
    assert [least for least, _ in drop_ranges(case, case.network.links[0], products, 1.0)] == [0.3, 0.3, 0.1]


def test_lowering_only_the_way_down_from_a_flood_costs_the_same_as_laying_all_again(tmp_path, monkeypatch):
    folder = with_methods(write_network(tmp_path / "case", 20, "rolling"), 1)
    design = verdict_of(synth.design(folder, method="conventional")).analysis.design
    case = synth.load(folder, {"criteria.freeboard": 2.5})
    products = products_by_pipe(case)
    same = [
        next(each for each in open_to if each.size == pipe.product.size)
        for open_to, pipe in zip(products, design, strict=True)
    ]
    design = tuple(
        PipeDesign(link, product, pipe.invert_up, pipe.invert_down)
        for link, product, pipe in zip(case.network.links, same, design, strict=True)
    )

    def regraded(whole):
        monkeypatch.setattr(settings, "WHOLE_REGRADE", whole)
        trials = Trials(case, Budget(), lambda verdict: None)
        assert trials.try_out(design).violations
        return Regrader(trials, products).regrade(design).cost

    assert regraded(0) == pytest.approx(regraded(100), rel=1e-3)
