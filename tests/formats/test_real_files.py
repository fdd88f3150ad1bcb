"""Files from other people's projects."""

import csv
import re

import pytest

import synth
from benchmarks.swmm.real import real_level_errors
from synth.formats.importing.network import import_network
from synth.input.atlas14 import read_atlas14
from tests.builders import SHARED, needs_shared
from tests.formats.samples import table

pytestmark = needs_shared
FILES = SHARED / "files"


@pytest.mark.parametrize(
    ("pattern", "pipes", "gap"),
    [
        ("swmm/small_university_69.inp", 69, "rainfall"),
        ("swmm/small_example1_13.inp", 13, "rainfall"),
        ("swmm/small_bellinge_15.inp", 15, "rainfall"),
        ("swmm/large_ajax_1984.inp", 1984, "has no rim"),
        ("swmm/medium_user4_elevation_209.inp", 209, "Omission shares"),
        ("swmm/medium_si_star_offsets_355.inp", 355, "Omission device-flows"),
        ("landxml/civil3d-2026-pipenetwork.xml", 4, "no flows"),
        ("landxml/landdesktop2005_subdivision.xml", 5, "no flows"),
        ("landxml/novapoint_drainage_1.xml", 6, "It concerns 56."),
        ("stm/civil3d-2012-storm-layout.stm", 8, "no flows"),
        ("gis/*.geojson", 55, "has no rim"),
    ],
)
def test_each_imports_whole_with_its_gaps(tmp_path, pattern, pipes, gap):
    imported = import_network(sorted(FILES.glob(pattern)), tmp_path)
    assert len(table(tmp_path, "pipes")) == pipes
    assert gap in " ".join(imported.missing)


@pytest.mark.parametrize(
    "name", ["small_bellinge_15", "small_example1_13", "small_university_69", "medium_user4_elevation_209"]
)
def test_one_import_of_a_swmm_model_reaches_a_verdict(tmp_path, name):
    rain = {"rainfall": FILES / "atlas14" / "annarbor_depth_with_bounds.csv", "return_period": 10}
    imported = import_network(FILES / "swmm" / f"{name}.inp", tmp_path, **rain)
    assert synth.check(imported.folder).status in ("verified", "violations")


def test_a_real_model_when_drowned_stands_at_the_levels_of_swmm(tmp_path):
    errors, swing = real_level_errors(FILES / "swmm" / "small_example1_13.inp", tmp_path)
    assert swing < 0.01 and max(map(abs, errors.values())) < 0.1


def test_the_university_matches_the_case_made_from_it(tmp_path):
    import_network(FILES / "swmm" / "small_university_69.inp", tmp_path)
    ours = table(tmp_path, "structures", "rim", "area")
    with (SHARED / "cases" / "campus" / "structures.csv").open(encoding="utf-8") as file:
        for row in (row for row in csv.DictReader(file) if row["kind"] != "outfall"):
            expected = [float(row[key] or 0) for key in ("rim", "area")]
            assert [float(cell or 0) for cell in ours[row["id"]]] == pytest.approx(expected, abs=0.005)


def test_the_university_reaches_a_verified_design(tmp_path):
    rain = {"rainfall": FILES / "atlas14" / "annarbor_depth_with_bounds.csv", "return_period": 10}
    imported = import_network(FILES / "swmm" / "small_university_69.inp", tmp_path, free=True, **rain)
    assert imported.missing == ()
    assert synth.design(imported.folder, gap=0.5, workers=1).status == "verified"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "rims"),
    [
        ("medium_user4_elevation_209", {}),
        ("large_ajax_1984", {"J352": 84.3, "J431": 89.1, "J420": 77.0}),  # the neighbours' mean
    ],
)
def test_a_town_freed_for_design_gets_one(tmp_path, name, rims):
    rain = {"rainfall": FILES / "atlas14" / "annarbor_depth_with_bounds.csv", "return_period": 10}
    overrides = {f"structures.{structure}.rim": rim for structure, rim in rims.items()}
    imported = import_network(
        FILES / "swmm" / f"{name}.inp", tmp_path, free=True, overrides=overrides, **rain
    )
    result = synth.design(imported.folder, gap=0.5)
    assert result.status == "verified" and result.lower_bound < result.cost <= result.conventional_cost


def test_the_2015_hydraflow_file_checks_to_its_stored_levels(tmp_path):
    path = FILES / "stm" / "civil3d-2015-storm-sewers.stm"
    result = synth.check(import_network(path, tmp_path).folder)
    levels = {"Down": result.pipes.hgl_down, "Up": result.pipes.hgl_up, "Junct": result.structures.hgl[:4]}
    for place, ours in levels.items():
        stored = re.findall(rf'"HGL {place} = ",(\S+)', path.read_text(encoding="utf-8"))
        assert list(ours) == pytest.approx([float(level) for level in stored], abs=0.15)
    # The stored velocities of the surcharged pipes, times their areas.
    assert list(result.pipes.flow) == pytest.approx([10.229, 7.681, 5.283, 2.969], abs=0.01)


@pytest.mark.parametrize(
    ("name", "peak"),
    [
        ("annarbor_depth_with_bounds", 0.553 * 12),
        ("charlotte_intensity", 7.27),
        ("midwest_depth_excel", 0.555 * 12),
    ],
)
def test_atlas_14_downloads(name, peak):
    curve = read_atlas14(FILES / "atlas14" / f"{name}.csv")[10]
    assert (curve[0], len(curve)) == (pytest.approx((5, peak)), 10)


def test_atlas_14_outside_its_coverage():
    with pytest.raises(synth.InputError, match="not within a project area"):
        read_atlas14(FILES / "atlas14" / "seattle_out_of_coverage.csv")
