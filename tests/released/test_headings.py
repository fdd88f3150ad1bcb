"""A format 1 case means what it did to release 0.1.0, though more headings are known now."""

import pytest

import synth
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
