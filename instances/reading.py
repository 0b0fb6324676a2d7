"""Reads an instance from a file, a bundled example or plain data."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .errors import InputError, listed, quoted
from .files import FilePath, decode, naming, read_bytes
from .json_text import looks_like_json, parse_json
from .overrides import overridden
from .problems import PROBLEMS, Document, problem_named
from .records import Instance, as_document, validated
from .samples import example_document

EXAMPLE_PREFIX = "example:"


def read(source: FilePath | Mapping[str, Any] | Instance, /, **overrides: Any) -> Instance:
    """Reads and validates an instance.

    `source` is a file in any known format, `"example:NAME"`, a dict in the JSON form, or an instance.
    Each override replaces a key first; dots reach inside, as in `**{"weights.setup": 2}`.
    """
    if isinstance(source, Instance):
        return _instance(as_document(source), overrides)
    if isinstance(source, Mapping):
        return _instance(dict(source), overrides)
    with naming(source):
        if isinstance(source, str) and source.startswith(EXAMPLE_PREFIX):
            return _instance(example_document(source.removeprefix(EXAMPLE_PREFIX)), overrides)
        document = _parse(decode(read_bytes(source)), Path(source))
        return _instance({"name": Path(source).stem, **document}, overrides)


def _instance(document: Document, overrides: Mapping[str, Any]) -> Instance:
    name = overrides.get("problem", document.get("problem"))
    if name is None:
        raise InputError(f"'problem' is missing; it is one of {listed(PROBLEMS)}")
    problem = problem_named(name)
    instance: Instance = validated(problem.instance, overridden(document, overrides, problem.alternatives))
    return instance


def _parse(text: str, path: Path) -> Document:
    if not text.strip():
        raise InputError("the file is empty")
    if looks_like_json(text):
        return _json_instance(text)
    formats = [form for name in PROBLEMS for form in problem_named(name).formats]
    for form in formats:
        if form.recognises(text):
            return form.parse(text)
    if path.suffix.lower() == ".json":
        return _json_instance(text)
    known = listed(["JSON", *(form.name for form in formats)])
    raise InputError(f"is in no known format ({known}); it starts with {quoted(text.lstrip()[:30])}")


def _json_instance(text: str) -> Document:
    document = parse_json(text)
    if not isinstance(document, dict):
        raise InputError(f"an instance is a JSON object, not {quoted(document)}")
    if "status" in document and "solution" in document:
        raise InputError("is a result, not an instance")
    return document
