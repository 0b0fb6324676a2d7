"""Tells a table's data from its totals, headings and footnotes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import isclose
from typing import NamedTuple

from ..errors import quoted
from .grid import Column, Grid, Value, is_fault, text_of
from .numbers import is_numeric
from .vocabulary import REMARKS, TAKT, hints_at_total, is_dash, is_total
from .words import keys, phrases

_NOTE = re.compile(
    r"[*#(]\s|\*|.*:$|(notes?|notas?|nb|remar\w+|hinweis|anmerkung|source|fuente|fonte|quelle|date|author)\s?[:.]"
    r"|\w+ (by|par|por|von)\b.?($|\s[A-Z])",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"average|mean|count|\bm(in|ax)(imum)?\b|efficien|stations|idle|demand|promedio|moyenne|mittel|m[eé]dia",
    re.IGNORECASE,
)
_TAKT = phrases(TAKT) - phrases("cycle, ciclo")


@dataclass
class Rows:
    data: list[int] = field(default_factory=list)
    skipped: dict[int, str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)


class _Row(NamedTuple):
    number: int
    label: str
    cells: dict[Column, Value]
    # The filled cells that are neither the key nor a description.
    detail: dict[Column, Value]

    @property
    def has_number(self) -> bool:
        return any(map(is_numeric, self.detail.values()))


def sort_rows(
    grid: Grid, first: int, key: Column, others: Sequence[Column], words: Sequence[Column], exact: bool
) -> Rows:
    """`others` are the columns in use beside the key, and `words` those that only describe.

    In a table that is `exact`, as Linewright wrote it, a row with nothing but its key is data.
    """
    filled = list(_filled(grid, first, key, others, words))
    whole = [row for row in filled if row.label and row.detail]
    whole = [row for row in whole if row.has_number] or whole
    style = _Style([row.label for row in whole if not is_total(row.label)])
    end = whole[-1].number if whole else len(grid.rows)
    rows, kept = Rows(), list[_Row]()
    total: _Row | None = None
    set_apart, previous = False, first
    for row in filled:
        set_apart = row.number > end and (set_apart or row.number > previous + 1 or total is not None)
        previous, label, lone = row.number, row.label, len(row.cells) == 1
        if label == key.header and sum(text_of(v) == column.header for column, v in row.cells.items()) > 1:
            rows.skipped[row.number] = "header"
        elif _is_total(grid, row) or (row.number >= end and _adds_up(grid, row, kept, exact)):
            rows.skipped[row.number], total = "total", row
        elif not exact and len(row.detail) < 3 and _is_takt(label):
            rows.skipped[row.number] = "setting"
        elif _is_note(row, style, set_apart, total is not None, exact):
            rows.skipped[row.number] = "note"
        elif lone and not exact and style.is_note(label):
            rows.skipped[row.number] = "heading"
            if not _NOTE.match(label):
                place = grid.place(row.number)
                rows.doubts.append(f"{place} holds only {quoted(label)}, and is skipped as a heading")
        else:
            if total is not None and "sub" not in total.label.lower():
                place = grid.place(total.number)
                rows.doubts.append(f"{place} is skipped as a total, but the rows below it are read")
            kept.append(row)
            total = None
    rows.data = [row.number for row in kept]
    return rows


def _filled(
    grid: Grid, first: int, key: Column, others: Sequence[Column], words: Sequence[Column]
) -> Iterator[_Row]:
    for number in range(first, len(grid.rows)):
        values, texts = grid.rows[number], grid.texts[number]
        detail = {c: values[c.number] for c in others if c.number < len(texts) and texts[c.number]}
        rest = {c: values[c.number] for c in (key, *words) if c.number < len(texts) and texts[c.number]}
        if detail or rest:
            yield _Row(number, text_of(rest.get(key, "")), rest | detail, detail)


def _is_takt(label: str) -> bool:
    return (
        len(label) > 3 and not label.isdigit() and keys(label.replace("=", ":").partition(":")[0])[1] in _TAKT
    )


def _is_note(row: _Row, style: "_Style", set_apart: bool, below_total: bool, exact: bool) -> bool:
    lone = len(row.cells) == 1
    if not row.label:
        return not row.detail or (set_apart and lone and not row.has_number)
    if below_total and len(row.cells) < 3 and (style.is_note(row.label) or _SUMMARY.search(row.label)):
        return True
    odd = style.is_note(row.label) or (lone and not exact and (below_total or REMARKS.names(row.label)))
    return set_apart and odd and not row.has_number


class _Style:
    """What the keys of a table look like."""

    def __init__(self, labels: Sequence[str]) -> None:
        # The last rows may be notes themselves.
        labels = labels[: max(1, len(labels) * 4 // 5)]
        self._known = bool(labels)
        self._words = max((len(label.split()) for label in labels), default=0)
        self._length = max(map(len, labels), default=0)
        self._coded = len(labels) > 2 and all(re.search(r"\d", label) for label in labels)

    def is_note(self, text: str) -> bool:
        if not self._known or not text or is_fault(text):
            return False
        wordy = len(text.split()) > self._words + 1 or len(text) > 2 * self._length + 6
        uncoded = self._coded and len(text) > 3 and not re.search(r"\d", text)
        return wordy or uncoded or bool(_NOTE.match(text))


def _texts(grid: Grid, row: _Row) -> Iterator[str]:
    return (text_of(value) for value in grid.rows[row.number] if isinstance(value, str))


def _is_total(grid: Grid, row: _Row) -> bool:
    if not row.label:
        return any(map(is_total, _texts(grid, row)))
    # A task called "Total" gives itself away by its predecessors.
    figures = (
        is_numeric(value) or is_fault(value) or is_dash(text_of(value)) for value in row.detail.values()
    )
    return is_total(row.label) and all(figures)


def _adds_up(grid: Grid, row: _Row, above: Sequence[_Row], exact: bool) -> bool:
    """A closing row of sums, whatever it is called."""

    def number(value: Value) -> float:
        try:
            return float(text_of(value).replace(",", "."))
        except ValueError:
            return 0

    def is_sum(column: Column) -> bool:
        terms = [term for other in above if (term := number(other.detail.get(column, "")))]
        # Among whole numbers, a sum of a few may be chance.
        return len(terms) >= least and isclose(number(row.detail[column]), sum(terms), rel_tol=1e-3)

    announced = not row.label or (not exact and any(map(hints_at_total, _texts(grid, row))))
    least = 2 if announced else 8
    if announced:
        return any(map(is_sum, row.detail))
    return not exact and bool(row.detail) and all(map(is_sum, row.detail))
