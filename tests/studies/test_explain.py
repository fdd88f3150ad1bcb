import csv

import openpyxl
import pytest

import synth
from synth.optimize.diagnosis.limits import pipe_limits, rule_limits
from tests.builders import chain, run_synth
from tests.studies.cases import CRITERIA, fork, fork_folder, random_tree


def governs(case):
    result = synth.design(case)
    assert result.status == "verified"
    return [dict(part.split(": ") for part in text.split("; ")) for text in result.pipes["governs"]]


def one_pipe(fall, flow, cells=None, outfall=None, **criteria):
    pipe = {"length": 200, "flow": flow} | (cells or {})
    return chain([100, 100 - fall], [pipe], {1: outfall or {}}, criteria={"min_cover": 3} | criteria)


# Full, at n = 0.013: 12 in carries 5.0 cfs at 2% and 15 in 9.1; 12 in reaches 3 ft/s at 0.44%.
@pytest.mark.parametrize(
    ("case", "size", "slope", "depth"),
    [
        (one_pipe(4, 1), "smallest_size", "min_cover", "min_cover"),
        (one_pipe(4, 9), "max_flow_ratio", "min_cover", "min_cover"),
        (one_pipe(4, 1, min_size=15), "min_size", "min_cover", "min_cover"),
        (one_pipe(4, 1, {"diameter": 24, "invert_up": 93}), "locked", "min_cover", "locked"),
        (one_pipe(0, 1, min_velocity=3), "smallest_size", "min_velocity", "min_cover"),
        (one_pipe(0, 1, min_velocity=3, min_slope=0.01), "smallest_size", "min_slope", "min_cover"),
        (one_pipe(3.8, 5), "smallest_size", "max_flow_ratio", "min_cover"),
        (one_pipe(20, 1, max_slope=0.08), "smallest_size", "max_slope", "max_slope"),
        (
            one_pipe(20, 3, max_velocity=10, omit_sizes=[15, 18]),
            "smallest_size",
            "max_velocity",
            "max_velocity",
        ),
        # 4 cfs loses 2.5 ft in 200 ft of 12 in pipe, and 0.8 ft in 15 in.
        (one_pipe(4, 4, outfall={"tailwater": 97.5}, freeboard=1), "freeboard", "min_cover", "min_cover"),
    ],
)
def test_the_governing_rules_of_one_pipe(case, size, slope, depth):
    assert governs(case) == [{"size": size, "slope": slope, "depth": depth}]


def test_the_pipe_above_can_govern():
    pipes = [{"length": 200, "flow": 2, "diameter": 18}, {"length": 200, "flow": 2}]
    below = governs(chain([100, 99, 95], pipes, criteria={"min_cover": 3, "min_drop": 0.2}))[1]
    assert (below["size"], below["depth"]) == ("sizes_never_shrink", "min_drop")


def test_a_lock_still_governs_in_a_revision_and_in_its_exports(tmp_path):
    earlier = synth.design(one_pipe(4, 1), method="conventional")
    revised = synth.design(one_pipe(4, 1, {"diameter": 24}, capacity_reserve=0.1), tmp_path, revise=earlier)
    assert revised.pipes["governs"][0].startswith("size: locked")
    sheet = openpyxl.load_workbook(synth.export(tmp_path, "xlsx"))["Governing rules"]
    assert ("24 in", "locked") in [row[1:3] for row in sheet.values]


def test_a_check_reads_the_same_rules_as_the_design(tmp_path):
    designed = synth.design(fork(), tmp_path)
    assert list(synth.check(tmp_path / "case").pipes["governs"]) == list(designed.pipes["governs"])
    assert "What governs each pipe" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("standard", ["charlotte", "csp", "hec22", "state-route", "wrc"])
@pytest.mark.parametrize("procedure", ["exact", "full-flow", "hec22"])
def test_level_adverse_and_dry_pipes_get_an_answer(standard, procedure):
    grades = [(0, 95, 95), (9, 95, 95), (400, 94, 95), (9, 95, 94.99)]
    pipes = [
        {"length": 100, "diameter": 18, "flow": q, "invert_up": a, "invert_down": b} for q, a, b in grades
    ]
    case = chain([100] * 5, pipes, standard=standard, hydraulics={"procedure": procedure})
    assert synth.check(case).pipes["governs"].str.fullmatch(r"size: \S+; slope: \S+; depth: \S+").all()


def test_a_design_that_only_uses_up_the_reserve_is_no_luck():
    # At 1%, 12 in carries 3.56 cfs. 3.5 cfs with a tenth more needs 15 in, unless either limit is eased.
    case = one_pipe(2, 3.5, capacity_reserve=0.1, max_slope=0.01)
    found = synth.explain(case, workers=1)
    savings = found.savings.set_index("key")
    assert found.result.pipes.diameter[0] == 15
    assert list(savings.saving) == pytest.approx(list(found.result.cost - savings.cost), abs=0.02)
    assert savings.saving["criteria.max_flow_ratio"] > 200 * (56 - 48)


