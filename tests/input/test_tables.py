"""Tables as people save them."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import synth
from synth.case.schema.elements import Structure
from synth.input import limits
from synth.input.tables.table import read_table, write_table
from synth.input.text import tidy
from tests.builders import write_folder
from tests.formats.samples import ATLAS, save

STRUCTURES = [
    ["id", "kind", "x", "y", "rim", "inflow"],
    ["007", "inlet", "1250.5", "-40", "1108.125", "2.5"],
    ["Église", "manhole", "1000", "0", "1106.1", ""],
    ["1E3", "outfall", "900", "0", "", ""],
]
PIPES = [{"id": "P1", "from": "007", "to": "Église"}, {"id": "P2", "from": "Église", "to": "1E3"}]


def saved(rows=STRUCTURES, change=str, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows([[change(cell) for cell in row] for row in rows])
    return text.getvalue()


def load(folder, structures, **settings):
    write_folder(folder, [{"id": ""}], PIPES, **settings)
    data = structures if isinstance(structures, bytes) else structures.encode()
    (folder / "structures.csv").write_bytes(data)
    return synth.load(folder)


def refusal(folder, structures):
    with pytest.raises(synth.InputError) as caught:
        load(folder, structures)
    return str(caught.value)


def with_column(title, *cells):
    return saved([[*row, cell] for row, cell in zip(STRUCTURES, [title, *cells], strict=True)])


def headed(*titles):
    return saved([titles, *STRUCTURES[1:]])


def comma(cell):
    return cell.replace(".", ",")


FORMS = {
    "clean": saved(),
    **{name: saved().encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "macOS accents": saved().replace("É", "E\u0301"),
    "old Mac line ends": saved(lineterminator="\r"),
    "stray carriage returns": saved().replace("inlet,", "inlet\r,").replace("\r\n", "\r\r\n"),
    "tabs": saved(delimiter="\t"),
    "semicolons": saved(delimiter=";"),
    "decimal commas": saved(change=comma, delimiter=";"),
    "quoted decimal commas": saved(change=comma),
    "thousands": saved(change=lambda cell: {"1250.5": "1,250.5", "1000": "1,000"}.get(cell, cell)),
    "German thousands": saved(change=comma, delimiter=";").replace("1250", "1.250").replace("1000", "1.000"),
    "French thousands": saved(change=comma, delimiter=";").replace("1250", "1\u202f250"),
    "Swiss thousands": saved(delimiter=";").replace("1250", "1’250"),
    "typographic minus": saved().replace("-40", "−40"),
    "sep line": "sep=;\r\n" + saved(delimiter=";"),
    "title rows": "Maple Street, phase 2\n\nName,J. Smith\n" + saved(),
    "empty rows": saved().replace("\r\n", "\r\n,,,\r\n  \r\n"),
    "trailing separators": saved().replace("\r\n", ",,\r\n"),
    "spaces": saved().replace(",", " , "),
    "header case": headed("ID", " Kind", "X", "Y ", "RIM", "In Flow"),
    "header words": headed("Name", "Type", "Easting", "Northing", "Rim Elev.", "inflow"),
    "header units": headed("id", "kind", "x (ft)", "y [feet]", "rim_ft", "Inflow, cfs"),
    "units row": saved([STRUCTURES[0], ["", "", "ft", "ft", "(ft)", "cfs"], *STRUCTURES[1:]]),
    "totals": saved() + "Total,,,,,2.5\r\n",
    "forced text": saved().replace("007", '"=""007"""'),
    "comments": with_column("Comments", "by the church", "", "12"),
    "other text": with_column("street", "12 Main St", "Elm", ""),
    "marked to be skipped": with_column("#slope", "1", "2", "3"),
    "row counter": saved([[number, *row] for number, row in zip(["", 0, 1, 2], STRUCTURES, strict=True)]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_values(tmp_path, form):
    rows = load(tmp_path, FORMS[form]).structures
    assert [(row.id, row.kind, row.x, row.y, row.rim, row.inflow) for row in rows] == [
        ("007", "inlet", 1250.5, -40, 1108.125, 2.5),
        ("Église", "manhole", 1000, 0, 1106.1, None),
        ("1E3", "outfall", 900, 0, None, None),
    ]


@pytest.mark.parametrize(
    ("form", "words"),
    [("cp1252", "'Église'"), ("other text", "'street' is unknown"), ("totals", "row 5: 'Total'")],
)
def test_what_was_guessed_or_passed_over_is_told(tmp_path, form, words):
    (warning,) = load(tmp_path, FORMS[form]).warnings
    assert words in warning


def test_a_clean_table_has_no_warning_and_comments_are_notes(tmp_path):
    case = load(tmp_path, FORMS["comments"])
    assert (case.warnings, case.structures[0].notes) == ((), "by the church")


def test_units_in_headers_and_cells_are_converted(tmp_path):
    table = "id,kind,x,y,rim (m),inflow (L/s),area (sq ft),c (%),inlet time (h)\n"
    table += "007,inlet,0,24 in,30.48,28.316846592,21780,55,0.25\nÉglise,,9,0,30\n1E3,outfall,20,0"
    row = load(tmp_path, table, rainfall={"a": 70, "b": 12}).structures[0]
    assert (row.y, row.rim, row.inflow, row.area, row.c, row.inlet_time) == (2, 100, 1, 0.5, 0.55, 15)


def test_a_slope_in_percent_is_converted_where_its_header_says_so(tmp_path):
    (tmp_path / "t.csv").write_bytes(b"id,Gutter Slope (%),cross_slope,Subdrain area (sq ft)\nA,1.5,2%,43560")
    (row,), faults = read_table(tmp_path / "t.csv", Structure)
    assert (row["gutter_slope"], row["cross_slope"], row["subdrain_area"], faults) == (0.015, 0.02, 1, [])


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (with_column("tailwatr", "", "", "1104"), "Did you mean 'tailwater'?"),
        (with_column("Pond", "", "", "1104 ft"), "column 'Pond' is unknown"),
        (with_column("loses", "none", "", ""), "Did you mean 'losses'?"),
        (with_column("", "", "", "1104"), "row 4: has more cells than the header: '1104'"),
        (with_column("Rim (m)", "1", "2", "3"), "appears twice"),
        (headed("id", "kind", "x", "y", "rim (cfs)", "inflow"), "'cfs' does not suit this column"),
        (headed("id", "kind", "x", "y", "rim", "inflow (100-yr)"), "'100-yr' does not suit"),
        (headed("", "kind", "x", "y", "rim", "inflow"), "has no column 'id'"),
        (saved().replace("2.5", "2,5"), "row 2: has more cells than the header"),
        (saved().replace("manhole", '"manhole'), 'row 3: has a quote (") that is not closed'),
        (saved().replace("2.5", '"1,2,5"'), "inflow: '1,2,5' is not a number"),
        (with_column("k", "-", "", ""), "Leave the cell empty for no value, or write 0"),
        (saved().replace("2.5", "#DIV/0!"), "is a spreadsheet's error"),
        (saved().replace("2.5", "(2)"), "put a minus sign before it"),
        ("id;x;y;rim\n007;1.250;0;9", "row 2, x: '1.250' may be 1.25 or 1250"),
        ('id,x,y,rim\n007,"1,250",0.5,"9,5"', "row 2, x: '1,250' may be 1.25 or 1250"),
        (saved(STRUCTURES[1:]), "has no header row"),
        ("", "is empty"),
        (b"PK\x03\x04", "is a workbook"),
        (saved().encode("utf-16")[:-1], "damaged UTF-16"),
    ],
)
def test_what_is_doubtful_is_refused_with_its_cause(tmp_path, table, words):
    assert words in refusal(tmp_path, table)


