"""Why an instance has no solution, and what in it is probably a mistake."""

from ..errors import counted, listed
from .data import CellsInstance
from .derived import cell_counts, clusters, objective_of, size_limits


def why_infeasible(instance: CellsInstance) -> str | None:
    """Exact without `together` and `apart`. With them, the rest takes a search."""
    return _why_sizes_clash(instance) or _why_groups_clash(instance) or _why_parts_are_too_few(instance)


def _why_sizes_clash(instance: CellsInstance) -> str | None:
    machines, cells, (smallest, largest) = len(instance.machines), instance.cells, size_limits(instance)
    shop = f"the shop has {counted(machines, 'machine')}"
    if smallest > machines:
        return f"min_machines is {smallest}, but {shop}"
    if smallest > largest:
        return f"min_machines is {smallest}, but max_machines is {largest}"
    if cells is not None and cells * largest < machines:
        room = f"{cells * largest} in {counted(cells, 'cell')}"
        return f"{shop}, but max_machines {largest} leaves room for {room}"
    if cells is not None and cells * instance.min_machines > machines:
        return f"{shop}, but {cells} cells with min_machines {smallest} need {cells * smallest}"
    if machines // smallest * largest < machines:
        return f"{shop}, which no number of cells of {smallest} to {largest} machines adds up to"
    return None


def _why_groups_clash(instance: CellsInstance) -> str | None:
    joined, (smallest, largest) = clusters(instance), size_limits(instance)
    for cluster in joined:
        if len(cluster) > largest:
            return (
                f"{len(cluster)} machines ({listed(cluster)}) must be together, but max_machines is {largest}"
            )
    leader = {machine: cluster[0] for cluster in joined for machine in cluster}
    most = min(len(instance.machines) // smallest, instance.cells or len(joined))
    for group in instance.apart:
        seen: dict[str, str] = {}
        for machine in group:
            if (other := seen.setdefault(leader[machine], machine)) != machine:
                return f"{other} and {machine} must be both together and apart"
        if len(group) > most:
            return f"{listed(group)} must be apart, but there can be at most {counted(most, 'cell')}"
    if instance.cells is not None and instance.min_machines > 0 and len(joined) < instance.cells:
        return (
            f"together joins the machines into {counted(len(joined), 'group')}, but cells is {instance.cells}"
        )
    return None


def _why_parts_are_too_few(instance: CellsInstance) -> str | None:
    fewest, parts = cell_counts(instance).start, len(instance.parts)
    if objective_of(instance) == "efficacy" and parts < fewest:
        return f"efficacy needs a part in each of {fewest} cells, but the shop has {counted(parts, 'part')}"
    return None


def warnings(instance: CellsInstance) -> list[str]:
    found = []
    objective, machines = objective_of(instance), len(instance.machines)
    held_back = size_limits(instance)[1] < machines or (
        instance.cells is not None and instance.min_machines > 1
    )
    if objective != "efficacy" and not held_back and instance.cells != 1 and machines > 1:
        found.append(
            f"without a size limit, the objective {objective} favours one huge cell; set max_machines"
        )
    if objective != "moves" and any(part.volume != 1 for part in instance.parts):
        found.append(
            f"the objective {objective} ignores the parts' volumes; set objective to moves to use them"
        )
    return found
