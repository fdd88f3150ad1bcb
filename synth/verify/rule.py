"""What a rule states about itself. docs/development/adding-a-rule.md follows one from end to end.

A rule is a class, never instantiated. The keys of `[criteria]`, the report's wording, the manual's table
and the search for an easing are all made from these statements.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from synth.analysis.analysis import Analysis
from synth.case.case import Case
from synth.case.network import Link
from synth.case.schema.criteria import Traits, limit_for
from synth.case.schema.elements import Pipe, Row, Structure
from synth.case.schema.storms import DESIGN_STORM
from synth.designs.catalog import Product
from synth.designs.design import PipeDesign, junctions_below
from synth.designs.pricing import Price
from synth.hydraulics.sections import LinkKind
from synth.verify.check import Check

if TYPE_CHECKING:
    from synth.case.sites import Site
    from synth.hydrology.bypass import Capture


@dataclass(frozen=True)
class Setting:
    """A key of `[criteria]`."""

    annotation: Any  # its type, and its unit's mark
    default: Any
    sign: Literal["non-negative", "positive"] | None = None  # of its number, or of each band's
    not_above: str | None = None  # another key
    meaning: str = ""  # by default, the rule's `holds`
    strictest: Any = None  # an option's value that is no departure from any other


@dataclass(frozen=True)
class Easing:
    """How a number is loosened, when a case has no design or `explain` prices its rules."""

    us: float  # a practical step; negative where lower is looser
    si: float
    increment: float | None = None  # the finest move; by default, that of an invert
    end: float | None = None  # the furthest value that makes sense
    steps: int = 20  # the most practical steps, where there is no such end
    off: float | None = None  # a value that binds nothing, if 0 or infinity is not one


@dataclass(frozen=True)
class Lifting:
    """How a rule that has no number is loosened: by this value."""

    off: Any


ANY_LINK: tuple[LinkKind, ...] = ("pipe", "channel", "control")
Table = Literal["pipes", "structures"]
TO_NIL = Easing(-0.5, -0.15, end=0.0)  # for a clear height


class Rule:
    key: ClassVar[str]
    title: ClassVar[str]  # in the report
    holds: ClassVar[str]  # in the manual: "Holds when ..."
    sense: ClassVar[Literal["min", "max"]]
    unit: ClassVar[Literal["length", "size", "velocity", "flow", "%", ""]] = ""  # "%" is a slope
    setting: ClassVar[Setting | None] = None  # None where the limit comes from a table or a material
    options: ClassVar[Mapping[str, Setting]] = {}  # further keys that say how it is measured
    # The tables in which its keys are also columns, each for that row's own limit.
    tables: ClassVar[tuple[Table, ...]] = ()
    easing: ClassVar[Easing | Lifting | None] = None
    advice: ClassVar[str] = ""  # in the warning, where a check that fails is only advisory
    waivable: ClassVar[bool] = False  # for an existing pipe that is kept
    at_structure: ClassVar[bool] = False  # its checks name a structure, which may share a pipe's id
    on_surface: ClassVar[bool] = False  # so it is passed over in a case with no inlets or streets
    is_optional: ClassVar[bool] = False  # it makes no check until `[criteria]` or a row sets its key

    @classmethod
    def given(cls, case: Case, *rows: Row) -> Any:
        """The case's value, unless one of these rows has its own. Give the most particular first."""
        return case.criterion(cls.key, *rows)

    @classmethod
    def idle_at(cls, case: Case, row: Pipe | Structure) -> str:
        """Why this row's own limit would have nothing to hold; else nothing."""
        return ""

    @classmethod
    def check(
        cls, element: str, value: float, limit: float, where: str = "", storm: str = DESIGN_STORM
    ) -> Check:
        key = cls.key if storm == DESIGN_STORM else f"storms.{storm}.{cls.key}"
        return Check(
            element, key, value, limit, value - limit if cls.sense == "min" else limit - value, where
        )


class PipeRule(Rule):
    """Measured pipe by pipe. A check with an infinite limit is dropped."""

    # What it can be found to govern: see `governing.py`.
    governs: ClassVar[Literal["size", "capacity", "slope", "invert"] | None] = None

    tables: ClassVar[tuple[Table, ...]] = ("pipes",)
    links: ClassVar[tuple[LinkKind, ...]] = ("pipe",)  # those on which it is measured

    @classmethod
    def rows(cls, link: Link) -> tuple[Row, ...]:
        """Those whose own limits hold for this pipe, the most particular first."""
        return (link.pipe,)

    @classmethod
    def limit(cls, case: Case, traits: Traits, *first: Row) -> float:
        """The own limit of these rows or its `rows`; else the case's number, or that of its band."""
        assert cls.setting
        return limit_for(case.criterion(cls.key, *first, *cls.rows(traits.link)), traits, cls.setting.default)

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        raise NotImplementedError


