"""A short run of `benchmarks.outside`, and that it can fail."""

import math

import pytest

import synth
from benchmarks.outside.__main__ import main
from benchmarks.outside.cases import tiny_network
from benchmarks.outside.contest import Contest, contest


def test_no_outside_search_beats_the_design(capsys):
    assert main(["--seed", "7", "--cases", "2"]) == 0
    assert "2 verified. Beaten by over 0.1%: 0" in capsys.readouterr().out


def test_it_beats_a_poor_design_and_keeps_its_own_for_the_next_run(monkeypatch, tmp_path):
    design = synth.design
    monkeypatch.setattr(synth, "design", lambda case, **_: design(case, method="conventional"))
    first = contest(7, tmp_path)
    monkeypatch.setattr("benchmarks.outside.contest.cheapest", None)
    assert first.is_beaten and contest(7, tmp_path).best_known == first.best_known


@pytest.mark.parametrize(
    ("status", "cost", "bound", "is_beaten", "is_false"),
    [
        ("verified", 1000.9, 1000, False, False),
        ("verified", 1001.1, 990, True, False),
        ("verified", 1000.5, 1000.1, False, True),
        ("verified", 1000, None, False, True),
        ("no_design", math.inf, None, True, False),
        ("infeasible", math.inf, None, True, True),
    ],
)
def test_what_counts_against_a_known_design_of_1000(status, cost, bound, is_beaten, is_false):
    found = Contest(status, cost, bound, best_known=1000, same_flows=True, seconds=0)
    assert (found.is_beaten, found.is_false) == (is_beaten, is_false)


@pytest.mark.parametrize(
    ("seed", "pipes"),
    [
        (82, [(12, 95.28, 93.94), (12, 96.15, 95.28)]),
        (55, [(15, 95.23, 93.95), (12, 100.63, 97.06), (12, 104.15, 101.93), (12, 97.35, 96.43)]),
        (141, [(18, 100.87, 96.29), (15, 102.98, 101.62), (12, 107.59, 100.99)]),
    ],
    ids=["a size smaller", "a size larger", "beside a steep lateral"],
)
def test_a_size_is_found_that_pays_only_at_its_own_inverts(seed, pipes):
    network = tiny_network(seed)
    rows = [dict(zip(("diameter", "invert_up", "invert_down"), pipe, strict=True)) for pipe in pipes]
    known = network.with_pipes(rows).check()
    assert known.status == "verified"
    assert synth.design(network.case(), workers=1).cost <= 1.001 * known.cost
