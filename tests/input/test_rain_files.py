"""NOAA Atlas 14 downloads, named in a case or given to an import."""

import tomllib

import pytest

import synth
from tests.builders import ROOT, run_synth, write_folder
from tests.formats.samples import ATLAS, SWMM, save


def test_the_command_takes_a_rain_file(tmp_path):
    network, rain = (
        save(tmp_path / "net.inp", SWMM.replace("B 101 0", "B 101 5")),
        save(tmp_path / "noaa.csv", ATLAS, "latin-1"),
    )
    options = ("--rainfall", rain, "--return-period", 10, "--set", "criteria.min_cover=1")
    run = run_synth("import", network, "--out", tmp_path / "case", *options, cwd=ROOT)
    assert (run.returncode, "3 pipes" in run.stdout, "Still missing" in run.stdout) == (0, True, False)
    document = tomllib.loads((tmp_path / "case" / "case.toml").read_text(encoding="utf-8"))
    assert document["criteria"]["min_cover"] == 1
    assert synth.load(tmp_path / "case").settings.rainfall.table[0] == (5, 6)


@pytest.mark.parametrize(("years", "words"), [(None, "go together"), (25, "Give one of 2, 10, 100")])
def test_a_rain_file_needs_one_of_its_return_periods(tmp_path, years, words):
    network, rain = save(tmp_path / "net.inp", SWMM), save(tmp_path / "noaa.csv", ATLAS)
    with pytest.raises(synth.InputError, match=words):
        synth.import_network(network, tmp_path / "case", rainfall=rain, return_period=years)


def rain_case(folder, text, **settings):
    save(folder / "rain.csv", text, "latin-1")
    structures = [{"id": "A", "rim": 9}, {"id": "B", "kind": "outfall"}]
    return synth.load(
        write_folder(folder, structures, [{"id": "P", "from": "A", "to": "B", "length": 9}], **settings)
    )


@pytest.mark.parametrize("text", [ATLAS, ATLAS.replace(",", ";").replace(".", ","), ATLAS.replace(":", "")])
def test_atlas_14_depths_become_intensities(tmp_path, text):
    rainfall, storms = (
        {"file": "rain.csv", "return_period": 10},
        {"major": {"rainfall": {"return_period": 100}}},
    )
    settings = rain_case(tmp_path, text, rainfall=rainfall, storms=storms).settings
    assert settings.rainfall.table == ((5, 6), (15, 4), (120, 1))
    assert settings.storms["major"].rainfall.table == ((5, 9.6), (15, 6), (120, 1.5))


def test_atlas_14_with_a_thousands_separator(tmp_path):
    rainfall = {"file": "rain.csv", "return_period": 1000}
    case = rain_case(tmp_path, ATLAS.replace(",100", ',"1,000"'), rainfall=rainfall)
    assert case.settings.rainfall.table[0] == (5, 9.6)


def test_atlas_14_in_a_metric_case(tmp_path):
    case = rain_case(tmp_path, ATLAS, units="si", rainfall={"file": "rain.csv", "return_period": 10})
    assert case.settings.rainfall.table == ((5, 152.4), (15, 101.6), (120, 25.4))


@pytest.mark.parametrize(
    ("text", "rainfall", "words"),
    [
        (ATLAS, {"return_period": 25}, "25 is not in rain.csv. Give one of 2, 10, 100"),
        (ATLAS, {}, "return_period: is missing"),
        (ATLAS, {"return_period": 10, "a": 70}, "both a file and a curve"),
        (ATLAS.replace("(inches)", "(inches/hour)"), {"return_period": 10}, "contradicts"),
        (ATLAS.replace("0.75,", ""), {"return_period": 10}, "row 9: has 2 values for 3"),
        ("ErrorMsg = 'Not in a project area';", {"return_period": 10}, "does not cover"),
    ],
    ids=range(6),
)
def test_bad_rain_files(tmp_path, text, rainfall, words):
    with pytest.raises(synth.InputError, match=words) as caught:
        rain_case(tmp_path, text, rainfall={"file": "rain.csv"} | rainfall)
    assert len(caught.value.faults) == 1