class JunctionRule(PipeRule):
    """On how a pipe meets each that carries its flow on."""

    waivable = True  # but only between two kept pipes
    tables = ("pipes", "structures")
    links = ANY_LINK  # but see `is_for`

    @classmethod
    def rows(cls, link: Link) -> tuple[Row, ...]:
        """A structure's own limit is for each pipe that enters it, and a pipe's for its lower end."""
        return link.pipe, link.downstream

    @staticmethod
    def is_for(above: Link) -> bool:
        """Whether it holds where this link meets its `outgoing`."""
        return above.joins_pipes

    @classmethod
    def idle_at(cls, case: Case, row: Pipe | Structure) -> str:
        joined = any(cls.is_for(each) for link in case.network.ending_at(row) for each in link.junctions)
        return "" if joined else "no two pipes meet there"

    @classmethod
    def between(cls, case: Case, above: PipeDesign, below: PipeDesign, traits: Traits) -> Iterator[Check]:
        """`traits` are those of the pipe above, whose link has the one below as its `outgoing`."""
        raise NotImplementedError

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        for above, below in junctions_below(analysis.design, pipe):
            turning = traits if above is pipe else pipe.product.traits(above.link, traits.flow)
            checks = cls.between(analysis.case, above, below, turning)
            if pipe.link.ties and cls.at_structure:
                checks = (check._replace(where=f"{check.where} into {below.id}") for check in checks)
            if pipe.product.is_kept and below.product.is_kept:
                checks = with_waivers(analysis.case, pipe, checks)
            yield from checks


def with_waivers(case: Case, kept: PipeDesign, checks: Iterable[Check]) -> Iterator[Check]:
    """For checks on existing pipes that are kept."""
    waived = case.criterion("waive_existing", kept.link.pipe)
    return (check._replace(advisory=True, waived=True) if check.rule in waived else check for check in checks)


class LevelRule(PipeRule):
    """On the water in a pipe, or in the structure at its head."""

    unit, links = "length", ANY_LINK

    @classmethod
    def in_storm(cls, analysis: Analysis, pipe: PipeDesign, storm: str) -> Iterator[Check]:
        raise NotImplementedError

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        for storm in analysis.waters:
            yield from cls.in_storm(analysis, pipe, storm)


class InletRule(PipeRule):
    """On the water that reaches a structure over the ground.

    More flow must never make one easier to meet: the choice of inlets relies on that.
    """

    at_structure = on_surface = True
    tables, links = ("structures",), ANY_LINK
    places: ClassVar[tuple[str, ...]] = ("grade", "sag", "yard")  # of the inlets that it is for

    @classmethod
    def idle_at(cls, case: Case, row: Pipe | Structure) -> str:
        from synth.case.sites import sites

        site = sites(case).get(row.id)
        return (
            "" if site and site.place in cls.places else "no inlet of the kind that it limits is rated there"
        )

    @classmethod
    def depth_limit(cls, case: Case, site: "Site", storm: str) -> float:
        """The deepest water that it allows over the inlet, and so over the rim in the structure."""
        return inf

    @classmethod
    def at_site(cls, case: Case, site: "Site", storm: str, capture: "Capture") -> Iterator[Check]:
        raise NotImplementedError

    @classmethod
    def measure(cls, analysis: Analysis, pipe: PipeDesign, traits: Traits) -> Iterator[Check]:
        from synth.case.sites import sites

        case, name = analysis.case, pipe.link.upstream.id
        if site := sites(case).get(name):
            for storm, found in analysis.captures.items():
                yield from cls.at_site(case, site, storm, found[name])


class NetworkRule(Rule):
    """Measured on the design as a whole."""

    @classmethod
    def measure(cls, analysis: Analysis, prices: Sequence[Price]) -> Iterator[Check]:
        raise NotImplementedError


class CardinalityRule(NetworkRule):
    """On how many kinds of product the new pipes use."""

    sense = "max"

    @staticmethod
    def kind_of(product: Product) -> Hashable:
        raise NotImplementedError

    @classmethod
    def measure(cls, analysis: Analysis, prices: Sequence[Price]) -> Iterator[Check]:
        if (most := cls.given(analysis.case)) is not None:
            used = {cls.kind_of(pipe.product) for pipe in analysis.design if not pipe.product.is_kept}
            yield cls.check("network", len(used), most)
