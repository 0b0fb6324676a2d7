"""Tells a table's data from its totals, headings and footnotes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import isclose

from .grid import Column, Grid, Value, is_fault, text_of
from .names import folded
from .numbers import is_numeric
from .vocabulary import TAKT, is_total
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


@dataclass
class Rows:
    data: list[int] = field(default_factory=list)
    skipped: dict[int, str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)


def sort_rows(
    grid: Grid, first: int, key: Column, others: Sequence[Column], words: Sequence[Column], exact: bool
) -> Rows:
    """`others` are the columns in use beside the key, and `words` those that only describe.

    In a table that is `exact`, as Linewright wrote it, a row with nothing but its key is data.
    """
    filled: dict[int, dict[Column, Value]] = {}
    for row in range(first, len(grid.rows)):
        values = ((column, grid.value(row, column.number)) for column in (key, *others, *words))
        if cells := {column: value for column, value in values if value != "" and text_of(value)}:
            filled[row] = cells
    label = {row: text_of(cells.get(key, "")) for row, cells in filled.items()}
    detail = {row: [cells[column] for column in others if column in cells] for row, cells in filled.items()}
    whole = [row for row in filled if label[row] and detail[row]]
    numbered = [row for row in whole if any(map(is_numeric, detail[row]))] or whole
    style = _Style([label[row] for row in numbered if not is_total(label[row])])
    takt, last, rows = phrases(TAKT), max(filled, default=0), Rows()
    total: int | None = None
    set_apart = False
    for row, cells in filled.items():
        text, numeric = label[row], any(map(is_numeric, detail[row]))
        set_apart = bool(numbered) and row > numbered[-1] and (set_apart or row - 1 not in filled)
        repeats = sum(folded(text_of(value)) == folded(column.header) for column, value in cells.items())
        may_be_sum = row == last and (not text or _has_total(grid, row))
        keyless = not text and (not detail[row] or (set_apart and not numeric and len(cells) == 1))
        statistic = total is not None and len(cells) < 3 and (style.is_note(text) or _SUMMARY.search(text))
        if text and text == key.header and repeats > 1:
            rows.skipped[row] = "header"
        elif _is_total(grid, row, text, detail[row]) or (
            may_be_sum and _adds_up(row, filled, others, rows.data)
        ):
            rows.skipped[row], total = "total", row
        elif not exact and len(detail[row]) < 3 and keys(re.split("[:=]", text)[0])[1] in takt - {"cycle"}:
            rows.skipped[row] = "setting"
        elif keyless or statistic:
            rows.skipped[row] = "note"
        elif not numeric and style.is_note(text) and (set_apart or (len(cells) == 1 and not exact)):
            rows.skipped[row] = "note"
            if not set_apart and not _NOTE.match(text):
                rows.doubts.append(f"{grid.place(row)} holds only {text[:60]!r}, and is skipped as a heading")
        else:
            if total is not None and "sub" not in label[total].lower():
                rows.doubts.append(
                    f"{grid.place(total)} is skipped as a total, but the rows below it are read"
                )
            rows.data.append(row)
            total = None
    return rows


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


def _has_total(grid: Grid, row: int) -> bool:
    return any(isinstance(value, str) and is_total(text_of(value)) for value in grid.rows[row])


def _is_total(grid: Grid, row: int, label: str, detail: Sequence[Value]) -> bool:
    if not label:
        return _has_total(grid, row)
    # A task called "Total" gives itself away by its predecessors.
    return is_total(label) and all(
        is_numeric(v) or is_fault(v) or len(text_of(v).strip("-—")) == 0 for v in detail
    )


def _adds_up(
    row: int, filled: dict[int, dict[Column, Value]], columns: Sequence[Column], data: Sequence[int]
) -> bool:
    def number(value: Value) -> float:
        try:
            return float(text_of(value).replace(",", "."))
        except ValueError:
            return 0

    return len(data) > 1 and any(
        isclose(total, sum(number(filled[above].get(column, "")) for above in data), rel_tol=1e-3)
        for column in columns
        if (total := number(filled[row].get(column, "")))
    )
