from pathlib import Path
from typing import Annotated

import typer

from . import options as shared

ModelFile = Annotated[Path, typer.Option("--out", metavar="FILE", help="model.lp or model.mps.")]


def command(
    file: shared.File, out: ModelFile, settings: shared.Settings = None, extend: shared.Extend = None
) -> None:
    """Write the MIP for any other solver."""
    from ..bridge.open_model import MODEL_SUFFIXES, export
    from ..instances.files import naming, require_writable
    from .inputs import read_extension, read_instance
    from .output import complain

    require_writable(out, MODEL_SUFFIXES, inputs=[file])
    instance, extension = read_instance(file, settings), read_extension(extend)
    with naming(file):
        export(instance, out, extend=extension)
    complain(f"Wrote {out}")
