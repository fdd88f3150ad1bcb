"""A case's values beside those of its standard, table by table."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from math import inf
from typing import Any

from pydantic import BaseModel, TypeAdapter, ValidationError

from synth.case.case import Case
from synth.case.network import Link
from synth.case.schema.elements import Row, Structure
from synth.case.schema.hydraulics import Hydraulics
from synth.case.schema.provisions import Provisions
from synth.case.schema.storms import Curve
from synth.designs.catalog import Product, products_by_pipe, products_on_offer
from synth.designs.pricing import manhole_taking
from synth.hydraulics.losses import METHODS
from synth.hydraulics.losses.access_hole import BENCHES
from synth.hydraulics.losses.bends import chart_k
from synth.hydraulics.losses.wrc import SUDDEN_EXPANSION
from synth.hydrology.rainfall import intensity
from synth.verify.departures.limits import is_beyond, is_looser
from synth.verify.rules import RULES

Difference = tuple[str, Any, Any]  # the key, the standard's value, and the case's

# Outside `[criteria]`, by table: the keys that are looser when lower, and those that are looser when higher.
# Any other that differs is another method, unless it is `_FREE`.
_SENSES = {
    "hydraulics": ("k fixed_loss viscosity inlet_control", ""),
    "rainfall": ("scale partial_area", "min_time"),
    "storms": ("scale tailwater freeboard sag_freeboard ditch_freeboard c_factor max_c", "sag_spread"),
    "surface": ("spread_intensity", "sag_approach_slope"),
    "drains": ("subdrain_rate dwelling_flow", ""),
    "gutters": ("n", "max_spread"),
    "inlets": ("clogging curb_clogging perimeter_clogging", ""),
    "streets": ("n verge_n", "depth"),
    "ditches": ("n freeboard min_depth min_slope min_road_side min_back_side", "max_velocity"),
    "materials": ("roughness", "max_velocity"),
}
_FREE = ("price", "title", "cross_slope", "sizes")  # prices, names and the site are the case's own affair
_CURVE = ("a", "b", "c", "table", "polynomial", "max_time")
_DURATIONS = (5.0, 10.0, 15.0, 30.0, 60.0, 120.0)  # minutes


def _table(values: Any, *path: str) -> dict[str, Any]:
    for key in path:
        values = values.get(key) if isinstance(values, dict) else None
    return values if isinstance(values, dict) else {}


def _stated(record: BaseModel, raw: Mapping[str, Any]) -> dict[str, Any]:
    """Those values that are valid for such a record. A faulty one may hide under the case's own."""
    values = {}
    for key, field in type(record).model_fields.items():
        if key in raw and raw[key] == getattr(record, key):
            values[key] = getattr(record, key)
        elif key in raw and not isinstance(raw[key], dict):
            with suppress(ValidationError):
                values[key] = TypeAdapter(field.rebuild_annotation()).validate_python(raw[key])
    return values


def _departs(table: str, key: str, value: Any, standard: Any) -> bool:
    lower, higher = (keys.split() for keys in _SENSES[table])
    if key in lower or key in higher:
        return is_beyond("min" if key in lower else "max", value, standard)
    if key == "bench":  # by the credit that each floor earns
        return sum(BENCHES[value]) < sum(BENCHES[standard])
    return bool(value != standard) and key not in _FREE


