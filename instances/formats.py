"""Tells a file's format by its content."""

import re
from pathlib import Path

from .errors import InputError, listed, quoted
from .files import FilePath, decode, read_bytes
from .json_text import looks_like_json, parse_json, without_asides
from .problems import PROBLEMS, Document, problem_named
from .tables.grid import Grid

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# Around text that was copied from a Markdown page.
_FENCE = re.compile(r"\A```\w*(?=\n)|(?<=\n)```\s*\Z")
_TABLE_SUFFIXES = (".csv", ".tsv", ".tab")


def document_or_grids(path: FilePath, what: str, benchmarks: bool = True) -> Document | list[Grid]:
    """The document in a JSON or benchmark file, or the sheets of a spreadsheet."""
    content, suffix = read_bytes(path), Path(path).suffix.lower()
    if content.startswith(_WORKBOOK_SIGNATURES):
        from .tables.workbook import read_workbook

        return read_workbook(content)
    text = _FENCE.sub("", decode(content))
    if not text.strip():
        raise InputError("the file is empty")
    commented = text.lstrip().startswith(("//", "/*")) and looks_like_json(without_asides(text))
    if (commented or looks_like_json(text)) and not (
        suffix in _TABLE_SUFFIXES and text.lstrip().startswith("[")
    ):
        return _json_object(text, what)
    formats = [form for name in PROBLEMS if benchmarks for form in problem_named(name).formats]
    for form in formats:
        if form.recognises(text):
            return form.parse(text)
    if suffix == ".json":
        return _json_object(text, what)

    from .tables.delimited import looks_delimited, read_delimited

    if suffix in _TABLE_SUFFIXES or looks_delimited(text):
        return [read_delimited(text)]
    known = listed(["JSON", "CSV", "a workbook", *(form.name for form in formats)])
    raise InputError(f"is in no known format ({known}); it starts with {quoted(text.lstrip()[:30])}")


def _json_object(text: str, what: str) -> Document:
    document = parse_json(without_asides(text))
    if not isinstance(document, dict):
        raise InputError(f"{what} is a JSON object, not {quoted(document)}")
    if isinstance(problem := document.get("problem"), str) and problem.strip().lower() in PROBLEMS:
        document["problem"] = problem.strip().lower()
    return document
