import sys
import time
from contextlib import redirect_stdout
from dataclasses import replace
from functools import partial

import typer

from . import options as shared


def command(
    file: shared.File,
    method: shared.MethodName = "auto",
    time_limit: shared.TimeLimit = None,
    iterations: shared.Iterations = None,
    seed: shared.Seed = 0,
    workers: shared.Workers = None,
    settings: shared.Settings = None,
    sheet: shared.Sheet = None,
    columns: shared.Columns = None,
    parameters: shared.Parameters = None,
    start: shared.Start = None,
    extend: shared.Extend = None,
    solver: shared.Solver = "highs",
    outputs: shared.Outputs = None,
    as_json: shared.AsJson = False,
    quiet: shared.Quiet = False,
) -> None:
    """Solve an instance, and say how far from optimal the answer can be."""
    from ..bridge.options import Options
    from ..bridge.result import Interrupted
    from ..bridge.solving import Solve
    from ..instances.checking import read_solution
    from ..instances.files import naming, require_writable
    from ..instances.records import validated
    from ..reports.terminal import show_result
    from ..reports.writing import RESULT_WRITERS, write
    from .inputs import read_extension, read_file, read_parameters
    from .output import complain, console, print_json, warn, write_all
    from .progress import live_progress

    began = time.monotonic()
    given = {"time_limit": time_limit, "iterations": iterations, "seed": seed, "workers": workers}
    options = validated(Options, {"method": method, "solver": solver, **given})
    for path in outputs or ():
        require_writable(path, RESULT_WRITERS, inputs=[file])
    instance, notes, doubts = read_file(file, settings, sheet, columns)
    warnings = list(doubts)
    given_start = None if start is None else read_solution(instance, start, warnings.append)
    # A doubt about the input is worth knowing before the wait.
    warn(warnings)
    # Whatever Pyomo or a user's extension prints must not mix with the result.
    with redirect_stdout(sys.stderr), live_progress(quiet) as progress:
        solve = Solve(
            instance,
            options,
            read_parameters(parameters),
            given_start,
            read_extension(extend),
            progress,
            began,
        )
        try:
            with naming(file):
                result = solve.run()
        except Interrupted as interruption:
            result = interruption.result

    warn(result.warnings)
    result = replace(result, warnings=[*warnings, *result.warnings])
    written = write_all(outputs or (), partial(write, result))
    if as_json:
        for note in () if quiet else notes:
            complain(note)
        print_json(result.to_dict())
    elif not quiet or not written:
        show_result(console(), result, notes)
    if result.interrupted:
        raise typer.Exit(shared.INTERRUPTED)
    if not written:
        raise typer.Exit(shared.BAD_INPUT)
    if result.solution is None:
        raise typer.Exit(shared.NO_SOLUTION)
