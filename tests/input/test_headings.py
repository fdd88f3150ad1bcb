"""Tables as engineers head them."""

from pathlib import Path

import pytest

import synth
from synth.case.schema.elements import GroundPoint
from synth.input.schema import TABLES
from synth.input.tables.columns import columns, heading
from synth.input.tables.synonyms import synonyms
from synth.input.tables.table import read_table
from tests.builders import make_case
from tests.formats.samples import save

HEADINGS = Path(__file__).with_name("headings")


def read(folder, text, table="pipes"):
    warnings = []
    rows, faults = read_table(save(folder / "t.csv", text), TABLES[table], warnings=warnings)
    return rows, " ".join(map(str, faults + warnings))


def test_a_schedule_designs_as_it_is():
    result = synth.design(HEADINGS, workers=1)
    assert result.status == "verified"
    assert result.pipes.flow[0] == pytest.approx(0.9 * 3 * 70 / (15 + 12) ** 0.8, abs=0.001)  # 13.5
    kinds = [(row.kind, row.end) for row in result.case.structures]
    assert kinds == [("inlet", None), ("manhole", None), ("outfall", "flared")]


@pytest.mark.parametrize(
    ("table", "title", "cell", "key", "value"),
    [
        ("pipes", "Slope (%)", "0.5", "slope", 0.005),
        ("pipes", "Slope %", "0.5%", "slope", 0.005),
        ("pipes", "Grade (‰)", "5", "slope", 0.005),
        ("pipes", "US Inv", "101.5", "invert_up", 101.5),
        ("pipes", "D/S Inv. Elev. (ft NAVD88)", "101.5", "invert_down", 101.5),
        ("pipes", "Invert Elev Dn (m AOD)", "30.48", "invert_down", 100),
        ("pipes", '"FL\nUp"', "101.5", "invert_up", 101.5),
        ("pipes", "Q (L/s)", "28.316846592", "flow", 1),
        ("pipes", "Removal ($/LF)", "12", "removal", 12),
        ("pipes", "Pavement ($/SF)", "2", "pavement", 18),
        ("structures", "Tc (min)", "15", "inlet_time", 15),
        ("structures", "TC (hr)", "0.25", "inlet_time", 15),
        ("structures", "Top of Grate", "112", "rim", 112),
        ("structures", "TW Elev.", "99", "tailwater", 99),
    ],
)
def test_a_heading_and_its_unit(tmp_path, table, title, cell, key, value):
    start = "Line No.,US Str,DS MH,{}\nP,A,B,{}" if table == "pipes" else "Str. #,{}\nA,{}"
    (row,), said = read(tmp_path, start.format(title, cell), table)
    assert (row[key], said) == (pytest.approx(value), "")


@pytest.mark.parametrize(
    ("table", "title", "words"),
    [
        ("pipes", "Slope (ft)", "does not suit"),
        ("pipes", "Inv In", "'Inv In' is unknown"),  # to the pipe, or to the structure?
        ("pipes", "US Ground Elev", "is unknown"),
        ("structures", "TC", "'TC' is unknown"),
        ("structures", "TC (ft)", "does not suit"),
    ],
)
def test_a_heading_that_could_be_misread_is_refused(tmp_path, table, title, words):
    text = f"id,from,to,{title}\nP,A,B,112" if table == "pipes" else f"id,{title}\nA,112"
    assert words in read(tmp_path, text, table)[1]


@pytest.mark.parametrize("record", TABLES.values())
def test_no_word_stands_for_two_columns(record):
    for name in columns(record):
        assert {heading(word, record).key for word in synonyms(record.__name__, name)} <= {name}


def test_a_header_of_two_rows(tmp_path):
    text = "Pipe,Structure,,Length,Invert,\n,From,To,(m),Up,Down\nP,A,B,30.48,101,100"
    (row,), said = read(tmp_path, text)
    assert (list(row.values()), said) == (["P", "A", "B", 100, 101, 100, 3], "")


def test_a_schedules_results_are_passed_over_with_a_warning(tmp_path):
    (row,), said = read(tmp_path, "id,from,to,Capacity (cfs),HGL Up\nP,A,B,12,101")
    assert (len(row), said.count("is taken for a result")) == (4, 2)


def test_stations_as_on_a_plan(tmp_path):
    rows, _ = read_table(save(tmp_path / "t.csv", "Pipe,Sta.,Elev.\nP,1+25.5,99\nP,0+080,98"), GroundPoint)
    assert [row["station"] for row in rows] == [125.5, 80]


def two_pipes(head="inlet", middle="manhole", end="outfall", **pipe):
    structures = [
        {"id": i, "kind": kind, "rim": 9} for i, kind in zip("ABC", (head, middle, end), strict=True)
    ]
    pipes = [{"id": a, "from": a, "to": b, "length": 90} | pipe for a, b in ("AB", "BC")]
    return make_case(structures, pipes)


