"""Head lower bounds: what water must do in a pipe, whatever the design.

All is stated for a structure's head, H + e·hv + x just inside its outgoing pipe, where e and x are what its
loss method is sure to pass on upstream. docs/theory/bound.md gives the argument.
"""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from synth.case.case import Case
from synth.hydraulics.conduit import Conduit
from synth.hydraulics.losses.bounds import LossBound
from synth.hydraulics.profile import Reach
from synth.hydraulics.sections import Array
from synth.optimize.candidates.candidate import Candidate
from synth.optimize.conveyance import least_friction_slope
from synth.optimize.forms.levels import headwater_height, level_limits

# Allowance for the exact pass's integration error, as a share of the rise and of the friction loss.
_NUMERICAL = 5e-4


@dataclass(frozen=True, slots=True)
class HeadBound:
    """One candidate in one storm."""

    conduit: Conduit
    flow: float
    passed: float  # e
    critical: float
    critical_head: float  # the velocity head there, the most that there can be
    full_head: float  # and the least
    headwater: float  # the least head above the upper invert
    highest_invert: float  # at which the structure's own limits can hold
    head_limit: float  # the highest head that they allow
    full_loss: float  # of head along the pipe, when it is full throughout
    fills_at: float  # the head above the upper invert from which that holds
    friction_saved: float  # the most that a free surface near the crown can save
    steep_enough: bool  # to carry the flow full by gravity, at every slope open to it
    extra: float = 0.0  # x

    @property
    def least_loss(self) -> float:
        """At any head."""
        if not self.flow or self.fills_at == -inf:
            return min(self.full_loss, inf if self.fills_at == -inf else 0.0)
        speeding_up = max(1 - self.passed, 0.0) * (self.critical_head - self.full_head)
        allowance = _NUMERICAL * (self.conduit.section.rise + self.friction_saved)
        return self.full_loss - self.friction_saved - speeding_up - allowance

    def head_at(self, depth: float) -> float:
        """The least over the upper invert, with the water at least so deep there."""
        share = min(self.passed, 1.0)
        heads = share * self.conduit.velocity_head(self.flow, depth) + (self.passed - share) * self.full_head
        return depth + heads + self.extra

    def loss(self, height: float) -> float:
        """A c such that a head of at most t here needs one of at most t − c below.

        `height` is t less the upper invert, or anything lower: c never falls as it grows.
        """
        return (
            self.full_loss
            if height >= self.fills_at
            else float(self._part_full_losses(np.array([height]))[0])
        )

    def losses(self, heights: Array) -> Array:
        losses, part_full = np.full_like(heights, self.full_loss), heights < self.fills_at
        if part_full.any():
            losses[part_full] = self._part_full_losses(heights[part_full])
        return losses

    def gains(self, heights: Array) -> Array:
        """The least rise along the pipe, from a head below it that is so far over its upper invert."""
        heads = np.maximum(heights + self.loss(self.headwater), self.headwater)
        # If a full pipe's loss would fill its entrance, its outlet is submerged too, and so it is full.
        return self.losses(np.where(heights + self.full_loss >= self.fills_at, inf, heads))

    def of_energy(self) -> "HeadBound":
        """With the EGL just inside the pipe as its head."""
        change = (1 - self.passed) * self.full_head - self.extra
        return replace(
            self,
            passed=1.0,
            extra=0.0,
            headwater=self.critical + self.critical_head,
            full_loss=self.full_loss + change,
            fills_at=self.fills_at + change,
        )

    def _part_full_losses(self, heights: Array) -> Array:
        if not self.flow:
            return np.zeros_like(heights)
        section, heads = self.conduit.section, np.full_like(heights, self.critical_head)
        for _ in range(2):  # each depth is at most the true one, and justifies a better
            depths = np.maximum(self.critical, heights - self.extra - self.passed * heads)
            heads = (
                self.full_head * (section.full_area / np.interp(depths, section.depths, section.areas)) ** 2
            )
        saved: Array | float = self.friction_saved
        if self.steep_enough and self.passed <= 1:  # saving friction spends specific energy
            saved = np.clip(section.rise + self.full_head - depths - heads, 0.0, saved)
        speeding_up = max(1 - self.passed, 0.0) * (heads - self.full_head)
        losses: Array = (
            self.full_loss - saved - speeding_up - _NUMERICAL * (section.rise + self.friction_saved)
        )
        return losses


def least_head_over(below: float, candidate: Candidate, bound: HeadBound) -> float:
    """At a pipe's top, wherever it lies, given the least below it."""
    if below == -inf:
        return -inf
    top, head = candidate.level_up(candidate.up.high), below + bound.full_loss
    return head if head - top >= bound.fills_at else below + bound.loss(below + bound.loss(-inf) - top)


