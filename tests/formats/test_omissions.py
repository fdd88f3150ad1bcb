"""What an import could not carry stays with the case, and in every result."""

import json

import pytest

import synth
from synth.cli.terminal import show_result
from synth.formats.common.draft import Draft
from synth.formats.importing.network import import_network
from tests.builders import write_folder

STRUCTURES = [
    {"id": "A", "x": 0, "y": 0, "rim": 106, "inflow": 2},
    {"id": "B", "x": 200, "y": 0, "rim": 105},
    {"id": "OUT", "x": 400, "y": 0, "kind": "outfall"},
]
PIPES = [{"id": "P1", "from": "A", "to": "B"}, {"id": "P2", "from": "B", "to": "OUT"}]
RDII = {"text": "RDII was left out.", "elements": ["A", "B"], "filled_by": "piped_inflow"}
WARNING = "Omission rdii: RDII was left out. It concerns A, B."


@pytest.fixture
def case(tmp_path):
    return write_folder(tmp_path / "case", STRUCTURES, PIPES, omissions={"rdii": RDII})


def test_each_verdict_shows_it(case, tmp_path, capsys):
    out = tmp_path / "out"
    result = synth.design(case, out=out, workers=1)
    assert (result.status, result.warnings.count(WARNING)) == ("verified", 1)
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    assert (list(summary["omissions"]), WARNING in summary["warnings"]) == (["rdii"], True)
    report = (out / "report.html").read_text(encoding="utf-8")
    assert ("Verified, with 1 omission" in report, report.count(RDII["text"])) == (True, 1)
    show_result(result, None)
    assert "verified, with 1 omission: rdii" in capsys.readouterr().out
    assert WARNING in synth.check(out / "case").warnings


@pytest.mark.parametrize("form", ["swmm", "landxml", "geojson", "xlsx"])
def test_it_survives_export_then_import(case, tmp_path, form):
    path = synth.export(synth.design(case, workers=1), form, tmp_path / "export")
    if form != "xlsx":
        assert "verified, with 1 omission" in path.read_text(encoding="utf-8")
    imported = import_network(path, tmp_path / "again")
    assert imported.missing == (WARNING,)
    assert WARNING in synth.check(imported.folder).warnings


def test_it_stands_until_every_cell_is_filled(case):
    half = synth.load(case, {"structures.A.piped_inflow": 3})
    assert half.warnings == ("Omission rdii: RDII was left out. It concerns B.",)
    assert synth.load(half, {"structures.B.piped_inflow": 0}).warnings == ()


def test_a_dismissal_ends_it_and_is_quoted(case, tmp_path):
    dismissed = synth.load(case, {"omissions.rdii.dismissed": "Lined in 2024."})
    result = synth.design(dismissed, out=tmp_path / "out", workers=1)
    assert (result.omissions, WARNING in result.warnings) == ({}, False)
    assert "Dismissed: Lined in 2024." in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("reason", [True, False, " "])
def test_a_dismissal_needs_a_reason(case, reason):
    with pytest.raises(synth.InputError, match=r"omissions\.rdii\.dismissed"):
        synth.load(case, {"omissions.rdii.dismissed": reason})


def test_names_that_reduce_to_one_are_kept_apart():
    draft = Draft("", None)
    draft.omit("pump-A 1", "One.")
    draft.omit("pump-a.1", "Another.")
    assert [omission["text"] for omission in draft.omissions.values()] == ["One.", "Another."]
