"""What a planner reads from a solution. Cells are counted from 0, in the solution's order."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from .data import CellsInstance, CellsSolution
from .derived import machine_cells, objective_of, operations, part_cells


class BlockDiagonal(NamedTuple):
    """The matrix with its rows (machines) and columns (parts) sorted by cell."""

    machines: list[str]
    parts: list[str]
    # The rows and the columns of each cell.
    blocks: list[tuple[range, range]]
    # The row and column of each operation.
    inside: list[tuple[int, int]]
    exceptional: list[tuple[int, int]]


class ExceptionalOperation(NamedTuple):
    part: str
    part_cell: int
    machine: str
    machine_cell: int
    volume: float


class Duplicate(NamedTuple):
    """A second copy of a machine, put in another cell for that cell's parts, and what it would remove."""

    machine: str
    cell: int
    operations: int
    moves: float


def block_diagonal(instance: CellsInstance, solution: CellsSolution) -> BlockDiagonal:
    rows: dict[str, int] = {}
    columns: dict[str, int] = {}
    blocks = []
    for cell in solution.cells:
        top, left = len(rows), len(columns)
        rows.update((machine, row) for row, machine in enumerate(cell.machines, top))
        columns.update((part, column) for column, part in enumerate(cell.parts, left))
        blocks.append((range(top, len(rows)), range(left, len(columns))))
    matrix = BlockDiagonal(list(rows), list(columns), blocks, [], [])
    home, family = machine_cells(solution), part_cells(solution)
    for machine, part in operations(instance):
        marks = matrix.inside if home[machine] == family[part] else matrix.exceptional
        marks.append((rows[machine], columns[part]))
    return matrix


def exceptional_operations(instance: CellsInstance, solution: CellsSolution) -> list[ExceptionalOperation]:
    """The operations done outside their part's cell, the largest volume first."""
    home, family = machine_cells(solution), part_cells(solution)
    found = (
        ExceptionalOperation(part.name, family[part.name], machine, home[machine], part.volume)
        for part in instance.parts
        for machine in dict.fromkeys(part.machines)
        if home[machine] != family[part.name]
    )
    return sorted(found, key=lambda operation: -operation.volume)


def flows(instance: CellsInstance, solution: CellsSolution) -> dict[tuple[int, int], float]:
    """The volume that goes from one cell to another, the largest first. They add up to `moves`."""
    home = machine_cells(solution)
    volumes: dict[tuple[int, int], float] = {}
    for part in instance.parts:
        for trip in pairwise(home[machine] for machine in part.machines):
            if trip[0] != trip[1] and part.volume:
                volumes[trip] = volumes.get(trip, 0) + part.volume
    return dict(sorted(volumes.items(), key=lambda flow: (-flow[1], flow[0])))


def duplicates(instance: CellsInstance, solution: CellsSolution) -> list[Duplicate]:
    """Each copy that would remove an exceptional operation, the best for the objective first.

    Copies are judged one at a time. `moves` counts only the parts that the copy would save a move.
    """
    home, family = machine_cells(solution), part_cells(solution)
    removed: Counter[tuple[str, int]] = Counter()
    saved: dict[tuple[str, int], float] = {}
    for part in instance.parts:
        cell = family[part.name]
        fewer = {machine: 0 for machine in part.machines if home[machine] != cell}
        for step in pairwise(part.machines):
            for machine, other in (step, step[::-1]):
                if machine in fewer and machine != other:
                    fewer[machine] += (home[machine] != home[other]) - (cell != home[other])
        for machine, moves in fewer.items():
            removed[machine, cell] += 1
            saved[machine, cell] = saved.get((machine, cell), 0) + part.volume * max(0, moves)
    found = [Duplicate(*copy, count, saved[copy]) for copy, count in removed.items()]
    if objective_of(instance) == "moves":
        return sorted(found, key=lambda copy: (-copy.moves, -copy.operations))
    return sorted(found, key=lambda copy: (-copy.operations, -copy.moves))
