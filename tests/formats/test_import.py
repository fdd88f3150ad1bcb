"""Other programs' files, with values worked by hand."""

import json

import pytest

import synth
from synth.formats.importing.network import import_network
from tests.formats import samples
from tests.formats.samples import ATLAS, GEOJSON, LANDXML, STM, SWMM, layer, save, save_workbook, table

RAIN = {"rainfall": {"a": 70, "b": 12, "c": 0.8}}
WHOLE_SWMM = SWMM.replace("B 101 0", "B 101 5")


@pytest.fixture
def bring(tmp_path):
    def bring(text, name="net.dat", encoding="utf-8", **options):
        return import_network(save(tmp_path / name, text, encoding), tmp_path / "case", **options)

    return bring


def said(entries, *words):
    return any(all(word in entry for word in words) for entry in entries)


def test_swmm(bring):
    imported = bring(SWMM)
    assert table(imported.folder, "structures", "kind", "rim", "area", "c", "tailwater") == {
        "A": ("inlet", "106", "4", "0.5", ""),  # (1 × 0.95 + 3 × 0.35) / 4
        "B": ("manhole", "", "", "", ""),
        "M": ("manhole", "105", "", "", ""),
        "OUT": ("outfall", "", "", "", "96.5"),
    }
    # 2 × 200 + 48.831169 gpm is 1 cfs.
    assert float(table(imported.folder, "structures", "inflow")["B"][0]) == pytest.approx(1)
    columns = ("from", "to", "length", "diameter", "span", "barrels", "invert_up", "invert_down")
    assert table(imported.folder, "pipes", *columns) == {
        "P1": ("A", "M", "100", "8", "", "", "100", "97.5"),  # √(100.0312² − 2.5²)
        "P2": ("B", "M", "199.9775", "15", "", "", "101", "98"),
        "P3": ("M", "OUT", "299.9933", "24", "36", "2", "97", "95"),
    }
    assert said(imported.assumptions, "Reversed", "P2")
    assert not said(imported.assumptions, "below a pipe's crown")
    assert said(imported.assumptions, "0.95", "impervious")
    assert [said(imported.missing, words) for words in ("B has no rim", "rainfall")] == [True, True]
    notes = (imported.folder / "import-notes.txt").read_text(encoding="utf-8")
    assert "B has no rim" in notes
    assert "# [rainfall]" in (imported.folder / "case.toml").read_text(encoding="utf-8")


def test_a_swmm_rim_below_a_crown_is_named(bring):
    assert said(bring(SWMM.replace("A 100 6", "A 100 0.5")).assumptions, "below a pipe's crown", ": A.")


def test_a_length_that_the_map_belies_is_named(bring):
    assert said(bring(SWMM.replace("OUT 300", "OUT 3")).assumptions, "less than half the distance", ": P3.")


def test_a_freed_pipe_reaches_between_its_structures(bring):
    imported = bring(SWMM.replace("OUT 300", "OUT 3"), free=True)
    assert said(imported.assumptions, "Lengths taken from the map", ": P3.")
    assert float(table(imported.folder, "pipes", "length")["P3"][0]) == 300
    assert float(table(imported.baseline, "pipes", "length")["P3"][0]) == pytest.approx(5**0.5, abs=1e-4)


def test_swmm_offsets_as_elevations(bring):
    text = SWMM.replace("GPM", "CMS\nLINK_OFFSETS ELEVATION").replace("0.013 0 0.5", "0.013 * 97.25")
    imported = bring(text)
    assert table(imported.folder, "pipes", "diameter", "invert_up", "invert_down")["P1"] == (
        "667",
        "100",
        "97.25",
    )
    assert said(imported.assumptions, "raised", "P2, P3")


