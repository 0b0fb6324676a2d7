"""Figures that follow from an instance or a solution, with the defaults filled in."""

from .data import CellsInstance, CellsSolution, Objective


def objective_of(instance: CellsInstance) -> Objective:
    return instance.objective or ("efficacy" if instance.cells is None else "exceptional")


def size_limits(instance: CellsInstance) -> tuple[int, int]:
    """The fewest and the most machines in a cell that is used."""
    machines = len(instance.machines)
    return max(1, instance.min_machines), min(instance.max_machines or machines, machines)


def cell_counts(instance: CellsInstance) -> range:
    """The numbers of used cells that simple counting does not rule out."""
    machines, (smallest, largest) = len(instance.machines), size_limits(instance)
    fewest = max([-(-machines // largest), *map(len, instance.apart)])
    most = min(machines // smallest, len(clusters(instance)), instance.cells or machines)
    if instance.cells is not None and instance.min_machines > 0:
        fewest = max(fewest, instance.cells)
    if objective_of(instance) == "efficacy":
        most = min(most, len(instance.parts))
    return range(fewest, most + 1)


def most_useful_cells(instance: CellsInstance) -> int:
    """Some optimum has no more cells than this.

    Merging two cells adds no exceptional operation or move. So, but for the cells that hold a machine named
    in `apart`, at most one need be half empty.
    """
    counts = cell_counts(instance)
    most = counts.stop - 1
    if objective_of(instance) != "efficacy":
        kept_apart = len({machine for group in instance.apart for machine in group})
        most = min(most, len(instance.machines) // (size_limits(instance)[1] // 2 + 1) + 1 + kept_apart)
    return max(counts.start, most)


def clusters(instance: CellsInstance) -> list[list[str]]:
    """The machines in the groups that `together` joins, however indirectly; the others each alone."""
    leader = {machine: machine for machine in instance.machines}
    for group in instance.together:
        joined = {leader[machine] for machine in group}
        leader = {machine: group[0] if led in joined else led for machine, led in leader.items()}
    members: dict[str, list[str]] = {}
    for machine, led in leader.items():
        members.setdefault(led, []).append(machine)
    return list(members.values())


def operations(instance: CellsInstance) -> list[tuple[str, str]]:
    """The distinct pairs of a machine and a part that visits it."""
    return [(machine, part.name) for part in instance.parts for machine in dict.fromkeys(part.machines)]


def machine_cells(solution: CellsSolution) -> dict[str, int]:
    """Each machine's cell, counted from 0."""
    return {machine: index for index, cell in enumerate(solution.cells) for machine in cell.machines}


def part_cells(solution: CellsSolution) -> dict[str, int]:
    """Each part's cell, counted from 0."""
    return {part: index for index, cell in enumerate(solution.cells) for part in cell.parts}
