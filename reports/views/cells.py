"""Cells and their traffic, as a planner reads them."""

from collections import Counter

from rich.cells import cell_len

from ...instances.cells import CellsInstance, CellsSolution
from ...instances.cells.derived import objective_of
from ...instances.cells.traffic import (
    BlockDiagonal,
    block_diagonal,
    duplicates,
    exceptional_operations,
    flows,
)
from ...instances.errors import counted, listed
from ...instances.verdict import Verdict
from ..view import Figure, Table, View
from ..wording import number, percent, printable

_SUMMARY_ROWS = 20
_SUMMARY_DUPLICATES = 5
_WIDEST_MATRIX = 400
_LONGEST_HEADING = 16


def describe(instance: CellsInstance, solution: CellsSolution, verdict: Verdict) -> View:
    figures = verdict.breakdown
    outcome = {
        "exceptional": counted(figures["exceptional"], "exceptional operation"),
        "efficacy": f"grouping efficacy {figures['efficacy']:.4f}",
        "moves": f"{number(figures['moves'])} {'move' if figures['moves'] == 1 else 'moves'} between cells",
    }
    matrix = block_diagonal(instance, solution)
    operations = len(matrix.inside) + len(matrix.exceptional)
    share = percent(figures["exceptional"] / max(1, operations))
    return View(
        headline=f"{counted(len(solution.cells), 'cell')}, {outcome[objective_of(instance)]}",
        facts=[
            ("Exceptional operations", f"{figures['exceptional']:,} of {operations:,} ({share})"),
            ("Voids", figures["voids"]),
            ("Grouping efficacy", round(figures["efficacy"], 4)),
            ("Moves between cells", figures["moves"]),
        ],
        tables=[
            _members(solution),
            _cells(instance, solution),
            _exceptional(instance, solution),
            _flows(instance, solution),
            _duplicates(instance, solution),
        ],
        figures=[_figure(matrix)] if len(matrix.parts) <= _WIDEST_MATRIX else [],
    )


def _members(solution: CellsSolution) -> Table:
    rows = [
        (index, kind, name)
        for index, cell in enumerate(solution.cells, 1)
        for kind, names in (("Machine", cell.machines), ("Part", cell.parts))
        for name in names
    ]
    return Table("Members", ["Cell", "Kind", "Name"], rows, in_summary=False)


def _cells(instance: CellsInstance, solution: CellsSolution) -> Table:
    outside = Counter(operation.part_cell for operation in exceptional_operations(instance, solution))
    rows = [
        (index + 1, ", ".join(cell.machines), listed(cell.parts, _SUMMARY_ROWS), outside[index])
        for index, cell in enumerate(solution.cells)
    ]
    return Table("Cells", ["Cell", "Machines", "Parts", "Exceptional"], rows)


def _exceptional(instance: CellsInstance, solution: CellsSolution) -> Table:
    rows = [
        (one.part, one.part_cell + 1, one.machine, one.machine_cell + 1, one.volume)
        for one in exceptional_operations(instance, solution)
    ]
    columns = ["Part", "Part's cell", "Machine", "Machine's cell", "Volume"]
    return Table("Exceptional operations", columns, rows, summary_rows=_SUMMARY_ROWS)


def _flows(instance: CellsInstance, solution: CellsSolution) -> Table:
    rows = [
        (source + 1, target + 1, volume) for (source, target), volume in flows(instance, solution).items()
    ]
    return Table("Flows between cells", ["From", "To", "Moves"], rows, summary_rows=_SUMMARY_ROWS // 2)


def _duplicates(instance: CellsInstance, solution: CellsSolution) -> Table:
    rows = [
        (copy.machine, copy.cell + 1, copy.operations, copy.moves) for copy in duplicates(instance, solution)
    ]
    columns = ["Machine", "Copy in cell", "Exceptional removed", "Moves saved"]
    return Table("Machines worth duplicating", columns, rows, summary_rows=_SUMMARY_DUPLICATES)


def _figure(matrix: BlockDiagonal) -> Figure:
    """A row for each machine, under the parts' names written downwards where they are short and plain."""
    grid = [[" "] * len(matrix.parts) for _ in matrix.machines]
    for rows, columns in matrix.blocks:
        for row in rows:
            grid[row][columns.start : columns.stop] = "." * len(columns)
    for mark, operations in (("#", matrix.inside), ("x", matrix.exceptional)):
        for row, column in operations:
            grid[row][column] = mark
    height, gap = max(map(len, matrix.parts)), " " if len(matrix.parts) <= 30 else ""
    if height > _LONGEST_HEADING or not all(
        name.isprintable() and cell_len(name) == len(name) for name in matrix.parts
    ):
        height = 0
    headings = [[name.rjust(height)[line] for name in matrix.parts] for line in range(height)]
    labels = [*[""] * height, *map(printable, matrix.machines)]
    width = max(map(cell_len, labels))
    lines = [
        f"{label}{' ' * (width - cell_len(label))} |"
        + "".join(gap.join(marks[columns.start : columns.stop]) + "|" for _, columns in matrix.blocks)
        for label, marks in zip(labels, [*headings, *grid], strict=True)
    ]
    return Figure("Machines by parts (# in its cell, x exceptional, . void)", lines)
