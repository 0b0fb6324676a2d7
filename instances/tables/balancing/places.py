"""Sides and stations as people write them."""

import re
from collections.abc import Sequence
from datetime import date

from ...errors import listed, quoted
from ...problems import Document
from ..book import Book
from ..grid import Cell
from ..lists import records
from ..names import folded
from ..table import Table
from ..vocabulary import is_dash
from ..words import plain_words

_SIDES = {
    word: side
    for side, spellings in {
        "L": "l left lh lhs izquierda izquierdo izq i gauche g links li esquerda esquerdo esq",
        "R": "r right rh rhs derecha derecho der dcha d droite droit rechts re direita direito dir",
        "E": "e either both any b a lr rl leftright leftorright lorr ambos ambas cualquiera indistinto "
        "indiferente indifferent lesdeux deux gd beide beidseitig egal beliebig qualquer",
    }.items()
    for word in spellings.split()
}
_NUMBERED = re.compile(r"[^\d-]*(?:(?<=[^\W\d])-)?(\d{1,9})(?:[.,]0)?[\s./(-]*([^\W\d]*)\)?")
_RANGE = re.compile(r"(\d{1,4})\s*(?:-|–|\.\.|to)\s*(\d{1,4})")


def settle_station_columns(table: Table) -> None:
    """The plural heads the stations that are allowed, and the singular today's."""
    if "stations" not in table and "current" not in table.header.picked:
        plurals = (["stations"], ["workstations"], ["postes"], ["postos"], ["puestos"])
        table.assign(
            "stations", [c for c in table.header.roles.get("current", ()) if plain_words(c.header) in plurals]
        )


def read_places(book: Book, table: Table) -> list[Document]:
    """Each task's `side`, `stations` and `current`."""
    sides = read_sides(table.cells("side"))
    current, allowed = table.cells("current"), table.cells("stations")
    stations = StationNumbers(book, current)
    places: list[Document | None] = []
    for cell, side, today in zip(current, sides, read_sides(table.cells("current_side")), strict=True):
        station, suffix = stations.read(cell)
        today = today or suffix or (None if book.is_template else side)
        places.append(None if station is None else {"station": station, "side": _one_side(today)})
    if not any(sides) and any(place and place["side"] for place in places) and not book.is_template:
        sides = ["E"] * len(sides)
    if any(places) and None in places:
        new = [cell.text for cell, place in zip(table.key_cells(), places, strict=True) if place is None]
        book.notes.append(f"Tasks without a current station, which count as new: {listed(new)}.")
    return records(side=sides, stations=[stations.many(cell) for cell in allowed], current=places)


def _one_side(side: str | None) -> str | None:
    return None if side == "E" else side


def read_sides(cells: Sequence[Cell]) -> list[str | None]:
    spelled = ["".join(plain_words(cell.text)).removesuffix("side") for cell in cells]
    sides, letters = dict(_SIDES), set(spelled)
    # E and D are Portuguese for left and right. Beside G or E, I is for indifferent.
    if "d" in letters and letters.isdisjoint({"l", "g"}) and ("i" not in letters or "e" in letters):
        if {"e", "i"} <= letters:
            cell = cells[spelled.index("e")]
            raise cell.error("among the sides D, E and I, 'E' could be left or either; write L, R and E")
        sides["e"] = "L"
    if "g" in letters or "l" in letters:
        sides["i"] = "E"
    for cell, word in zip(cells, spelled, strict=True):
        if word not in sides and not is_dash(cell.text):
            raise cell.error(f"the side must be left, right or either, not {quoted(cell.text)}")
    return [sides.get(word) for word in spelled]


def are_labels(numbers: Sequence[int]) -> bool:
    """Whether sorted station numbers are too sparse to be a count along the line."""
    return all(number % 10 == 0 for number in numbers) or numbers[-1] >= max(10, 3 * len(numbers))


def renumbering(numbers: Sequence[int]) -> str:
    return listed((f"{old} is {new}" for new, old in enumerate(numbers, 1)), 60)


class StationNumbers:
    """Stations count from 1. Those called 10, 20, 25 or by words are numbered in their order."""

    def __init__(self, book: Book, cells: Sequence[Cell]) -> None:
        texts = list(dict.fromkeys(folded(cell.text) for cell in cells if not _is_absent(cell.text)))
        parsed = [_NUMBERED.fullmatch(text) for text in texts]
        self._by_name: dict[str, int] = {}
        self._by_number: dict[int, int] = {}
        if book.is_template or not texts:
            return
        if not any(parsed):
            names = sorted(texts) if all(len(text.split()[-1]) == 1 for text in texts) else texts
            self._by_name = {name: number for number, name in enumerate(names, 1)}
            book.warn(f"today's stations are numbered from 1 in this order: {listed(names)}")
            return
        numbers = sorted({int(found[1]) for found in parsed if found})
        if are_labels(numbers):
            self._by_number = {old: new for new, old in enumerate(numbers, 1)}
            book.notes.append(f"The stations are numbered from 1: {renumbering(numbers)}.")
        elif numbers[-1] >= 2 * len(numbers) + (len(numbers) < 3):
            book.warn(
                f"today's stations are {listed(numbers)}, so the line counts as {numbers[-1]} stations, "
                f"{numbers[-1] - len(numbers)} of them empty; number them from 1 if it has no others"
            )

    def read(self, cell: Cell) -> tuple[int | None, str | None]:
        """The station, and the side in a name such as 3L."""
        return (None, None) if _is_absent(cell.text) else self._one(cell.text, cell)

    def many(self, cell: Cell) -> list[int] | None:
        if isinstance(cell.value, date):
            raise cell.error(f"Excel has turned the stations into the date {cell.text}; format them as text")
        if is_dash(cell.text) or folded(cell.text) in ("any", "all", "*", "todas", "tous", "alle"):
            return None
        numbers: list[int] = []
        for item in re.split(r"[,;/|]|\bor\b|(?<=\d)\s+(?=[^\W\d]*\d)(?!to)", cell.text):
            if span := _RANGE.fullmatch(item.strip()):
                first, last = (self._one(end, cell)[0] for end in span.groups())
                numbers += range(first, last + 1)
            elif item.strip():
                number, side = self._one(item.strip(), cell)
                if side is not None:
                    raise cell.error(f"{quoted(item.strip())} names a side; give that in a side column")
                numbers.append(number)
        return numbers

    def _one(self, text: str, cell: Cell) -> tuple[int, str | None]:
        if folded(text) in self._by_name:
            return self._by_name[folded(text)], None
        found = _NUMBERED.fullmatch(text)
        side = _SIDES.get(found[2].lower()) if found else None
        if not found or (found[2] and side in (None, "E")) or isinstance(cell.value, date):
            raise cell.error(f"the station must be a number such as 3, S3 or 3L, not {quoted(text)}")
        if self._by_number and int(found[1]) not in self._by_number:
            raise cell.error(f"station {quoted(text)} is none of today's: {listed(self._by_number)}")
        return self._by_number.get(int(found[1]), int(found[1])), side


def _is_absent(text: str) -> bool:
    return is_dash(text) or folded(text) in ("new", "none", "n/a", "nuevo", "nueva", "nouveau", "neu", "novo")
