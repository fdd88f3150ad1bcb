"""A result to its files."""

import json
import math
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from synth.core.spreadsheet import csv_cell
from synth.core.version import VERSION
from synth.input.tables.table import write_lines, write_table
from synth.input.write import case_digest, full_document, full_tables, write_case
from synth.output.edits import DIGESTS, INPUT_DIGEST, digests
from synth.output.folder import CASE, CHANGES, INPUT, REPORT, SUMMARY
from synth.report import render_report
from synth.results.outcome import Change, Outcome, given_case, verdict_of
from synth.results.tables import Rows, pipe_rows, structure_rows

FORMAT = 1
_AT_LEAST_3_DECIMALS = (
    *("invert", "hgl", "egl", "rim", "drop", "freeboard"),
    *("flow", "capacity", "surface_flow", "captured", "bypass", "street"),
    *("manifold_flow", "manifold_capacity"),
)


def write_result(result: Outcome, folder: Path) -> None:
    """Into a staging folder: nothing here looks after earlier files."""
    folder.mkdir(parents=True, exist_ok=True)
    if verdict := verdict_of(result):
        _write_rows(folder / "pipes.csv", pipe_rows(verdict))
        _write_rows(folder / "structures.csv", structure_rows(verdict))
        write_case(result.case, folder / CASE)
    if result.changes is not None:
        write_table(folder / CHANGES, [field.name for field in fields(Change)], map(asdict, result.changes))
    (folder / REPORT).write_text(render_report(result), encoding="utf-8")
    written = summary(result) | {DIGESTS: digests([*(folder / CASE).glob("*")])} | _unsolved(result)
    written[INPUT_DIGEST] = (given := given_case(result)) and case_digest(given)
    (folder / SUMMARY).write_text(json.dumps(written, indent=2) + "\n", encoding="utf-8")


def _finite(value: Any) -> Any:
    """JSON has no infinity."""
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _with_infinity_as_text(settings: Any) -> Any:
    """Which a case accepts."""
    return json.loads(json.dumps(settings), parse_constant=str)


def summary(result: Outcome) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "program": f"StormSynth {VERSION}",
        "name": result.case.name,
        "units": result.case.units.name,
        "standard": result.case.settings.standard,
        "method": result.method,
        "status": result.status,
        "cost": _finite(result.cost),
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "conventional_cost": result.conventional_cost,
        "saving": result.saving,
        "violations": [
            {key: _finite(value) for key, value in asdict(item).items()} for item in result.violations
        ],
        "departures": _with_infinity_as_text([asdict(item) for item in result.departures]),
        "omissions": result.omissions,
        "warnings": list(result.warnings),
        "reasons": list(result.reasons),
        "conflicts": [asdict(conflict) for conflict in result.conflicts],
        "easings": _with_infinity_as_text(result.easings),
        "reserve": result.reserve and asdict(result.reserve),
        "changed": result.changed,
        "fewest_changed": result.fewest_changed,
        "fresh_cost": result.fresh_cost,
        "locks": (verdict := verdict_of(result)) and verdict.locks,
        "stopped": result.stopped,
        "seconds": round(result.seconds, 3),
    }


def _unsolved(result: Outcome) -> dict[str, Any]:
    """With no design there is no `case/`, yet an export must still draw the case."""
    if verdict_of(result):
        return {}
    return {
        INPUT: _with_infinity_as_text({"settings": full_document(result.case), **full_tables(result.case)})
    }


def _write_rows(path: Path, rows: Rows) -> None:
    decimals = {column: 3 * column.startswith(_AT_LEAST_3_DECIMALS) for column in rows[0]}
    cells = ([_plain(row.get(column), least) for row in rows] for column, least in decimals.items())
    write_lines(path, [map(csv_cell, decimals), *zip(*cells, strict=True)])


def _plain(value: Any, decimals: int) -> str:
    """A field of the file. A number has no exponent, and at least so many of its nine decimals."""
    if not isinstance(value, float) or not math.isfinite(value):
        return csv_cell(value)
    text = f"{value:.9f}"
    short = text.rstrip("0")
    return short.ljust(len(text) - 9 + decimals, "0") if decimals else short.removesuffix(".")
