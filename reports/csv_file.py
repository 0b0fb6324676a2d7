"""A report's first table as a CSV file, in which users' text stays text."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from ..instances.records import plain
from ..instances.tables.grid import FORMULA
from .view import Cell, Report


def write_csv(report: Report, path: Path) -> None:
    rows: list[Sequence[Cell]]
    if report.view.tables:
        rows = [report.view.tables[0].columns, *report.view.tables[0].rows]
    else:
        rows = [(report.title, report.view.headline), *report.view.facts, *((r,) for r in report.remarks)]
    buffer = io.StringIO()
    csv.writer(buffer).writerows([_field(cell) for cell in row] for row in rows)
    text = buffer.getvalue()
    # Excel needs the byte order mark to show accents; other programs are better off without it.
    path.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig", errors="backslashreplace"))


def _field(cell: Cell) -> object:
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else plain(cell)
