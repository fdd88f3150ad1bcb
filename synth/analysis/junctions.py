"""The structures of a case, as the loss methods see them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from synth.analysis.controls import control_bound
from synth.case.case import Case, per_case
from synth.case.network import Link
from synth.case.schema.elements import Structure
from synth.hydraulics.culverts import EDGES
from synth.hydraulics.losses import METHODS
from synth.hydraulics.losses.bounds import JunctionFlows, LossBound
from synth.hydraulics.losses.gate import Gate
from synth.hydraulics.losses.inlet_control import least_level
from synth.hydraulics.losses.junction import IncomingPipe, Junction, Layout
from synth.hydraulics.losses.method import LossMethod
from synth.hydraulics.losses.split import stream_tube
from synth.hydraulics.outfalls import CONVENTIONS, Convention
from synth.hydraulics.profile import Profile, Reach
from synth.hydraulics.sections import LinkKind

_OPEN_END = "square-headwall"  # a flared end section has its Ke of 0.5 (CSP manual, ch. 5)


def method_at(case: Case, structure: Structure) -> LossMethod:
    """An open end has no structure to lose head in, but only its entrance."""
    outlets = _unpiped_outlets(case).get(structure.id)
    if outlets == {"control"}:  # whose rating is the whole loss
        return METHODS["none"]
    usual = "none" if structure.end else case.hydraulics.losses
    if outlets:
        usual = METHODS[usual].at_channel or usual
    if structure.is_blind:
        usual = METHODS[usual].without_structure or usual
    return METHODS[structure.losses or usual]


@per_case
def methods(case: Case) -> tuple[LossMethod, ...]:
    """Of the structure that each pipe leaves."""
    return tuple(method_at(case, link.upstream) for link in case.network.links)


@per_case
def _unpiped_outlets(case: Case) -> dict[str, set[LinkKind]]:
    """For each structure that no closed conduit leaves, the kinds of link that do."""
    kinds: dict[str, set[LinkKind]] = {}
    for pipe in case.pipes if case.settings.cross_sections else ():
        kinds.setdefault(pipe.upstream, set()).add(case.kind_of(pipe))
    return {name: found for name, found in kinds.items() if "pipe" not in found}


def convention_for(case: Case, link: Link) -> Convention:
    """At its outlet. That of `[hydraulics]` is for pipes, and a control has none."""
    if link.kind == "pipe" or (link.kind == "channel" and link.downstream.outfall):
        return convention_at(case, link.downstream)
    return CONVENTIONS["tailwater"]


def convention_at(case: Case, structure: Structure) -> Convention:
    return CONVENTIONS[structure.outfall or case.hydraulics.outfall]


def gate_at(case: Case, outfall: Structure) -> Gate | None:
    """From the outfall's own row: the keys of `[hydraulics]` are for the structures above it."""
    if not (outfall.k or outfall.fixed_loss):
        return None
    return Gate(outfall.k or 0.0, outfall.fixed_loss or 0.0, case.procedure.as_full, case.units.foot)


@per_case
def layouts(case: Case) -> tuple[Layout, ...]:
    """Of the structure that each pipe leaves. What its row does not give is taken from `[hydraulics]`."""
    return tuple(_layout(case, link) for link in case.network.links)


def _layout(case: Case, link: Link) -> Layout:
    row, pipe, usual = link.upstream, link.pipe, case.hydraulics
    is_closed = link.kind == "pipe"
    method = methods(case)[link.index]
    has_own_control = row.is_blind or method.has_inlet_control
    return Layout(
        rim=link.rim,
        incoming=tuple(
            IncomingPipe(each.pipe.id, each.angle) for each in case.network.into(link) if link.share
        ),
        is_inlet=row.kind == "inlet",
        runoff_share=case.network.own_shares[link.index],
        bench=row.bench or usual.bench,
        k=usual.k if row.k is None else row.k,
        fixed_loss=usual.fixed_loss if row.fixed_loss is None else row.fixed_loss,
        bend_k=row.bend_k,
        transition_k=row.transition_k,
        entrance=EDGES[row.entrance or _OPEN_END] if is_closed and (row.entrance or row.end) else None,
        inlet_control=usual.inlet_control and is_closed and not has_own_control,
        curve_k=method.curve_k(pipe.bend or 0.0) if pipe.bend_k is None else pipe.bend_k,
        procedure=case.procedure,
        foot=case.units.foot,
    )


def junction_at(
    case: Case, link: Link, reach: Reach, profile: Profile, entering: tuple[Reach, ...]
) -> Junction:
    """At a pipe's head, given the flow just inside it and in each pipe that enters there."""
    if link.share < 1:
        entering = tuple(stream_tube(each, link.share) for each in entering if link.share)
    return Junction(layouts(case)[link.index], reach, profile, entering)


def reads_incoming(case: Case, link: Link) -> bool:
    """Whether the level at this pipe's head depends on the sizes or inverts of those that enter there."""
    if link.kind == "control":
        return False
    return method_at(case, link.upstream).reads_incoming or layouts(case)[link.index].inlet_control


def _is_no_larger(case: Case, link: Link) -> bool:
    """Whether a pipe is sure to be no larger than the next, in any design that passes."""
    may_be_waived = link.pipe.is_in_ground and "sizes_never_shrink" in case.criterion(
        "waive_existing", link.pipe
    )
    is_ruled = link.joins_pipes and case.criterion("sizes_never_shrink", link.pipe, link.downstream)
    return is_ruled and not may_be_waived


def loss_bound_at(case: Case, link: Link, flows: Sequence[float]) -> LossBound:
    """At the structure that this pipe leaves, given every pipe's flow."""
    if link.kind == "control":
        return control_bound(case, link)
    if not flows[link.index]:
        return LossBound(level=0.0, passed=0.0, as_energy=1.0)
    layout, into = layouts(case)[link.index], case.network.into(link) if link.share else []
    incoming = [link.share * flows[each.index] for each in into]
    known = JunctionFlows.of(
        layout, flows[link.index], incoming, [_is_no_larger(case, each) for each in into]
    )
    bound, k = method_at(case, link.upstream).bound(known), layout.curve_k
    if layout.inlet_control:
        bound = replace(bound, entrance=partial(least_level, known))
    # A curve raises the incoming HGL by its whole loss, but a part-full pipe's energy by less.
    passed = bound.passed + k * (not bound.as_energy)
    return replace(bound, level=bound.level + k, passed=passed, energy=bound.energy + k)
