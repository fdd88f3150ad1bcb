"""Pipe-by-pipe sizing: where it goes up a size, where it goes down, and that it finds a design at all."""

import pytest

import synth
from benchmarks.performance.networks import write_network
from synth.hydraulics.losses import METHODS
from tests.builders import chain, rcp


def sized(case, **overrides):
    result = synth.design(case, overrides=overrides, method="conventional")
    assert result.status == "verified"
    return result.pipes


def test_a_line_that_ends_too_deep_is_flattened_with_no_larger_pipes_than_it_needs():
    # At 3 ft/s full, 12 in falls 0.88 ft in 200 ft, 18 in 0.51, 24 in 0.35 and 48 in 0.14. Over eight pipes
    # on level ground, from 2 ft of cover, they end 10.2, 7.8, 7.1 and 7.5 ft deep: only 24 in will do alone.
    rules = {"min_cover": 2, "min_velocity": 3, "max_depth": 7.3, "min_drop": 0, "min_slope": 0}
    case = chain(
        [100] * 9, [{"length": 200, "flow": 1}] * 8, criteria=rules, materials={"rcp": rcp(12, 18, 24, 48)}
    )
    assert sized(case).diameter.max() == 24


def test_an_entrance_that_floods_is_lowered_where_the_ground_falls_away():
    # 6 cfs enters 12 in 0.96 ft deep, at 7.7 ft/s. With k = 1.5 that needs 2.35 ft, in a structure of 2.2 ft.
    rules, losses = {"min_cover": 1, "freeboard": 0}, {"losses": "k", "k": 1.5}
    case = chain([120, 110], [{"length": 200, "flow": 6}], criteria=rules, hydraulics=losses)
    pipe = sized(case).iloc[0]
    assert pipe.diameter == 12 and 117.5 < pipe.invert_up < 117.7


def test_a_flooded_trunk_is_relieved_where_a_larger_pipe_loses_more_at_its_junctions(tmp_path):
    sized(write_network(tmp_path / "flat", 30, "flat"), **{"hydraulics.losses": "csp"})


@pytest.mark.slow
@pytest.mark.parametrize("ground", ["flat", "rolling", "steep"])
@pytest.mark.parametrize("losses", METHODS)
def test_it_finds_a_design_under_every_loss_method(tmp_path, ground, losses):
    for seed in (1, 2, 3):
        sized(write_network(tmp_path / str(seed), 50, ground, seed), **{"hydraulics.losses": losses})
