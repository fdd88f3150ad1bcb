import itertools
import json
import re
from dataclasses import replace
from html.parser import HTMLParser
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reportlab.pdfbase.pdfmetrics import stringWidth

import synth
from synth.case.schema.hydraulics import Hydraulics
from synth.core.polyline import simplified
from synth.core.units import SI, US
from synth.core.words import legible
from synth.hydraulics.losses import LossName
from synth.report import render_report
from synth.report.content.context import Context
from synth.report.content.geometry import geometry_of
from synth.report.content.sheet import Sheet, column
from synth.report.content.sheets import sheets_of
from synth.report.content.words import station_name
from synth.report.drawing.labels import spaced_apart
from synth.report.drawing.lettering import TEXT, text_width
from synth.report.drawing.marks import Text
from synth.report.drawing.plan import draw_plan, zoom_extents
from synth.report.html.environment import render
from synth.results.outcome import verdict_of
from tests.builders import chain, make_case
from tests.report.cases import HOSTILE, comb, full_pipe, named, town


class Page(HTMLParser):
    """The tags of a page, and the text that a reader sees."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if self.tags and self.tags[-1][0] not in ("script", "style"):
            self.texts.append(data)


def rows(result, tab):
    """A sheet's rows, keyed by group and title."""
    sheet = next(sheet for sheet in sheets_of(Context.of(result)) if sheet.tab == tab)
    keys = [f"{column.group}/{column.title}".lstrip("/") for column in sheet.columns]
    cells = zip(*(column.cells for column in sheet.columns), strict=True)
    return [dict(zip(keys, row, strict=True)) for row in cells]


def test_the_hgl_sheet_of_a_full_pipe_matches_a_hand_calculation():
    # V = 20/π = 6.366; V²/2g = 0.6293; Sf = (0.013 V / (1.486 × 0.5^(2/3)))² = 0.007816; hf = 1.563.
    result = full_pipe()
    (line,) = rows(result, "HGL")
    expected = {
        "Downstream end/Meets": 104,
        "Downstream end/V": 6.366,
        "Downstream end/EGL": 104.629,
        "Along the pipe/Mean Sf": 0.7816,
        "Along the pipe/Loss": 1.563,
        "Upstream end/HGL": 105.563,
        "Upstream structure/Loss": 0.315,
        "Upstream structure/Water level": 105.878,
        "Upstream structure/Freeboard": 4.122,
    }
    assert {key: line[key] for key in expected} == pytest.approx(expected, abs=1e-3)
    outlet, loss = rows(result, "Losses")
    assert outlet["At one outlet"] == pytest.approx(0.6293, abs=1e-4)
    assert (loss["Coefficient"], loss["Applied to"]) == pytest.approx((0.5, 0.6293), abs=1e-4)
    assert {"105.56", "105.88", "4.12"} <= set(Page(render_report(result)).texts)


def test_the_computation_sheet_can_be_followed_by_hand():
    lines = rows(town(), "Computation")
    first = next(line for line in lines if line["Pipe"] == "P1")
    assert first["Flow/Design Q"] == pytest.approx(1.6 * 0.7 * 70 / 20**0.8)
    for position, line in enumerate(lines):
        runoff = line["Runoff/ΣCA"] * line["Runoff/i"]
        assert line["Flow/Design Q"] == pytest.approx(runoff + (line["Flow/Fixed"] or 0))
        assert all(later["To"] != line["From"] for later in lines[position:])


def test_the_quantities_add_up_to_the_cost():
    result = town()
    *items, total = rows(result, "Quantities")
    assert sum(item["Cost"] for item in items) == pytest.approx(total["Cost"]) == result.cost
    by_name = {item["Item"]: (item["Number"], item["Quantity"], item["Cost"]) for item in items}
    assert by_name["15 in rcp"] == (3, 641, 641 * 56)
    assert by_name["2 × 30×26 in box culvert"] == (1, 211, 211 * 400)
    assert by_name["Drop structure"] == (1, None, 2500)


def test_crossings_and_the_worst_margins_are_listed():
    result = town()
    # P5 falls 0.8 ft in 256 ft, and its top is 30 in + 3.5 in above its invert.
    water = rows(result, "Clearances")[0]
    assert (water["Station"], water["Pipe passes"]) == ("3+77.00", "under")
    assert water["Clearance"] == pytest.approx(103.6 - (99.6 - 0.8 * 90 / 256) - 33.5 / 12)
    cover = next(line for line in rows(result, "Rules") if line["Rule"] == "min_cover")
    assert (cover["Worst at"], cover["Margin"]) == ("P4 (at CB-4)", pytest.approx(3.5 - 14 / 12 - 2))


@pytest.mark.parametrize("losses", get_args(LossName))
def test_every_method_is_itemised_and_described(losses):
    for procedure in get_args(Hydraulics.model_fields["procedure"].annotation):
        result = town(hydraulics={"losses": losses, "procedure": procedure})
        items = rows(result, "Losses")
        for line in rows(result, "HGL"):
            own = [item["Loss"] or 0 for item in items if item["Structure"] == line["From"]]
            assert own and sum(own) == pytest.approx(line["Upstream structure/Loss"])
        methods = {line["Subject"]: line["Method or assumption"] for line in rows(result, "Methods")}
        assert re.match(f"Method “{losses}”, at 7 structures. [A-Z].{{30}}", methods["Structure losses"])
        assert (procedure in methods["Water levels"]) == (procedure != "exact")


