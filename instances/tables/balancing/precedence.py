"""Precedence, as lists of predecessors or successors, or as pairs, on any sheet."""

from collections.abc import Sequence
from dataclasses import replace

from .. import vocabulary as words
from ..book import Book
from ..grid import Cell, Column
from ..header import Shape
from ..names import Names, name_in
from ..table import Table

_TITLES = "predecessors, precedences, relations, arcs, precedencias, vorganger, anteriorites"
_LISTS = Shape(
    "Precedence",
    [words.TASK, words.PREDECESSORS, words.SUCCESSORS, words.TIME],
    [["predecessors", "successors"]],
    titles=_TITLES,
    fill_down=True,
)
_PAIRS = Shape(
    "Precedence",
    [
        replace(words.FROM, name="from", pattern=r"^(from|before)\b|pred[ei]c|preced|antec|vorgae?nger"),
        replace(words.TO, name="to", pattern=r"^(to|after)\b|suc+es+(o|eu)r|nachfolger|follow"),
    ],
    [["to"]],
    titles=_TITLES,
    fill_down=True,
)
_LIST_ROLES = ("predecessors", "successors", "to")


def precedence_tables(book: Book, tasks: Table) -> list[Table]:
    """The other sheets that give precedence. One with times of its own is another table of tasks."""
    known = {text for column in tasks.header.columns for text in tasks.texts(column)}
    names = Names("task", map(name_in, known))

    def is_about_tasks(table: Table) -> bool:
        keys = table.texts(table.header.roles[table.key][0])
        return "time" not in table and any(names.split(text)[0] for text in keys[:50])

    def is_of_pairs(table: Table) -> bool:
        """In "Task, Predecessors, Successors" some task has no predecessor; "No., From, To" has no gaps."""
        firsts = [text for text in table.texts(table.header.roles["from"][0]) if not words.is_nothing(text)]
        owners = [column for column in table.ignored if words.TASK.names(column.header)]
        return is_about_tasks(table) and all(len(table.texts(column)) <= len(firsts) for column in owners)

    found = [book.take(_PAIRS, fits=is_of_pairs), book.take(_LISTS, fits=is_about_tasks)]
    return [table for table in found if table is not None]


def references(tables: Sequence[Table]) -> list[str]:
    columns = (
        (table, c) for table in tables for role in _LIST_ROLES for c in table.header.roles.get(role, ())
    )
    return [text for table, column in columns for text in table.texts(column)]


def claim_spilled_lists(book: Book, table: Table) -> None:
    """A list typed across cells, or without quotes, runs on into columns that have no header."""
    headed = {column.number for column in table.header.columns}
    names = Names("task", map(name_in, table.texts(table.column(table.key))))
    for role in ("predecessors", "successors"):
        columns = table.header.roles.get(role, [])
        while columns and (number := max(columns).number + 1) not in headed:
            if not any(found and not rest for found, rest in map(names.split, table.texts(Column(number)))):
                break
            columns.append(Column(number))
            book.warn(f"column {Column(number)} has no header, and is read as more {role}")


def read_predecessors(book: Book, tasks: Table, others: Sequence[Table], names: Names) -> list[list[str]]:
    before: dict[str, list[str]] = {name: [] for name in names.all}
    index = {name: index for index, name in enumerate(names.all)}
    for table in others:
        claim_spilled_lists(book, table)
    for table in (tasks, *others):
        roles = [role for role in _LIST_ROLES if role in table]
        for row, key in zip(table.rows, table.key_cells(), strict=True):
            owners = names.many(key, book.warn) if table.key == "from" else [names.one(key)]
            for role in roles:
                kind = "task" if role == "to" else role.removesuffix("s")
                for cell in (Cell(table.grid, row, column) for column in table.header.roles[role]):
                    for pair in ((a, b) for b in names.many(cell, book.warn, kind) for a in owners):
                        later, earlier = pair if role == "predecessors" else pair[::-1]
                        if earlier not in before[later] or (book.is_template and role == "predecessors"):
                            before[later].append(earlier)
                            book.mark(("tasks", index[later], "predecessors"), cell)
    if not others and "predecessors" not in tasks and "successors" not in tasks:
        _doubt_absence(book, tasks, names)
    return list(before.values())


def _doubt_absence(book: Book, table: Table, names: Names) -> None:
    if book.chosen(table.shape).get("predecessors") == "":
        return
    for column in table.ignored:
        lists = [names.split(text) for text in table.texts(column) if not words.is_nothing(text)]
        # Some task has no predecessor, so a column that is full is something else.
        if 0 < len(lists) < len(table.rows) and all(not strangers for _, strangers in lists):
            complaint = f"no predecessors column was found, but {column} lists tasks"
            raise table.header_error(complaint, "predecessors")
    book.warn(
        "no predecessors were found, so the tasks may go in any order; see --column predecessors=HEADER"
    )
