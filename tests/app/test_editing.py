"""Edits, as they reach the case's files."""

import io
import tomllib
from unittest.mock import Mock

import pytest

import synth
from synth.app.files.case import CaseFiles
from synth.app.files.home import Home
from synth.app.workspace import Workspace
from synth.formats.registry import READERS, WRITERS
from synth.input.schema import TABLES, Criteria, Settings
from synth.input.tables.table import columns_of
from synth.input.write import case_digest
from tests.builders import write_folder

SPREADSHEET = (
    "Storm sewer schedule;;;;\r\n"
    "Pipe ID;From;To;Diameter;#Checked by\r\n"
    ";;;ft;\r\n"
    'P1;I1;I2;1,25;"AB"\r\n'
    "P2;I2;M1;;=B2\r\n"
    "\r\n"
    "Total;;;;\r\n"
)


def snapshot(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def problems(client, level="fault"):
    found = (item for item in client.get("case")["problems"] if item["level"] == level)
    return [item.get("setting") or (item["table"], item["row"], item["column"]) for item in found]


def test_an_edit_keeps_the_rest_of_a_spreadsheets_file(client):
    client.write("pipes.csv", SPREADSHEET)
    assert client.get("case")["tables"]["pipes"]["rows"][1] == ["P2", "I2", "M1", "", "=B2"]
    client.edit("lock", pipe="P2", cells={"diameter": 18})
    client.edit("join", upstream="I3", downstream="M1")
    expected = SPREADSHEET.replace("M1;;=B2\r\n", "M1;1,5;=B2\r\nP-1;I3;M1;;\r\n")
    assert client.text("pipes.csv") == expected


@pytest.mark.parametrize("rims", [("110,5", "108.5"), ("110", "108"), ("110,5", "108,5")])
def test_a_number_that_the_app_writes_is_never_in_doubt(client, rims):
    client.write("structures.csv", "id;rim\r\nA;{}\r\nB;{}\r\n".format(*rims))
    client.edit("place", kind="inlet", x=1.125, y=0)
    assert client.get("case")["layout"]["structures"][-1]["x"] == 1.125


def test_a_column_and_a_table_are_added_when_they_get_a_value(client):
    client.edit("cells", table="ground", cells=[[0, "level", ""]])
    assert not (client.folder / "ground.csv").exists()
    client.edit(
        "cells", table="ground", cells=[[0, "pipe", "P1"], [0, "station", "100"], [0, "level", "107"]]
    )
    client.edit("cells", table="structures", cells=[[1, "max_hgl", "105"]])
    case = synth.load(client.folder)
    assert (case.ground[0].level, case.structures[1].max_hgl) == (107, 105)


@pytest.mark.parametrize("beside", [(",", ",30.5", ",15.2"), (",,,", ",,,", ",,sum,150")])
def test_a_column_is_added_before_a_side_calculation(client, beside):
    client.write("structures.csv", "id,kind,rim\nA,inlet,110\nB,inlet,109\nO,outfall,108\n")
    header, first, second = beside
    table = "id,from,to,length{}{}\nP1,A,B,100{}{}\nP2,B,O,50{}{}\n"
    client.write("pipes.csv", table.format("", header, "", first, "", second))
    client.edit("cells", table="pipes", cells=[[0, "n", "0.015"]])
    assert client.text("pipes.csv") == table.format(",n", header, ",0.015", first, ",", second)
    assert problems(client) == []


def test_a_column_is_added_to_the_header_of_each_page(client):
    client.write("structures.csv", "id,kind,rim\nA,inlet,110\nB,inlet,109\nO,outfall,108\n")
    top = "Pipe schedule,,,\nid,from,to,length\n"
    client.write("pipes.csv", f"{top}P1,A,B,100\n{top}P2,B,O,50\n")
    client.edit("cells", table="pipes", cells=[[0, "n", "0.015"]])
    assert client.text("pipes.csv").count("id,from,to,length,n\n") == 2
    assert problems(client) == []


def test_an_edit_does_not_pass_shifted_rows_off_as_a_side_calculation(client):
    client.write("structures.csv", "id,kind,rim\nA,inlet,110,5\nO,outfall,108,5\n")
    client.write("pipes.csv", "id,from,to,length\nP1,A,O,100\n")
    client.edit("heading", table="structures", column="rim", title="Rim (ft)")
    client.edit("cells", table="structures", cells=[[0, "inflow", "2"]])
    with pytest.raises(synth.InputError, match="row 2: has more cells than the header"):
        synth.load(client.folder)


def test_a_formula_is_saved_as_text(client):
    client.edit("cells", table="structures", cells=[[0, "id", "=1+1"]])
    assert client.text("structures.csv").splitlines()[1].startswith("'=1+1,")
    assert synth.load(client.folder).pipes[0].upstream == "=1+1"  # which was renamed with it


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_settings_keep_their_comments(client, newline):
    before = client.text("case.toml").replace("\r\n", "\n").replace("\n", newline)
    client.write("case.toml", before)
    client.edit("settings", values=[[["criteria", "min_cover"], 2.5], [["criteria", "min_drop"], None]])
    after = before.replace("min_cover = 2.0", "min_cover = 2.5").replace("min_drop =", "# min_drop =")
    assert client.text("case.toml") == after

    bands = [{"value": 0.005, "size_up_to": 18}, {"value": 0.002}]
    values = [
        [["criteria", "min_slope"], bands],
        [["storms", "big one", "scale"], 2],
        [["materials", "pp"], {}],
    ]
    client.edit(
        "settings", values=[*values, [["standard"], "hec22"], [["criteria", "min_slope", 1, "value"], 0.003]]
    )
    document = tomllib.loads(client.text("case.toml"))
    assert document["criteria"]["min_slope"] == [bands[0], {"value": 0.003}]
    assert (document["storms"], document["standard"]) == ({"big one": {"scale": 2}}, "hec22")
    assert list(document["materials"]) == ["rcp", "pp"]
    assert all(
        line[line.index("#") :] in client.text("case.toml") for line in before.splitlines() if "#" in line
    )


def test_undo_and_redo_give_back_the_very_bytes(client):
    states = [snapshot(client.folder)]
    for kind, fields in (
        ("remove", {"table": "structures", "rows": [3]}),
        ("settings", {"values": [[["name"], "Église"]]}),
        ("cells", {"table": "crossings", "cells": [[0, "id", "gas"]]}),
    ):
        client.edit(kind, **fields)
        states.append(snapshot(client.folder))
    assert [row[0] for row in client.get("case")["tables"]["pipes"]["rows"]] == [
        "P1",
        "P5",
    ]  # the rest met M1
    for way, expected in (("undo", states[-2::-1]), ("redo", states[1:])):
        for state in expected:
            client.send(way)
            assert snapshot(client.folder) == state
        assert not client.get("case")[way]


def test_a_change_on_disk_is_noticed_and_never_written_over(client):
    client.edit("cells", table="pipes", cells=[[0, "notes", "mine"]])
    seen = client.get("case")
    assert client.get("pulse")["case"] == seen["stamp"]
    client.write("pipes.csv", theirs := client.text("pipes.csv").replace("mine", "ours"))
    assert client.get("pulse")["case"] != seen["stamp"]
    for path in ("edit", "undo"):
        assert (
            client.send(path, {"edit": "remove", "table": "pipes", "rows": [0]}, seen["version"]).status_code
            == 409
        )
    assert not client.get("case")["undo"]
    assert client.text("pipes.csv") == theirs


def test_a_save_that_fails_halfway_changes_nothing(client, monkeypatch):
    before, rename = snapshot(client.folder), type(client.folder).rename

    def open_in_excel(source, target):
        if source == client.folder / "pipes.csv":
            raise PermissionError(13, "Permission denied", str(source))
        return rename(source, target)

    monkeypatch.setattr(type(client.folder), "rename", open_in_excel)
    response = client.send("edit", {"edit": "remove", "table": "structures", "rows": [0]})
    assert "Close any program that has it open" in response.json["error"]
    assert snapshot(client.folder) == before


def test_a_paste_fills_cells_and_adds_rows(client):
    client.edit(
        "paste",
        table="structures",
        row=5,
        columns=["id", "kind", "rim"],
        text="OUT\toutfall\t100\r\nN\tinlet\t\r\n",
    )
    rows = client.get("case")["tables"]["structures"]["rows"]
    assert [row[:5] for row in rows[5:]] == [
        ["OUT", "outfall", "-380", "-60", "100"],
        ["N", "inlet", "", "", ""],
    ]
    response = client.send(
        "edit", {"edit": "paste", "table": "pipes", "row": 0, "columns": ["notes"], "text": "1\t2"}
    )
    assert "2 columns wide" in response.json["error"]


def test_a_paste_with_headings_finds_its_columns_rows_and_units(client):
    text = "Pipe\tDia (ft)\tUS Inv\tDrawn by\nP4\t1.5\t99.5\tElm\nP1\t1\t104\tOak\n"
    client.edit("paste", table="pipes", row=2, columns=["to"], text=text)
    pipes = synth.load(client.folder).pipes
    assert [(x.id, x.diameter, x.invert_up) for x in pipes if x.diameter] == [
        ("P1", 12, 104),
        ("P4", 18, 99.5),
    ]
    assert client.text("pipes.csv").splitlines()[4].endswith(",Elm")
    client.edit("paste", table="structures", row=0, columns=["id"], text="Structure\tArea (ac)\nI1\t1.7\n")
    assert ",1.7," in client.text("structures.csv")  # another spelling of the column's own unit


def test_faults_are_placed_at_their_cells_and_settings(client):
    client.write("structures.csv", "A title\n" + client.text("structures.csv").replace("106.10", "high"))
    client.edit("cells", table="pipes", cells=[[2, "to", "M7"]])
    client.edit("settings", values=[[["criteria", "freeboard"], "a foot"]])
    assert problems(client) == ["criteria.freeboard", ("pipes", 2, "to"), ("structures", 1, "rim")]
    assert len(client.get("case")["layout"]["structures"]) == 6  # the plan is drawn all the same


def test_a_failed_runs_faults_are_placed_again_only_when_the_files_change(client, monkeypatch):
    job = Mock(view=lambda: {"faults": (synth.Fault("pipes.csv", "is missing.", 4, "diameter"),)})
    monkeypatch.setattr("synth.app.workspace.Job", lambda *_: job)
    monkeypatch.setattr("synth.app.workspace.CaseFiles", parsed := Mock(wraps=CaseFiles))
    workspace = Workspace(client.folder / "case.toml")
    workspace.start(Mock(subfolder="results"))
    rows = [workspace.pulse()["job"]["faults"][0]["row"] for _ in range(3)]
    client.write("pipes.csv", "A title\n" + client.text("pipes.csv"))
    assert (rows, workspace.pulse()["job"]["faults"][0]["row"], parsed.call_count) == ([2, 2, 2], 1, 2)


def test_an_unknown_column_can_be_renamed(client):
    client.write("structures.csv", client.text("structures.csv").replace(",rim,", ",height,"))
    assert problems(client)
    client.edit("heading", table="structures", column="@4", title="rim")
    assert not problems(client)


def test_an_easing_is_written_to_settings_and_cells(client):
    client.edit("cells", table="pipes", cells=[[0, "diameter", "12"]])
    client.edit("override", overrides={"criteria.min_cover": 1.5, "pipes.P1.diameter": "", "tailwater": 97.5})
    case = synth.load(client.folder)
    assert (case.settings.criteria.min_cover, case.pipes[0].diameter, case.structures[-1].tailwater) == (
        1.5,
        None,
        97.5,
    )


@pytest.mark.parametrize("units", ["us", "si"])
def test_a_blank_site_shows_what_its_standard_gives(empty_client, units):
    empty_client.ask("POST", "start/blank", json={"units": units})
    empty_client.edit("settings", values=[[["standard"], "hec22"], [["criteria", "min_cover"], None]])
    case = empty_client.get("case")
    assert case["digest"] is None and case["tables"]["pipes"]["rows"] == []
    assert "min_cover" in case["standardRules"] and "a" not in case["inForce"]["rainfall"]
    assert case["inForce"]["criteria"]["min_cover"] == pytest.approx({"us": 3, "si": 0.9144}[units], abs=0.02)


def test_the_forms_columns_and_formats_are_all_those_of_the_schema(client):
    schema = client.get("schema/si")
    sections = {field["key"]: field for field in schema["settings"]}
    assert sections.keys() == Settings.model_fields.keys() - {"provisions"}
    criteria = {field["key"]: field for field in sections["criteria"]["fields"]}
    assert criteria.keys() == Criteria.model_fields.keys()
    assert (criteria["min_cover"]["kind"], criteria["min_cover"]["unit"]) == ("bands", "m")
    assert all(set(columns_of(record)) <= schema["tables"][name].keys() for name, record in TABLES.items())
    assert (len(schema["imports"]), len(schema["exports"])) == (len(READERS), len(WRITERS))


# ---- Results ----


@pytest.fixture
def checked(empty_client):
    """One pipe, checked as the command line would."""
    structures = [{"id": "A", "rim": 110, "inflow": 2}, {"id": "B", "kind": "outfall"}]
    pipes = [
        {
            "id": "P",
            "from": "A",
            "to": "B",
            "length": 100,
            "diameter": 15,
            "invert_up": 105,
            "invert_down": 104,
        }
    ]
    folder = write_folder(empty_client.folder, structures, pipes, costs={"price_list": "prices.csv"})
    empty_client.write("prices.csv", "material,diameter,price\nrcp,15,60\n")
    assert synth.check(folder, folder / "results").status == "verified"
    assert empty_client.is_current
    return empty_client


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("structures.csv", "110", "109"),
        ("case.toml", '"test"', '"test"\nstandard = "hec22"'),
        ("prices.csv", "60", "61"),
        ("pipes.csv", "15", "wide"),
        ("results/case/pipes.csv", "105", "105.5"),
    ],
)
def test_a_result_is_out_of_date_after_any_edit(checked, file, old, new):
    before, stamps = checked.text(file), checked.get("pulse")
    checked.write(file, before.replace(old, new))
    assert checked.get("pulse") != stamps and not checked.is_current
    assert checked.ask("GET", "report").status_code == checked.ask("POST", "export/swmm").status_code == 422
    checked.write(file, before)
    assert checked.is_current


