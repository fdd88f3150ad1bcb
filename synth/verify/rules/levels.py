"""How high the water and its energy may stand."""

from collections.abc import Iterator
from math import inf
from typing import Annotated, ClassVar, Literal

import numpy as np

from synth.analysis.analysis import Analysis
from synth.analysis.grade_lines import closest_egl, ground_lines
from synth.analysis.junctions import layouts, method_at
from synth.case.case import Case, per_case
from synth.case.network import Link
from synth.case.schema.base import LENGTH, Number, Unbounded
from synth.case.schema.elements import Pipe, Row, Structure
from synth.case.schema.storms import DESIGN_STORM
from synth.designs.design import PipeDesign
from synth.hydraulics.sections import Array
from synth.verify.check import TOLERANCE, Check
from synth.verify.rule import Easing, LevelRule, Lifting, Setting

LESS_FREEBOARD = Easing(-0.5, -0.15, end=0.0, off=-1000.0)


def _without_freeboard(row: Pipe | Structure) -> str:
    if isinstance(row, Structure) and (row.is_outfall or row.is_sealed):
        return "no freeboard is checked at an outfall, at a blind junction or under a bolted lid"
    return ""


class Freeboard(LevelRule):
    key, sense, title = "freeboard", "min", "Water level below the rim"
    holds = "the water in each structure but an outfall is at least this far below its rim. `-inf` lifts it"
    setting = Setting(Annotated[Unbounded, LENGTH], 0.0)
    easing, at_structure, tables = LESS_FREEBOARD, True, ("structures",)

    @classmethod
    def idle_at(cls, case: Case, row: Pipe | Structure) -> str:
        return _without_freeboard(row)

    @classmethod
    def limit_at(cls, case: Case, structure: Structure, storm: str) -> float:
        """A check storm with only `sag_freeboard` is checked only at sags; with neither key, at the rim."""
        if structure.is_sealed:
            return -inf
        if storm == DESIGN_STORM:
            return float(cls.given(case, structure))
        if storm in structure.freeboard_by_storm:
            return structure.freeboard_by_storm[storm]
        limits = case.settings.storms[storm]
        if limits.sag_freeboard is None:
            return limits.freeboard or 0.0
        least = limits.sag_freeboard if structure.sag else limits.freeboard
        return -inf if least is None else least

    @classmethod
    def in_storm(cls, analysis: Analysis, pipe: PipeDesign, storm: str) -> Iterator[Check]:
        link, level = pipe.link, analysis.water(pipe, storm).structure.level
        least = cls.limit_at(analysis.case, link.upstream, storm)
        yield cls.check(link.upstream.id, link.rim - level, least, storm=storm)


@per_case
def short_of_losses(case: Case) -> frozenset[str]:
    """The structures that count no loss, and all above them, whose levels lack it too."""
    names: set[str] = set()
    for link in case.network.upward:
        layout, method = layouts(case)[link.index], method_at(case, link.upstream).name
        is_nil = {"none": True, "k": not layout.k, "fixed": not layout.fixed_loss}.get(method, False)
        if (is_nil and link.kind == "pipe" and not link.upstream.end) or link.downstream.id in names:
            names.add(link.upstream.id)
    return frozenset(names)


class FreeboardWithoutLosses(LevelRule):
    key, sense, title = "freeboard_without_losses", "min", "Water level below the rim, losses left out"
    holds = "as `freeboard`, and lifted with it, in each structure that counts no loss or drains through one"
    setting = Setting(Annotated[Number | None, LENGTH], None)
    easing, at_structure, tables = LESS_FREEBOARD, True, ("structures",)
    is_optional = True

    @classmethod
    def idle_at(cls, case: Case, row: Pipe | Structure) -> str:
        return _without_freeboard(row) or "every loss up to there is counted" * (
            row.id not in short_of_losses(case)
        )

    @classmethod
    def limit_at(cls, case: Case, structure: Structure, storm: str) -> float:
        least: float | None = cls.given(case, structure)
        if least is None or storm != DESIGN_STORM or structure.id not in short_of_losses(case):
            return -inf
        return least if Freeboard.limit_at(case, structure, storm) > -inf else -inf

    @classmethod
    def in_storm(cls, analysis: Analysis, pipe: PipeDesign, storm: str) -> Iterator[Check]:
        link = pipe.link
        if (least := cls.limit_at(analysis.case, link.upstream, storm)) > -inf:
            yield cls.check(link.upstream.id, link.rim - analysis.water(pipe).structure.level, least)


