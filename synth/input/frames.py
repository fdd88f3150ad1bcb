"""`build_case`: a case from pandas tables."""

import os
import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from synth.case.case import SETTINGS, Case
from synth.case.schema.elements import REQUIRED_TABLES
from synth.core.errors import refusal
from synth.core.spreadsheet import escaped
from synth.input.document import Document, read_toml
from synth.input.limits import check_nesting
from synth.input.read import Source, read_source
from synth.input.tables.cells import Grid
from synth.input.tables.grid import GridSource

if TYPE_CHECKING:
    from pandas import DataFrame

_FORMAT = 2  # not the newest, or a later format's defaults would change what a script means


def build_case(
    structures: "DataFrame",
    pipes: "DataFrame",
    settings: Mapping[str, Any] | str | os.PathLike[str],
    *,
    ground: "DataFrame | None" = None,
    crossings: "DataFrame | None" = None,
    overrides: Mapping[str, Any] | None = None,
) -> Case:
    """Make a case from pandas tables, headed as its CSV files may be. A named index counts as a column.

    `settings` is the path of a `case.toml`, or what it would hold, as nested dicts; their `format` is by
    default 2, in every release. `overrides` is as for `load`. Raises `InputError` with every fault found,
    in which a table's first row is row 2, as under a header.
    """
    frames = {"structures": structures, "pipes": pipes, "ground": ground, "crossings": crossings}
    tables = {
        name: partial(GridSource, name, _grid(frame, name))
        for name, frame in frames.items()
        if name in REQUIRED_TABLES or (frame is not None and len(frame))
    }
    places, warnings = {f"{name}.csv": name for name in frames}, list[str]()
    if isinstance(settings, Mapping):
        source = Source(None, partial(_document, settings), tables, places | {SETTINGS: "settings"}, warnings)
    else:
        path = Path(settings)
        source = Source(path.resolve(), partial(read_toml, path, warnings), tables, places, warnings)
    return read_source(source, overrides or {})


def _document(settings: Mapping[str, Any]) -> Document:
    check_nesting(dict(settings), "settings")
    document: Document = {"format": _FORMAT} | _plain(settings)
    return document


def _plain(value: Any) -> Any:
    """In the types that TOML gives, where Python has others: tuples, paths and NumPy's."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _grid(frame: "DataFrame | None", name: str) -> Grid:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise refusal(name, f"is a {type(frame).__name__}, not a DataFrame. Give pandas.DataFrame(rows).")
    if named := [level for level in frame.index.names if level is not None and level not in frame.columns]:
        frame = frame.reset_index(named)
    header = [
        " ".join(map(str, title)) if isinstance(title, tuple) else str(title) for title in frame.columns
    ]
    header = [re.sub(r"Unnamed: \d+(_level_\d+)?", "", title) for title in header]  # pandas's blank
    cells = frame.astype(object).where(frame.notna(), "").to_numpy()
    return [header, *([_cell(value) for value in line] for line in cells)]


def _cell(value: Any) -> str | float:
    return float(value) if isinstance(value, float) else str(escaped(str(value)))
