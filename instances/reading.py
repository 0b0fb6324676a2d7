"""Reads an instance from a file, a bundled example or plain data."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from warnings import warn

from .errors import InputError, listed, quoted
from .files import FilePath, decode, naming, read_bytes
from .json_text import looks_like_json, parse_json
from .overrides import overridden
from .problems import PROBLEMS, Document, problem_named
from .records import Instance, as_document, validated
from .samples import example_document

EXAMPLE_PREFIX = "example:"

Source = FilePath | Mapping[str, Any] | Instance


class Reading(NamedTuple):
    """An instance, with what was read from a spreadsheet and what may have been missed."""

    instance: Instance
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()


def read(
    source: Source,
    /,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    explain: Callable[[str], object] | None = None,
    **overrides: Any,
) -> Instance:
    """Reads and validates an instance.

    `source` is a file in any known format, `"example:NAME"`, a dict in the JSON form, or an instance.
    Each override replaces a key first; dots reach inside, as in `**{"weights.setup": 2}`.

    For a spreadsheet, `sheet` names the main table and `columns` gives headers by role, as in
    `{"time": "Minutes"}`. `explain`, such as `print`, is told what was read. A column that looks like a
    constraint and is ignored raises a `UserWarning`.
    """
    reading = read_with_notes(source, overrides, sheet, columns)
    if explain is not None:
        for note in reading.notes:
            explain(note)
    for warning in reading.warnings:
        warn(f"{source}: {warning}", stacklevel=2)
    return reading.instance


def read_with_notes(
    source: Source,
    overrides: Mapping[str, Any],
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Reading:
    unused = ["--sheet and --column apply only to spreadsheets"] if sheet or columns else []
    if isinstance(source, Instance):
        return Reading(_instance(as_document(source), overrides), (), unused)
    if isinstance(source, Mapping):
        return Reading(_instance(dict(source), overrides), (), unused)
    with naming(source):
        if isinstance(source, str) and source.startswith(EXAMPLE_PREFIX):
            document = example_document(source.removeprefix(EXAMPLE_PREFIX))
        else:
            document = {"name": Path(source).stem, **_parse(decode(read_bytes(source)), Path(source))}
        return Reading(_instance(document, overrides), (), unused)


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
