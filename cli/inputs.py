"""What commands read from their arguments."""

from collections.abc import Sequence
from typing import Any

from ..bridge.user_code import load_function
from ..instances.files import naming
from ..instances.overrides import parse_settings
from ..instances.reading import read
from ..instances.records import Instance


def read_instance(file: str, settings: Sequence[str] | None) -> Instance:
    with naming("--set"):
        overrides = parse_settings(settings or ())
    return read(file, **overrides)


def read_parameters(parameters: Sequence[str] | None) -> dict[str, Any]:
    with naming("--param"):
        return parse_settings(parameters or ())


def read_extension(reference: str | None) -> Any:
    with naming("--extend"):
        return None if reference is None else load_function(reference)