def test_the_report_is_one_file_that_needs_no_script():
    html = render_report(town())
    assert b"StormSynth" in html.encode()[:2000]
    page = Page(html)
    links = [value for _, found in page.tags for key, value in found.items() if key in ("src", "href")]
    assert all(link.startswith(("#", "data:")) for link in links)
    pens = {found.get("class") for _, found in page.tags}
    assert {"ground", "pipe", "water", "hgl", "egl", "storm", "crossing", "structure"} <= pens
    assert {"Storm drain computation sheet", "Hydraulic grade line sheet, major storm"} <= set(page.texts)


def test_a_broken_rule_cannot_be_taken_for_a_pass():
    html = render_report(town(criteria={"min_cover": 2.33334}))
    texts = Page(html).texts
    assert "Verified" not in html and 'class="failed"' in html
    assert "Fails: 1 violation" in texts and "FAILS (1)" in texts
    assert "-0.000007" in texts  # the cover is 2.333333 ft


def test_a_pipe_is_not_blamed_for_a_structure_of_the_same_name():
    geometry = geometry_of(Context.of(named(["1", "2"], criteria={"freeboard": 9})))
    assert (geometry.structures[0].broken, geometry.pipes[0].broken) == (True, False)


def test_saving_and_gap_are_shown_only_where_known():
    result = full_pipe()
    assert not {"Saving", "Gap"} & set(Page(render_report(result)).texts)
    result = replace(
        result, method="least-cost", lower_bound=0.99 * result.cost, conventional_cost=1.25 * result.cost
    )
    texts = Page(render_report(replace(result, stopped="time_limit"))).texts
    assert {"1.00%", f"{result.cost / 4:,.0f}"} <= set(texts)
    assert any(text.startswith("20.0% of") for text in texts)
    assert any("time limit" in text for text in texts)


@pytest.mark.parametrize(("status", "words"), [("infeasible", "is proven"), ("no_design", "no proof")])
def test_without_a_design_the_reasons_are_given(status, words):
    case = replace(full_pipe().case, warnings=("Look at <b>P0</b>.",))
    result = synth.Result(status=status, case=case, method="least-cost", reasons=("P0 is <too> flat.",))
    texts = Page(render_report(result)).texts
    assert {"P0 is <too> flat.", "Look at <b>P0</b>."} <= set(texts)
    assert any(words in text for text in texts)


def test_names_stay_text():
    html = render_report(named(HOSTILE, name="</title></style><script>alert(1)</script>", basis="<img>"))
    page = Page(html)
    assert set(HOSTILE) <= set(page.texts)
    tags = [tag for tag, _ in page.tags]
    assert tags.count("script") == 2 and "img" not in tags
    data = json.loads(re.search(r'id="geometry">(.*?)</script>', html)[1])
    assert [structure[0] for structure in data["structures"]] == HOSTILE


def test_a_line_break_in_a_name_shifts_no_cell():
    columns = (column("Name", ["a\nb", "<c> %s"]), column("Flow", [1, 2], spec=".1f"))
    page = render(
        "studies/compare/page.html",
        name="\x07",
        passed=True,
        rows=[],
        items={},
        dearest=1,
        notes={"findings": [], "placeholders": "", "warnings": []},
        sheets=[Sheet("Flows", "", "quantities", columns)],
    )
    texts = [text for text in Page(page).texts if text.strip()]
    assert texts[-4:] == ["a\\nb", "1.0", "<c> %s", "2.0"]
    assert "\x07" not in page


def test_control_characters_are_spelled_out():
    assert legible("a\x00b\tc\u202ed\u00a0é") == "a\\x00b\\tc\\u202ed\u00a0é"


def test_si_units_are_used_throughout():
    pipes = [{"length": 1234.5, "flow": 0.1, "diameter": 450, "invert_up": 30.123, "invert_down": 20}]
    materials = {"rcp": {"n": 0.013, "sizes": [{"diameter": 450, "wall": 60, "price": 200}]}}
    texts = Page(render_report(synth.check(chain([33, 23], pipes, units="si", materials=materials)))).texts
    assert {"450 mm", "30.123", "1+234.50", "m³/s"} <= set(texts)
    assert not re.search(r"\d ft|cfs|\d in\b(?! feet| metres)", " ".join(texts))


def test_stations_are_written_as_on_plans():
    assert [station_name(x, US) for x in (0, 99.999, 1234.5)] == ["0+00.00", "1+00.00", "12+34.50"]
    assert station_name(75, SI) == "0+075.00"


