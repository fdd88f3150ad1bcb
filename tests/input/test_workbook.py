"""A workbook, or pandas tables, as a case."""

import io
import re
import zipfile
from datetime import date
from pathlib import Path

import pandas as pd
import pytest
from openpyxl import load_workbook
from typer.testing import CliRunner

import synth
from synth.cli import app
from synth.input.workbook.sheets import read_sheets
from synth.input.write import full_document, full_tables
from tests.builders import document
from tests.formats.samples import save_workbook

SHEETS = {
    "Settings": [["Key", "Value", "Unit"], ["format", 2], ["units", "US"], ["name", 2024]],
    "Structures": [
        ["Structure", "Type", "Rim", "Inflow (cfs)"],
        ["A", "Curb Inlet", 110, 2],
        ["B", "MH", 109, None],
        ["C", "Outfall", 108, None],
    ],
    "Pipes": [
        ["Pipe", "From", "To", "Length", "Size (in)", "US Inv", "DS Inv", "Slope (%)"],
        ["P1", "A", "B", 100, 18, 105, 104],
        ["P2", "B", "C", 100, 18, 104, 103],
    ],
}


def same(case):
    return full_document(case), full_tables(case)


def book(folder, *settings, edit=None, **sheets):
    path = save_workbook(
        folder / "site.xlsx", SHEETS | {"Settings": [*SHEETS["Settings"], *settings]} | sheets
    )
    if edit:
        edit(workbook := load_workbook(path))
        workbook.save(path)
    return path


@pytest.mark.parametrize("units", ["us", "si"])
def test_the_new_workbook_is_the_new_folder(tmp_path, units):
    path = synth.new(tmp_path / "book", units=units, workbook=True)
    case = synth.load(tmp_path / "book")
    assert (path.name, case.warnings) == ("case.xlsx", ())
    assert same(case) == same(synth.load(synth.new(tmp_path / "folder", units=units)))
    assert same(synth.load(synth.import_network(path, tmp_path / "imported").folder)) == same(case)


def test_the_new_workbook_has_units_lists_and_notes_and_overwrites_nothing(tmp_path):
    page = load_workbook(path := synth.new(tmp_path / "site.xlsx", workbook=True))["Structures"]
    assert (page["E1"].value, "ground level" in page["E1"].comment.text) == ("rim (ft)", True)
    assert '"inlet,manhole,outfall,blind"' in [rule.formula1 for rule in page.data_validations.dataValidation]
    with pytest.raises(synth.InputError, match="already holds site"):
        synth.new(path, workbook=True)


@pytest.mark.parametrize(
    "command", ["design", "check", "explain", "compare --materials rcp", "sweep --vary flow_scale=1,1.1"]
)
def test_every_command_takes_a_workbook(tmp_path, command):
    workers = [] if command == "check" else ["--workers", "1"]
    run = CliRunner().invoke(app, [*command.split(), str(book(tmp_path)), "--out", str(tmp_path), *workers])
    assert run.exit_code == 0, run.exception


def test_settings_are_typed_by_their_keys_and_converted_from_their_units(tmp_path):
    rows = [
        ["Criteria"],
        ["criteria.min_cover", 0.6096, "m"],
        ["criteria.freeboard", "6 in", "ft"],
        ["criteria.min_slope", "0,4", "%"],
        ["criteria.omit_sizes", "[21, 27]", "in"],
        ["criteria.hgl_below_crown", True],
        ["criteria.max_flow_ratio", "inf"],
        ["criteria.max_depth", None, "ft"],
        ["criteria.match", "0.8D"],
        ["basis", "[draft] 2"],
    ]
    case = synth.load(book(tmp_path, *rows))
    rules = case.criteria
    assert (rules.match, case.settings.basis) == ("0.8d", "[draft] 2")
    assert (case.name, rules.min_cover, rules.freeboard, rules.min_slope) == ("2024", 2, 0.5, 0.004)
    assert (rules.omit_sizes, rules.hgl_below_crown, rules.max_flow_ratio) == ((21, 27), True, float("inf"))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["criteria.min_cover", 2, "cfs"], "row 5, criteria.min_cover: the unit 'cfs' does not suit"),
        (["criteria.omit_sizes", "[525]", "mm"], "the unit 'mm' does not suit"),
        (["criteria.min_cuver", 2], "sheet Settings, criteria.min_cuver: is an unknown key"),
        (["criteria.min_cover", "=1+1"], "cell B5 is a formula with no saved value"),
        (["costs.structure", "1,250"], "may be 1.25 or 1250"),
        (["format", 1], "is also in row 2"),
        ([None, 3], "has no key"),
    ],
)
def test_a_fault_in_the_settings_names_its_sheet(tmp_path, row, words):
    with pytest.raises(synth.InputError, match=words):
        synth.load(book(tmp_path, row))


