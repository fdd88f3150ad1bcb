"""Tables as engineers fill them in: totals, page breaks and shorthand."""

import pytest

import synth
from tests.builders import chain
from tests.input.test_headings import read

PIPES = "Pipe,From,To,Length,Size,Matl\n1,A,B,100,18,RCP\n2,B,C,50.5,24,RCP\n"
INLETS = "ID,Rim,Area,C,Tc\nA,101,0.5,0.9,5\nB,102,0.33,0.5,10\nC,103,0.33,0.7,8\n"


def ids(rows):
    return "".join(row.get("id", "?") for row in rows)


@pytest.mark.parametrize(
    ("table", "text", "kept"),
    [
        ("pipes", PIPES + ",,,150.5,,", "12"),
        ("pipes", PIPES + ",,,151 ft,,\n*Existing", "12"),
        ("pipes", (PIPES + ",,,150.5,,").replace(",", ";").replace(".", ","), "12"),
        ("pipes", PIPES + ",,,150.5\n3,C,D,10\n4,D,E,20\n,,,30\n,,,180.5", "1234"),
        ("pipes", PIPES + "Line A Total,,,150.5", "12"),
        ("pipes", PIPES + "Total of 18 in,-,-,100", "12"),
        ("structures", INLETS.replace("B,", "Basin 1 Total,-,0.5\nB,"), "ABC"),
        ("pipes", PIPES.replace("\n", "\n,,,150.5\n", 1), "12"),
        ("pipes", PIPES + ",,,0,#N/A\n,,,0.00,#N/A", "12"),
        ("structures", INLETS + ",,1.17,,", "ABC"),
        ("structures", INLETS + ",,1.16,0.73,10", "ABC"),
        ("structures", INLETS.replace("B,", "Storm Line 2\nB,") + "Page 1 of 2", "ABC"),
    ],
)
def test_totals_and_spare_formulas_are_skipped_with_a_warning(tmp_path, table, text, kept):
    rows, said = read(tmp_path, text, table)
    assert (ids(rows), "and skipped" in said) == (kept, True)


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("pipes", PIPES + ",,,80,,"),
        ("pipes", PIPES + ",C,D,150.5,,"),
        ("pipes", PIPES + ",,,150.5,18,"),
        ("structures", INLETS + ",102,1.16,0.7,8"),
        ("structures", "ID,Area\nA,1\n,1"),
    ],
)
def test_a_row_that_lacks_its_id_is_no_total(tmp_path, table, text):
    rows, said = read(tmp_path, text, table)
    assert (ids(rows)[-1], said) == ("?", "")


def test_an_element_that_happens_to_add_up_is_no_total(tmp_path):
    assert ids(read(tmp_path, "id,from,to,length\na,1,2,50\nb,2,3,50\nSummit,3,4,100")[0]) == "abSummit"
    assert ids(read(tmp_path, "id,inflow\nA,1\nB,1\n,2\nC,1", "structures")[0]) == "AB?C"


def test_a_note_that_says_total_leaves_its_row(tmp_path):
    assert ids(read(tmp_path, "id,from,to,notes\n1,2,3,total\n2,3,4,")[0]) == "12"


@pytest.mark.parametrize(
    "top",
    [
        "Oak Ridge,,By:,JT\nPipe,From,To,Invert Up,Invert Down\n,,,ft,ft\n",
        "Pipe,Structure,,Invert,\n,From,To,Up,Down\n",
        "Pipe,From,To,US Inv,DS Inv\n(1),(2),(3),(4),(5)\n,,,ft,ft\n",
        "Pipe,From,To,US Inv,DS Inv\n-1,-2,-3,-4,-5\n",
        "Oak Ridge,,,Sheet {} of 2\nPipe,From,To,US Inv,DS Inv\n",
    ],
)
def test_each_page_may_repeat_all_that_is_above_its_rows(tmp_path, top):
    rows, said = read(tmp_path, f"{top.format(1)}1,A,B,9,8\n\n{top.format(2)}2,B,C,8,7")
    assert ([(row["id"], row["invert_down"]) for row in rows], said) == ([("1", 8), ("2", 7)], "")


@pytest.mark.parametrize("mark", ['""""', "do.", "〃", "”", "ditto"])
def test_a_ditto_mark_repeats_the_cell_above(tmp_path, mark):
    rows, said = read(tmp_path, PIPES + f"3,D,{mark},9,{mark},{mark}\n4,E,C,9,{mark},{mark}")
    assert ([(row["to"], row["diameter"], row["material"]) for row in rows[2:]], said) == (
        [("C", 24, "RCP")] * 2,
        "",
    )


