"""What a sheet shows besides its values: number formats, merged cells, and what is hidden or struck."""

import re
import shutil
import zipfile
from pathlib import Path

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

import synth
from synth.case.schema.elements import Pipe
from synth.core.units import US
from synth.input.tables.cells import formatted
from synth.input.workbook.number_formats import shown
from synth.input.workbook.sheet import Layout, Merge, sheet_of
from tests.input.test_workbook import book, same

WORKBOOKS = Path(__file__).with_name("workbooks")


def dress(workbook):
    pipes, structures = workbook["Pipes"], workbook["Structures"]
    for cell, number, number_format in (
        (pipes["A2"], 1.01, "0.000"),
        (pipes["A3"], 2, "0.000"),
        (pipes["D2"], 100.26, "0"),
        *((cell, 7, '"MH-"000') for cell in (structures["A3"], pipes["C2"], pipes["B3"])),
    ):
        cell.value, cell.number_format = number, number_format
    pipes.merge_cells("F3:G3")
    pipes.row_dimensions[3].hidden = structures.column_dimensions["D"].hidden = True
    structures["C3"].font = Font(strike=True)
    structures.sheet_state = "hidden"


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_names_are_as_shown_numbers_as_held_and_what_is_unseen_is_told(tmp_path, suffix):
    """The .xls and .ods are the .xlsx, as LibreOffice saves it."""
    saved = WORKBOOKS / f"dressed.{suffix}"
    case = synth.load(book(tmp_path, edit=dress) if suffix == "xlsx" else saved)
    assert [(pipe.id, pipe.upstream, pipe.length, pipe.invert_down) for pipe in case.pipes] == [
        ("1.010", "A", 100.26, 104),
        ("2.000", "MH-007", 100, 104),
    ]
    assert [re.search(r"sheet (.*?)(, but|, and)", warning)[1] for warning in case.warnings] == [
        "Structures is hidden",
        "Structures, column 'Inflow (cfs)': hidden or filtered out",
        "Structures, row 3: struck through",
        "Pipes, row 3: hidden or filtered out",
    ]


def amend(workbook):
    pipes, structures = workbook["Pipes"], workbook["Structures"]
    struck, plain, raised = InlineFont(strike=True), InlineFont(), InlineFont(vertAlign="superscript")
    pipes["D2"] = CellRichText(TextBlock(struck, "90"), "100")
    pipes["D3"], pipes["D3"].font = CellRichText("80", TextBlock(plain, "120")), Font(strike=True)
    pipes["I1"], pipes["I2"] = "Notes", CellRichText("100", TextBlock(raised, "1"))
    structures["C2"] = CellRichText("110", TextBlock(struck, ".5"))


@pytest.mark.parametrize("saved", [None, "amended.xlsx", "amended.xls", "amended.ods"])
def test_text_that_is_partly_struck_is_read_without_that_part(tmp_path, saved):
    """The saved files are LibreOffice's copies. Its .xlsx has shared strings, as Excel's does."""
    case = synth.load(WORKBOOKS / saved if saved else book(tmp_path, edit=amend))
    assert ([pipe.length for pipe in case.pipes], case.structures[0].rim) == ([100, 120], 110)
    assert case.pipes[0].notes == "100¹"
    assert [re.findall(r"cell (\w+) as '(\d+)'", warning) for warning in case.warnings] == [
        [("C2", "110")],
        [("D2", "100"), ("D3", "120")],
    ]


def test_a_name_shown_in_two_ways_is_refused_with_its_sheet_and_cause(tmp_path):
    def edit(workbook):
        workbook["Structures"]["A2"] = workbook["Pipes"]["B2"] = 1001
        workbook["Pipes"]["B2"].number_format = "0.00"

    words = r"'1001.00' is not in site.xlsx, sheet Structures, which has '1001'.* same number format"
    with pytest.raises(synth.InputError, match=words):
        synth.load(book(tmp_path, edit=edit))


def test_a_side_calculation_on_a_sheet(tmp_path):
    case = synth.load(book(tmp_path, edit=lambda workbook: workbook["Pipes"].cell(3, 10, 0.01)))
    assert "sheet Pipes, row 3: cells to the right of the last heading" in case.warnings[0]
    with pytest.raises(synth.InputError, match="sheet Structures, row 3: has more cells than the header"):
        synth.load(book(tmp_path, edit=lambda workbook: workbook["Structures"].move_range("C3", cols=2)))


def test_an_import_reads_them_alike(tmp_path):
    imported = synth.import_network(book(tmp_path, edit=dress, Settings=[]), tmp_path / "case")
    assert [pipe.id for pipe in synth.load(imported.folder).pipes] == ["1.010", "2.000"]
    assert sum("read like the rest" in text for text in imported.assumptions) == 3


