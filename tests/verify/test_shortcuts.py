"""Whatever the verifier passes over, to save time, it would have found nothing in."""

import math

import pytest

from synth.analysis.analysis import analyse
from synth.designs.design import given_design
from synth.verify.rule import PipeRule
from synth.verify.rules import pipe_rules, rules_of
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