def test_existing_sizes_check_and_freed_ones_keep_a_baseline(bring):
    imported = bring(WHOLE_SWMM, free=True, overrides=RAIN)
    assert imported.missing == ()
    assert set(table(imported.folder, "pipes", "diameter", "invert_up", "n", "span").values()) == {("",) * 4}
    assert 8 not in {size.diameter for size in synth.load(imported.folder).settings.materials["rcp"].sizes}
    assert list(synth.check(imported.baseline).pipes.diameter) == [8, 15, 24]


def test_freed_pipes_show_what_they_were_and_overrides_fill_both_cases(bring):
    imported = bring(SWMM, free=True, overrides=RAIN | {"structures.B.rim": 107, "tailwater": 97})
    assert imported.missing == ()
    assert table(imported.folder, "pipes", "#was_diameter", "#was_invert_up")["P1"] == ("8", "100")
    for case in map(synth.load, (imported.folder, imported.baseline)):
        assert (case.structures[1].rim, case.structures[3].tailwater, case.warnings) == (107, 97, ())


def test_a_retrofit_keeps_what_works_and_replaces_the_rest(bring):
    imported = bring(WHOLE_SWMM, existing="replaceable", overrides=RAIN)
    result = synth.design(imported.folder, workers=1)
    # P1 takes 4 × 0.5 × 7.26 = 14.5 cfs, and 8 in at 2.5% carries 1.9.
    assert result.status == "verified"
    assert (result.pipes.existing[0], result.pipes.existing[1]) == ("replaced", "kept")


def test_a_flow_too_great_for_one_pipe_is_offered_barrels(bring):
    # 96 in pipe, full at the greatest velocity of 15 ft/s, carries 754 cfs.
    imported = bring(WHOLE_SWMM, free=True, overrides=RAIN | {"structures.M.inflow": 900})
    assert said(imported.assumptions, "up to 2 barrels of 96 in")
    assert list(synth.design(imported.folder, workers=1).pipes.barrels) == [1, 1, 2]


def test_pumps_weirs_and_odd_sections_are_named(bring):
    text = WHOLE_SWMM.replace("P2 CIRCULAR", "P2 EGG") + "[JUNCTIONS]\nW 90 9\nX 92 7\n[CONDUITS]\n"
    imported = bring(text + "P4 X W 50 0.013 0 0\n[PUMPS]\nLift W A *\n[WEIRS]\nSpill M OUT SIDEFLOW")
    assert said(imported.missing, "device-levels", "concerns W.")
    assert said(imported.missing, "diversions", "Weir Spill")
    assert table(imported.folder, "pipes", "diameter", "cross_section")["P2"] == ("", "egg")


SPLIT = WHOLE_SWMM + "[CONDUITS]\nP4 A OUT 400 0.013 2 0\nP5 M A 100 0.013 0 0\n"


def test_a_split_is_kept_and_named(bring):
    imported = bring(SPLIT)
    assert imported.pipes == 5
    assert said(imported.missing, "splits at A", "P1 and P4", "--cut-splits")


def test_cutting_splits_keeps_every_pipe_and_leaves_no_loop(bring):
    imported = bring(SPLIT, cut_splits=True, overrides=RAIN)
    assert imported.missing == ()
    ends = table(imported.folder, "pipes", "from", "to")
    assert (ends["P1"], ends["P4"], ends["P5"]) == (("A", "M"), ("A_P4", "OUT"), ("M_P5", "A"))


def test_landxml(bring):
    imported = bring(LANDXML, encoding="latin-1", overrides={"rainfall": {"a": 1500, "b": 12}})
    assert table(imported.folder, "structures", "kind", "x", "y", "rim", "area", "c") == {
        "Église": ("inlet", "30", "40", "12", "", ""),
        "M": ("inlet", "0", "0", "11.8", "0.25", "0.6"),
        "End": ("outfall", "-20", "0", "", "", ""),
    }
    assert table(
        imported.folder, "pipes", "from", "length", "material", "diameter", "invert_up", "invert_down"
    ) == {
        "P1": ("Église", "50", "pvc", "239", "10.5", "10.1"),
        "P2": ("M", "20", "rcp", "375", "10", "9.8"),
    }
    assert said(imported.assumptions, "not being storm", "Foul")
    assert synth.check(imported.folder).pipes.least_cover[0] == pytest.approx(12 - 10.5 - 0.239 - 0.006)