def test_ditto_marks_that_repeat_nothing_or_join_rows_are_named(tmp_path):
    assert "row 2, diameter: 'do' repeats the cell above" in read(tmp_path, "id,from,to,size\n1,A,B,do")[1]
    assert "line 2: a lone" in read(tmp_path, 'id,from,to,notes\n1,A,B,"\n2,B,C,"\n')[1]
    assert read(tmp_path, "id,from,to\n1,A,B\n2,B,DO")[0][1]["to"] == "DO"


@pytest.mark.parametrize(
    ("size", "cells"),
    [
        *((size, (24, 2, None)) for size in ('2-24"', "2 x 24", "2×24 in", '(2) 24"', "Twin 24", "2@24”")),
        ('3-18" RCP', (18, 3, "RCP")),
        ("18 in. PVC", (18, None, "PVC")),
        *((size, (18, None, None)) for size in ("1'-6\"", "1' 6\"", "1’6”", "1 ft 6 in")),
        ("Twin 2'-0\" RCP", (24, 2, "RCP")),
        ("Ø609.6mm", (24, None, None)),
        *((size, (size, None, None)) for size in ("4 x 3", "3x12", "2-6", '2" x 24"')),  # a box, or 2 ft 6 in
    ],
)
def test_a_size_may_give_its_barrels_and_material(tmp_path, size, cells):
    (row,), said = read(tmp_path, f"id,from,to,Size\n1,A,B,{size}")
    assert ((row["diameter"], row.get("barrels"), row.get("material")), said) == (cells, "")


@pytest.mark.parametrize(
    ("size", "cells", "words"),
    [
        *(
            (size, (18, None, "RCP"), "row 2: the class or gauge beside a size was not used")
            for size in ('18" RCP CL III', '18" Class IV RCP', "18 in RCP (Cl. 5)")
        ),
        ('12" PVC SDR-35', (12, None, "PVC"), "class or gauge"),
        ('24" (2)', (24, 2, None), "read as 2 barrels, but that may be a footnote"),
        ('2-6"', (6, 2, None), "read as 2 barrels, but may be 2 ft 6 in. If it is, write 2'-6\""),
    ],
)
def test_what_a_size_leaves_in_doubt_is_told(tmp_path, size, cells, words):
    (row,), said = read(tmp_path, f"id,from,to,Size\n1,A,B,{size}")
    assert ((row["diameter"], row.get("barrels"), row.get("material")), words in said) == (cells, True)


def test_a_column_of_barrels_settles_that_doubt(tmp_path):
    assert read(tmp_path, 'id,from,to,Size,Barrels\n1,A,B,2-6",2\n2,B,C,24" (2),2')[1] == ""


@pytest.mark.parametrize(
    ("title", "cell", "value"),
    [
        ("length", "100'-6\"", 100.5),
        ("slope", "1/200", 0.005),
        ("Slope (1/X)", "200", 0.005),
        *(("length", cell, cell) for cell in ("1 200'-6\"", "1'-13\"", "100¹")),  # which are refused
        *(("length", cell, cell) for cell in ("¹100", "² 100", "-¹100", "100₁", "100①")),
        ("slope", "1/8", "1/8"),
        ("size", '2-24" (3)', '2-24" (3)'),
    ],
)
def test_feet_and_inches_fractions_and_footnotes(tmp_path, title, cell, value):
    (row,), _ = read(tmp_path, f"id,from,to,{title}\n1,A,B,{cell}")
    assert list(row.values())[3] == value


@pytest.mark.parametrize(
    "rows",
    [
        "1,A,B,100,,Check,\n2,B,C,50,,sum,150\n,,,,,,3",
        "1,A,B,100,30.48,,\n2,B,C,50,15.24,,",
        "1,A,B,100,,,\n2,B,C,50,,,\nTotal,,,150,45.72,,",
    ],
)
def test_a_side_calculation_is_passed_over(tmp_path, rows):
    rows, said = read(tmp_path, f"id,from,to,length,,,\n{rows}")
    assert [row["length"] for row in rows] == [100, 50]
    assert ("right of the last heading were not used" in said, "in no column" in said) == (True, False)


@pytest.mark.parametrize(
    "rows",
    [
        "1,A,B,100,18,,,\n2,B,C,50,5,24,,",  # a decimal comma, in a file that a spreadsheet saved again
        "1,A,B,100,18,,,\n2,B,C,,,,50,24",
        "1,A,B,100,18,,,7\n2,B,C,,50,24,,7",
        "1,A,B,100,18,7,,\n2,B,C,,50,24,7,",
    ],
)
def test_cells_that_may_have_shifted_are_refused(tmp_path, rows):
    assert "row 3: has more cells than the header" in read(tmp_path, f"id,from,to,length,size,,,\n{rows}")[1]