def test_faults_and_warnings_name_the_sheet(tmp_path):
    path = book(tmp_path, ["criteria.min_cover", 24], Inlets=SHEETS["Structures"])
    with pytest.raises(synth.InputError, match=r"site\.xlsx, sheet Pipes, row 2"):
        synth.check(path, overrides={"pipes.P1.diameter": ""})
    unread, slip = synth.load(synth.load(path), {"name": "varied"}).warnings
    assert unread.startswith("site.xlsx, sheet Inlets was not read")
    assert slip.startswith("site.xlsx, sheet Settings, criteria.min_cover")


def test_a_cell_shown_as_a_percentage_is_not_divided_again(tmp_path):
    def edit(workbook):
        page = workbook["Pipes"]
        page["H2"], page["H3"] = 0.01, 1
        page["H2"].number_format, page["H3"].number_format = "0.00%", '0.00"%"'

    assert [pipe.slope for pipe in synth.load(book(tmp_path, edit=edit)).pipes] == [0.01, 0.01]


@pytest.mark.parametrize(
    ("number", "number_format", "inflow"),
    [(28.316846592, '0.0" L/s"', 1), (1.125, r"0.000\ \c\f\s;-0", 1.125), (2, '0" est."', 2)],
)
def test_a_cell_is_in_the_unit_that_its_format_shows(tmp_path, number, number_format, inflow):
    def edit(workbook):
        workbook["Structures"].cell(2, 4, number).number_format = number_format

    assert synth.load(book(tmp_path, edit=edit)).structures[0].inflow == pytest.approx(inflow)


def test_a_remark_beside_a_table_a_name_turned_date_and_a_sheet_of_areas_are_named(tmp_path):
    def edit(workbook):
        workbook["Pipes"]["K2"], workbook["Pipes"]["A3"] = "check with survey", date(2026, 1, 2)

    areas = [["Inlet", "Area", "C"], ["A", 3, 0.9]]
    sheet, remark, name = synth.load(book(tmp_path, edit=edit, Drainage=areas)).warnings
    assert "sheet Drainage was not read" in sheet
    assert "row 2: cells to the right of the last heading were not used" in remark
    assert "row 3: its id is a date" in name


def test_the_0_that_xlsxwriter_saves_for_a_formula_is_no_value(tmp_path):
    path = book(tmp_path, edit=lambda workbook: workbook["Structures"].cell(2, 4, "=1+1"))
    with zipfile.ZipFile(path) as archive:
        parts = {
            name: re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", archive.read(name)) for name in archive.namelist()
        }

    def saved(flag):
        with zipfile.ZipFile(path, "w") as archive:
            for name, data in parts.items():
                archive.writestr(name, data.replace(b'fullCalcOnLoad="1"', flag))
        return path

    assert synth.load(saved(b"")).structures[0].inflow == 0
    with pytest.raises(synth.InputError, match="cell D2 is a formula with no saved value"):
        synth.load(saved(b'fullCalcOnLoad="1"'))


def test_a_merged_size_is_each_rows_and_a_merged_flow_is_refused(tmp_path):
    case = synth.load(book(tmp_path, edit=lambda workbook: workbook["Pipes"].merge_cells("E2:E3")))
    assert [pipe.diameter for pipe in case.pipes] == [18, 18]
    with pytest.raises(synth.InputError, match="row 2: its inflow is merged"):
        synth.load(book(tmp_path, edit=lambda workbook: workbook["Structures"].merge_cells("D2:D3")))