def test_a_named_outfall_overrules(bring):
    imported = bring(
        LANDXML.replace('"Dummy Null Structure" elevRim="0."', '"" elevRim="11"'),
        outfalls=["Église"],
        encoding="latin-1",
    )
    assert table(imported.folder, "pipes", "from", "to") == {"P1": ("M", "Église"), "P2": ("End", "M")}


def test_hydraflow(bring):
    imported = bring(STM, free=True)
    case = synth.load(imported.baseline)
    assert [(p.id, p.upstream, p.downstream, p.diameter) for p in case.pipes] == [
        ("Trunk", "S1", "Outfall 1", 18),
        ("L2", "S2", "S1", 12),
    ]
    assert [(s.x, s.rim, s.area, s.k, s.tailwater) for s in case.structures] == [
        (100, 57, 0.5, 0.7, None),
        (200, 58.5, 0.25, 0.7, None),
        (0, None, None, None, 51.2),
    ]
    rain = case.settings.rainfall
    assert (rain.a, rain.b, rain.c, rain.min_time) == (60, 10, 0.8, 7)
    assert (case.criteria.min_cover, case.criteria.min_slope) == (3, 0.004)
    omitted = set(synth.load(imported.folder).criteria.omit_sizes)
    assert omitted & {18, 21, 36, 42, 48} == {21, 42, 48}


def test_geojson_is_projected_snapped_and_mapped(bring):
    imported = bring(GEOJSON, mapping={"pipes.id": "ASSET"})
    assert table(imported.folder, "pipes", "from", "to", "diameter", "invert_up") == {
        "P1": ("007", "20", "300", "10"),
        "P2": ("20", "P2_to", "375", ""),
    }
    # At the equator a degree of latitude is 110,574 m; UTM scales its central meridian by 0.9996.
    assert float(table(imported.folder, "pipes", "length")["P1"][0]) == pytest.approx(
        110.574 * 0.9996, abs=0.001
    )
    assert table(imported.folder, "structures", "x", "y", "rim")["20"] == ("500000", "0", "")


def test_degrees_in_give_degrees_out(bring, tmp_path):
    cells = {"structures.20.rim": 12, "pipes.P2.invert_up": 9, "pipes.P2.invert_down": 8}
    imported = bring(GEOJSON, mapping={"pipes.id": "ASSET"}, overrides=cells | {"pipes.P1.invert_down": 9.5})
    path = synth.export(synth.check(imported.folder), "geojson", tmp_path)
    point = json.loads(path.read_text(encoding="utf-8"))["features"][0]["geometry"]["coordinates"]
    assert point == pytest.approx([-81, 0.001], abs=1e-8)


def test_geojson_beyond_the_snap_distance_stays_apart(bring):
    imported = bring(GEOJSON, mapping={"pipes.id": "ASSET"}, snap=0.1)
    assert table(imported.folder, "pipes", "from")["P2"] == ("P2_from",)


def test_geojson_layers_in_plane_coordinates(tmp_path):
    files = {
        "mains.json": layer(([[300, 0], [300, 40], [0, 40]], {"D": 1.5})),
        "outfalls.json": layer(([301, 0], {"name": "Creek"})),
    }
    paths = [save(tmp_path / name, text) for name, text in files.items()]
    imported = import_network(paths, tmp_path / "case", units="us", mapping={"diameter (ft)": "D"})
    assert table(imported.folder, "pipes", "to", "length", "diameter") == {"P1": ("Creek", "340", "18")}


