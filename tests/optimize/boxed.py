"""Seeded tiny cases, each built around a random design, with few enough others to try them all."""

import math
import random
from typing import get_args

import synth
from synth.core.units import UNITS
from synth.designs.catalog import products_by_pipe
from synth.designs.design import PipeDesign
from synth.hydraulics.culverts import Entrance
from synth.hydraulics.friction import FrictionName
from synth.hydraulics.losses import LossName
from synth.hydraulics.losses.access_hole import Bench
from synth.hydraulics.outfalls import ConventionName
from synth.verify.verdict import verify
from tests.builders import chain, make_case

NARROW, WIDE = (15, 18, 24), (12, 15, 18, 21, 24, 27, 30, 33, 36, 42)
TIGHT = (1e-7, 1e-7, 1e-7, 1e-7, 0.005, 0.1, 5, -0.003)
RULES = [
    {"min_velocity": 2},
    {"min_velocity": 2, "min_velocity_at": "design"},
    {"max_velocity": 14},
    {"max_fill_ratio": 0.8},
    {"max_flow_ratio": 1},
    {"match": "invert"},
    {"sizes_never_shrink": False},
    {"hgl_below_crown": True},
    {"max_drop": 2},
    {"min_drop": 0.05},
]


def boxed(
    seed,
    pipes=3,
    play=2,
    sizes=NARROW,
    units="us",
    rates=None,
    rational=False,
    spares=TIGHT,
    splits=0,
    overrides=None,
    **hydraulics,
):
    """A case, and the design that it was built around. That has one of `spares` (ft) under each limit.

    Each upper invert and each fall may take `play` values. `rates` is "bands" or "polynomial". Each of the
    `splits` adds a pipe from a structure to one further down its way. `overrides` apply before all that.
    """
    rng, system = random.Random(seed), UNITS[units]
    foot, step, inch = system.foot, system.step, system.foot * system.sizes_per_length / 12

    def maybe(chance, cells):
        return cells if rng.random() < chance else {}

    def on_grid(level):
        return round(level, system.decimals)

    def around(value):
        low = value - step * rng.randrange(play)
        return low - step / 4, low + step * (play - 0.75)

    tailwater = rng.choice([None, rng.uniform(100, 102.5) * foot, rng.uniform(100, 105) * foot])
    structures = [{"id": "S0", "kind": "outfall", "tailwater": tailwater} | maybe(0.7, {"rim": 107 * foot})]
    design, rows, ground, crossings, slopes = [(rng.choice(sizes[1:5]), 100 * foot, None)], [], [], [], []
    for number in range(1, pipes + 1):
        below = rng.randrange(max(1, number - 2), number) if number > 1 else 0
        size_below, invert, _ = design[below]
        size = rng.choice([size for size in sizes if size <= size_below][-2:])
        length = (rng.choice([10, 40, 150, 400]) + number) * foot
        drop = (size_below - size) / 12 + rng.choice([0.06, 0.06, 0.3, 0.6, 1.5])
        down = on_grid(invert + drop * foot)
        up = on_grid(down + length * rng.choice([0.001, 0.003, 0.006, 0.015, 0.05]))
        row = {"id": f"P{number}", "from": f"S{number}", "to": f"S{below}", "length": length}
        row |= {"angle": rng.choice([0, 0, 45, 90])} | maybe(0.1, {"bend": 30})
        if rng.random() < 0.15:
            row["invert_up"] = up = round(up + rng.choice([0, 0.37]) * step, 9)
        if rng.random() < 0.15:
            row["invert_down"] = down = round(down + rng.choice([0, 0.61]) * step, 9)
        design.append((size, up, down))
        slopes.append((length, *(fall / length for fall in around(up - down))))

        flow = rng.choice([0, 0.3, 1, 1, 2, 2, 3.5]) * rng.uniform(0.7, 1.3) * (size / 12) ** 2.5
        runoff = {"area": flow / 4 / pipes * (1 if units == "us" else 0.405), "c": 0.8, "inlet_time": 5}
        rows.append(row if rational else row | {"flow": flow * foot**3})
        structures.append(
            {
                "id": f"S{number}",
                "kind": rng.choice(["inlet", "manhole"]),
                "bench": rng.choice(get_args(Bench)),
            }
            | {"rim": up + rng.uniform(5.5, 9) * foot}
            | dict(zip(("min_invert", "max_invert"), around(up), strict=True))
            | (runoff if rational else {})
            | maybe(0.08, {"entrance": rng.choice(get_args(Entrance))})
            | maybe(0.08, {"losses": rng.choice(get_args(LossName))})
        )

        share, wall = rng.uniform(0.1, 0.9), (size / 12 + 1) / 12 * foot
        place, middle = {"pipe": row["id"], "station": share * length}, up + share * (down - up)
        over = middle + size / 12 * foot + wall + foot + rng.random() * step
        under = middle - wall - foot - rng.random() * step
        if rng.random() < 0.15:
            ground.append(place | {"level": over})
        if rng.random() < 0.2:
            bottom = rng.choice([over, under - foot])
            crossings.append(place | {"id": f"X{number}", "top": bottom + foot, "bottom": bottom})

    for number, top in enumerate(rng.sample(range(1, pipes + 1), splits) if splits else (), start=1):
        main, share = rows[top - 1], rng.choice([0, 0.1, 0.3, 0.5, 0.6])
        last = int(main["to"][1:]) if main["to"] != "S0" and rng.random() < 0.5 else top
        below, (size, up, _), down = rows[last - 1]["to"], design[top], design[last][2]
        length = (rng.choice([20, 60, 100]) + number) * foot
        side = {"id": f"B{number}", "from": f"S{top}", "to": below, "length": length, "share": share}
        main["share"] = 1 - share
        if not rational:
            side["flow"], main["flow"] = share * main["flow"], (1 - share) * main["flow"]
        locks = {"invert_up": main.get("invert_up"), "invert_down": rows[last - 1].get("invert_down")}
        rows.append(side | locks | {"angle": rng.choice([0, 45, 90])})
        design.append(
            (rng.choice([each for each in sizes if each <= size][-2:]) if share < 0.5 else size, up, down)
        )
        slopes.append((length, *(fall / length for fall in around(up - down))))

    criteria = {"min_cover": foot, "max_depth": 12 * foot, "clearance": foot, "max_flow_ratio": math.inf}
    criteria |= {"freeboard": -math.inf, "match": "0.8d" if seed % 5 == 4 else "crown"}
    for key, end in (("min_slope", 1), ("max_slope", 2)):
        criteria[key] = [{"length_up_to": each[0], "value": each[end]} for each in sorted(slopes)]
    for rule in rng.sample(RULES, 2):
        scaled = ("min_velocity", "max_velocity", "max_drop", "min_drop")
        criteria |= {key: value * foot if key in scaled else value for key, value in rule.items()}
    chosen = {
        "losses": rng.choice(get_args(LossName)),
        "k": rng.choice([0.1, 0.5, 1.5]),
        "fixed_loss": 0.1 * foot,
        "inlet_control": seed // 2 % 2 == 1,
        "outfall": rng.choice(["tailwater"] * 3 + list(get_args(ConventionName))),
        "friction": rng.choice(["manning"] * 3 + list(get_args(FrictionName))),
        "procedure": rng.choice(["exact"] * 6 + ["full-flow", "hec22"]),
    }
    storms = maybe(0.15, {"trunk": {"scale": 1.2, "sizes": "trunk"}})
    storms |= maybe(0.25, {"rare": {"scale": 1.5} | maybe(0.5, {"tailwater": 103 * foot})})
    catalog = [
        {"diameter": size * inch, "wall": (size / 12 + 1) * inch, "price": size**1.4 / foot} for size in sizes
    ]
    costs = {"trench_clearance": 2 * foot, "deep_after": 7 * foot, "deep_extra": 0.5}
    costs |= maybe(0.5, {"drop_structure": 2500, "drop_structure_above": 0.3 * foot})
    if rates:
        costs["pipe_rates"] = _rates(rng, rates, foot, structures, design)
    case = make_case(
        structures,
        rows,
        ground,
        crossings,
        units=units,
        criteria=criteria,
        hydraulics=chosen | hydraulics,
        rainfall={"a": 50 * inch, "b": 12.0, "c": 0.8},
        storms=storms,
        materials={"rcp": {"n": 0.013, "sizes": catalog}},
        costs=costs,
    )

    def design_in(case):
        return tuple(
            PipeDesign(link, products[sizes.index(size)], up, down)
            for link, products, (size, up, down) in zip(
                case.network.links, products_by_pipe(case), design[1:], strict=True
            )
        )

    case = synth.load(case, overrides) if overrides else case
    case = synth.load(case, dict(_hgl_limits(rng, verify(case, design_in(case)).analysis, spares)))
    return case, verify(case, design_in(case))


