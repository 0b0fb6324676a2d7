"""Reads an instance from a file, a bundled example or plain data."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple
from warnings import warn

from .errors import InputError, InvalidValue, listed
from .files import FilePath, naming
from .formats import document_or_grids
from .overrides import overridden
from .problems import PROBLEMS, Document, problem_named
from .records import Instance, as_document, validated
from .samples import example_document

if TYPE_CHECKING:
    from .tables.book import Book

EXAMPLE_PREFIX = "example:"

Source = FilePath | Mapping[str, Any] | Instance


class Reading(NamedTuple):
    """An instance, with what was read from a spreadsheet and what may have been missed."""

    instance: Instance
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()

    def told(self, explain: Callable[[str], object] | None) -> Instance:
        """The instance, for a caller in Python."""
        if explain is not None:
            for note in self.notes:
                explain(note)
        for warning in self.warnings:
            warn(warning, stacklevel=3)
        return self.instance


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
    return read_with_notes(source, overrides, sheet, columns).told(explain)


def read_with_notes(
    source: Source,
    overrides: Mapping[str, Any],
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    read_more: Callable[["Book", Instance], object] | None = None,
) -> Reading:
    """`read_more` may take further tables from a spreadsheet, before the rest is reported as ignored."""
    unused = ["--sheet and --column apply only to spreadsheets"] if sheet or columns else []
    if isinstance(source, Instance):
        return Reading(_instance(as_document(source), overrides), (), unused)
    if isinstance(source, Mapping):
        return Reading(_instance(dict(source), overrides), (), unused)
    with naming(source):
        if isinstance(source, str) and source.startswith(EXAMPLE_PREFIX):
            return Reading(
                _instance(example_document(source.removeprefix(EXAMPLE_PREFIX)), overrides), (), unused
            )
        content = document_or_grids(source, "an instance")
        if isinstance(content, dict):
            if "status" in content and "solution" in content:
                raise InputError("is a result, not an instance")
            return Reading(_instance({"name": Path(source).stem, **content}, overrides), (), unused)

        from .tables.book import Book
        from .tables.documents import read_document

        book = Book(content, sheet, columns, overrides)
        document = {"name": Path(source).stem, **read_document(book)}
        try:
            instance = _instance(document, overrides)
        except InvalidValue as error:
            raise book.restated(error) from None
        if read_more is not None:
            read_more(book, instance)
        book.close()
        return Reading(instance, book.notes, book.warnings)


def _instance(document: Document, overrides: Mapping[str, Any]) -> Instance:
    name = overrides.get("problem", document.get("problem"))
    if name is None:
        raise InputError(f"'problem' is missing; it is one of {listed(PROBLEMS)}")
    problem = problem_named(name)
    instance: Instance = validated(problem.instance, overridden(document, overrides, problem.alternatives))
    return instance