def test_a_workbook_of_schedules(tmp_path):
    imported = import_network(save_workbook(tmp_path / "book.xlsx"), tmp_path / "case")
    assert table(imported.folder, "structures", "kind", "rim") == {
        "7": ("inlet", "106"),
        "1E3": ("outfall", ""),
    }
    assert table(imported.folder, "pipes", "from", "to", "length", "diameter") == {
        "P": ("7", "1E3", "80.5", "15")
    }
    assert said(imported.assumptions, "slope", "left unread")


def test_a_workbook_of_one_sheet(tmp_path):
    lines = [
        ["US MH", "DS MH", "Length (m)", "Rim", "Inflow (L/s)"],
        ["A", "B", 50, 12, 40],
        ["B", "C", 60, 11],
    ]
    book = save_workbook(tmp_path / "book.xlsx", {"Design": lines})
    case = synth.load(
        import_network(book, tmp_path / "case", mapping={"from": "US MH", "to": "DS MH"}).folder
    )
    assert case.units.name == "si"
    assert [(s.id, s.kind, s.rim, s.inflow) for s in case.structures] == [
        ("A", "manhole", 12, 0.04),
        ("B", "manhole", 11, None),
        ("C", "outfall", None, None),
    ]


def test_a_workbooks_words_for_no_value_are_blanks(tmp_path):
    lines = [["id", "kind", "rim (ft)"], [7, "inlet", 9], ["1E3", "outfall", "N/A"]]
    book = save_workbook(tmp_path / "book.xlsx", samples.SHEETS | {"Manholes": lines})
    imported = import_network(book, tmp_path / "case")
    assert table(imported.folder, "structures", "rim") == {"7": ("9",), "1E3": ("",)}
    assert said(imported.assumptions, "'N/A'", "no value")


def test_a_column_that_only_shares_its_name_is_kept_unread(tmp_path):
    sheets = {
        "Manholes": [["id", "rim (ft)", "inflow", "Outfall", "Sag"], ["A", 9, 1, "Mill Creek", "yes"]],
        "Runs": [["from", "to", "length", "Street"], ["A", "B", 50, "Elm"]],
    }
    imported = import_network(save_workbook(tmp_path / "book.xlsx", sheets), tmp_path / "case")
    assert imported.missing == ()
    assert table(imported.folder, "structures", "#outfall", "sag")["A"] == ("Mill Creek", "yes")
    assert table(imported.folder, "pipes", "#street") == {"P1": ("Elm",)}


def test_a_formula_without_a_value_is_not_taken_for_a_blank(tmp_path):
    sheets = samples.SHEETS | {"Manholes": [["id", "kind", "tailwater (ft)"], ["1E3", "outfall", "=98+1"]]}
    with pytest.raises(synth.InputError, match="cell C2 is a formula with no saved value"):
        import_network(save_workbook(tmp_path / "book.xlsx", sheets), tmp_path / "case")


def test_areas_merge_in(bring, tmp_path):
    text = "Name;Inlet;Area (sq ft);C;Inlet time\nNorth;b;43560;0,9;5\nSouth;B;130680;0,5;12\n"
    imported = bring(SWMM, areas=save(tmp_path / "areas.csv", text))
    rows = table(imported.folder, "structures", "kind", "area", "c", "inlet_time")
    assert (rows["A"], rows["B"]) == (("inlet", "4", "0.5", ""), ("inlet", "4", "0.6", "12"))


def test_areas_on_a_later_sheet_with_a_mapped_heading(bring, tmp_path):
    book = save_workbook(tmp_path / "areas.xlsx", {"Basins": [["Goes to", "Area", "C"], ["B", 2, 0.4]]})
    imported = bring(SWMM, areas=book, mapping={"drains_to": "Goes to"})
    assert table(imported.folder, "structures", "area", "c")["B"] == ("2", "0.4")


