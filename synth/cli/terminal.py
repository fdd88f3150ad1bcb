"""What commands show. Users' names are printed as they are, never read as markup."""

import os
import shlex
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from synth.core.errors import InputError, WriteError
from synth.core.progress import Listener, Progress
from synth.core.words import counted

if TYPE_CHECKING:
    from synth.api import Result

SUCCESS, NOT_MET, BAD_INPUT, OUT_OF_TIME, INTERRUPTED = 0, 1, 2, 3, 130
_LISTED = 20  # violations or warnings; the files hold them all
_ASK_FOR_COLOUR = ("FORCE_COLOR", "TTY_COMPATIBLE")  # the variables that Rich heeds
_QUIET_SECONDS = 2.0  # between lines of progress in a log


def say(text: str, style: str = "", *, error: bool = False) -> None:
    printable = "".join(char if char.isprintable() or char == "\n" else repr(char)[1:-1] for char in text)
    stream = sys.stderr if error else sys.stdout
    if not (stream.isatty() or any(map(os.getenv, _ASK_FOR_COLOUR))):  # a log need not wait for Rich to load
        print(printable, file=stream, flush=True)
        return
    from rich.console import Console
    from rich.text import Text

    Console(stderr=error, soft_wrap=True).print(Text(printable, style))


def quoted(path: Path) -> str:
    """For a command that the user will paste. Windows' cmd takes only double quotes."""
    if sys.platform != "win32" and set(str(path)) & set('$`"!\\'):
        return shlex.quote(str(path))
    return (
        f'"{path}."' if str(path).endswith("\\") else f'"{path}"'
    )  # a last backslash would escape the quote


def show_faults(error: InputError) -> None:
    if isinstance(error, WriteError):
        say(str(error), "red", error=True)
        return
    count = len(error.faults)
    say(f"{count} problem{'s' * (count != 1)} with the input:", "bold red", error=True)
    say("\n".join(f"  {fault}" for fault in error.faults), error=True)


def _describe(news: Progress) -> str:
    figures = (("cost", news.cost), ("bound", news.lower_bound))
    return "  ".join([news.stage, *(f"{name} {value:,.0f}" for name, value in figures if value is not None)])


@contextmanager
def progress_display() -> Iterator[Listener]:
    """A live line on a terminal, or a line now and then in a log."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status("Reading the case") as status:
            yield lambda news: status.update(Text(_describe(news)))
        return

    last = time.monotonic()

    def log(news: Progress) -> None:
        nonlocal last
        if time.monotonic() - last >= _QUIET_SECONDS:
            last = time.monotonic()
            say(_describe(news), error=True)

    yield log


def _list(lines: list[str], style: str, file: str = "summary.json") -> None:
    for line in lines[:_LISTED]:
        say(line, style)
    if len(lines) > _LISTED:
        say(f"... and {len(lines) - _LISTED} more, in {file}", style)


def show_result(result: "Result", out: Path | None) -> None:
    """`out` is where it was written, if anywhere."""
    others = len(result.warnings) - len(result.departures)  # neither kind may crowd out the other
    for warnings in (result.warnings[:others], result.warnings[others:]):
        _list([f"Warning: {warning}" for warning in warnings], "yellow")
    _list(
        [
            f"{item.element}{f' ({item.where})' * bool(item.where)}: "
            f"{item.rule} is {item.value:.6g}, against a limit of {item.limit:.6g}"
            for item in result.violations
        ],
        "red",
    )
    _list(list(result.reasons), "red")
    if result.stopped:
        say(
            f"The search was cut short by {'the time limit' if result.stopped == 'time_limit' else 'Ctrl-C'}."
        )
    _show_standard(result)
    if result.saving is not None and result.conventional_cost and result.method != "conventional":
        share = result.saving / result.conventional_cost
        say(f"Saving   {result.saving:,.0f} ({share:.1%}) against pipe-by-pipe sizing")
    _show_revision(result)
    show_status(result)
    if out:
        say(f"Results  {out}  (open {out / 'report.html'})")


def _show_revision(result: "Result") -> None:
    from synth.results.wording import changes_made, fresh_saving

    lines = [
        f"{item.id} ({item.change}): {' -> '.join(filter(None, (item.before, item.after)))}. {item.reason}"
        for item in result.changes or ()
    ]
    _list(lines, "", "changes.csv")
    for label, finding in (("Changed", changes_made(result)), ("Afresh", fresh_saving(result))):
        if finding:
            say(f"{label:9}{': '.join(finding)}")


def _show_standard(result: "Result") -> None:
    if (provisions := result.case.settings.provisions) is None:
        return
    count, left = len(result.departures), len(provisions.not_checked)
    text = f"Standard {provisions.standard}, with {counted(count, 'departure') if count else 'no departure'}"
    text += f"; the report lists {counted(left, 'provision')} not checked" * bool(left)
    say(text, "yellow" if count else "")


def show_status(result: "Result") -> None:
    from synth.results.wording import bound_covers

    if result.cost is not None:
        proof = ""
        if result.gap is not None:
            proof = f", proven within {result.gap:.2%} of the least possible{bound_covers(result)}"
        say(f"Cost     {result.cost:,.0f}{proof}")
    status, colour = f"Status   {result.status}", "green"
    if omissions := list(result.omissions):
        status += f", with {counted(len(omissions), 'omission')}: {', '.join(omissions[:_LISTED])}"
        status, colour = status + ", ..." * (len(omissions) > _LISTED), "yellow"
    say(status, f"bold {colour}" if result.status == "verified" else "bold red")


def exit_status(result: "Result") -> int:
    if result.status == "verified":
        return SUCCESS
    if result.status == "no_design" and result.stopped:
        return OUT_OF_TIME if result.stopped == "time_limit" else INTERRUPTED
    return NOT_MET
