from pathlib import Path
from typing import Annotated

import typer

ExampleName = Annotated[str | None, typer.Argument(metavar="[NAME]", help="Without it, all are listed.")]
InstanceFile = Annotated[
    Path | None, typer.Option("--out", metavar="FILE", help="Write the instance here, and not to stdout.")
]


def command(name: ExampleName = None, out: InstanceFile = None) -> None:
    """List the bundled instances, or write one out to edit."""
    from ..instances.errors import InputError
    from ..instances.reading import EXAMPLE_PREFIX, read
    from ..instances.records import as_document
    from ..instances.samples import examples
    from ..reports.terminal import show_table
    from ..reports.view import Table
    from .output import complain, console, print_json

    if name is not None:
        reference = EXAMPLE_PREFIX + name.removeprefix(EXAMPLE_PREFIX)
        if out is None:
            print_json(as_document(read(reference)))
        else:
            from ..reports.writing import write

            write(reference, out)
            complain(f"Wrote {out}")
    elif out is not None:
        raise InputError("--out needs the NAME of an example; `linewright example` lists them")
    else:
        title = "Use one wherever a file goes, as example:NAME"
        show_table(console(), Table(title, ["Name", "Description"], list(examples().items())))
