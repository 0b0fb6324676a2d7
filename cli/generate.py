from typing import Annotated

import typer

from . import options as shared
from .example import InstanceFile

# Each problem has sizes of its own, which are parsed here rather than declared.
CONTEXT = {"allow_extra_args": True, "ignore_unknown_options": True}

ProblemName = Annotated[str, typer.Argument(metavar="PROBLEM [--SIZE N]...")]
ListSizes = Annotated[bool, typer.Option("--sizes", help="List the problem's sizes and their defaults.")]


def command(
    context: typer.Context,
    problem: ProblemName,
    seed: shared.Seed = 0,
    out: InstanceFile = None,
    list_sizes: ListSizes = False,
) -> None:
    """Make a random instance.

    For example: linewright generate sequencing --units 40 --models 5 --stations 10 --out line.json
    """
    from ..instances.problems import problem_named
    from ..instances.samples import generate
    from ..reports.terminal import show_table
    from ..reports.view import Table
    from .output import console, deliver_instance

    if list_sizes:
        defaults = problem_named(problem).sizes()
        rows = [(f"--{size.replace('_', '-')}", str(value).lower()) for size, value in defaults]
        show_table(console(), Table(f"Sizes of {problem}", ["Option", "Default"], rows))
    else:
        deliver_instance(generate(problem, seed=seed, **_sizes(context.args)), out)


def _sizes(words: list[str]) -> dict[str, object]:
    """Takes `--units 40`, `--units=40` and `units=40`."""
    from ..instances.errors import InputError, quoted
    from ..instances.overrides import parse_value

    sizes: dict[str, object] = {}
    while words:
        word, *words = words
        key, sign, value = word.removeprefix("--").partition("=")
        if not sign:
            if not words or words[0].startswith("--"):
                raise InputError(f"{quoted(word)} needs a value; --sizes lists the sizes")
            value, *words = words
        sizes[key.replace("-", "_")] = parse_value(value)
    return sizes
