"""What each problem supplies to this package."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..problems import Document, module_for
from .book import Book
from .settings import Setting

Entry = str | int | float | None


class Sheet(NamedTuple):
    """A table to write."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Entry]]


@dataclass(frozen=True, kw_only=True)
class Layout:
    settings: Sequence[Setting]
    # How sure it is, from 0 to 3, that a book holds this problem.
    recognises: Callable[[Book], int] = lambda book: 0
    read: Callable[[Book], Document]
    # The lists of an instance's document, as a template.
    sheets: Callable[[Document], Iterable[Sheet]]
    # A solution as one table that people can edit, and back.
    solution_sheet: Callable[[Any, Any], Sheet]
    read_solution: Callable[[Book, Any], Document]
    # What a solution puts where, in two solutions of one instance, for a list of what changed.
    placements: Callable[[Any, Any], tuple[Mapping[str, str], Mapping[str, str]]]


def layout_for(problem: object) -> Layout:
    layout: Layout = module_for(problem, __package__).LAYOUT
    return layout
