"""The PDF and the DXF, as their readers find them."""

import math
import re
from dataclasses import replace

import ezdxf
import pytest
import shapely
from reportlab.pdfbase.pdfmetrics import stringWidth
from shapely import affinity

import synth
from synth.report.content.context import Context
from synth.report.content.sheet import cell_texts
from synth.report.content.sheets import sheets_of
from synth.report.drawing.marks import PENS
from synth.results.outcome import Change
from tests.builders import ROOT, chain
from tests.formats.samples import ATLAS
from tests.report.cases import HOSTILE, comb, full_pipe, named, swale, town
from tests.report.printed import assert_legible, overlaps, printed

NETWORKS = {"example": ROOT / "cases/subdivision", "campus": ROOT.parent / "shared/cases/campus"}
SI_PIPES = {"rcp": {"n": 0.013, "sizes": [{"diameter": 450, "wall": 60, "price": 200}]}}


@pytest.fixture(scope="module", params=NETWORKS)
def network(request, tmp_path_factory):
    """A pipe-by-pipe design, and its sheets."""
    if not NETWORKS[request.param].is_dir():
        pytest.skip("needs the campus network")
    result = synth.design(NETWORKS[request.param], method="conventional")
    return result, printed(result, tmp_path_factory.mktemp("network"))


def drawings(sheets):
    return [sheet for sheet in sheets if "Key plan" in sheet.text]


def test_no_label_overlaps_another_or_is_crossed_by_a_line(network):
    assert_legible(network[1])


def test_the_measure_of_overlaps_finds_one(tmp_path, monkeypatch):
    monkeypatch.setattr("synth.report.drawing.labels._overlap", lambda *_: False)
    assert any(overlaps(sheet.labels) for sheet in drawings(printed(town(), tmp_path)))


def test_everything_is_called_out_in_plan_and_in_profile(network):
    result, sheets = network
    plans, profiles = [], []
    for sheet in drawings(sheets):
        title = min(
            (outline.bounds[3] for text, outline in sheet.labels if text.startswith("H 1 in")), default=1e9
        )
        for text, outline in sheet.labels:
            (plans if outline.bounds[1] > title + 14 else profiles).append(text)
    for view in ("\n".join(plans), "\n".join(profiles)):
        for pipe in result.pipes.itertuples():
            assert re.search(rf"^{pipe.id}(,|$)", view, re.MULTILINE), pipe.id
            assert f"{pipe.length:.1f} LF" in view
            assert f'INV OUT {pipe.invert_up:.2f} ({pipe.diameter:g}" ' in view
            assert f'INV IN {pipe.invert_down:.2f} ({pipe.diameter:g}" ' in view
        assert all(f"RIM {rim:.2f}" in view for rim in result.structures.query("kind != 'outfall'").rim)


def test_the_hgl_sheet_and_the_schedule_round_a_level_alike():
    # The tables keep 105.0050 of this level, which rounds down, though the level itself would round up.
    pipe = {"length": 100, "flow": 0.01, "diameter": 24, "invert_up": 102, "invert_down": 100}
    result = synth.check(chain([108, 107], [pipe], {1: {"tailwater": 105.00502}}))
    sheets = [sheet for sheet in sheets_of(Context.of(result)) if sheet.tab in ("HGL", "Structure schedule")]
    for title in ("Water level", "Freeboard"):
        one, other = (
            cell_texts(each)[0] for sheet in sheets for each in sheet.columns if each.title == title
        )
        assert one == other


def test_a_bank_does_not_hide_the_least_cover_and_notes_explain_slopes_and_stations(network):
    result, sheets = network
    text = " ".join(sheet.text for sheet in sheets)
    assert f"{result.pipes.least_cover.min():.3f}" in re.search("min_cover Least cover (.*?) holds", text)[1]
    assert ("Slope is the fall between the inverts" in text) == bool(result.case.criteria.slope_step)
    assert ("distance from the pipe's upper end" in text) == ("(at station" in text)


