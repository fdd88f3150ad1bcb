"""The drawings of a case with no design, which show where its rules collide."""

import json

import pytest

import synth
from synth.optimize.diagnosis.envelope import envelopes
from tests.builders import chain
from tests.report.cases import full_pipe, town
from tests.report.printed import assert_legible, printed


def ridge(out=None):
    """The ground rises 9 ft over the middle of three structures."""
    criteria = {"min_cover": 2, "max_depth": 10, "min_slope": 0.005, "min_drop": 0.1}
    materials = {"rcp": {"n": 0.013, "sizes": [{"diameter": 12, "wall": 3, "price": 50}]}}
    pipes = [{"length": 200, "flow": 1}] * 2
    return synth.design(chain([100, 109, 98], pipes, criteria=criteria, materials=materials), out)


def test_a_case_with_no_design_shows_where_its_rules_collide(tmp_path):
    # Under 2 ft of cover the invert starts at 96.75, and falls 1 ft to 95.75. 10 ft below 109 is 99.
    assert ridge(tmp_path / "out").status == "infeasible"
    words = ("short by 3.25 ft", "Lowest invert 99.00 (max_depth)", "Highest invert 95.75 (min_cover at S0)")
    sheets = printed(tmp_path / "out", tmp_path)
    report = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    dxf = synth.export(tmp_path / "out", "dxf").read_text(encoding="utf-8")
    assert all(each in text for each in words for text in (sheets[-1].text, report, dxf))
    assert "The smallest easing found" in sheets[0].text
    assert all("Infeasible NOT FOR CONSTRUCTION" in sheet.text for sheet in sheets)
    assert_legible(sheets)
    with pytest.raises(synth.InputError, match="holds no design"):
        synth.export(tmp_path / "out", "swmm")

    summary = json.loads((tmp_path / "out/summary.json").read_bytes())
    (tmp_path / "out/summary.json").write_text(json.dumps(summary | {"input": 3}), encoding="utf-8")
    with pytest.raises(synth.InputError, match="is damaged"):
        synth.export(tmp_path / "out", "pdf")


@pytest.mark.parametrize(
    ("cells", "criteria", "words"),
    [
        ({1: {"tailwater": 109.5}}, {"freeboard": 1}, "short by 0.50 ft Still water 109.50 (tailwater)"),
        # A 24 in pipe flows full at 3 ft/s on a slope of (3 × 0.013 ÷ (1.486 × 0.5^(2/3)))² = 0.174%.
        (
            {},
            {"min_velocity": 3, "max_slope": 0.001},
            "at least 0.174% (min_velocity) at most 0.100% (max_slope)",
        ),
    ],
)
def test_water_and_slopes_collide_too(cells, criteria, words, tmp_path):
    case = chain([110, 108], [{"length": 200, "flow": 1, "diameter": 24}], cells, criteria=criteria)
    assert words in printed(synth.design(case), tmp_path)[-1].text


def test_a_lock_collides_with_the_cover(tmp_path):
    # 108 − 3 ft of cover − 24 in − a 3 in wall = 102.75.
    pipes = [{"length": 200, "flow": 1, "diameter": 24, "invert_down": 103}]
    text = printed(synth.design(chain([110, 108], pipes, criteria={"min_cover": 3})), tmp_path)[-1].text
    assert (
        "short by 0.25 ft Lowest invert 103.00 (invert_down) Highest invert 102.75 (min_cover at S1)" in text
    )


def test_a_verified_design_lies_under_the_highest_inverts_drawn():
    locks = ("diameter", "invert_up", "invert_down")
    given = town(
        criteria={"min_cover": 2, "clearance": 1, "max_depth": 9, "min_slope": 0.001, "min_drop": 0.1}
    )
    free = synth.load(
        given.case, {f"pipes.{pipe.id}.{key}": "" for pipe in given.case.pipes for key in locks}
    )
    found = envelopes(free, free.network.downward)
    assert given.status == "verified" and not any(
        each.overlap or each.has_no_slope for each in found.values()
    )
    for index, pipe in enumerate(given.case.pipes):
        assert pipe.invert_down <= found[index].posts[-1].highest.value


def test_with_no_diagnosis_there_is_still_a_plan(tmp_path):
    result = synth.Result(status="no_design", case=full_pipe().case, method="least-cost")
    assert "General plan" in printed(result, tmp_path)[-1].text
