"""Fits facts and tables to the page."""

from typing import NamedTuple

from ..view import Cell, Table
from ..wording import cell_text

_LONGEST_TILE = 18
_MOST_ROWS = 5000
_ROWS_IN_A_PIECE = 25
# In characters.
_PAGE_WIDTH, _CELL_PADDING = 124, 3


class TableLayout(NamedTuple):
    """A long narrow table is cut into pieces that stand `across` the page."""

    pieces: list[list[list[str]]]
    numeric: list[bool]
    across: int
    hidden: int
    is_long: bool
    is_half: bool


def is_tile(fact: tuple[str, Cell]) -> bool:
    """Whether a fact is short enough to be set large."""
    return len(cell_text(fact[1])) <= _LONGEST_TILE


def laid_out(table: Table) -> TableLayout:
    rows, columns = table.rows[:_MOST_ROWS], range(len(table.columns))
    numeric = [not any(isinstance(row[index], str) for row in rows) for index in columns]
    texts = [[cell_text(cell) for cell in row] for row in rows]
    width = sum(max(len(row[index]) for row in (table.columns, *texts)) + _CELL_PADDING for index in columns)
    across = min(4, _PAGE_WIDTH // max(width, 1), -(-len(rows) // 12)) or 1
    length = min(_ROWS_IN_A_PIECE, -(-len(rows) // across)) if across > 1 else max(1, len(rows))
    pieces = [texts[first : first + length] for first in range(0, len(rows), length)]
    is_long = len(rows) > across * _ROWS_IN_A_PIECE
    is_half = across == 1 and 2 * width <= _PAGE_WIDTH
    return TableLayout(pieces, numeric, across, len(table.rows) - len(rows), is_long, is_half)