def test_every_sheet_has_the_same_scales_and_each_match_line_its_fellow(network):
    sheets = network[1]
    scales = {
        re.search(r"Horizontal 1 in = \d+ ft Vertical 1 in = \d+ ft", sheet.text)[0]
        for sheet in drawings(sheets)
    }
    assert len(scales) == 1
    pattern = r"MATCH LINE STA (\S+) SEE SHEET (\d+)"
    found = {
        (n, at, int(to)) for n, sheet in enumerate(sheets, 1) for at, to in re.findall(pattern, sheet.text)
    }
    assert found and found == {(to, at, n) for n, at, to in found}


def test_no_text_overlaps_in_the_dxfs_model_space(network, tmp_path, monkeypatch):
    def outline(text):
        """Arial is as wide as Helvetica, and its capitals are 0.716 of its size."""
        align, place, _ = text.get_placement()
        height = text.dxf.height
        width = stringWidth(text.dxf.text, "Helvetica", height / 0.716)
        left = -width * {"LEFT": 0, "CENTER": 0.5, "RIGHT": 1}[align.name]
        upright = shapely.box(left, -0.25 * height, left + width, height)
        return affinity.translate(affinity.rotate(upright, text.dxf.rotation, (0, 0)), place.x, place.y)

    monkeypatch.setattr("synth.report.dxf._add_layouts", lambda *_: None)  # which repeat the PDF
    model = ezdxf.readfile(synth.export(network[0], "dxf", tmp_path)).modelspace()
    assert not overlaps([(text.dxf.text, outline(text)) for text in model.query("TEXT")])
    in_plan = " ".join(text.dxf.text for text in model.query('TEXT[layer=="C-STRM-TEXT"]'))
    assert (
        in_plan.count("INV OUT") == in_plan.count("INV IN") == in_plan.count(" LF") == len(network[0].pipes)
    )


def test_a_callout_gives_each_invert_with_its_side(tmp_path):
    # From CB-2 at (10, 380): CB-1 is at (0, 600), CB-3 at (230, 370), CB-4 at (-28, 372), MH-1 at (20, 150).
    text = " ".join(sheet.text for sheet in printed(town(), tmp_path))
    inverts = 'INV IN 109.20 (15" N) INV IN 108.40 (15" E) INV IN 109.00 (12" W) INV OUT 105.60 (24" S)'
    assert f"CB-2 INLET, WITH DROP STA 6+97.00 RIM 113.10 {inverts}" in text
    assert '230.0 LF 24" RCP @ 2.26%' in text
    assert "Sanitary CROSSING STA 3+57.00 TOP 97.40 BOTTOM 96.60" in text
    assert "109.20 (P1, N); 108.40 (P3, E); 109.00 (P4, W)" in text  # in the schedule


def run(units="us", **settings):
    """One pipe that runs to the north-east, 3 east for every 4 north: 100 long, with a fall of 2."""
    places = {0: {"x": 60, "y": 80}, 1: {"x": 0, "y": 0}}
    pipe = {
        "length": 100,
        "flow": 0.1,
        "diameter": 450 if units == "si" else 24,
        "invert_up": 102,
        "invert_down": 100,
    }
    materials = {"materials": SI_PIPES} if units == "si" else {}
    return synth.check(chain([106, 104], [pipe], places, units=units, **materials, **settings))


@pytest.mark.parametrize(
    ("units", "paper", "horizontal", "vertical", "size", "length", "fall"),
    [  # the paper's size, and the pipe's length and fall on it, in inches or millimetres
        ("us", None, "1 in = 20 ft", "1 in = 4 ft", (17, 11), 5, 0.5),
        ("us", "24x36", "1\"=40'", "1:60", (36, 24), 2.5, 0.4),
        ("si", None, "1:500", "1:100", (420, 297), 200, 20),
        ("si", "a1", "1:250", "1:50", (841, 594), 400, 40),
    ],
)
def test_a_ruler_on_the_paper_finds_the_stated_scales(
    units, paper, horizontal, vertical, size, length, fall, tmp_path
):
    given = {"horizontal_scale": horizontal, "vertical_scale": vertical} | ({"paper": paper} if paper else {})
    result, points = run(units, submittal=given), 72 if units == "us" else 72 / 25.4
    (sheet,) = drawings(printed(result, tmp_path))
    assert [side / points for side in sheet.size] == pytest.approx(size)
    (x0, y0), (x1, y1), *_ = max(sheet.drawn_with(PENS["pipe"]), key=shapely.length).coords
    assert ((x1 - x0) / points, (y1 - y0) / points) == pytest.approx((length, fall), abs=0.01)
    assert max(map(shapely.length, sheet.drawn_with(PENS["line"]))) / points == pytest.approx(
        length, abs=0.01
    )

    layout = ezdxf.readfile(synth.export(result, "dxf", tmp_path)).layouts.get(
        f"Sheet {re.search(r'Sheet (.) of', sheet.text)[1]}"
    )
    ((start, end),) = (line.vertices() for line in layout.query('LWPOLYLINE[layer=="C-STRM-PIPE"]'))
    assert math.dist(start, end) == pytest.approx(length, abs=0.01)
    # The pipe is turned to lie along x, and north is atan(3/4) to its left.
    assert max(
        layout.query('INSERT[name=="STRM-NORTH"]'), key=lambda each: each.dxf.xscale
    ).dxf.rotation == pytest.approx(36.87, abs=0.01)


