"""A short run of `benchmarks.physics`, and that each of its checks can fail."""

import random

import pytest

from benchmarks.physics.__main__ import main
from benchmarks.physics.engine import floods
from benchmarks.physics.hunt import findings
from benchmarks.physics.laws import critical_energy, entrances_starve
from benchmarks.physics.networks import Network
from synth.hydraulics.losses import METHODS
from synth.hydraulics.losses.structure import structure_level
from tests.builders import document


def test_no_optimum_is_broken_under_any_method(capsys):
    status = main(["--designs", str(2 * len(METHODS))])
    table = capsys.readouterr().out
    assert f"| All | {2 * len(METHODS)} | 0 |" in table, table
    assert status == 0


def line(rims, flows, inverts, length, tailwater, **hydraulics):
    """18 in pipes in a straight line, from the outfall up."""
    structures = [{"id": "S0", "kind": "outfall", "x": 0, "y": 0, "rim": 110, "tailwater": tailwater}]
    pipes = []
    for number, (rim, flow) in enumerate(zip(rims, flows, strict=True), 1):
        structures.append({"id": f"S{number}", "x": length * number, "y": 0, "rim": rim, "inflow": flow})
        pipes.append(
            {"id": f"P{number}", "from": f"S{number}", "to": f"S{number - 1}", "diameter": 18}
            | {"invert_up": inverts[number], "invert_down": inverts[number - 1]}
        )
    return Network(document(hydraulics={"procedure": "exact"} | hydraulics), structures, pipes)


def outcomes(network, check):
    return {each.outcome for each in findings(network, random.Random(0)) if each.check == check}


# The cases of test_exceptions.py.
EXCEPTIONS = {
    "energy": line([110, 106.2], [8, 2], [100, 101, 102], 100, 105, losses="none"),
    "tailwater": line([102.05], [5.1], [100, 100.2], 10, 101.5, losses="k", k=3),
}


@pytest.mark.parametrize("check", EXCEPTIONS)
def test_an_exception_is_a_break_unless_it_is_warned_of(check, monkeypatch):
    assert outcomes(EXCEPTIONS[check], check) == {"warned"}
    monkeypatch.setattr("synth.verify.verdict.WARNINGS", ())
    assert outcomes(EXCEPTIONS[check], check) == {"broken"}


def test_an_exception_is_harmless_where_the_design_passes_without_it():
    assert outcomes(EXCEPTIONS["energy"].with_cells({"S2": {"rim": 106.43}}), "energy") == {"harmless"}


def plant(monkeypatch, losses="k", level=lambda junction: 0.0, starts=0.0):
    """A fault of one method, which moves a structure's level or the start of each pipe that enters it."""

    def faulty(method, junction, balanced):
        water = structure_level(method, junction, balanced)
        if method.name != losses:
            return water
        moved = tuple(start + starts for start in water.starts)
        return water._replace(level=water.level + level(junction), starts=moved)

    monkeypatch.setattr("synth.analysis.backwater.structure_level", faulty)


@pytest.mark.parametrize("k", [0.5, 1.0])
def test_no_more_energy_is_excused_than_k_creates(k, monkeypatch):
    plant(monkeypatch, starts=-0.1)
    network = line([110, 110], [8, 2], [100, 101, 102], 100, 105, losses="k", k=k)
    assert outcomes(network, "energy") == {"broken"}


def test_created_energy_does_not_excuse_a_starved_entrance(monkeypatch):
    plant(monkeypatch, level=lambda junction: -1.0)
    steep = line([110], [5.1], [100, 105], 100, None, losses="k", k=0.5, inlet_control=True)
    assert outcomes(steep, "entrance") == {"broken"}


def test_a_warning_does_not_excuse_a_level_that_falls_where_no_method_forces_it(monkeypatch):
    plant(monkeypatch, "fixed", level=lambda junction: 5.0 * (junction.reach.flow < 8))
    network = line([108], [10], [100, 101], 100, 105, losses="fixed", fixed_loss=0.1)
    assert any("lighter load" in warning for warning in network.check().warnings)
    assert outcomes(network, "flow") == {"broken"}


def test_an_entrance_starves_without_inlet_control():
    assert critical_energy(1.5, 5.1) == pytest.approx(0.87 + 0.36, abs=0.005)
    steep = line([110], [5.1], [100, 105], 100, None, losses="none")
    assert outcomes(steep, "entrance") == {"broken"}
    assert not list(entrances_starve(steep.with_hydraulics(inlet_control=True).check()))


def test_swmm_floods_where_the_report_does_and_not_at_the_very_rim():
    # Friction takes 0.9063 ft, and k V²/2g 0.2486.
    brimming = line([106.156], [10], [100, 101], 100, 105, losses="k", k=0.5)
    assert brimming.check().status == "verified"
    assert not floods(brimming.check())
    assert floods(brimming.with_cells({"S1": {"rim": 106.14}}).check())


def test_a_flood_is_excused_only_where_the_warning_is(monkeypatch):
    monkeypatch.setattr("benchmarks.physics.hunt.floods", lambda result: {"S1": "1 ft³ at S1"})
    network = line([110], [10], [100, 101], 100, 105, losses="k", k=1)
    for name, outcome in (("S1", "warned"), ("S2", "broken")):
        warning = f"{name}: a fast pipe regains pressure."
        monkeypatch.setattr("synth.verify.verdict.WARNINGS", (lambda analysis, text=warning: [text],))
        assert outcomes(network, "SWMM") == {outcome}


def test_swmm_does_not_flood_above_a_free_outlet_that_is_all_but_full():
    # Critical depth is 96.5% of the rise, which SWMM takes as all of it.
    network = line([110], [17.67], [100, 100.13], 47, None, losses="k", k=1)
    level = network.check().structures["hgl"][1]
    assert not floods(network.with_cells({"S1": {"rim": level + 0.001}}).check())
