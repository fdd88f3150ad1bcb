"""The text of an .inp file, as sections of lines of fields."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from io import StringIO
from pathlib import Path
from string import ascii_lowercase, ascii_uppercase

from synth.core.errors import Fault
from synth.formats.common.draft import as_number
from synth.formats.swmm.sections import Omitted, Read, section_named, use_of
from synth.input.text import code_page, decode, read_start, read_text, tidy

EMBEDDED, CONTINUED = ";@ ", ";@+"  # comment lines that hold the rest of an exported case
# As getTokens in SWMM's input.c: only four characters part fields, and a quote counts only at the start.
_FIELD = re.compile(r'"([^"]*)"?|([^ \t\r\n]+)')
_MOST_FIELDS = 40
_CAPITALS = str.maketrans(ascii_lowercase, ascii_uppercase)  # to SWMM, é and É differ
_DATE = re.compile(r"\w+[/-]\w+[/-]\d+")


def in_capitals(name: str) -> str:
    return name.translate(_CAPITALS)


@dataclass(frozen=True)
class Line:
    row: int
    section: str
    fields: list[str]

    def word(self, index: int) -> str:
        """In capitals, as SWMM matches names and keywords; empty where the line is shorter."""
        return in_capitals(self.fields[index]) if index < len(self.fields) else ""

    def keyword(self, index: int, known: Iterable[str]) -> str:
        """The first of those `known` that the field starts with, as SWMM matches them; else the field."""
        return next((word for word in known if self.word(index).startswith(word)), self.word(index))

    def says_yes(self, index: int) -> bool:
        return self.word(index).startswith("YES")


@dataclass
class Model:
    path: Path
    sections: dict[str, list[Line]] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    _named: dict[str, dict[str, list[Line]]] = field(default_factory=dict)

    def lines(self, *sections: str) -> Iterator[Line]:
        return (line for section in sections for line in self.sections.get(section, ()))

    def named(self, section: str) -> dict[str, list[Line]]:
        """The section's lines, by their first word."""
        if section not in self._named:
            self._named[section] = {}
            for line in self.lines(section):
                self._named[section].setdefault(line.word(0), []).append(line)
        return self._named[section]

    def option(self, name: str, default: str) -> str:
        return {line.word(0): line.word(1) for line in self.lines("OPTIONS")}.get(name, default)

    @property
    def is_dynamic(self) -> bool:
        """Whether it is routed by the dynamic wave."""
        return self.option("FLOW_ROUTING", "DYNWAVE").startswith(("DYNWAVE", "DW"))

    def fault(self, line: Line, message: str) -> None:
        self.faults.append(Fault(self.path.name, message, line.row, f"[{line.section}] {line.fields[0]}"))

    def number(self, line: Line, index: int, name: str, default: float | None = None) -> float:
        value = as_number(line.word(index)) if line.word(index) else default
        if value is None:
            cause = f"{line.fields[index]!r} is not a number" if line.word(index) else "is missing"
            self.fault(line, f"its {name} {cause}. Correct that line.")
        return value or 0.0


def _text_lines(path: Path, warnings: list[str]) -> Iterator[str]:
    """One at a time, as a record of rain may run to millions."""
    start = read_start(path)
    if b"\0" in start or b"\n" not in start.rstrip():
        # Wide text is read whole. So is an old Mac's, the only kind whose lines end at a carriage return.
        text = read_text(path, warnings=warnings)
        yield from StringIO(text, newline="\n" if "\n" in text.rstrip() else "\r")
        return

    @cache
    def page_of() -> str:
        with path.open("rb") as file:
            return code_page(file)

    with path.open("rb") as file:
        for line in file:
            if line.isascii():
                yield line.decode("ascii").rstrip("\x1a")
            else:
                yield decode(line, path.name, None if warnings else warnings, page_of)


def scan(path: Path, warnings: list[str]) -> Iterator[tuple[int, str, str, bool]]:
    """Each line's number, section and text, and whether it holds fields."""
    section = None
    for row, raw in enumerate(_text_lines(path, warnings), start=1):
        visible = tidy(raw.partition(";")[0])
        if is_heading := visible.startswith("["):
            section = section_named(visible[1:].partition("]")[0].strip().upper())
        yield row, section or "", raw.strip("\r\n"), bool(visible and not is_heading and section is not None)


def fields_of(text: str) -> list[str]:
    found = _FIELD.findall(text.partition(";")[0])[:_MOST_FIELDS]
    return [tidy(quoted or plain).replace("\r", " ") for quoted, plain in found]


def parse_inp(path: Path, warnings: list[str]) -> tuple[Model, str]:
    """The model and any embedded case. Of a section that is not looked into here, one line is kept."""
    model, skipped, embedded = Model(path), set(), []
    for row, section, text, has_fields in scan(path, warnings):
        if has_fields and section not in skipped:
            model.sections.setdefault(section, []).append(Line(row, section, fields_of(text)))
            if section == "TIMESERIES" or not isinstance(use_of(section), Read | Omitted):
                skipped.add(section)
        elif text.startswith((EMBEDDED, CONTINUED)):
            embedded.append("\n" * text.startswith(EMBEDDED) + text[len(EMBEDDED) :].replace("\r", ""))
    return model, "".join(embedded)


def ranges_of(model: Model, names: Collection[str]) -> dict[str, tuple[float, float]]:
    """The least and greatest value of each of these time series that the file itself holds."""
    ranges: dict[str, tuple[float, float]] = {}
    for _, section, text, has_fields in scan(model.path, []) if any(names) else ():
        if not has_fields or section != "TIMESERIES":
            continue
        name, *rest = fields_of(text)
        if (name := in_capitals(name)) in names and rest and not in_capitals(rest[0]).startswith("FILE"):
            pairs = [word for word in rest if not _DATE.fullmatch(word)]
            if values := [value for value in map(as_number, pairs[1::2]) if value is not None]:
                values += ranges.get(name, ())
                ranges[name] = min(values), max(values)
    return ranges


def curve_of(model: Model, name: str) -> list[tuple[float, float]]:
    """Its points; none, if the file lacks it."""
    words = (word for line in model.named("CURVES").get(name, ()) for word in line.fields[1:])
    numbers = [number for number in map(as_number, words) if number is not None]
    return list(zip(numbers[::2], numbers[1::2], strict=False))
