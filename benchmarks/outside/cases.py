"""Seeded cases of 2 to 4 pipes. Consecutive seeds take each loss method in turn."""

import math
import random

from benchmarks.physics.networks import Network, Row
from synth.hydraulics.losses import METHODS

PRICES = {12: 48, 15: 56, 18: 66, 21: 80, 24: 95, 30: 135, 36: 180}
TURNS = (0, 0, 0, 20, -45, 60, 90, -90)


def tiny_network(seed: int) -> Network:
    rng = random.Random(seed)
    losses, cover = list(METHODS)[seed % len(METHODS)], rng.choice([2, 3])
    hydraulics: Row = {"losses": losses} | {
        "k": {"k": rng.choice([0.5, 1.0, 1.5])},
        "fixed": {"fixed_loss": rng.choice([0.05, 0.2])},
        "hec22": {"bench": rng.choice(["flat", "half"])},
        "charlotte": {"bench": rng.choice(["flat", "half"])},
    }.get(losses, {})
    criteria = {
        "min_cover": cover,
        "freeboard": round(cover + rng.uniform(-0.5, 2), 2),
        "max_depth": 14,
        "min_slope": 0.001,
        "max_slope": rng.choice([0.04, 0.1]),
        "slope_step": rng.choice([0] * 7 + [0.001]),
        "min_velocity": rng.choice([0, 0, 0, 3]),
        "max_flow_ratio": rng.choice([1, math.inf]),
        "min_drop": rng.choice([0, 0.1]),
        "match": rng.choice(["crown", "invert"]),
    }
    costs = {
        "excavation": rng.choice([30, 80]),
        "trench_clearance": 2,
        "structure": 3000,
        "structure_depth": rng.choice([50, 300]),
        "drop_structure": 1500,
        "drop_structure_above": rng.choice([0.5, 2]),
    }
    sizes = [{"diameter": size, "wall": size / 12 + 1, "price": price} for size, price in PRICES.items()]
    settings = {
        "format": rng.choice([1, 2]),
        "name": f"seed {seed}",
        "units": "us",
        "criteria": criteria,
        "hydraulics": hydraulics,
        "rainfall": {"a": 70.0, "b": 12.0, "c": 0.8},
        "materials": {"rcp": {"n": 0.013, "sizes": sizes}},
        "costs": costs,
    }
    return Network(settings, *_layout(rng, criteria["freeboard"]))


def _layout(rng: random.Random, freeboard: float) -> tuple[list[Row], list[Row]]:
    """The outfall's rim is at 100 ft, and any tailwater leaves its first pipe 0.3 to 2.5 ft of head."""
    grade, is_rational = rng.choice([0.002, 0.012, 0.035]), rng.random() < 0.25
    tailwater = rng.choice([None, round(100 - freeboard - rng.uniform(0.3, 2.5), 2)])
    structures: list[Row] = [{"id": "S0", "kind": "outfall", "rim": 100.0, "tailwater": tailwater}]
    structures[0] |= {"x": 0.0, "y": 0.0}
    pipes: list[Row] = []
    bearings = {"S0": [0]}  # of the pipe that leaves, and then those that enter
    for number in range(1, rng.randint(2, 4) + 1):
        below, name = rng.choice(structures[1:] or structures), f"S{number}"
        onward, *taken = bearings[below["id"]]
        bearing = rng.choice([onward + turn for turn in TURNS if onward + turn not in taken])
        bearings[below["id"]].append(bearing)
        bearings[name] = [bearing]
        length, flow = rng.randint(60, 300), round(rng.uniform(0.5, 5), 2)
        runoff = {"area": flow / 4, "c": 0.7, "inlet_time": rng.choice([5, 10, 20])}
        row = {
            "id": name,
            "kind": rng.choice(["inlet", "manhole"]),
            "x": round(below["x"] + length * math.cos(math.radians(bearing)), 2),
            "y": round(below["y"] + length * math.sin(math.radians(bearing)), 2),
            "rim": round(below["rim"] + length * grade * rng.uniform(-0.3, 1.7), 2),
        }
        structures.append(row | (runoff if is_rational else {"inflow": flow}))
        pipes.append({"id": f"P{number}", "from": name, "to": below["id"], "length": length})
    return structures, pipes