class Standard:
    def __init__(self, case: Case, provisions: Provisions) -> None:
        self._case, self._provisions = case, provisions
        stated = _stated(case.criteria, self._raw("criteria"))
        self._criteria = type(case.criteria).model_construct(**stated)  # and the defaults
        self._offered = products_on_offer(case)
        self._products = products_by_pipe(case)

    def differences(self) -> Iterator[Difference]:
        yield from self._in_criteria()
        yield from self._in_tables()
        yield from self._in_roughness()
        yield from self._in_manholes()
        turns: dict[str, float] = {}
        for link in self._case.network.links:
            turns[link.downstream.id] = max(link.angle, turns.get(link.downstream.id, 0.0))
            yield from _at("pipes", link.pipe.id, self._at_pipe(link))
        for row in self._case.structures:
            yield from _at("structures", row.id, self._at_structure(row, turns.get(row.id, 0.0)))
        for crossing in self._case.crossings:
            yield from _at("crossings", crossing.id, self._own_limits(crossing))

    def _raw(self, *path: str) -> dict[str, Any]:
        return _table(self._provisions.values, *path)

    # ---- case.toml ----

    def _in_criteria(self) -> Iterator[Difference]:
        own, theirs = self._case.criteria, self._criteria
        keys = [
            key
            for key, rule in RULES.items()
            if rule.setting and is_looser(rule, getattr(own, key), getattr(theirs, key), self._offered)
        ]
        for rule in (rule for key, rule in RULES.items() if key in theirs.model_fields_set):
            for key, option in rule.options.items():
                if getattr(own, key) not in (getattr(theirs, key), option.strictest):
                    keys.append(key)
        if set(own.waive_existing) - set(theirs.waive_existing):
            keys.append("waive_existing")
        return ((f"criteria.{key}", getattr(theirs, key), getattr(own, key)) for key in keys)

    @cached_property
    def _hydraulics(self) -> dict[str, Any]:
        """A standard that names its loss method means the defaults for the rest."""
        stated = _stated(self._case.hydraulics, self._raw("hydraulics"))
        if "losses" not in stated:
            return stated
        unread = {"k", "fixed_loss", "bench"} - self._coefficients
        return {key: value for key, value in Hydraulics() if key not in unread} | stated

    @cached_property
    def _coefficients(self) -> set[str]:
        """Those that the standard's loss method reads."""
        method = METHODS.get(_stated(self._case.hydraulics, self._raw("hydraulics")).get("losses", ""))
        return {*method.coefficients, *method.incoming_coefficients} if method else set()

    def _in_tables(self) -> Iterator[Difference]:
        settings = self._case.settings
        yield from _compared("hydraulics", "hydraulics", settings.hydraulics, self._hydraulics)
        yield from _in_rainfall("rainfall", settings.rainfall, self._raw("rainfall"))
        for table in ("surface", "drains"):
            record = getattr(settings, table)
            yield from _compared(table, table, record, _stated(record, self._raw(table)))
        for table in ("storms", "gutters", "inlets", "streets", "ditches", "materials"):
            for name, record in getattr(settings, table).items():
                implied = self._implied(table, record)
                theirs = {key: value for key, value in implied.items() if getattr(record, key) is not None}
                theirs |= _stated(record, self._raw(table, name))
                if table == "materials":
                    theirs.pop("n", None)  # which a size or a row may replace
                yield from _compared(table, f"{table}.{name}", record, theirs)
        for name, storm in settings.storms.items():
            if storm.rainfall:
                raw = self._raw("storms", name, "rainfall")
                yield from _in_rainfall(f"storms.{name}.rainfall", storm.rainfall, raw)

    def _implied(self, table: str, record: Any) -> dict[str, Any]:
        """The standard's values for the keys of a named table that stand in for a general one."""
        if table == "gutters":
            return {"max_spread": self._criteria.max_spread, "n": self._provisions.min_n.get("gutter")}
        if table == "materials" and "friction" in self._hydraulics:
            return {"friction": self._hydraulics["friction"]}
        if table == "ditches" and self._provisions.ditch_limits:
            from synth.hydrology.ditches import default_limits

            limits, foot = dict(default_limits()), self._case.units.foot
            linings = {row["name"]: row["max_velocity"] for row in limits.pop("linings")}
            limits["max_velocity"] = linings[record.lining.lower()]
            return limits | {key: limits[key] * foot for key in ("min_depth", "freeboard", "max_velocity")}
        return {}

    @cached_property
    def _stated_n(self) -> dict[str, float | None]:
        materials = self._case.settings.materials.items()
        return {name: _stated(each, self._raw("materials", name)).get("n") for name, each in materials}

    def _least_n(self, product: Product) -> float | None:
        names = (product.material.lower(), (product.family or "").lower())
        listed = (self._provisions.min_n.get(name) for name in names)
        return self._stated_n.get(product.material) or next(filter(None, listed), None)

    def _too_smooth(self, products: tuple[Product, ...]) -> list[Product]:
        """The smoothest last."""
        found = (item for item in products if is_beyond("min", item.n, self._least_n(item)))
        return sorted(found, key=lambda item: -item.n)

    def _in_roughness(self) -> Iterator[Difference]:
        """Of the products that may be laid; so with a design, of those that are."""
        pairs = zip(self._case.pipes, self._products, strict=True)
        open_to = dict.fromkeys(products for pipe, products in pairs if pipe.n is None)
        found = self._too_smooth(tuple(dict.fromkeys(item for products in open_to for item in products)))
        for name, item in {item.material: item for item in found}.items():
            yield f"materials.{name}.n", self._least_n(item), item.n

    def _in_manholes(self) -> Iterator[Difference]:
        own = self._case.costs
        theirs = _stated(own, self._raw("costs"))
        if listed := theirs.get("manholes"):
            for item in self._offered:
                used, least = (manhole_taking(sizes, [item]) for sizes in (own.manholes, listed))
                if least and (not used or used.diameter < least.diameter):
                    yield "costs.manholes", listed, own.manholes
                    break
        if is_beyond("max", own.larger_manhole_above, turn := theirs.get("larger_manhole_above")):
            yield "costs.larger_manhole_above", turn, own.larger_manhole_above

    # ---- Rows ----

    def _own_limits(self, row: Row, link: Link | None = None) -> Iterator[Difference]:
        """Any key of `[criteria]` that is also a column of the row."""
        products = self._products[link.index] if link else self._offered
        for key, rule in RULES.items():
            if rule.setting and key in row.model_fields_set and (value := getattr(row, key)) is not None:
                standard = getattr(self._criteria, key)
                if isinstance(row, Structure) and row.gutter in self._raw("gutters"):
                    gutter = self._case.settings.gutters[row.gutter]
                    standard = _stated(gutter, self._raw("gutters", row.gutter)).get(key, standard)
                if is_looser(rule, value, standard, products, link):
                    yield key, standard, value
            for option in rule.options if key in self._criteria.model_fields_set else ():
                if row.own(option) not in (None, standard := getattr(self._criteria, option)):
                    yield option, standard, row.own(option)
        if set(waived := row.own("waive_existing") or ()) - set(self._criteria.waive_existing):
            yield "waive_existing", self._criteria.waive_existing, waived

    def _at_pipe(self, link: Link) -> Iterator[Difference]:
        pipe, losses = link.pipe, self._hydraulics.get("losses")
        yield from self._own_limits(pipe, link)
        if pipe.n is not None and (found := self._too_smooth(self._products[link.index])):
            yield "n", self._least_n(found[-1]), pipe.n
        if pipe.bend_k is not None and losses:
            k = METHODS[losses].curve_k(pipe.bend or 0.0)
            if is_beyond("min", pipe.bend_k, k):
                yield "bend_k", round(k, 4), pipe.bend_k

    def _at_structure(self, row: Structure, turn: float) -> Iterator[Difference]:
        """`turn` is the sharpest of any pipe that enters it."""
        yield from self._own_limits(row)
        if row.bolted and not row.is_outfall and self._criteria.freeboard > -inf:
            yield "bolted", False, True
        if row.is_blind and not self._provisions.blind_junctions:
            yield "kind", "manhole", row.kind
        methods = ("outfall",) if row.is_outfall else ("losses", "k", "fixed_loss", "bench")
        for key in methods:
            value, standard = getattr(row, key), self._hydraulics.get(key)
            if value is not None and standard is not None and _departs("hydraulics", key, value, standard):
                yield key, standard, value
        read = {key for key in self._coefficients if getattr(row, key) is not None}
        if "bend_k" in read and is_beyond("min", row.bend_k, chart_k(turn)):
            yield "bend_k", round(chart_k(turn), 4), row.bend_k
        # The method's own depends on the sizes that meet, and is at most this.
        if "transition_k" in read and is_beyond("min", row.transition_k, SUDDEN_EXPANSION):
            yield "transition_k", None, row.transition_k
        if row.sag and row.gutter_slope:
            grade = _stated(self._case.settings.surface, self._raw("surface")).get("sag_approach_slope")
            if is_beyond("max", row.gutter_slope, grade):
                yield "gutter_slope", grade, row.gutter_slope
        for name, value in row.freeboard_by_storm.items():
            limits = _stated(self._case.settings.storms[name], self._raw("storms", name))
            least = limits.get("sag_freeboard" if row.sag and "sag_freeboard" in limits else "freeboard")
            if is_beyond("min", value, least):
                yield f"freeboard.{name}", least, value


def _at(table: str, name: str, found: Iterator[Difference]) -> Iterator[Difference]:
    return ((f"{table}.{name}.{key}", standard, value) for key, standard, value in found)


def _compared(table: str, prefix: str, record: BaseModel, theirs: Mapping[str, Any]) -> Iterator[Difference]:
    for key, standard in theirs.items():
        if _departs(table, key, value := getattr(record, key), standard):
            yield f"{prefix}.{key}", standard, value


def _in_rainfall(prefix: str, own: Curve, raw: Mapping[str, Any]) -> Iterator[Difference]:
    """A curve departs only if it gives less rain at some duration."""
    stated = _stated(own, raw)
    theirs = Curve.model_construct(**{key: stated[key] for key in stated.keys() & Curve.model_fields.keys()})
    if theirs.is_given:
        times = {*_DURATIONS, *(time for time, _ in own.table + theirs.table)}
        is_lower = any(is_beyond("min", intensity(own, time), intensity(theirs, time)) for time in times)
        stated = {key: value for key, value in stated.items() if key not in Curve.model_fields}
        stated |= dict(theirs) if is_lower else {}
    else:
        stated = {key: value for key, value in stated.items() if key not in _CURVE}
    yield from _compared("rainfall", prefix, own, stated)
