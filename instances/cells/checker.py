"""The plain checker: the rules and the objectives of cell formation, as its page states them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from ..errors import counted, listed, unknown
from ..verdict import Verdict
from .data import CellsInstance, CellsSolution
from .derived import machine_cells, objective_of, operations, part_cells, size_limits


def check(instance: CellsInstance, solution: CellsSolution) -> Verdict:
    misplaced = [
        *_not_placed_once("machine", instance.machines, (cell.machines for cell in solution.cells)),
        *_not_placed_once("part", (p.name for p in instance.parts), (cell.parts for cell in solution.cells)),
    ]
    violations = [*misplaced, *_size_violations(instance, solution)]
    if misplaced:
        return Verdict(None, {}, violations)
    violations += [*_group_violations(instance, solution), *_family_violations(instance, solution)]
    breakdown = _breakdown(instance, solution)
    return Verdict(breakdown[objective_of(instance)], breakdown, violations)


def _breakdown(instance: CellsInstance, solution: CellsSolution) -> dict[str, float]:
    home, family, pairs = machine_cells(solution), part_cells(solution), operations(instance)
    inside = sum(home[machine] == family[part] for machine, part in pairs)
    voids = sum(len(cell.machines) * len(cell.parts) for cell in solution.cells) - inside
    return {
        "cells": len(solution.cells),
        "exceptional": len(pairs) - inside,
        "voids": voids,
        "efficacy": inside / (len(pairs) + voids) if inside else 0.0,
        "moves": sum(
            part.volume * sum(home[before] != home[after] for before, after in pairwise(part.machines))
            for part in instance.parts
        ),
    }


def _not_placed_once(kind: str, names: Iterable[str], cells: Iterable[Iterable[str]]) -> Iterator[str]:
    places: dict[str, list[int]] = {name: [] for name in names}
    for number, members in enumerate(cells, 1):
        for name in members:
            if name in places:
                places[name].append(number)
            else:
                yield f"cell {number}: {unknown(kind, name, places)}"
    for name, numbers in places.items():
        if not numbers:
            yield f"{kind} {name} is in no cell"
        elif len(numbers) > 1:
            yield f"{kind} {name} is listed more than once, in cells {listed(numbers)}"


def _size_violations(instance: CellsInstance, solution: CellsSolution) -> Iterator[str]:
    count, wanted = len(solution.cells), instance.cells
    if wanted is not None and (count > wanted or (count < wanted and instance.min_machines > 0)):
        yield f"the solution has {counted(count, 'cell')}, but cells is {wanted}"
    smallest, largest = size_limits(instance)
    for number, cell in enumerate(solution.cells, 1):
        size = len(cell.machines)
        if size == 0:
            yield f"cell {number} has no machine"
        elif size < smallest:
            yield f"cell {number} has {counted(size, 'machine')}, but min_machines is {smallest}"
        elif size > largest:
            yield f"cell {number} has {counted(size, 'machine')}, but the most allowed is {largest}"


def _group_violations(instance: CellsInstance, solution: CellsSolution) -> Iterator[str]:
    home = machine_cells(solution)
    for group in instance.together:
        numbers = sorted({home[machine] + 1 for machine in group})
        if len(numbers) > 1:
            yield f"{listed(group)} must be together, but are in cells {listed(numbers)}"
    for group in instance.apart:
        for cell, count in Counter(home[machine] for machine in group).items():
            if count > 1:
                sharing = listed(machine for machine in group if home[machine] == cell)
                yield f"{sharing} must be apart, but share cell {cell + 1}"


def _family_violations(instance: CellsInstance, solution: CellsSolution) -> Iterator[str]:
    if objective_of(instance) == "efficacy":
        for number, cell in enumerate(solution.cells, 1):
            if not cell.parts:
                yield f"cell {number} has no part, which efficacy does not allow"
    if objective_of(instance) == "moves":
        home, family = machine_cells(solution), part_cells(solution)
        for part in instance.parts:
            done = Counter(home[machine] for machine in dict.fromkeys(part.machines))
            for busiest, count in done.most_common(1):
                if count > done[family[part.name]]:
                    yield (
                        f"part {part.name} is in cell {family[part.name] + 1}, "
                        f"but cell {busiest + 1} does more of its operations"
                    )
