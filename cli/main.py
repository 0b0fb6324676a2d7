"""The `linewright` command: its sub-commands, signals and exit status."""

import gc
import io
import os
import signal
import sys
from contextlib import suppress
from typing import Annotated, NoReturn

import typer

from .. import __version__
from ..instances.errors import LinewrightError, SolverError
from . import check, compile, convert, example, export, gap, generate, pareto, simulate, solve, sweep
from .options import BAD_INPUT, INTERRUPTED, NO_SOLUTION

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command("solve")(solve.command)
app.command("check")(check.command)
app.command("gap")(gap.command)
app.command("pareto")(pareto.command)
app.command("sweep")(sweep.command)
app.command("convert")(convert.command)
app.command("simulate")(simulate.command)
app.command("export")(export.command)
app.command("generate", context_settings=generate.CONTEXT)(generate.command)
app.command("example")(example.command)
app.command("compile")(compile.command)


@app.callback(invoke_without_command=True, no_args_is_help=True)
def _root(version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False) -> None:
    """Design and run production lines. Try: linewright solve example:sequencing-1"""
    if version:
        print(f"linewright {__version__}")
        raise typer.Exit


def run(arguments: list[str] | None = None) -> int:
    """Runs one command line and returns its exit status."""
    try:
        app(arguments, prog_name="linewright")
    except SystemExit as ending:
        return ending.code if isinstance(ending.code, int) else 0
    except LinewrightError as error:
        from .output import complain

        complain(f"Error: {error}")
        return NO_SOLUTION if isinstance(error, SolverError) else BAD_INPUT
    except OSError as error:
        print(f"Error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def main() -> NoReturn:
    # Imports and Pyomo make objects by the million, and hardly any garbage.
    gc.set_threshold(200_000)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    status = run()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
    # An ordinary exit would wait for a compilation that was interrupted, and unload LLVM slowly.
    os._exit(status)
