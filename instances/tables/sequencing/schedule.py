"""Reads what shapes a day's sequence: orders, setups, spacing rules, fixed and previous units."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from ...errors import counted, quoted
from ...problems import Document
from .. import vocabulary as words
from ..book import Book
from ..grid import Cell
from ..header import Shape
from ..lists import Matrix, in_order, read_matrix, records, required
from ..names import Names, declared, read_name
from ..numbers import read_numbers
from ..table import Table
from ..words import Role

_SETUP_TITLES = (
    "setup costs, setup times, setup matrix, changeover, changeovers, changeover matrix, changeover times, "
    "cambios, preparacion, reglages, changements, rustzeiten, rustkosten, rustmatrix, rusten, trocas"
)
_ORDERS = Shape("Orders", [words.ORDER, words.MODEL, words.LATEST, words.DEMAND], [["model"]])
_SPACING = Shape(
    "Spacing",
    [
        replace(words.MODEL, name="models"),
        Role("name", ("rule, name, option",)),
        Role("max", ("max, at most, maximum",)),
        Role("window", ("window, in any, out of",)),
        words.COST,
    ],
    [["max"], ["window"]],
)
_FIXED = Shape("Fixed", [words.POSITION, words.MODEL], [["model"]], titled_only=True)
_PREVIOUS = Shape("Previous", [words.MODEL, words.POSITION], titled_only=True)
_SETUP_LIST = Shape("Station setups", [words.FROM, words.TO, words.COST, words.STATION], [["to"], ["cost"]])


def order_tables(book: Book, main: bool) -> list[Table]:
    def is_of_orders(table: Table) -> bool:
        """Beside a demand, "No." only numbers the models."""
        key = table.header.roles["order"][0]
        generic = words.SERIAL.names(key.header) and "order" not in table.header.picked
        models = table.texts(table.header.roles["model"][0])
        return not generic or "latest" in table or ("demand" not in table and len(set(models)) < len(models))

    return [table for table in book.candidates(_ORDERS, main) if is_of_orders(table)]


def take_orders(book: Book, main: bool = False) -> Table | None:
    tables = order_tables(book, main=False) or order_tables(book, main)
    return book.keep(book.only(tables, "orders", main)) if tables else None


def read_rules(book: Book, models: Names, orders: Table | None) -> Document:
    document: Document = {}
    if orders is not None:
        document["orders"] = _read_orders(book, orders, models)
    if (table := book.take(_SPACING)) is not None:
        book.mark_all("spacing", table.key_cells())
        document["spacing"] = records(
            name=[read_name(cell, "rule") if cell.text else None for cell in table.cells("name")],
            models=[models.many(cell, book.warn) for cell in table.key_cells()],
            max=required(table.cells("max"), "most units"),
            window=required(table.cells("window"), "window"),
            cost=read_numbers(table.cells("cost"), "cost"),
        )
    if (table := book.take(_FIXED)) is not None:
        book.mark_all("fixed", table.key_cells())
        positions = required(table.key_cells(), "position", counts=True)
        document["fixed"] = records(position=positions, model=[*map(models.one, table.cells("model"))])
    if (table := book.take(_PREVIOUS)) is not None:
        cells = table.key_cells()
        document["previous"] = [models.one(cells[index]) for index in in_order(book, table, "position")]
    return document


def _read_orders(book: Book, table: Table, models: Names) -> list[Document]:
    book.mark_all("orders", table.key_cells())
    for cell, units in zip(
        table.cells("demand"), read_numbers(table.cells("demand"), "quantity"), strict=True
    ):
        if units not in (None, 1):
            raise cell.error(f"an order is one unit, not {cell.text}; give each unit a row of its own")
    return records(
        id=declared(table.key_cells(), "order"),
        model=[models.one(cell) for cell in table.cells("model")],
        latest=_read_latest(book, table.cells("latest")),
    )


def _read_latest(book: Book, cells: Sequence[Cell]) -> list[float | None]:
    advice = "--column latest= ignores it"
    for cell in cells:
        if isinstance(cell.value, date):
            raise cell.error(f"the latest position must be a number, not the date {cell.text}; {advice}")
    positions = read_numbers(cells, "latest position", counts=True)
    late = [(cell, n) for cell, n in zip(cells, positions, strict=True) if n and n > len(cells)]
    # The years 2000 to 2099, as Excel counts days and as 20260104.
    dated = [cell for cell, n in late if 36_526 <= n <= 73_050 or 20_000_101 <= n <= 20_991_231]
    among = f"among {counted(len(cells), 'order')}"
    if dated:
        complaint = f"{dated[0].text} looks like a date, not a latest position {among}; {advice}"
        if not book.is_template:
            raise dated[0].error(complaint)
        book.warn(f"{dated[0].place}: {complaint}")
    elif late and not book.is_template:
        cell = late[0][0]
        book.warn(f"{cell.place}: {cell.text} is read as a latest position, which limits nothing {among}")
    return positions


def read_setups(book: Book, models: Names, line: Sequence[Document]) -> Matrix:
    """The line's setup costs. Those of a station go into its record."""
    table = book.take(_SETUP_LIST)
    costs = read_matrix(book, "Setups", _SETUP_TITLES, models, "setup cost") or {}
    if table is None:
        return costs
    stations = {station["name"]: station for station in line}
    names = Names("station", stations)
    amounts = required(table.cells("cost"), "setup cost")
    for place, first, then, cost in zip(
        table.cells("station"), table.key_cells(), table.cells("to"), amounts, strict=True
    ):
        matrix = stations[names.one(place)].setdefault("setup_costs", {}) if place.text else costs
        row = matrix.setdefault(models.one(first), {})
        if row.setdefault(models.one(then), cost) != cost:
            raise then.error(f"duplicate setup from {quoted(first.text)} to {quoted(then.text)}")
    return costs


def read_companions(book: Book, models: Names) -> Document:
    """The sheets of a sequence that are kept in the workbook of a line to balance."""
    orders = take_orders(book)
    document = read_rules(book, models, orders if orders and orders.rows else None)
    document["setup_costs"] = read_setups(book, models, [])
    return {key: value for key, value in document.items() if value}