def test_a_lucky_search_improves_the_design_and_is_credited_to_no_rule(monkeypatch):
    case = one_pipe(2, 1, max_depth=10)
    wasteful = synth.design(case, overrides={"pipes.P0.diameter": 18})
    monkeypatch.setattr("synth.studies.explain.design", lambda *_, **__: wasteful)
    found = synth.explain(case, workers=1)
    assert (found.result.pipes.diameter[0], found.governs.diameter[0]) == (12, 12)
    assert list(found.savings.key[found.savings.saving > 0]) == ["criteria.min_cover"]
    assert "missed it" in synth.explain(case, pipes="P0", savings=False, workers=1).smaller.reason[0]


def test_the_saving_on_cover_is_that_worked_by_hand():
    found = synth.explain(one_pipe(4, 1, max_depth=10), workers=1)
    # Half a foot less of a trench 16 in + 2 ft wide, at 22 a cubic yard, and of one structure at 350.
    by_hand = 200 * (16 / 12 + 2) * 0.5 / 27 * 22 + 0.5 * 350
    first, *others = found.savings.to_dict("records")
    assert (first["key"], first["value"], first["eased"]) == ("criteria.min_cover", "3", "2.5")
    assert [first["at_least"], first["saving"], first["at_most"]] == pytest.approx([by_hand] * 3, abs=0.01)
    assert {row["saving"] for row in others} == {0}
    assert "criteria.max_depth" in {row["key"] for row in others}


def test_one_size_smaller_is_what_a_lock_gives():
    case = one_pipe(4, 9)
    (row,) = synth.explain(case, pipes="P0", savings=False).smaller.to_dict("records")
    assert (row["diameter"], row["smaller"]) == (15, 12)
    assert row["breaks"].startswith("max_flow_ratio at P0 (1.78")  # 9 ÷ 5.04
    extra = synth.design(case, overrides={"pipes.P0.diameter": 12}).cost - synth.design(case).cost
    assert row["extra"] == pytest.approx(extra, abs=0.01)
    assert extra > 0

    capped = one_pipe(4, 9, max_slope=0.025)
    assert list(synth.explain(capped, pipes=["P0"], savings=False).smaller["status"]) == ["infeasible"]


def test_the_command_prints_and_writes_its_tables(tmp_path):
    case, out = fork_folder(tmp_path / "case"), tmp_path / "out"
    done = run_synth("explain", case, "--pipe", "P3", "--out", out, "--workers", 2)
    assert done.returncode == 0, done.stderr
    assert "criteria.min_cover from 2 to 1.5" in done.stdout
    assert "P3 at " in done.stdout
    with (out / "savings.csv").open(encoding="utf-8") as file:
        savings = [float(row["saving"]) for row in csv.DictReader(file)]
    assert savings == sorted(savings, reverse=True)

    # No table outlives the design that it explains.
    found = synth.explain(case, out, overrides={"tailwater": 101.5})
    assert found.result.easings
    assert found.savings.empty
    assert sorted(path.name for path in out.iterdir()) == ["report.html", "summary.json"]


def test_an_unknown_pipe_is_bad_input():
    with pytest.raises(synth.InputError, match="Did you mean 'P3'"):
        synth.explain(fork(), pipes=["p3"])


@pytest.mark.parametrize("units", ["us", "si"])
@pytest.mark.parametrize("standard", ["charlotte", "csp", "hec22", "state-route", "wrc"])
def test_every_easing_of_a_standard_is_a_valid_case(standard, units, tmp_path):
    synth.new(tmp_path, units=units)
    case = synth.load(tmp_path, {"standard": standard, "criteria": {}})
    for limit in pipe_limits(case):
        for value in (limit.at(limit.step), limit.at(limit.most), limit.off) if limit.most else ():
            assert synth.load(case, {limit.key: value}) != case


TIGHTER = {
    "min_cover": 3,
    "max_depth": 6.5,
    "min_slope": 0.008,
    "max_slope": 0.008,
    "min_velocity": 5,
    "max_velocity": 6.5,
    "max_flow_ratio": 0.7,
    "max_fill_ratio": 0.6,
    "min_size": 18,
    "min_drop": 0.6,
    "freeboard": 2.8,
    "hgl_below_crown": True,
}


@pytest.mark.parametrize("seed", [1, 2])
def test_tightening_a_rule_never_lowers_the_cost(seed):
    case = random_tree(seed)
    loose, dearer = synth.design(case), 0
    for key, value in TIGHTER.items():
        tight = synth.design(case, overrides={f"criteria.{key}": value}, diagnose=False)
        if tight.status == "verified":
            assert tight.cost >= loose.lower_bound - 1e-6, key
            dearer += tight.cost > loose.cost
    assert dearer >= 8  # most of these rules bite


def test_every_rule_in_force_is_weighed():
    keys = {limit.key for limit in rule_limits(fork())}
    assert keys >= {f"criteria.{key}" for key in CRITERIA}
