"""From the machines' cells to a whole solution, with each part in its best cell."""

from collections import Counter
from collections.abc import Sequence

from .data import Cell, CellsInstance, CellsSolution
from .derived import machine_cells, objective_of


def solution_from(
    instance: CellsInstance, homes: Sequence[int], families: Sequence[int] | None = None
) -> CellsSolution:
    """`homes` and `families` label the cell of each machine and each part, in the instance's order.

    Labels mean nothing: cells are listed by their first machine. Without `families`, and where a part's cell
    has no machine, parts go to their best cells.
    """
    numbers = {label: number for number, label in enumerate(dict.fromkeys(homes))}
    home = {machine: numbers[label] for machine, label in zip(instance.machines, homes, strict=True)}
    if families is None or not set(families) <= set(numbers):
        chosen = _best_families(instance, home, len(numbers))
    else:
        chosen = [numbers[label] for label in families]
    machines: list[list[str]] = [[] for _ in numbers]
    for machine, cell in home.items():
        machines[cell].append(machine)
    return _assembled(instance, machines, chosen)


def with_parts(instance: CellsInstance, solution: CellsSolution) -> CellsSolution:
    """Adds the parts to a solution that only groups the machines."""
    home = machine_cells(solution)
    if any(cell.parts or not cell.machines for cell in solution.cells) or set(home) != set(instance.machines):
        return solution
    families = _best_families(instance, home, len(solution.cells))
    return _assembled(instance, [cell.machines for cell in solution.cells], families)


def _assembled(
    instance: CellsInstance, machines: Sequence[Sequence[str]], families: Sequence[int]
) -> CellsSolution:
    parts: list[list[str]] = [[] for _ in machines]
    for part, cell in zip(instance.parts, families, strict=True):
        parts[cell].append(part.name)
    cells = (Cell(machines=tuple(m), parts=tuple(p)) for m, p in zip(machines, parts, strict=True))
    return CellsSolution(cells=tuple(cells))


def _best_families(instance: CellsInstance, home: dict[str, int], cells: int) -> list[int]:
    done = [Counter(home[machine] for machine in set(part.machines)) for part in instance.parts]
    sizes = Counter(home.values())
    if objective_of(instance) == "efficacy" and cells <= len(done):
        return _most_efficacious(done, [sizes[cell] for cell in range(cells)])
    # Of equally busy cells, the smallest leaves the fewest voids.
    smallest = min(sizes, key=sizes.__getitem__)
    return [
        min(count, key=lambda cell: (-count[cell], sizes[cell], cell), default=smallest) for count in done
    ]


def _most_efficacious(done: list[Counter[int]], machines: list[int]) -> list[int]:
    """Dinkelbach's iteration. Each step is a choice for each part, and a matching if that starves a cell."""
    import numpy as np

    counts, sizes, parts = np.zeros((len(done), len(machines))), np.array(machines), np.arange(len(done))
    for part, count in enumerate(done):
        counts[part, list(count)] = list(count.values())
    ratio = 0.0
    while True:
        worth = (1 + ratio) * counts - ratio * sizes
        families = worth.argmax(axis=1)
        if len(set(families.tolist())) < len(machines):
            from scipy.optimize import linear_sum_assignment

            givers, takers = linear_sum_assignment(worth.max(axis=1, keepdims=True) - worth)
            families[givers] = takers
        inside = counts[parts, families].sum()
        efficacy = inside / (counts.sum() + sizes[families].sum() - inside)
        if efficacy <= ratio:
            return list(families.tolist())
        ratio = efficacy
