"""Tells a table's data from its totals, headings and footnotes."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from math import isclose
from typing import NamedTuple

from ..errors import InputError, quoted
from .grid import Cell, Column, Grid, Value, is_fault, text_of
from .numbers import is_numeric, read_times
from .vocabulary import REMARKS, TAKT, hints_at_total, is_dash, is_total
from .words import keys, phrases, plain_words

_NOTE = re.compile(
    r"[*#(]\s|\*|.*:$|(notes?|notas?|nb|remar\w+|hinweis|anmerkung|source|fuente|fonte|quelle|date|author)\s?[:.]"
    r"|\w+ (by|par|por|von)\b.?($|\s[A-Z])",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"average|mean|count|\bm(in|ax)(imum)?\b|efficien|stations|idle|demand|promedio|moyenne|mittel|m[eé]dia",
    re.IGNORECASE,
)
_PARTIAL = re.compile(r"\d|sub|sous|zwischen|station", re.IGNORECASE)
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
    grid: Grid,
    first: int,
    key: Column,
    others: Sequence[Column],
    words: Sequence[Column],
    exact: bool,
    named: Collection[str] = (),
) -> Rows:
    """`others` are the columns in use beside the key, and `words` those that only describe.

    In a table that is `exact`, as Linewright wrote it, a row with nothing but its key is data.
    Keys that are `named` elsewhere are no subtotals.
    """
    filled = list(_filled(grid, first, key, others, words))
    whole = [row for row in filled if row.label and row.detail]
    whole = [row for row in whole if row.has_number] or whole
    style = _Style([row.label for row in whole if not is_total(row.label)])
    end = whole[-1].number if whole else len(grid.rows)
    rows, kept = Rows(), list[_Row]()
    total: _Row | None = None
    set_apart, previous = False, first
    # Where in `kept` the rows since the last total begin, and those since the last heading.
    since_total = since_heading = 0
    for row in filled:
        set_apart = row.number > end and (set_apart or row.number > previous + 1 or total is not None)
        previous, label, lone = row.number, row.label, len(row.cells) == 1
        hinted = not exact and label not in named and _may_be_subtotal(grid, row)
        starts = (since_total, max(since_total, since_heading)) if hinted else ()
        summed = next((len(kept) - start for start in starts if _sums(grid, row, kept[start:])), 0)
        if label == key.header and sum(text_of(v) == column.header for column, v in row.cells.items()) > 1:
            rows.skipped[row.number] = "header"
        elif summed and (row.number < end or summed < len(kept)):
            rows.skipped[row.number], since_total = "subtotal", len(kept)
            total = row if row.number >= end else None
            if summed == 1 and not _reads_as_total(label):
                place = grid.place(row.number)
                rows.doubts.append(
                    f"{place}: {quoted(label)} equals the row above, and is skipped as a subtotal"
                )
        elif _is_total(grid, row) or (row.number >= end and _adds_up(grid, row, kept, exact)):
            rows.skipped[row.number], total, since_total = "total", row, len(kept)
        elif not exact and len(row.detail) < 3 and _is_takt(label):
            rows.skipped[row.number] = "setting"
        elif _is_note(row, style, set_apart, total is not None, exact):
            rows.skipped[row.number] = "note"
        elif lone and not exact and style.is_note(label):
            rows.skipped[row.number], since_heading = "heading", len(kept)
            if not _NOTE.match(label):
                place = grid.place(row.number)
                rows.doubts.append(f"{place} holds only {quoted(label)}, and is skipped as a heading")
        else:
            if total is not None and "sub" not in total.label.lower():
                place = grid.place(total.number)
                rows.doubts.append(f"{place} is skipped as a total, but the rows below it are read")
            kept.append(row)
            if hinted and _reads_as_total(label) and not _has_own_words(row, kept[-2:-1]):
                place, since_total = grid.place(row.number), len(kept)
                rows.doubts.append(
                    f"{place}: {quoted(label)} looks like a total, but is read like the other rows"
                )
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


def _may_be_subtotal(grid: Grid, row: _Row) -> bool:
    """A bare "Total" closes the table instead."""
    if not row.has_number or (is_total(row.label) and not _PARTIAL.search(row.label)):
        return False
    return hints_at_total(row.label) if row.label else any(map(hints_at_total, _texts(grid, row)))


def _reads_as_total(label: str) -> bool:
    """Unlike "Check total weight"."""
    words = plain_words(label)
    return not words or is_total(words[0]) or is_total(words[-1])


def _has_own_words(row: _Row, above: Sequence[_Row]) -> bool:
    """Such as predecessors, which a total lacks. A station's name is also in the row above."""
    shared = [cell for other in above for cell in other.detail.items()]
    own = (value for column, value in row.detail.items() if (column, value) not in shared)
    return any(not is_numeric(value) and not is_dash(text_of(value)) for value in own)


def _sums(grid: Grid, row: _Row, group: Sequence[_Row]) -> bool:
    """Whether a row holds a group's sums, and otherwise only what all of it shares, such as a station."""

    def is_sum(column: Column) -> bool:
        try:
            cells = [Cell(grid, other.number, column) for other in (row, *group)]
            stated, *terms = read_times(cells, lambda warning: None).values
        except InputError:
            return False
        return bool(stated) and isclose(stated or 0, sum(filter(None, terms)), rel_tol=1e-3)

    def is_shared(column: Column) -> bool:
        text = text_of(row.detail[column])
        return is_dash(text) or all(text_of(other.detail.get(column, "")) == text for other in group)

    sums = set(filter(is_sum, row.detail))
    return bool(sums) and all(map(is_shared, row.detail.keys() - sums))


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
