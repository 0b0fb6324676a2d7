"""A book as an instance's document, and an instance as the sheets of a template."""

from typing import Any

from ..errors import InputError, listed
from ..problems import PROBLEMS, Document, problem_named
from ..records import Instance, as_document
from .book import Book
from .layout import Entry, Sheet, layout_for
from .names import Speller
from .settings import COMMON, stated_problem


def read_document(book: Book) -> Document:
    if book.is_result:
        raise InputError("is a result, not an instance")
    stated = stated_problem(book)
    problem = book.overrides.get("problem") or stated or _recognised(book)
    layout = layout_for(problem)
    if stated not in (None, problem):
        # The settings are those of another problem.
        book.taken.append(book.settings_sheet or book.grids[0])
        book.settings_sheet = None
    return {**layout.read(book), "problem": problem}


def _recognised(book: Book) -> str:
    """The problem that the tables look like. Keys given with --set, such as cycle_time, speak too."""
    given = {setting.partition(".")[0] for setting in book.overrides}
    possible = [name for name in PROBLEMS if given <= set(problem_named(name).instance.model_fields)]
    if len(possible) == 1:
        return possible[0]
    sureness = {name: layout_for(name).recognises(book) for name in possible or PROBLEMS}
    best = max(sureness, key=sureness.__getitem__)
    if not sureness[best]:
        raise InputError(
            f"cannot tell what the table describes; {book.headers_found()}; give --set problem=NAME "
            f"({listed(PROBLEMS)}), and name columns with --column ROLE=HEADER, such as --column time=Minutes"
        )
    return best


def template(instance: Instance) -> list[Sheet]:
    """A settings sheet, then a sheet for each list."""
    document, layout = as_document(instance), layout_for(instance.problem)
    rows = [(s.key, _entry(document, s.key), s.meaning) for s in (*COMMON, *layout.settings)]
    return [Sheet("Settings", ["Setting", "Value", "Meaning"], rows), *layout.sheets(document)]


def _entry(document: Document, path: str) -> Entry:
    value: Any = document
    for step in path.split("."):
        value = value.get(step) if isinstance(value, dict) else None
    if isinstance(value, str):
        return Speller()(value)
    return value if isinstance(value, int | float) else None