def test_areas_by_imperviousness(bring, tmp_path):
    imported = bring(SWMM, areas=save(tmp_path / "areas.csv", "Inlet,Area,% Impervious,Tc (min)\nB,2,40,15"))
    assert table(imported.folder, "structures", "c", "inlet_time")["B"] == ("0.5", "15")  # 0.2 + 0.75 × 0.4


@pytest.mark.parametrize(
    ("row", "words"),
    [("OUTT,1,0.5", "row 2: 'OUTT' is not in the network"), ("A,,0.5", "row 2, area: is missing")],
)
def test_an_area_that_would_be_lost_is_refused(bring, tmp_path, row, words):
    with pytest.raises(synth.InputError, match=words):
        bring(SWMM, areas=save(tmp_path / "areas.csv", f"id,area,c\n{row}"))
    assert not (tmp_path / "case").exists()


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        ("", "a.inp", "is empty"),
        ("[JUNCTIONS]\nA 1\n[PIPES]\nP A B", "a.inp", "EPANET"),
        (SWMM.replace("A 100 6", "A high 6"), "a.inp", r"row 10, \[JUNCTIONS\] A: its invert 'high'"),
        (SWMM.replace("M OUT", "M SEA"), "a.inp", "'SEA' is not in the file"),
        ("\x01\x02binary", "a.stm", "StormCAD"),
        (STM[:700], "a.stm", "is cut short"),
        (ATLAS, "a.csv", "--rainfall"),
        (LANDXML[:600], "a.xml", "not well-formed"),
        ("<kml/>", "a.xml", "not <LandXML>"),
        ("<LandXML/>", "a.xml", "no PipeNetwork"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><LandXML>&b;</LandXML>', "a.xml", "entities"),
        ("<a>" * 40, "a.xml", "more than 32 levels"),
        ('{"a":' * 40 + "1" + "}" * 40, "a.json", "more than 32 levels"),
        ('{"a":' + "[" * 100_000, "a.json", "more than 32 levels"),
        (layer(([1, 2], {})), "a.json", "layer of pipes"),
        (layer(([[0, 0], [500, 0]], {})), "a.json", "--units"),
        ("PK\x03\x04 and no more", "a.xlsx", "not a readable .xlsx"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals_give_their_cause_and_write_nothing(bring, tmp_path, text, name, words):
    with pytest.raises(synth.InputError, match=words):
        bring(text, name)
    assert not (tmp_path / "case").exists()


def test_a_case_is_never_overwritten(bring, tmp_path):
    before = (bring(SWMM).folder / "pipes.csv").read_bytes()
    with pytest.raises(synth.InputError, match="already holds"):
        bring(STM)
    assert (tmp_path / "case" / "pipes.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("text", "overrides", "losses"),
    [
        (WHOLE_SWMM, {}, "none"),
        (WHOLE_SWMM + "\n[LOSSES]\nP1 0.5 0 0\n", {}, "k"),
        (WHOLE_SWMM, {"structures.M.k": 1.0}, "k"),
        (STM, {}, "k"),
        (STM, {"standard": "csp"}, "csp"),
        (STM, {"hydraulics.losses": "none"}, "none"),
    ],
    ids=["swmm", "swmm losses", "a k column", "hydraflow", "a standard", "an override"],
)
def test_an_import_is_format_2_and_keeps_the_files_loss_method(bring, text, overrides, losses):
    settings = synth.load(bring(text, overrides=RAIN | overrides).folder).settings
    assert (settings.format, settings.hydraulics.losses) == (2, losses)
    assert settings.rainfall.partial_area and settings.hydraulics.inlet_control == (text is STM)


def test_a_design_counts_the_losses_that_a_swmm_model_leaves_out(bring):
    imported = bring(WHOLE_SWMM, free=True, overrides=RAIN)
    new, old = (synth.load(folder).hydraulics for folder in (imported.folder, imported.baseline))
    assert (new.losses, new.inlet_control, old.losses, old.inlet_control) == ("hec22", True, "none", False)
