"""`synth explain`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import synth
from synth.cli.columns import figure, show_columns
from synth.cli.options import CasePath, EachTimeLimit, Gap, Set, Workers, overrides
from synth.cli.terminal import exit_status, progress_display, say, show_status

if TYPE_CHECKING:
    import pandas as pd

_LISTED = 60  # pipes, where a file holds them all


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel="Studies")(explain)


def explain(
    case: CasePath,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="Also write the design and the tables there.")
    ] = None,
    pipe: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="Say what this pipe one size smaller breaks and costs."),
    ] = None,
    savings: Annotated[
        bool, typer.Option(help="Design again with each rule eased by a practical step.")
    ] = True,
    settings: Set = None,
    gap: Gap = None,
    time_limit: EachTimeLimit = None,
    workers: Workers = None,
) -> None:
    """Say which rule governs each pipe, and what easing each rule would save."""
    with progress_display() as progress:
        found = synth.explain(
            case,
            out,
            pipes=pipe or (),
            savings=savings,
            overrides=overrides(settings),
            gap=gap,
            time_limit=time_limit,
            workers=workers,
            progress=progress,
        )
    result = found.result
    for warning in result.warnings:
        say(f"Warning: {warning}", "yellow")
    for reason in result.reasons:
        say(reason, "red")
    if len(found.governs):
        shown = found.governs[found.governs["id"].isin(pipe)] if pipe else found.governs
        _show_governs(shown, _LISTED if out else len(shown))
    for row in found.smaller.to_dict("records"):
        say(_smaller(row, result.case.units.size) + "\n")
    if len(found.savings):
        _show_savings(found.savings)
    show_status(result)
    if out:
        say(f"Results  {out}")
    raise typer.Exit(exit_status(result))


def _show_governs(table: "pd.DataFrame", most: int) -> None:
    rows = [
        [
            row["id"],
            *(f"{row['diameter']:g}", row["size_rule"]),
            *(f"{row['slope']:.2%}", row["slope_rule"]),
            *(f"{row['depth']:.2f}", row["depth_rule"]),
        ]
        for row in table.head(most).to_dict("records")
    ]
    titles = ["pipe", "size", "set by", "slope", "set by", "depth", "set by"]
    show_columns(titles, rows, right=("size", "slope", "depth"))
    say(f"... and {len(table) - most} more, in governs.csv\n" if len(table) > most else "")


def _smaller(row: dict[Any, Any], unit: str) -> str:
    if not row["status"]:
        return f"{row['id']} is {row['diameter']:g} {unit}. {row['reason']}"
    opening = (
        f"{row['id']} at {row['smaller']:g} {unit} in place of {row['diameter']:g}, on the same inverts,"
    )
    around = (
        f"it costs {abs(row['extra']):,.0f} {'more' if row['extra'] >= 0 else 'less'}."
        if row["status"] == "verified"
        else ""
    )
    sequel = (
        f"With the network designed around it, {around} {row['reason']}".rstrip() if around else row["reason"]
    )
    return f"{opening} breaks {row['breaks'] or 'no rule'}.\n{sequel}"


def _show_savings(table: "pd.DataFrame") -> None:
    figures = {"saves": "saving", "at least": "at_least", "at most": "at_most"}
    rows = [
        [
            row["change"] if row["status"] == "verified" else f"{row['change']}: {row['status']}",
            *(figure(row[key], "z,.0f") for key in figures.values()),
        ]
        for row in table.to_dict("records")
    ]
    show_columns(["easing", *figures], rows, right=figures)
    say("")
