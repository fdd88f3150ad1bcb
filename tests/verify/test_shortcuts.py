"""Whatever the verifier passes over, to save time, it would have found nothing in."""

import math
import random
from dataclasses import replace

import pytest

from synth.analysis.analysis import analyse
from synth.designs.catalog import products_by_pipe
from synth.designs.design import PipeDesign, given_design
from synth.hydraulics import profile
from synth.hydraulics.losses import METHODS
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


def findings(verdict):
    waters = (water for storm in verdict.analysis.waters.values() for water in storm)
    levels = [(water.structure, water.profile.depths.tolist()) for water in waters]
    return verdict.checks, verdict.prices, verdict.analysis.flows, levels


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
