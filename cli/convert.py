from pathlib import Path
from typing import Annotated

import typer

from . import options as shared

Target = Annotated[Path, typer.Option("--out", metavar="FILE", help="FILE.json or FILE.xlsx.")]


def command(
    file: shared.File,
    out: Target,
    settings: shared.Settings = None,
    sheet: shared.Sheet = None,
    columns: shared.Columns = None,
) -> None:
    """Write an instance in another format."""
    from ..instances.files import require_writable
    from ..instances.records import Instance
    from ..reports.writing import WRITERS
    from .inputs import read_instance
    from .output import deliver_instance

    require_writable(out, WRITERS[Instance], inputs=[file])
    deliver_instance(read_instance(file, settings, sheet, columns), out)
