"""One case: what `design` claims, against the cheapest design known."""

import json
import math
import time
import zlib
from pathlib import Path
from typing import NamedTuple

import synth
from benchmarks.outside.cases import tiny_network
from benchmarks.outside.search import cheapest
from benchmarks.physics.networks import Network, Row
from synth.designs.design import Design, given_design

ALLOWED = 0.001  # of the best known cost


class Contest(NamedTuple):
    """A cost is infinite where no design was found."""

    status: str
    cost: float
    bound: float | None  # None where `design` refuted its own
    best_known: float
    same_flows: bool  # a bound says nothing of a design with other travel times
    seconds: float  # of CPU, in `design`

    @property
    def excess(self) -> float:
        return self.cost / self.best_known - 1 if self.cost > self.best_known else 0.0

    @property
    def is_beaten(self) -> bool:
        return self.excess > ALLOWED

    @property
    def is_false(self) -> bool:
        """Whether a verified design refutes the bound, or `infeasible`."""
        if self.status != "verified":
            return self.status == "infeasible" and self.best_known < math.inf
        return self.bound is None or (self.same_flows and self.bound > self.best_known + 1e-4)


def contest(seed: int, store: Path | None = None) -> Contest:
    """Where `store` has the case's best known design, only `design` is run."""
    network, started = tiny_network(seed), time.process_time()
    result = synth.design(network.case(), workers=1, diagnose=False)
    seconds = time.process_time() - started
    is_start = result.status == "verified" and len(result.case.pipes) == len(network.pipes)
    ours = given_design(result.case) if is_start else ()

    path = store / f"{seed}-{zlib.crc32(repr(network).encode()):08x}.json" if store else None
    if path and path.exists():
        known = json.loads(path.read_text(encoding="utf-8"))
    else:
        known = _rows(cheapest(network.case(), seed, ours))
    best = min(known, _rows(ours), key=lambda rows: _checked_cost(network, rows))
    if path:
        path.write_text(json.dumps(best), encoding="utf-8")

    cost = math.inf if result.cost is None else result.cost
    same_flows = all("area" not in row for row in network.structures)
    return Contest(result.status, cost, result.lower_bound, _checked_cost(network, best), same_flows, seconds)


def _rows(design: Design) -> list[Row]:
    return [
        {"diameter": pipe.product.size.diameter, "invert_up": pipe.invert_up, "invert_down": pipe.invert_down}
        for pipe in design
    ]


def _checked_cost(network: Network, rows: list[Row]) -> float:
    result = network.with_pipes(rows).check() if rows else None
    return result.cost if result and result.status == "verified" else math.inf
