"""What each registered method states of itself, against what it does.

That each loss method's lower bound holds, and is reached, is in `test_hydraulic_properties.py`.
"""

import pkgutil
from dataclasses import replace
from importlib import import_module

import pytest

from synth.analysis.junctions import layouts, loss_bound_at
from synth.hydraulics import losses
from synth.hydraulics.friction import LAWS
from synth.hydraulics.losses import METHODS
from synth.hydraulics.losses.junction import Junction
from synth.hydraulics.losses.method import LossMethod
from synth.hydraulics.outfalls import CONVENTIONS
from synth.hydraulics.procedures import PROCEDURES
from synth.hydraulics.surface.inlets import KINDS
from tests.builders import chain
from tests.trees import random_tree, waters

REGISTRIES = {"losses": METHODS, "friction": LAWS, "procedure": PROCEDURES, "outfall": CONVENTIONS}
PIPE = {"length": 100, "flow": 10, "diameter": 24, "invert_up": 101, "invert_down": 100}


@pytest.mark.parametrize("registry", [*REGISTRIES.values(), KINDS], ids=[*REGISTRIES, "inlets"])
def test_each_method_has_a_text_of_its_own_and_a_source(registry):
    assert len({method.text for method in registry.values()}) == len(registry)
    for name, method in registry.items():
        assert method.text[0].isupper() and method.text.endswith("."), name
        assert method.source and not method.source.endswith("."), name


def test_no_loss_method_is_left_unregistered():
    for module in pkgutil.iter_modules(losses.__path__):
        for each in vars(import_module(f"{losses.__name__}.{module.name}")).values():
            if isinstance(each, type) and LossMethod in each.__mro__[1:]:
                assert type(METHODS[each.name]) is each


@pytest.mark.parametrize(("key", "name"), [(key, name) for key in REGISTRIES for name in REGISTRIES[key]])
def test_a_case_may_name_each_method_and_its_bound_holds(key, name):
    case = chain([110, 109], [PIPE], hydraulics={key: name})
    (water,), bound = waters(case), loss_bound_at(case, case.network.links[0], [10])
    least = bound.level * (water.egl_up - water.hgl_up) + bound.extra(water.reach.conduit)
    assert 0 <= least <= water.structure.level - water.hgl_up + 1e-9


@pytest.mark.parametrize("name", METHODS)
def test_a_loss_method_keeps_what_its_attributes_promise(name):
    """The optimiser's proofs rest on these."""
    method = METHODS[name]
    for seed in range(10):
        case = random_tree(seed, losses=name)
        found = waters(case)
        for link, layout, water in zip(case.network.links, layouts(case), found, strict=True):
            above = [found[index] for index in link.incoming]
            junction = Junction(layout, water.reach, water.profile, tuple(each.reach for each in above))
            inside = method.level(junction)
            if method.adds_to_hgl:
                assert all(start >= water.hgl_up for start in inside.starts)
            if method.level_is_egl:
                assert inside.level == inside.energy >= water.egl_up
                assert all(each.egl_down >= inside.level - 1e-9 for each in above)
            if not method.reads_angles:
                turned = tuple(pipe._replace(angle=180 - pipe.angle) for pipe in layout.incoming)
                assert method.level(junction._replace(layout=replace(layout, incoming=turned))) == inside
            if not method.reads_incoming:
                moved = tuple(
                    reach._replace(invert_down=reach.invert_down + 1) for reach in junction.incoming
                )
                assert method.level(junction._replace(incoming=moved)) == inside