def test_a_pipe_longer_than_a_sheet_is_drawn_whole_across_match_lines(tmp_path):
    pipes = [{"length": 1500, "flow": 5, "diameter": 24, "invert_up": 190, "invert_down": 100}]
    result = synth.check(chain([196, 106], pipes, {0: {"x": 1500, "y": 0}, 1: {"x": 0, "y": 0}}))
    sheets = drawings(
        printed(result, tmp_path, horizontal_scale="1 in = 50 ft", vertical_scale="1 in = 5 ft")
    )
    parts = [line.bounds for sheet in sheets for line in sheet.drawn_with(PENS["pipe"]) if line.length > 100]
    parts = [part for part in parts if part[3] - part[1] > 28]  # 2 ft of pipe, and no scale bar
    assert len(parts) > 4  # 90 ft of fall is 18 in
    assert sum(right - left for left, _, right, _ in parts) / 72 == pytest.approx(30, abs=0.01)
    assert_legible(sheets)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("vertical_scale", "1 in = 1 ft", 'too tall for the sheet. Give "1 in = 2 ft"'),
        ("horizontal_scale", 40, 'Write it as "1 in = 40 ft" or as "1:500"'),
        ("horizontal_scale", "1:0", "is not a scale"),
        ("paper", "a5", "11x17"),
        ("enginer", "A", "engineer"),
    ],
)
def test_a_setting_that_cannot_serve_is_refused_and_nothing_is_written(key, value, words, tmp_path):
    with pytest.raises(synth.InputError, match=f"submittal.{key}.*{re.escape(words)}"):
        printed(run(), tmp_path, **{key: value})
    assert not list(tmp_path.glob("*.pdf"))


def test_an_export_cannot_change_the_case(tmp_path):
    with pytest.raises(synth.InputError, match="only keys of"):
        synth.export(run(), "pdf", tmp_path, overrides={"criteria.min_cover": 0})
    with pytest.raises(synth.InputError, match="no use in swmm"):
        synth.export(run(), "swmm", tmp_path, overrides={"submittal.cost": True})


def test_the_title_block_is_kept_with_the_case_and_stands_on_every_sheet(tmp_path):
    given = {"engineer": "Engineer of record, PE", "date": "2030-05-06", "revision": 3, "return_period": 25}
    town(submittal=given).write(tmp_path / "out")
    sheets = printed(tmp_path / "out", tmp_path)
    for number, sheet in enumerate(sheets, start=1):
        fields = (
            "Mill Lane",
            "Engineer of record, PE",
            "Date 2030-05-06",
            "Revision 3",
            "25-year",
            "storms: major",
        )
        assert all(field in sheet.text for field in (*fields, "Seal", f"Sheet {number} of {len(sheets)}"))
    titles = [re.search(r"Title (\w+)", sheet.text[sheet.text.rindex("StormSynth") :])[1] for sheet in sheets]
    assert list(dict.fromkeys(titles)) == [
        "Cover",
        "Basis",
        "Computations",
        "Schedules",
        "General",
        "Plan",
        "Lateral",
    ]
    assert_legible(sheets)


def test_the_return_period_of_a_rain_file_is_the_title_blocks(tmp_path):
    (tmp_path / "rain.csv").write_text(ATLAS, encoding="utf-8")
    rainfall = {"file": str(tmp_path / "rain.csv"), "return_period": 10}
    assert town(rainfall=rainfall).case.settings.submittal.return_period == 10