def test_materials_and_units_in_capitals(tmp_path):
    load(tmp_path, saved())
    (tmp_path / "pipes.csv").write_bytes(
        "id,from,to,material\nP1,007,Église,RCP\nP2,Église,1E3,R.C.P.".encode()
    )
    case = synth.load(tmp_path, {"units": "US"})
    assert (case.units.name, [pipe.material for pipe in case.pipes]) == ("us", ["rcp", "rcp"])


def test_a_storms_column_may_be_headed_in_words(tmp_path):
    table = with_column("Tailwater.100 Year", "", "", "1104")
    case = load(tmp_path, table, storms={"100-year": {}, "10-year": {}})
    assert case.structures[2].tailwater_by_storm == {"100-year": 1104}
    for storms in ({"10-0-year": {}}, {"100-year": {}, "100_year": {}}):
        with pytest.raises(synth.InputError, match="names no storm"):
            load(tmp_path, table, storms=storms)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"format": "1"}, "format: '1' is in quotes"),
        ({"rainfall": {"file": "rain.csv", "return_period": "10"}}, "'10' is text"),
        ({"rainfall": {"file": "data\rain.csv", "return_period": 10}}, "with / in place of"),
    ],
)
def test_a_quoted_number_and_a_windows_path_are_named_as_the_cause(tmp_path, settings, words):
    save(tmp_path / "rain.csv", ATLAS)
    with pytest.raises(synth.InputError, match=words):
        load(tmp_path, saved(), **settings)