def _least_head(conduit: Conduit, flow: float, critical: float, critical_head: float, share: float) -> float:
    """The least of y + share × hv at or above critical depth."""
    if share <= 1 or not flow:
        return critical + share * critical_head
    section = conduit.section
    above = section.depths >= critical
    heads = section.depths[above] + share * (flow / section.areas[above]) ** 2 / (2 * conduit.gravity)
    return min(critical + share * critical_head, float(heads.min())) - _NUMERICAL * section.rise


def _entrance(candidate: Candidate, flow: float, here: LossBound) -> float:
    """The least height of the water over the upper invert under inlet control, at any slope open to it."""
    if here.entrance is None:
        return -inf
    falls = candidate.fall.low, candidate.steepest_fall
    conduit, length = candidate.product.conduit, candidate.link.length
    return min(here.entrance(Reach(conduit, flow, length, 0.0, -candidate.drop_over(fall))) for fall in falls)


def _hgl_bound(candidate: Candidate, flow: float, here: LossBound, limit: float) -> HeadBound:
    """For a link of which less is known: its head is H alone, and no friction is counted.

    Along it, the water may gain three times its critical velocity head: once by slowing down, and twice in
    the steps where a compound section's specific energy falls with depth.
    """
    conduit, is_control = candidate.product.conduit, candidate.link.kind == "control"
    critical = 0.0 if is_control else conduit.critical_depth(flow)
    fast = 0.0 if is_control else conduit.velocity_head(flow, critical)
    headwater = max(critical, _entrance(candidate, flow, here))
    loss = -3 * fast - _NUMERICAL * conduit.section.rise
    return HeadBound(
        conduit, flow, 0.0, critical, fast, 0.0, headwater, limit - headwater, limit, loss, -inf, 0.0, False
    )


def head_bound(
    case: Case, candidate: Candidate, storm: str, flow: float, here: LossBound, as_energy: float
) -> HeadBound:
    """`here` is the loss bound of the structure above; `as_energy` that of the one below."""
    link, conduit, rise = candidate.link, candidate.product.conduit, candidate.product.rise
    level, energy, _ = level_limits(case, link, storm)
    if link.is_overflow:  # which may stand dry above any limit
        level = energy = inf
    if link.is_overflow or not case.procedure.bounds_backwater:
        return HeadBound(
            conduit, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, min(level, energy), inf, 0.0, -inf, 0.0, False
        )

    passed, critical = here.passed, conduit.critical_depth(flow)
    fast, slow = conduit.velocity_head(flow, critical), conduit.velocity_head(flow, rise)
    as_full = case.procedure.as_full
    if link.kind == "control" or conduit.section.is_compound or (link.kind == "channel" and as_full):
        return _hgl_bound(candidate, flow, here, min(level, energy))
    fast, extra = slow if as_full else fast, here.extra(conduit)

    def least_head(share: float) -> float:
        return critical + share * slow if as_full else _least_head(conduit, flow, critical, fast, share)

    limits = ((min(level, energy) - extra, here.level), (energy, here.energy))
    head_limit = extra + min(
        limit + (passed - share) * (fast if passed > share else slow) for limit, share in limits
    )
    highest_invert = min(limit - least_head(share) for limit, share in limits)
    headwater, least_level = extra + least_head(passed), extra + least_head(here.level)
    if (entrance := _entrance(candidate, flow, here)) > -inf:
        highest_invert, least_level = (
            min(highest_invert, min(level, energy) - entrance),
            max(least_level, entrance),
        )
        # The headwater is held to the head's limit, which may be lower than the level's.
        headwater = max(
            headwater, entrance - max(min(level, energy) - head_limit, 0.0) if head_limit < inf else entrance
        )
    surcharges = least_level > headwater_height(case, link, candidate.product, storm) + 1e-9
    friction = conduit.full_friction_slope(flow) * link.length
    least_friction = min(friction, least_friction_slope(conduit, flow)[0] * link.length) if flow else 0.0
    shortfall = friction - candidate.drop_over(candidate.fall.low)
    return HeadBound(
        conduit=conduit,
        flow=flow,
        passed=passed,
        critical=critical,
        critical_head=fast,
        full_head=slow,
        headwater=headwater,
        highest_invert=-inf if surcharges else highest_invert,
        head_limit=head_limit,
        full_loss=friction + (passed - as_energy) * slow + extra,
        fills_at=-inf if as_full else rise + passed * slow + extra + max(0.0, shortfall),
        friction_saved=friction - least_friction,
        steep_enough=shortfall <= 1e-9,
        extra=extra,
    )
