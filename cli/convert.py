from pathlib import Path
from typing import Annotated

import typer

from . import options as shared

Target = Annotated[Path, typer.Option("--out", metavar="FILE", help="FILE.json or FILE.xlsx.")]
Balance = Annotated[
    Path | None,
    typer.Option(
        "--balance", metavar="RESULT", help="Write the sequencing instance of this balance of FILE."
    ),
]


def command(
    file: shared.File,
    out: Target,
    balance: Balance = None,
    settings: shared.Settings = None,
    sheet: shared.Sheet = None,
    columns: shared.Columns = None,
) -> None:
    """Write an instance in another format, or turn a balanced line into one to sequence."""
    from ..instances.files import require_writable
    from ..instances.records import Instance
    from ..reports.writing import WRITERS
    from .inputs import parse_columns, read_instance, read_overrides, told
    from .output import deliver_instance

    require_writable(out, WRITERS[Instance], inputs=[file] if balance is None else [file, balance])
    if balance is None:
        instance = read_instance(file, settings, sheet, columns)
    else:
        from ..instances.conversion import to_sequencing_with_notes

        overrides, headers = read_overrides(settings), parse_columns(columns)
        instance = told(to_sequencing_with_notes(file, balance, overrides, sheet, headers))
    deliver_instance(instance, out)