def test_an_override_fills_a_missing_cell(tmp_path):
    assert "has no rim" in refusal(tmp_path, saved().replace("1106.1", ""))
    assert synth.load(tmp_path, {"structures.Église.rim": 1105}).structures[1].rim == 1105


def test_a_table_is_found_in_any_letter_case_and_a_misnamed_one_is_told(tmp_path):
    load(tmp_path, saved())
    (tmp_path / "pipes.csv").rename(tmp_path / "Pipes.CSV")
    (tmp_path / "crossing.csv").write_text("id", encoding="utf-8")
    (tmp_path / "Site - ground.csv").touch()
    (tmp_path / "crossings.txt").touch()
    case = synth.load(tmp_path)
    assert len(case.pipes) == 2
    remedies = ["name it crossings.csv.", "name it ground.csv.", "save it as crossings.csv."]
    assert sorted(warning.rpartition(", ")[2] for warning in case.warnings) == remedies
    assert synth.load(case, {"name": "other"}).warnings == case.warnings


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"criteria": {"min_slope": 0.5}}, "write 0.5% as 0.005"),
        ({"criteria": {"max_slope": [{"value": 10}]}}, "write 10% as 0.1"),
        ({"criteria": {"min_cover": 24}}, "24 ft looks like in"),
        ({"criteria": {"min_size": 1.25}}, "1.25 looks like feet"),
        ({"materials": {"rcp": {"n": 0.013, "sizes": [{"diameter": 1.5}]}}}, "1.5 looks like feet"),
        ({"materials": {"rcp": {"n": 0.013, "sizes": [{"diameter": 375}]}}}, "looks like millimetres"),
        ({"units": "si"}, "12 looks like inches"),
        ({"rainfall": {"a": 1500, "b": 10}}, "100 in/h"),
    ],
)
def test_a_value_in_the_wrong_unit_earns_a_warning(tmp_path, settings, words):
    (warning,) = (each for each in load(tmp_path, saved(), **settings).warnings if "not used" not in each)
    assert words in warning


def test_a_warning_goes_when_an_override_settles_it(tmp_path):
    case = load(tmp_path, saved(), criteria={"min_slope": 0.5})
    assert synth.load(case, {"criteria.min_slope": 0.005}).warnings == ()


def test_the_limits_are_refused_by_name(tmp_path, monkeypatch):
    load(tmp_path, saved())
    for text in ("a = " + "[" * 40 + "]" * 40, "a = " + "[" * 5000, "a" + ".a" * 100_000 + " = 1"):
        (tmp_path / "case.toml").write_text(text, encoding="utf-8")
        with pytest.raises(synth.InputError, match="more than 32 levels"):
            synth.load(tmp_path)
    (tmp_path / "case.toml").write_bytes(b"#" * 3 * limits.MEGABYTE)
    with pytest.raises(synth.InputError, match="above the limit of 2 MB"):
        synth.load(tmp_path)
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    assert len(load(tmp_path, saved()).structures) == 3  # one more than their pipes
    monkeypatch.setattr(limits, "MAX_ROWS", 1)
    assert "pipes.csv: has more than 1 rows" in refusal(tmp_path, saved())


def test_written_names_are_never_formulas_and_numbers_stay_plain(tmp_path):
    names = ["=SUM(A1)", "+1", "-A", "@x", "'=x", "MH 1;2", "-5"]
    write_table(tmp_path / "t.csv", ["id", "x", "y"], [{"id": n, "x": -1.5, "y": "-2.500"} for n in names])
    with (tmp_path / "t.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["id"] for row in rows] == ["'=SUM(A1)", "'+1", "'-A", "'@x", "''=x", "MH 1;2", "-5"]
    assert {(row["x"], row["y"]) for row in rows} == {("-1.5", "-2.500")}
    assert [row["id"] for row in read_table(tmp_path / "t.csv", Structure)[0]] == names


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.lists(st.text("=+-@'\"`,;\t\n(1.eÉ励 ", min_size=1).map(tidy).filter(bool), min_size=1, max_size=4))
def test_any_name_comes_back_intact(tmp_path_factory, names):
    path = tmp_path_factory.getbasetemp() / "names.csv"
    write_table(path, ["id", "rim"], [{"id": name, "rim": 1} for name in names])
    rows, faults = read_table(path, Structure)
    assert ([row["id"] for row in rows], faults) == (names, [])