def test_cost_appears_only_on_request(tmp_path):
    result = town()
    result = replace(
        result, method="least-cost", lower_bound=0.9 * result.cost, conventional_cost=2 * result.cost
    )
    result = replace(result, _notes=("P1: with ordinary pipes instead, a design costs 2500 more.",))
    plain, priced = (
        " ".join(sheet.text for sheet in printed(result, tmp_path, cost=cost)) for cost in (False, True)
    )
    assert all(
        words in priced for words in (f"Cost: {result.cost:,.0f}", "Gap: 10.00%", "Mean price", "2500")
    )
    assert f"{result.cost:,.0f}" not in plain and "2500" not in plain
    assert not re.search(r"(?<!Least-)\bcost\b|price|saving", plain, re.IGNORECASE)
    assert "15 in rcp 3 641.0 ft" in plain
    assert f"{result.cost:,.0f}" not in synth.export(result, "dxf", tmp_path).read_text(encoding="utf-8")


def test_every_notice_of_the_report_is_in_the_pdf_of_its_folder(tmp_path):
    omissions = {"pump": {"text": "The pump at MH-2 is left out."}}
    result = town(standard="hec22", omissions=omissions, criteria={"min_cover": 0.5, "freeboard": 9})
    notes = tuple(f"The search has note {number}." for number in range(60))
    replace(result, _notes=notes).write(tmp_path / "out")
    cover, *others = sheets = printed(tmp_path / "out", tmp_path)
    assert "freeboard is broken at CB-1" in cover.text and "The pump at MH-2" in cover.text
    assert "There are more: see sheet 2." in cover.text
    basis = " ".join(sheet.text for sheet in others[:4])
    assert result.departures and all(
        " ".join(f"{each}".split()) in basis for each in (*notes, *result.departures)
    )
    assert all(
        f"Fails: {len(result.violations)} violations NOT FOR CONSTRUCTION" in sheet.text for sheet in sheets
    )
    assert_legible(sheets)


def test_a_stored_revision_lists_its_changes(tmp_path):
    change = Change("P0", "changed", "18 in, 101.00", "24 in, 101.00", "It carries more flow.")
    replace(full_pipe(), method="revision", changes=(change,), fewest_changed=1).write(tmp_path / "out")
    cover, basis, *_ = printed(tmp_path / "out", tmp_path)
    assert "Changed: 1 pipe the fewest possible" in cover.text
    assert "P0 changed 18 in, 101.00 24 in, 101.00 It carries more flow." in basis.text


def test_the_schedules_carry_slopes_inverts_and_notes(tmp_path):
    pipes = [
        {"length": 200, "flow": 2, "diameter": 24, "invert_up": 101, "invert_down": 100, "notes": "Encase it"}
    ]
    result = synth.check(chain([110, 108], pipes, {0: {"notes": "Vented lid. " * 900}}))
    sheets = printed(result, tmp_path)
    text = " ".join(sheet.text for sheet in sheets)
    assert re.search(r"200\.00 0\.500 101\.00 100\.00 [\d. ]+ Encase it", text)
    assert text.count("Vented") == 900
    assert_legible(sheets)


@pytest.mark.parametrize("result", [lambda: named(HOSTILE), lambda: town(coordinates=False), lambda: comb(6)])
def test_awkward_names_and_layouts_stay_legible(result, tmp_path):
    assert_legible(printed(result(), tmp_path))


def test_a_ditch_and_a_weir_are_not_drawn_as_pipes(tmp_path):
    sheets = printed(swale(), tmp_path)
    (sheet,) = drawings(sheets)
    assert "200.0 LF 20×3 FT TRAPEZOIDAL CHANNEL @ 0.900%" in sheet.text  # 2 ft, and 3 × 3 ft a side
    assert "4×2 FT WEIR CREST 102.00" in sheet.text and "INV IN 101.00 (CHANNEL W)" in sheet.text
    assert all(
        len(sheet.drawn_with(PENS[pen])) == 2 for pen in ("channel", "control", "bed")
    )  # with the legend
    assert_legible(sheets)
