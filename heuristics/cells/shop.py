"""From an instance to the arrays that the searches use, and from their places back to a solution."""

from math import inf

import numpy as np

from ...instances.cells import CellsInstance, CellsSolution
from ...instances.cells.derived import (
    cell_counts,
    machine_cells,
    most_useful_cells,
    objective_of,
    part_cells,
    size_limits,
)
from ...instances.cells.families import solution_from
from ..kernel import Floats, Integers
from .layout import Rows, Rules, Shop
from .nets import Nets, machine_lists, merged, pairs_of, row_numbers, rows_of

# Entries of the table of vertices × cells, beyond which a search tries fewer cells than are allowed.
_LARGEST_TABLE = 12_000_000


def rules_of(instance: CellsInstance) -> Rules:
    fewest, labels = cell_counts(instance).start, most_useful_cells(instance)
    return Rules(
        *size_limits(instance), labels, fewest, fewest == labels, objective_of(instance) == "efficacy"
    )


def conflicts_of(instance: CellsInstance, unit: Integers, vertices: int) -> Rows:
    groups, machines = machine_lists(instance, instance.apart)
    members = rows_of(len(instance.apart), groups, unit[machines])
    first, second, _ = pairs_of(members, most=inf)
    return _both_ways(vertices, members.columns[first], members.columns[second], np.ones(len(first)))


def shop_of(instance: CellsInstance, unit: Integers, nets: Nets, place_parts: bool = False) -> Shop:
    """Parts are vertices under `efficacy`, and with `place_parts` also under `exceptional`."""
    rules, sizes, objective = rules_of(instance), np.bincount(unit).astype(np.int64), objective_of(instance)
    units, (_, members, counts), nothing = len(sizes), nets.rows, np.zeros(0, dtype=np.int64)
    followers = Nets(rows_of(0, nothing, nothing), np.zeros(0))
    if objective == "moves":
        edges = _both_ways(units, members[::2], members[1::2], nets.weights)
    elif objective == "efficacy" or place_parts:
        sizes = np.pad(sizes, (0, len(nets.weights)))
        edges = _both_ways(len(sizes), members, units + nets.owners, counts)
    else:
        edges, followers = rows_of(units, nothing, nothing), merged(nets)
    return Shop(
        rules=rules._replace(labels=max(rules.fewest, min(rules.labels, _LARGEST_TABLE // len(sizes)))),
        units=units,
        sizes=sizes,
        edges=edges,
        conflicts=conflicts_of(instance, unit, len(sizes)),
        nets=followers.rows,
        net_weights=followers.weights,
        nets_of=rows_of(len(sizes), followers.rows.columns, row_numbers(followers.rows)),
        operations=float(counts.sum()),
    )


def _both_ways(vertices: int, ones: Integers, others: Integers, weights: Floats) -> Rows:
    return rows_of(vertices, np.append(ones, others), np.append(others, ones), np.tile(weights, 2))


def to_solution(instance: CellsInstance, unit: Integers, places: Integers) -> CellsSolution:
    families = places[unit.max() + 1 :].tolist()
    return solution_from(instance, places[unit].tolist(), families or None)


def to_places(instance: CellsInstance, unit: Integers, solution: CellsSolution) -> Integers:
    """The cells of the units, and then of the parts."""
    home, family = machine_cells(solution), part_cells(solution)
    homes = np.zeros(unit.max() + 1, dtype=np.int64)
    homes[unit] = [home[machine] for machine in instance.machines]
    return np.append(homes, [family[part.name] for part in instance.parts])
