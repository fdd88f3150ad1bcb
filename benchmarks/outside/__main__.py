"""Prints each case in which `design` is beaten or its proof is false, and exits with 1 if there is any."""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import mean

from benchmarks.outside.contest import ALLOWED, Contest, contest


def summary(contests: list[Contest]) -> str:
    statuses = Counter(each.status for each in contests)
    return (
        f"{len(contests)} cases: {', '.join(f'{count} {status}' for status, count in statuses.items())}. "
        f"Beaten by over {ALLOWED:.1%}: {sum(each.is_beaten for each in contests)}, "
        f"and by {max(each.excess for each in contests):.3%} at most. "
        f"False proofs: {sum(each.is_false for each in contests)}. "
        f"CPU time of a design: {mean(each.seconds for each in contests):.2f} s."
    )


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.outside", description=__doc__)
    parser.add_argument("--cases", type=int, default=300, help="how many to try")
    parser.add_argument("--seed", type=int, default=0, help="that of the first case")
    parser.add_argument("--workers", type=int, default=1, help="processes")
    parser.add_argument("--store", type=Path, help="a folder that keeps the best designs for another run")
    given = parser.parse_args(arguments)
    if given.cases < 1 or given.workers < 1:
        parser.error("--cases and --workers must be at least 1")
    if given.store:
        given.store.mkdir(parents=True, exist_ok=True)

    seeds, contests = range(given.seed, given.seed + given.cases), []
    with ProcessPoolExecutor(given.workers) as pool:
        for seed, each in zip(seeds, pool.map(partial(contest, store=given.store), seeds), strict=True):
            contests.append(each)
            if each.is_beaten or each.is_false:
                fault = "false proof" if each.is_false else f"beaten by {each.excess:.2%}"
                print(f"seed {seed}: {fault}: {each}", flush=True)
    print(summary(contests))
    return int(any(each.is_beaten or each.is_false for each in contests))


if __name__ == "__main__":
    sys.exit(main())
