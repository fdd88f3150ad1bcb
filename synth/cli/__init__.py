"""The `synth` command. Each subcommand is a thin call to a public function."""

import gc
import io
import os
import pkgutil
import sys
from importlib import import_module
from typing import Any

import typer
from typer.core import TyperGroup

from synth.cli import subcommands
from synth.cli.terminal import BAD_INPUT, INTERRUPTED, say, show_faults
from synth.core.errors import InputError


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            say("Stopped. No file is left half written.", "yellow", error=True)
            raise typer.Exit(INTERRUPTED) from None


app = typer.Typer(
    cls=_Commands,
    help="Least-cost storm sewer design, verified by an exact backwater pass.",
    epilog="Exit status: 0 success, 1 a rule is broken or no design exists, 2 bad input, 3 out of time.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
# Each module of `subcommands` adds its own, and imports its machinery only when one is run.
for _module in pkgutil.iter_modules(subcommands.__path__):
    import_module(f"{subcommands.__name__}.{_module.name}").register(app)


@app.callback(invoke_without_command=True)
def _options(version: bool = typer.Option(False, "--version", help="Print the version and exit.")) -> None:
    if version:
        from synth.core.version import VERSION

        typer.echo(f"StormSynth {VERSION}")
        raise typer.Exit


def main() -> None:
    gc.set_threshold(700_000, 3, 2)  # a run makes millions of small objects, and hardly any garbage in cycles
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's threads would only take time to start
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # or it reads every installed package's metadata
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page cannot hold every name
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="synth")
    except InputError as error:
        show_faults(error)
        sys.exit(BAD_INPUT)
    finally:
        gc.freeze()  # spares a last search for garbage, through all that was loaded