def test_a_result_outlasts_a_comment_but_is_not_that_of_an_override(checked):
    checked.write("case.toml", "# reviewed\n" + checked.text("case.toml"))
    assert checked.is_current
    synth.check(checked.folder, checked.folder / "results", overrides={"flow_scale": 0.5})
    assert not checked.is_current


def test_every_export_downloads_and_the_title_block_needs_no_new_design(checked):
    checked.edit("settings", values=[[["submittal", "engineer"], "Elm Engineering"]])
    assert checked.is_current
    for form in WRITERS:
        response = checked.ask("POST", f"export/{form.name}")
        assert response.status_code == 200, response.text
        assert (
            response.data
            == (checked.folder / "results/export" / (WRITERS[form].stem + form.suffix)).read_bytes()
        )
        assert form.name != "dxf" or b"Elm Engineering" in response.data


def test_locking_a_divided_pipe_divides_it_in_the_case(empty_client):
    client = empty_client
    structures = [
        {"id": "A", "x": 0, "y": 0, "rim": 110, "inflow": 2},
        {"id": "B", "kind": "outfall", "x": 500, "y": 0, "rim": 105},
    ]
    pipes = [{"id": "P", "from": "A", "to": "B", "#street": "Elm"}]
    write_folder(client.folder, structures, pipes, format=2, criteria={"max_spacing": 300, "min_cover": 2})
    client.write("crossings.csv", "id,pipe,station,top,bottom\ngas,P,400,90,89\n")
    designed = synth.design(client.folder, client.folder / "results", method="conventional")
    upper, lower = designed.case.pipes

    client.edit("lock", pipe=lower.id, cells={"diameter": 24})
    case = synth.load(client.folder)
    assert [(pipe.id, pipe.diameter) for pipe in case.pipes] == [("P", None), (lower.id, 24)]
    assert (case.crossings[0].pipe, case.crossings[0].station) == (lower.id, 400 - upper.length)
    assert client.text("pipes.csv").count("Elm") == 2

    client.edit("lock all")
    assert [pipe.diameter for pipe in synth.load(client.folder).pipes] == [upper.diameter, 24]
    client.edit("unlock all")
    client.edit("lock all")
    check = synth.check(client.folder)
    assert (check.status, check.cost) == ("verified", pytest.approx(designed.cost))
    client.edit("unlock all")
    assert {(pipe.diameter, pipe.invert_up) for pipe in synth.load(client.folder).pipes} == {(None, None)}


def test_a_workbook_is_opened_as_a_copy_with_its_meaning(tmp_path):
    workbook = synth.new(tmp_path / "Elm.xlsx", workbook=True)
    home = Home.of(workbook)
    assert home.path == tmp_path / "Elm"
    assert case_digest(synth.load(home.path)) == case_digest(synth.load(workbook))


def test_a_file_that_cannot_be_imported_leaves_nothing(empty_client):
    response = empty_client.ask("POST", "start/import", data={"file": (io.BytesIO(b"hello"), "notes.txt")})
    assert response.json["error"].startswith("notes.txt: is not a file of")
    assert not list(empty_client.folder.iterdir())