@pytest.mark.parametrize(
    ("words", "kinds"),
    [
        (
            ("Catch Basin", "48in MH", "Headwall"),
            [("inlet", None), ("manhole", None), ("outfall", "headwall")],
        ),
        (("Inlet Headwall", "Wye", "Outlet"), [("inlet", "headwall"), ("blind", None), ("outfall", None)]),
        (("F.E.S.", "CBMH", "End Section"), [("inlet", "flared"), ("inlet", None), ("outfall", "flared")]),
    ],
)
def test_kinds(words, kinds):
    assert [(row.kind, row.end) for row in two_pipes(*words).structures] == kinds


def test_a_sag_inlet_is_a_sag_and_an_unknown_kind_is_refused():
    sags = [two_pipes(word).structures[0].sag for word in ("Sag Inlet", "CB at low point", "Non-sag inlet")]
    assert sags == [True, True, False]
    with pytest.raises(synth.InputError, match="restrictor' is unknown"):
        two_pipes("CB with restrictor")
    with pytest.raises(synth.InputError, match="weir manhole' is unknown"):
        two_pipes(middle="Weir Manhole")


def test_a_slope_in_percent_under_a_bare_heading_is_named():
    assert "head the column Slope (%)" in " ".join(two_pipes(slope=0.5).warnings)
    with pytest.raises(synth.InputError, match=r"head the column Slope \(%\)"):
        two_pipes(slope=1.5)


@pytest.mark.parametrize(
    ("above", "titles", "values"),
    [
        (",ft,sq ft,", "Rim,Area,Tailwater", [43560, 1, 43560]),
        (",m,,", "Rim,Tailwater,Area", [43560 / 0.3048, 43560, 43560]),
        (",Levels (in),,", "Rim,Tailwater,Area", [3630, 3630, 43560]),
        (",Drainage (sq ft),,", "Area,Rim,Subdrain Area", [1, 43560, 43560]),
        ("Levels (m),,,", "Rim,Tailwater,Area", [43560] * 3),
        ("Project:,Oak Ridge,By:,JT", "Rim,Tailwater,Area", [43560] * 3),
        ("", '"Drainage Area, A (sf)",Runoff Coefficient (C),"Time of Conc., Tc (hr)"', [1, 43560, 2613600]),
        ("", 'Area (A),"""C""",Rim', [43560] * 3),
    ],
)
def test_units_and_symbols_above_or_beside_a_heading(tmp_path, above, titles, values):
    (row,), said = read(tmp_path, f"{above}\nID,{titles}\nA,43560,43560,43560", "structures")
    assert (list(row.values())[1:4], said) == (pytest.approx(values), "")


def test_a_word_above_a_heading_may_change_its_meaning(tmp_path):
    assert "'Total Area' is unknown" in read(tmp_path, ",,Total\nID,Rim,Area\nA,9,3", "structures")[1]
    text = ",,,Full,Min.,Invert (m),\nID,From,To,Flow,Slope,Up,Down\nP,A,B,12,0.01,30.48,30.48"
    (row,), said = read(tmp_path, text)
    assert list(row.items())[3:-1] == [("min_slope", 0.01), ("invert_up", 100), ("invert_down", 100)]
    assert "'Full Flow' is taken for a result" in said


def test_a_schedules_subtitles_totals_and_notes_are_skipped_with_a_warning(tmp_path):
    header = "Pipe,From,To,Length"
    lines = [
        header,
        "Line A",
        "1,A,B,9",
        "Subtotal,,,9",
        header,
        "2,B,C,9",
        ",,Total length =,18",
        "*Existing",
    ]
    rows, said = read(tmp_path, "\n".join(lines))
    assert ([row["id"] for row in rows], said.count("and skipped")) == (["1", "2"], 4)
    rows, said = read(tmp_path, "ID,Rim\nMH 1\nTotal Wine,9\nRims are from the survey", "structures")
    assert ([row["id"] for row in rows], said.count("and skipped")) == (["MH 1", "Total Wine"], 1)


def test_ratios_under_a_heading_in_percent_are_named(tmp_path):
    assert "no value is over 0.005" in read(tmp_path, "id,from,to,Slope (%)\nP,A,B,0.005")[1]
    assert not read(tmp_path, "id,from,to,Slope (%)\nP,A,B,0.005%")[1]


def test_words_under_another_name_for_numbers_are_passed_over_as_in_the_first_release(tmp_path):
    (row,), said = read(tmp_path, "id,from,to,Grade\nP,A,B,Class III")
    assert ("slope" in row, said) == (
        False,
        "t.csv: column 'Grade' holds words, not numbers, and was not used.",
    )


@pytest.mark.parametrize("word", ["Y", "no", "steep"])
def test_words_under_a_column_that_the_first_release_lacked_are_passed_over(tmp_path, word):
    (row,), said = read(tmp_path, f"id,from,to,Slope\nP,A,B,{word}")
    assert ("slope" in row, said) == (
        False,
        "t.csv: column 'Slope' holds words, not numbers, and was not used.",
    )