@pytest.mark.parametrize("name", ["site.xls", "site.ods"])
def test_the_other_formats_as_libreoffice_saves_them(name):
    """`SHEETS`, with a percentage, a formula, merged cells, a truth value and a number shown as 007."""
    case = synth.load(path := Path(__file__).with_name("workbooks") / name)
    assert [(pipe.diameter, pipe.slope, pipe.downstream) for pipe in case.pipes] == [
        (18, 0.01, "B"),
        (18, 0.01, "007"),
    ]
    assert (case.structures[0].notes, case.structures[1].bolted) == ("by the  église", True)
    assert read_sheets(path)["Broken"].grid[0][0] == "#DIV/0!"


def test_a_workbook_without_settings_is_for_import(tmp_path):
    with pytest.raises(synth.InputError, match=r"no sheet named Settings.*synth import"):
        synth.load(save_workbook(tmp_path / "book.xlsx"))


def test_an_export_is_a_case_whose_edits_are_kept_or_named(tmp_path):
    before = synth.check(book(tmp_path), tmp_path / "out")
    path = synth.export(tmp_path / "out", "xlsx")
    assert (same(synth.load(path)), synth.load(path).warnings) == (same(before.case), ())
    workbook = load_workbook(path)
    workbook["Case structures"]["C2"] = 111
    (results := workbook.worksheets[1])["C5"] = 24
    workbook.save(path)
    case, imported = synth.load(path), synth.import_network(path, tmp_path / "again")
    assert case.structures[0].rim == synth.load(imported.folder).structures[0].rim == 111
    for said in (case.warnings, imported.assumptions):
        assert f"sheet {results.title}: the edit in row 5 was dropped" in " ".join(said)
    with pytest.raises(synth.InputError, match="this run's input in export/"):
        synth.check(path, tmp_path / "out")


def test_a_price_list_in_a_workbook(tmp_path):
    save_workbook(tmp_path / "bids.xlsx", {"Bids": [["Material", "Size", "Price ($/LF)"], ["RCP", 18, 80.5]]})
    case = synth.load(book(tmp_path, ["costs.price_list", "bids.xlsx"]))
    assert min(size.price for size in case.settings.materials["rcp"].sizes if size.diameter == 18) == 80.5
    assert same(synth.load(synth.import_network(case.source, tmp_path / "copy").folder)) == same(case)


def frames():
    return [
        pd.DataFrame(lines[1:], columns=lines[0])
        for lines in (SHEETS["Structures"], [x[:7] for x in SHEETS["Pipes"]])
    ]


def test_a_case_from_data_frames(tmp_path):
    structures, pipes = frames()
    case = synth.build_case(
        structures.set_index("Structure"), pipes.convert_dtypes(), {"units": "us", "name": "2024"}
    )
    assert same(case) == same(synth.load(book(tmp_path)))
    assert synth.check(case, overrides={"flow_scale": 2}).pipes.flow[1] == 4


def test_data_frames_with_numbers_for_names_and_a_file_of_settings(tmp_path):
    structures, pipes = (frame.replace({"A": 1, "B": 2.0, "C": "3"}) for frame in frames())
    ground = pd.DataFrame({"pipe": ["P1"], "station (m)": [15.24], "level": [109.125]})
    case = synth.build_case(structures, pipes, synth.new(tmp_path) / "case.toml", ground=ground)
    assert (case.pipes[0].downstream, case.ground[0].station, case.ground[0].level) == ("2", 50, 109.125)


def test_a_fault_in_a_data_frame_names_it():
    structures, pipes = frames()
    with pytest.raises(synth.InputError) as caught:
        synth.build_case(structures, pipes.assign(Length=[100, -1]), document(criteria={"cover": 2}))
    assert [(fault.file, fault.row) for fault in caught.value.faults] == [("pipes", 3), ("settings", None)]
    with pytest.raises(synth.InputError, match="is a list, not a DataFrame"):
        synth.build_case([], pipes, {})
    with pytest.raises(synth.InputError, match="is a NoneType, not a DataFrame"):
        synth.build_case(None, pipes, {})


def test_data_frames_as_pandas_reads_them_back():
    structures, pipes = frames()
    saved = pd.read_csv(io.StringIO(structures.to_csv()))  # with its index, as "Unnamed: 0"
    case = synth.build_case(saved, pipes, {"units": "us"}, ground=pd.DataFrame())
    assert ([row.id for row in case.structures], case.settings.format) == (["A", "B", "C"], 2)