def overlong(seed, losses):
    """One pipe in a shallow band of inverts, too long for the smaller of two sizes unless it is divided."""
    rng = random.Random(seed)
    length, slope, flow = rng.choice([400, 500]), rng.choice([0.002, 0.01]), rng.uniform(0.5, 1.2)
    criteria = {
        "min_cover": 2,
        "max_depth": 3.25,
        "min_slope": slope - 0.00005,
        "max_slope": slope + 0.00005,
        "max_spacing": [{"size_up_to": 12, "value": 300}],
        "max_flow_ratio": math.inf,
    }
    sizes = [{"diameter": 12, "wall": 2, "price": 48}, {"diameter": 12.5, "wall": 2, "price": 56}]
    runoff = {"area": flow * (slope / 0.001) ** 0.5 / 5.8, "c": 0.8, "inlet_time": 5}
    return chain(
        [100 + slope * length, 100],
        [{"length": length}],
        {0: runoff, 1: {"tailwater": rng.choice([None, 97.6, 98])}},
        format=2,
        criteria=criteria,
        hydraulics={"losses": losses, "k": 0.5, "fixed_loss": 0.1},
        rainfall={"a": 70.0, "b": 12.0, "c": 0.8},
        materials={"rcp": {"n": 0.013, "sizes": sizes}},
        costs={"structure": rng.choice([500, 500, 9000])},
    )


