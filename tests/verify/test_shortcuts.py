"""Whatever the verifier passes over, to save time, it would have found nothing in."""

import math
import random
from dataclasses import replace

import pytest

from synth.analysis.analysis import analyse, at_flows, at_other_structures
from synth.analysis.backwater import backwater
from synth.analysis.grade_lines import closest_hgl, is_well_underground
from synth.case.case import with_settings
from synth.designs.catalog import products_by_pipe
from synth.designs.design import PipeDesign, given_design
from synth.hydraulics import profile
from synth.hydraulics.losses import METHODS
from synth.hydraulics.procedures import PROCEDURES
from synth.verify.rule import PipeRule
from synth.verify.rules import pipe_rules, rules_of
from synth.verify.verdict import verify
from tests.layouts import random_layout
from tests.trees import random_tree


@pytest.mark.parametrize("seed", range(6))
def test_a_rule_that_is_passed_over_makes_no_check(seed):
    case = random_tree(seed)
    analysis = analyse(case, given_design(case))
    unused = set(rules_of(PipeRule)) - set(pipe_rules(case))
    assert any(rule.is_optional for rule in unused)
    for pipe in analysis.design:
        traits = pipe.product.traits(pipe.link, analysis.water(pipe).reach.flow)
        checks = [check for rule in unused for check in rule.measure(analysis, pipe, traits)]
        assert not [check for check in checks if math.isfinite(check.limit)]


def levels(waters):
    return [(water.structure, water.profile.depths.tolist()) for water in waters]


def findings(verdict):
    waters = (water for storm in verdict.analysis.waters.values() for water in storm)
    return verdict.checks, verdict.prices, verdict.analysis.flows, levels(waters)


@pytest.mark.parametrize(("seed", "losses"), list(enumerate(METHODS)))
def test_an_earlier_verdict_changes_nothing(seed, losses):
    rng, case = random.Random(seed), random_layout(seed, pipes=12, splits=seed % 3, losses=losses)
    products = products_by_pipe(case)

    def any_pipe(link):
        up = link.rim - rng.uniform(4, 9) * case.units.foot
        return PipeDesign(link, rng.choice(products[link.index]), up, up - rng.uniform(0, 0.02) * link.length)

    design = list(map(any_pipe, case.network.links))
    verdict, taken = verify(case, tuple(design)), 0
    for link in case.network.links:
        column = rng.choice(["product", "invert_up", "invert_down"])
        design[link.index] = replace(design[link.index], **{column: getattr(any_pipe(link), column)})
        earlier, verdict = verdict, verify(case, tuple(design), verdict)
        assert findings(verdict) == findings(verify(case, tuple(design)))
        taken += sum(now is was for now, was in zip(verdict.by_pipe, earlier.by_pipe, strict=True))
    assert taken or case.hydraulics.travel_velocity == "actual"  # whose flows are found in several passes


@pytest.mark.parametrize("seed", range(5))
def test_a_steep_pipe_has_the_profile_that_tracing_its_backwater_gives(seed, monkeypatch):
    def profiles():
        case = random_tree(seed, pipes=30)
        return [water.profile for water in analyse(case, given_design(case)).waters["design"]]

    quick = profiles()
    monkeypatch.setattr("synth.hydraulics.profile._is_sure_to_reach_critical", lambda *_: False)
    monkeypatch.setattr("synth.hydraulics.profile._from_outlet", profile._from_outlet.__wrapped__)
    for one, traced in zip(quick, profiles(), strict=True):
        assert (one.depth_up, one.supercritical, one.kind) == (
            traced.depths[0],
            traced.supercritical,
            traced.kind,
        )


@pytest.mark.parametrize("procedure", PROCEDURES)
@pytest.mark.parametrize("seed", range(3))
def test_profiles_that_are_kept_for_a_warning_are_those_of_a_new_pass(seed, procedure):
    exact = with_settings(random_tree(seed, pipes=20), "hydraulics", losses="k", k=0.2, inlet_control=False)
    case = with_settings(exact, "hydraulics", procedure=procedure)
    given = analyse(case, given_design(case))
    controlled = with_settings(case, "hydraulics", inlet_control=True)
    afresh = at_flows(controlled, given.design, given.flows).waters["design"]
    assert levels(at_other_structures(given, controlled).waters["design"]) == levels(afresh)
    afresh = backwater(exact, [water.reach for water in afresh], "design", balanced=True)
    assert levels(at_other_structures(given, exact, balanced=True).waters["design"]) == levels(afresh)
    assert levels(afresh) != levels(given.waters["design"])


def test_water_that_is_taken_to_be_underground_is():
    found = set()
    for case in map(random_tree, range(6)):
        reaches = [water.reach for water in analyse(case, given_design(case)).waters["design"]]
        flooded = backwater(case, [reach._replace(flow=3 * reach.flow) for reach in reaches], "design")
        for each in zip(case.network.links, flooded, strict=True):
            found.add((is_well_underground(case, *each), closest_hgl(case, *each).depth > 0))
    assert found - {(False, True)} == {(True, True), (False, False)}