class MaxHgl(LevelRule):
    key, sense, title = "max_hgl", "max", "Highest water level"
    holds = "the water in a structure is no higher than its row's `max_hgl`"
    at_structure = True
    is_optional = True

    @staticmethod
    def limit_at(structure: Structure, storm: str) -> float:
        return structure.max_hgl if storm == DESIGN_STORM and structure.max_hgl is not None else inf

    @classmethod
    def in_storm(cls, analysis: Analysis, pipe: PipeDesign, storm: str) -> Iterator[Check]:
        link = pipe.link
        if (most := cls.limit_at(link.upstream, storm)) < inf:
            yield cls.check(link.upstream.id, analysis.water(pipe).structure.level, most)
        if link.outgoing is None and (most := cls.limit_at(link.downstream, storm)) < inf:
            water = analysis.water(pipe)
            level = water.hgl_down if water.start is None else max(water.hgl_down, water.start)
            yield cls.check(link.downstream.id, level, most)


class EglFreeboard(LevelRule):
    key, sense, title = "egl_freeboard", "min", "Energy level below the ground"
    holds = (
        "the energy level is at least this far below the rim of each structure but an outfall, and below the "
        "ground along each pipe"
    )
    setting = Setting(Annotated[Number | None, LENGTH], None)
    easing, at_structure, tables = LESS_FREEBOARD, True, ("pipes", "structures")
    is_optional = True

    @classmethod
    def idle_at(cls, case: Case, row: Pipe | Structure) -> str:
        return _without_freeboard(row)

    @classmethod
    def limit_in(cls, case: Case, storm: str, *rows: Row) -> float:
        least: float | None = cls.given(case, *rows)
        is_sealed = isinstance(rows[0], Structure) and rows[0].is_sealed
        return -inf if least is None or is_sealed or storm != DESIGN_STORM else least

    @classmethod
    def ceiling(cls, case: Case, link: Link, storm: str) -> tuple[Array, Array] | None:
        """Stations along a pipe and the highest EGL at each, straight between; None where it is unlimited.

        At an end it is the structure's own, if that has one. It stops short of a bolted lid.
        """
        if (least := cls.limit_in(case, storm, link.pipe)) == -inf or link.kind != "pipe":
            return None
        stations, ground = ground_lines(case)[link.index]
        highest = ground - least
        for station, end in ((0.0, link.upstream), (link.length, link.downstream)):
            if not end.is_outfall and (own := cls.limit_in(case, storm, end, link.pipe)) != least:
                highest = np.where(stations == station, ground - own, highest)
        limited = highest < inf
        return (stations[limited], highest[limited]) if limited.any() else None

    @classmethod
    def in_storm(cls, analysis: Analysis, pipe: PipeDesign, storm: str) -> Iterator[Check]:
        case, link, water, spare = analysis.case, pipe.link, analysis.water(pipe), inf
        if (least := cls.limit_in(case, storm, link.upstream)) > -inf:
            check = cls.check(link.upstream.id, link.rim - water.structure.energy, least)
            spare = check.margin
            yield check
        if ceiling := cls.ceiling(case, link, storm):
            station, margin = closest_egl(ceiling, water)
            if station or margin < spare - TOLERANCE:  # else the structure is nearer
                ground = float(np.interp(station, *ground_lines(case)[link.index]))
                least = round(ground - float(np.interp(station, *ceiling)), 9)
                check = cls.check(pipe.id, margin + least, least, f"at station {station:.1f}")
                yield check._replace(along_pipe=True)


class HglBelowCrown(LevelRule):
    key, sense, title = "hgl_below_crown", "max", "Depth of flow against the rise"
    holds = "if true, the HGL is nowhere above a crown. Otherwise backwater may fill a pipe of ample capacity"
    setting = Setting(bool, False)
    options: ClassVar = {
        "hgl_below_crown_in": Setting(
            Literal["pipes", "structures"],
            "pipes",
            meaning="with `structures`, `hgl_below_crown` also keeps the water in each structure below its "
            "outgoing crown",
            strictest="structures",
        )
    }
    easing, links = Lifting(False), ("pipe",)
    is_optional = True

    @classmethod
    def idle_at(cls, case: Case, row: Pipe | Structure) -> str:
        return "hgl_below_crown is not set" * (row.own(cls.key) is None and not cls.given(case))

    @classmethod
    def applies(cls, case: Case, link: Link, storm: str = DESIGN_STORM) -> bool:
        return storm == DESIGN_STORM and link.kind == "pipe" and bool(cls.given(case, link.pipe))

    @classmethod
    def applies_in_structures(cls, case: Case, link: Link, storm: str = DESIGN_STORM) -> bool:
        """In the one at this pipe's head."""
        return (
            cls.applies(case, link, storm) and case.criterion("hgl_below_crown_in", link.pipe) == "structures"
        )

    @classmethod
    def in_storm(cls, analysis: Analysis, pipe: PipeDesign, storm: str) -> Iterator[Check]:
        if cls.applies(analysis.case, pipe.link, storm):
            yield cls.check(pipe.id, float(analysis.water(pipe).profile.depths.max()), pipe.product.rise)
        if cls.applies_in_structures(analysis.case, pipe.link, storm):
            depth = analysis.water(pipe).structure.level - pipe.invert_up
            yield cls.check(pipe.id, depth, pipe.product.rise, f"in {pipe.link.upstream.id}")