def test_ditto_marks_are_spelt_out_before_a_size_is_compared_with_its_row(tmp_path):
    rows, said = read(tmp_path, 'id,from,to,Size,Barrels,Matl\n1,A,B,2-18",2,RCP\n2,B,C,2-24" RCP,do,do.')
    assert (rows[1]["barrels"], rows[1]["material"], said) == (2, "RCP", "")


def test_a_size_that_its_row_contradicts_is_named(tmp_path):
    said = read(tmp_path, 'id,from,to,Size,Barrels,Matl\n1,A,B,2-24" RCP,3,PVC')[1]
    assert ("has 2 barrels, but its row gives 3" in said, "its row gives PVC" in said) == (True, True)


@pytest.mark.parametrize(
    ("title", "cells", "values", "words"),
    [
        ("x", ("(220)", "300"), [-220, 300], "'(220)' was read as -220"),
        ("x", ("220.5-", "300"), [-220.5, 300], "was read as -220.5"),
        ("tailwater", ("(1.5)", "2"), [-1.5, 2], "was read as -1.5"),
        ("rim", ("(101.5)", "102"), [-101.5, 102], "may be -101.5 or 101.5"),
        ("rim", ("(8.5)", "8.9"), [-8.5, 8.9], "may be -8.5 or 8.5"),
        ("tailwater", ("(101.5)", ""), [-101.5, None], "may be -101.5 or 101.5"),
        ("area", ("-", "N/A"), [None, None], "row 3, area: 'N/A' was taken to mean no value"),
        ("area", ("-", "2"), [None, 2], "a dash was taken to mean no value, in area"),
        ("k", ("-", "N/A"), ["-", None], "'N/A' was taken to mean no value"),
        ("gutter_slope", ("1:200", "1 IN 40"), [0.005, 0.025], ""),
    ],
)
def test_negatives_dashes_and_gradients(tmp_path, title, cells, values, words):
    rows, said = read(tmp_path, "id,{}\nA,{}\nB,{}".format(title, *cells), "structures")
    assert ([row.get(title) for row in rows], words in said) == (values, True)


def test_a_heading_may_say_that_slopes_are_gradients(tmp_path):
    rows, said = read(tmp_path, "id,from,to,Gradient (1:X)\n1,A,B,200\n2,B,C,62.5\n3,C,D,1:40")
    assert ([row["slope"] for row in rows], said) == ([0.005, 0.016, 0.025], "")


@pytest.mark.parametrize(
    ("cell", "value", "words"),
    [
        ("Free", None, "holds words, not numbers"),
        ("NULL", None, "taken to mean no value"),
        ("TBD", "TBD", ""),
    ],
)
def test_a_column_with_no_number_in_it(tmp_path, cell, value, words):
    (row,), said = read(tmp_path, f"id,Tailwater Elev\nA,{cell}", "structures")
    assert (row.get("tailwater"), words in said, "unknown" in said) == (value, True, False)


@pytest.mark.parametrize("name", ["2-Jan", "Jan-02", "1/2/2026", "#REF!", "1.23E+11"])
def test_a_name_that_a_spreadsheet_spoilt_is_told(tmp_path, name):
    assert "row 2: its id is" in read(tmp_path, f"id,from,to\n{name},A,B")[1]


def test_a_count_of_rows_and_a_currency_sign_are_passed_over(tmp_path):
    text = "No.,OBJECTID,id,from,to,Removal\n1,17,P,A,B,$12.50\n2,4,Q,B,C,\n3,9,R,C,D,"
    rows, said = read(tmp_path, text)
    assert (ids(rows), rows[0]["removal"], said) == ("PQR", 12.5, "")
    assert "'No.' is unknown" in read(tmp_path, text.replace("3,9", "2,9"))[1]  # of barrels, it may be


def with_sumps(rim, *sumps):
    structures = {at: {"sump": sump, "inflow": 1} for at, sump in enumerate(sumps)}
    return chain([rim] * (len(sumps) + 1), [{"length": 90}] * len(sumps), structures).warnings


def test_a_sump_given_as_a_level_is_not_taken_for_a_depth(tmp_path):
    for rim, sump in ((50, 43.2), (250, 243.2)):
        with pytest.raises(synth.InputError, match="depth below the outgoing invert"):
            with_sumps(rim, sump)
    assert "may be a level" in with_sumps(9, 2.35, 1.8)[0]
    assert "may be a level or in in" in with_sumps(500, 24)[0]
    assert with_sumps(9, 2, 1.5) == with_sumps(500, 2.35, 1.8) == ()
    assert "taken for a result" in read(tmp_path, "id,Sump Elev.\nA,43.2", "structures")[1]
