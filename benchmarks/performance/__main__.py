"""Prints a Markdown table, a row at a time."""

import argparse
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from benchmarks.performance.measure import Run, measure, synth
from benchmarks.performance.networks import GROUNDS, with_methods, write_network
from synth.case.schema.settings import DEFAULTS, FORMAT
from synth.hydraulics.losses import METHODS

HEADINGS = (
    "Case",
    "Time, s",
    "Peak, MB",
    "Cost",
    "Lower bound",
    "Gap",
    "Saving",
    "Conventional cost",
    "Its time, s",
    "Plain hull cost",
    "Its time, s",
    "`check`, s",
)


def _money(value: float | None) -> str:
    return "none" if value is None else f"{value:,.0f}"


def _time(run: Run) -> str:
    return f"{run.seconds:.1f}" + " (limit)" * bool(run.summary.get("stopped"))


def row(case: Path, scratch: Path, options: argparse.Namespace) -> list[str]:
    flags = ["--no-diagnose", *(f"--set={each}" for each in options.set)]
    best = synth(scratch / "best", "design", case, *flags)
    found, cells = best.summary, [case.name, _time(best), _money(best.megabytes)]
    if found.get("status") != "verified":
        return [*cells, found.get("status", "failed")]
    saving = None if found["saving"] is None else found["saving"] / found["conventional_cost"]
    cells += [_money(found["cost"]), _money(found["lower_bound"])]
    cells += [
        "" if found["gap"] is None else f"{found['gap']:.2%}",
        "" if saving is None else f"{saving:.1%}",
    ]
    if options.design_only:
        return cells
    usual = synth(scratch / "usual", "design", case, "--method", "conventional", *flags)
    cells += [_money(usual.summary.get("cost")), _time(usual)]
    if len((case / "pipes.csv").read_bytes().splitlines()) - 1 <= options.plain_pipes and not options.set:
        out = scratch / f"plain-{case.name}"
        plain = measure(out, "benchmarks.performance.plain", case, out, options.plain_seconds)
        cells += [_money(plain.summary.get("cost")), _time(plain)]
    else:
        cells += ["", ""]
    return [*cells, _time(synth(scratch / "check", "check", scratch / "best" / "case"))]


def sweep_line(case: Path, scratch: Path) -> str:
    one = synth(scratch / "one", "design", case)
    covers = ",".join(f"{2 + step / 20:g}" for step in range(20))
    many = synth(scratch / f"sweep-{case.name}", "sweep", case, "--vary", f"criteria.min_cover={covers}")
    ratio = many.seconds / one.seconds
    return f"{case.name}: a 20-point sweep takes {many.seconds:.1f} s, {ratio:.1f} times one design."


def generated(options: argparse.Namespace, scratch: Path) -> Iterator[Path]:
    for pipes, ground, seed in product(options.pipes, options.ground, options.seed):
        name = f"{ground}-{pipes}" + "-rational" * options.rational + f"-{seed}" * (len(options.seed) > 1)
        case = write_network(scratch / name, pipes, ground, seed, options.rational)
        yield with_methods(case, options.format, options.losses)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.performance")
    parser.add_argument("cases", nargs="*", type=Path, help="case folders, in place of generated networks")
    parser.add_argument("--pipes", nargs="+", type=int, default=[50, 200, 1000])
    parser.add_argument("--ground", nargs="+", choices=GROUNDS, default=list(GROUNDS))
    parser.add_argument("--seed", nargs="+", type=int, default=[1])
    parser.add_argument("--rational", action="store_true", help="give drainage areas, not flows")
    parser.add_argument("--format", type=int, choices=DEFAULTS, default=FORMAT, help="of the generated cases")
    parser.add_argument("--losses", choices=METHODS, help="their loss method, in place of the format's")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="as in `design`")
    parser.add_argument("--design-only", action="store_true", help="time no other command")
    parser.add_argument("--plain-pipes", type=int, default=200, help="the most for the plain hull model")
    parser.add_argument("--plain-seconds", type=float, default=90, help="and its solver's time limit")
    parser.add_argument("--no-sweep", action="store_true", help="skip the sweep of the first case")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        cases = [case.resolve() for case in options.cases] or list(generated(options, scratch))
        headings = HEADINGS[: HEADINGS.index("Saving") + 1] if options.design_only else HEADINGS
        print(f"| {' | '.join(headings)} |\n|---{'|--:' * (len(headings) - 1)}|")
        for case in cases:
            print(
                f"| {' | '.join(row(case, scratch, options))} |",
                flush=True,
            )
        if not (options.no_sweep or options.design_only):
            print(f"\n{sweep_line(cases[0], scratch)}")


if __name__ == "__main__":
    main()