def _hgl_limits(rng, analysis, spares):
    """Overrides that put the limits on water near this design's own levels."""
    for storm in analysis.waters:
        for pipe in analysis.design:
            level = (
                analysis.water(pipe, storm).structure.level + rng.choice(spares) * analysis.case.units.foot
            )
            cell = f"structures.{pipe.link.upstream.id}"
            if storm == "design":
                yield f"{cell}.max_hgl", level
            else:
                yield f"{cell}.freeboard.{storm}", pipe.link.rim - level
    if rng.random() < 0.2:
        yield (
            "criteria.egl_freeboard",
            min(p.link.rim - analysis.water(p).structure.energy for p in analysis.design)
            - spares[0] * analysis.case.units.foot,
        )


def _rates(rng, kind, foot, structures, design):
    """Ranges that change where this design's pipes lie. The price need not rise from one to the next."""
    depths = [row["rim"] - up for row, (_, up, _) in zip(structures[1:], design[1:], strict=True)]
    rims = [structures[0].get("rim")] + [row["rim"] for row in structures[1:]]
    ends = [(depths[0] + rims[0] - design[1][2]) / 2 if rims[0] else depths[0], *depths[1:]]
    rates = []
    for depth in [*sorted(end + rng.uniform(-0.02, 0.02) * foot for end in ends), None]:
        rate = {"depth_up_to": depth, "price": rng.uniform(20, 40) / foot}
        if kind == "polynomial":
            rate["terms"] = [[rng.uniform(1, 9) / foot**3, 1, 1], [rng.uniform(0, 1) / foot**3, 0, 2]]
        rates.append({key: value for key, value in rate.items() if value is not None})
    return rates
