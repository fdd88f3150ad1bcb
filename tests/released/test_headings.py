"""A format 1 case means what it did to release 0.1.0, though more headings are known now."""

import pytest

import synth
from synth.app.editing.paste import paste
from synth.app.files.case import CaseFiles
from synth.input.write import write_case
from tests.builders import write_folder


def load(folder, structure=None, pipe=None, format=1):
    structures = [{"id": "A", "rim": 9, "inflow": 1} | (structure or {}), {"id": "B", "kind": "outfall"}]
    pipes = [{"id": "P", "from": "A", "to": "B", "length": 90} | (pipe or {})]
    return synth.load(write_folder(folder, structures, pipes, format=format))


@pytest.mark.parametrize(
    ("structure", "pipe"),
    [
        ({}, {"Matl": "rcp"}),
        ({}, {"Pipe Material": "clay"}),
        ({}, {"Cross Section": "round"}),
        ({}, {"Match": "sheet 4"}),
        ({}, {"Shared": "with the county"}),
        ({"end": "north"}, {}),
        ({"Bolted": "yes"}, {}),
        ({"Overflow": "to the pond"}, {}),
        ({"overflow": "yes"}, {}),
        ({"added": "yes"}, {}),
        ({"TW": "see the report"}, {}),
    ],
)
def test_a_column_that_it_passed_over_still_is(tmp_path, structure, pipe):
    plain, case = load(tmp_path), load(tmp_path, structure, pipe)
    assert (case.structures, case.pipes) == (plain.structures, plain.pipes)
    (warning,) = case.warnings
    assert "was not used" in warning


def test_of_two_words_for_a_column_it_takes_the_one_that_it_did(tmp_path):
    load(tmp_path)
    (tmp_path / "pipes.csv").write_bytes(b"id,Upstream Node,From Node,to,length\nP,x17,A,B,90")
    (tmp_path / "crossings.csv").write_bytes(b"Structure,pipe,station,top,bottom\nGas,P,9,2,1")
    case = synth.load(tmp_path)
    assert (case.pipes[0].upstream, case.crossings[0].id) == ("A", "Gas")


def test_later_headings_count_in_format_2_and_in_a_table_that_it_refused(tmp_path):
    assert load(tmp_path, pipe={"Matl": "rcp"}, format=2).pipes[0].material == "rcp"
    assert load(tmp_path, pipe={"Matl": "rcp", "US Inv": 4}).pipes[0].material == "rcp"
    assert load(tmp_path, {"end": "headwall"}).structures[0].end == "headwall"


@pytest.mark.parametrize(("column", "value"), [("bolted", True), ("end", "headwall")])
def test_a_later_column_that_is_read_is_told_but_not_in_a_case_that_we_wrote(tmp_path, column, value):
    def told(case):
        return [warning for warning in case.warnings if f"column {column!r} was read" in warning]

    case = load(tmp_path, {column: value})
    assert getattr(case.structures[0], column) == value
    assert len(told(case)) == 1
    assert told(synth.load(tmp_path, {"layout.add_manholes": False}))
    assert not told(synth.load(tmp_path, {"format": 2}))
    write_case(case, tmp_path / "written")
    written = synth.load(tmp_path / "written")
    assert (written.structures, told(written)) == (case.structures, [])


@pytest.mark.parametrize(("format", "keys"), [(1, ["@3", "@4", "material"]), (2, ["material", "@4"])])
def test_the_editor_takes_a_heading_as_loading_does(format, keys):
    pipes = b"id,from,to,Matl,Grade\nP,A,B,clay,Class III"
    table = CaseFiles({"case.toml": b"format = %d" % format, "pipes": pipes}).table("pipes")
    paste(table, 0, [], "id\tMatl\nP\trcp")
    assert (list(table.titles)[3:], table.column("material")) == (keys, ["rcp"])


def test_a_gap_in_the_ground_counts_only_in_a_later_case(tmp_path):
    load(tmp_path)
    (tmp_path / "ground.csv").write_bytes(b"pipe,station,level,gap\nP,9,9,yes\nP,20,9,")
    assert not synth.load(tmp_path).ground[0].gap
    write_case(synth.load(tmp_path, {"format": 2}), tmp_path / "written")
    assert synth.load(tmp_path / "written", {"format": 1}).ground[0].gap
