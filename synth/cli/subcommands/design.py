"""`synth new`, `design` and `check`."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal

import typer

import synth
from synth.cli.options import CasePath, Gap, Out, Set, TimeLimit, Workers, overrides
from synth.cli.terminal import (
    INTERRUPTED,
    exit_status,
    progress_display,
    quoted,
    say,
    show_result,
)
from synth.core.garbage import without_gc
from synth.core.progress import Progress


def register(app: typer.Typer) -> None:
    for command in (new, design, check):
        app.command(rich_help_panel="Design")(command)


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder for the case.")],
    units: Annotated[Literal["us", "si"], typer.Option(help="The unit system.")] = "us",
    workbook: Annotated[
        bool,
        typer.Option(
            "--workbook", help="Write one Excel workbook: DIR/case.xlsx, or DIR if it ends in .xlsx."
        ),
    ] = False,
) -> None:
    """Write a small commented case that runs as it is."""
    case = synth.new(folder, units=units, workbook=workbook)
    results = (case.parent if workbook else case) / "results"
    say(f"Wrote {case}. Next: synth design {quoted(case)} --out {quoted(results)}")


def design(
    case: CasePath,
    out: Out,
    settings: Set = None,
    earlier: Annotated[
        Path | None,
        typer.Option(
            "--from", metavar="RESULT", help="Revise this result, changing the fewest of its pipes."
        ),
    ] = None,
    gap: Gap = None,
    time_limit: TimeLimit = None,
    method: Annotated[
        Literal["least-cost", "conventional"], typer.Option(help="conventional sizes pipe by pipe.")
    ] = "least-cost",
    workers: Workers = None,
    diagnose: Annotated[bool, typer.Option(help="With no design, find why, and what would give one.")] = True,
) -> None:
    """Find the least-cost design, and verify it."""
    from synth.api import is_unfinished
    from synth.output.folder import UNFINISHED, ResultsFolder

    had_results = bool(ResultsFolder(out, (), case).earlier())
    with _naming_edited_cases(out), progress_display() as progress:
        result = synth.design(
            case,
            out,
            overrides=overrides(settings),
            gap=gap,
            time_limit=time_limit,
            method=method,
            workers=workers,
            diagnose=diagnose,
            progress=progress,
            revise=earlier,
        )
    if is_unfinished(result) and had_results:
        show_result(result, None if result.cost is None else out / UNFINISHED)
        say(
            f"{'Stopped. ' * bool(result.stopped)}The earlier results in {out} are as they were.",
            "yellow",
            error=True,
        )
        raise typer.Exit(INTERRUPTED if result.stopped == "interrupt" else exit_status(result))
    show_result(result, out)
    raise typer.Exit(exit_status(result))


def check(case: CasePath, out: Out, settings: Set = None) -> None:
    """Verify and price a design whose sizes and inverts are given."""
    with _naming_edited_cases(out), progress_display() as progress, without_gc():
        progress(Progress("Checking"))
        result = synth.check(case, out, overrides=overrides(settings))
        gc.freeze()  # or the collector would resume with a search through the whole result
    show_result(result, out)
    raise typer.Exit(exit_status(result))


@contextmanager
def _naming_edited_cases(out: Path) -> Iterator[None]:
    before = set(out.glob("outdated-*-case"))
    yield
    for folder in set(out.glob("outdated-*-case")) - before:
        say(f"The earlier result's case/ had been edited, and is kept as {folder}.", "yellow")