def test_the_drawn_lines_follow_the_computed_ones_through_a_jump():
    pipes = [{"length": 300, "flow": 8, "diameter": 18, "invert_up": 109, "invert_down": 100}]
    result = synth.check(chain([115, 106], pipes, {1: {"tailwater": 103}}))
    (water,) = verdict_of(result).analysis.waters["design"]
    (pipe,) = geometry_of(Context.of(result)).pipes
    assert pipe.jump == pytest.approx(300 - water.profile.jump)
    stations, levels = zip(*pipe.hgls[0], strict=True)
    for along, depth in zip(water.profile.stations, water.profile.depths, strict=True):
        if along != water.profile.jump:
            drawn = np.interp(300 - along, stations, levels)
            assert drawn == pytest.approx(109 - 0.03 * along + depth, abs=0.01)
    assert (pipe.egl[0][1], pipe.egl[-1][1]) == pytest.approx((water.egl_down, water.egl_up))


@pytest.mark.parametrize(("font", "bold"), [("Helvetica", False), ("Helvetica-Bold", True)])
def test_text_is_as_wide_as_a_pdf_sets_it(font, bold):
    for char in [*map(chr, range(32, 127)), *"×·–…³°“”Éñ"]:
        assert text_width(char, bold) == pytest.approx(stringWidth(char, font, TEXT)), char


def test_simplifying_keeps_corners_and_steps():
    xs, ys = [0, 1, 2, 3, 3, 4, 5], [0, 1, 2, 2, 5, 5, 5]
    assert simplified(xs, ys, 0.01) == [(0, 0), (2, 2), (3, 2), (3, 5), (5, 5)]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.tuples(st.floats(0, 500), st.floats(5, 50)), min_size=1, max_size=10))
def test_spread_labels_never_overlap_or_leave_the_frame(labels):
    wanted, widths = zip(*sorted(labels), strict=True)
    centres = spaced_apart(wanted, widths, 0, 500)
    edges = [x + side * width / 2 for x, width in zip(centres, widths, strict=True) for side in (-1, 1)]
    assert all(left <= right + 1e-6 for left, right in itertools.pairwise([0, *edges, 500]))


def test_a_name_stands_nearest_to_its_own_structure():
    # The first place tried for a name is up and to the right, where the inlet is.
    structures = [
        {"id": "MH", "x": 0, "y": 0, "rim": 9},
        {"id": "CB", "x": 15, "y": 15, "rim": 9, "kind": "inlet"},
        {"id": "OUT", "x": -900, "y": 0, "kind": "outfall"},
    ]
    pipe = {"diameter": 12, "invert_up": 5, "invert_down": 5}
    pipes = [{"id": "1", "from": "CB", "to": "MH"} | pipe, {"id": "2", "from": "MH", "to": "OUT"} | pipe]
    geometry = geometry_of(Context.of(synth.check(make_case(structures, pipes))))
    marks = draw_plan(geometry.plan, zoom_extents(geometry.plan, 700, 400)).marks
    (manhole,) = (mark for mark in marks if mark.pen == "manhole")
    (name,) = (mark for mark in marks if isinstance(mark, Text) and mark.text == "MH")
    assert name.x < manhole.x or name.y > manhole.y


def test_a_schematic_gives_every_structure_its_own_place():
    geometry = geometry_of(Context.of(town(coordinates=False)))
    assert geometry.plan.schematic
    assert len({(structure.x, structure.y) for structure in geometry.structures}) == 9
    assert all(
        geometry.structures[pipe.upstream].x > geometry.structures[pipe.downstream].x
        for pipe in geometry.pipes
    )


def test_a_large_report_keeps_every_row_and_says_what_is_not_drawn():
    page = Page(render_report(comb(400)))
    assert {f"PL{n}" for n in range(1, 201)} <= set(page.texts)
    assert "Rows 251 to 400 of 400" in page.texts
    assert any("300 of 400 pipes" in text for text in page.texts)


def test_an_item_without_a_price_is_reported():
    result = full_pipe(costs={"pipe_rates": [{"size_up_to": 12, "price": 5}]}, criteria={"max_depth": 20})
    assert {"not priced", "∞"} <= set(Page(render_report(result)).texts)


def test_structures_in_one_place_are_drawn_as_a_schematic():
    structures = [{"id": "A", "x": 5, "y": 5, "rim": 9}, {"id": "B", "x": 5, "y": 5, "kind": "outfall"}]
    pipes = [
        {"id": "P", "from": "A", "to": "B", "length": 50, "diameter": 12, "invert_up": 5, "invert_down": 6}
    ]
    assert "Schematic, not to scale" in Page(render_report(synth.check(make_case(structures, pipes)))).texts


def test_the_page_of_a_very_large_network_says_what_it_leaves_out(monkeypatch):
    result = full_pipe()
    whole = render_report(result)
    monkeypatch.setattr("synth.report.html.page._ABRIDGED", 0)
    abridged = render_report(result)
    for left_out in ("Pipe schedule", 'id="profiles"', 'id="calculations"', "<script"):
        assert left_out in whole
        assert left_out not in abridged
    for kept in ("Each rule at its worst margin", 'id="plan"', 'id="quantities"', 'id="methods"'):
        assert kept in abridged
    assert "this page leaves out the profiles" in abridged
    assert "this page leaves out" not in whole
