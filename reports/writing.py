"""Writes a result or an instance to a file, in the format that its suffix names."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..bridge.result import Result
from ..instances.errors import InputError
from ..instances.files import FilePath, replacing, require_writable
from ..instances.json_text import format_json
from ..instances.records import Instance, as_document

Writer = Callable[[Any, Path], None]


def write_json(document: object, path: Path) -> None:
    path.write_text(format_json(document) + "\n", encoding="utf-8", errors="backslashreplace")


RESULT_WRITERS: dict[str, Writer] = {
    ".json": lambda result, path: write_json(result.to_dict(), path),
}
INSTANCE_WRITERS: dict[str, Writer] = {
    ".json": lambda instance, path: write_json(as_document(instance), path),
}


def write(content: Result | Instance, path: FilePath) -> None:
    """Writes a result or an instance. The file is replaced whole or not at all."""
    if not isinstance(content, Result | Instance):
        raise InputError(f"expected a result or an instance to write, not {type(content).__name__}")
    writers = RESULT_WRITERS if isinstance(content, Result) else INSTANCE_WRITERS
    require_writable(path, writers)
    with replacing(path) as draft:
        writers[Path(path).suffix.lower()](content, draft)