@pytest.mark.parametrize(
    ("number", "number_format", "text"),
    [
        (7, "000", "007"),
        (1.001 + 0.009, "0.000", "1.010"),
        (1.005, "0.00", "1.01"),
        (1203, r"00\-00", "12-03"),
        (12345, r"0\-00", "123-45"),
        (1001.5, "#,##0.00_);[Red](#,##0.00)", "1001.50"),
        (4, r"\PGeneral", "P4"),
    ],
)
def test_number_formats(number, number_format, text):
    cell = shown(number, number_format)
    assert (cell, cell.text) == (number, text)


def test_a_number_merged_across_unlike_columns_is_refused_except_in_totals(tmp_path):
    with pytest.raises(synth.InputError, match="cell D2 is merged across length and diameter"):
        synth.load(book(tmp_path, edit=lambda workbook: workbook["Pipes"].merge_cells("D2:E2")))

    def total(workbook):
        workbook["Pipes"].append([None, None, None, 200])
        workbook["Pipes"].merge_cells("D4:E4")

    assert "row 4: as it adds up" in synth.load(book(tmp_path, edit=total)).warnings[0]


def test_a_slope_shown_as_a_gradient(tmp_path):
    def edit(workbook):
        workbook["Pipes"].cell(2, 8, 62.5).number_format = '"1 in "0'

    assert synth.load(book(tmp_path, edit=edit)).pipes[0].slope == 0.016
    fraction = formatted(0.005, "1/200")
    assert rows_of([["id", "from", "to", "slope"], ["P", "A", "B", fraction]])[0]["slope"] == 0.005


@pytest.mark.parametrize("number_format", ['[Blue]0.00" m"', '_(* #,##0.00" m"_);_(* \\(0\\)', '"Ø"0\\ \\m'])
def test_a_unit_shows_through_colour_and_padding(number_format):
    assert shown(30.48, number_format) == "30.48 m"


def test_a_size_shown_with_its_barrels_or_material():
    sizes = [shown(18, '"2-"0\\"'), shown(18, '0\\"" RCP"'), shown(17.75, '0\\"" RCP"')]
    rows = rows_of([["id", "from", "to", "size"], *(["P", "A", "B", size] for size in sizes)])
    assert [(row["diameter"], row.get("barrels"), row.get("material")) for row in rows] == [
        (18, 2, None),
        (18, None, "RCP"),
        (17.75, None, "RCP"),
    ]


def test_a_later_page_may_merge_its_headings_and_a_dash_may_be_merged():
    header = [["id", "from", "to", "length"], ["", "", "", "m"]]
    lines = [*header, ["1", "A", "B", "30.48"], [*header[0], ""], header[1], *[["2", "B", "C", "-"]] * 2]
    merges = [Merge(range(top, top + 2), range(at, at + 1)) for top, at in ((0, 0), (3, 0), (5, 3))]
    assert [row.get("length") for row in rows_of(lines, merges)] == [100, None, None]


def rows_of(lines, merges=()):
    rows, faults = sheet_of("book", "Pipes", lines, Layout(merges=merges)).source(Pipe).rows(Pipe, US, [])
    assert not faults
    return rows


def test_a_name_in_an_ods_has_no_thousands_separator(tmp_path):
    path = Path(shutil.copy(WORKBOOKS / "dressed.ods", tmp_path))
    rewritten(path, (rb'value="1.01"', b'value="1001"'), (rb">1\.010<", b">1,001<"))
    assert synth.load(path).pipes[0].id == "1001"


def test_a_workbook_of_another_kind_is_told_how_to_be_saved(tmp_path):
    with pytest.raises(synth.InputError, match=r"site\.xlsb: is no case.*as \.xlsx"):
        synth.load(book(tmp_path).rename(tmp_path / "site.xlsb"))


def rewritten(path, *changes):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            for old, new in changes:
                data = re.sub(old, new, data)
            archive.writestr(name, data)
    return path


def test_a_strict_workbook(tmp_path):
    usual = same(synth.load(path := book(tmp_path)))
    names = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/", rb"purl.oclc.org/ooxml/\1/"
    assert same(synth.load(rewritten(path, names))) == usual


def test_an_unsaved_formula_is_found_where_cells_do_not_give_their_place(tmp_path):
    path = book(tmp_path, edit=lambda workbook: workbook["Structures"].cell(2, 4, "=1+1"))
    with pytest.raises(synth.InputError, match="cell D2 is a formula"):
        synth.load(rewritten(path, (rb' r="\w+"', b"")))
