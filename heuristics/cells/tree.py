"""Depth-first search over the partitions of the units, for the least loss.

A part's worth in a cell is its operations there less `ratio` × its voids, and each part takes its best cell.
The loss, all operations less that worth, is exceptional operations + `ratio` × voids.
"""

from typing import NamedTuple

import numpy as np

from ..kernel import Flags, Floats, Integers, helper, kernel
from .layout import Rules

PAUSED, FINISHED, FOUND = range(3)
_TOLERANCE = 1e-9


class Tree(NamedTuple):
    """Units are numbered by their depth."""

    sizes: Integers
    conflicts: Flags
    # What each unit adds to each part's worth in its cell.
    gains: Floats
    # From each depth on: the operations, the machines, and the least loss of those units by themselves.
    operations_from: Floats
    machines_from: Integers
    least_from: Floats
    # The path: each unit's cell or -1, the cells in use above it, and the bounds of its untried cells.
    places: Integers
    used: Integers
    bounds: Floats
    machines: Integers
    worth: Floats
    worth_before: Floats
    # Each part's best and second best worth.
    leading: Floats
    # The depth, or -1 before the start; and the loss to beat.
    depth: Integers
    limit: Floats


def new_tree(rules: Rules, sizes: Integers, conflicts: Flags, operations: Floats, ratio: float) -> Tree:
    """`operations` has a row for each unit and a column for each part."""
    units, parts = operations.shape
    return Tree(
        sizes=sizes,
        conflicts=np.ascontiguousarray(conflicts),
        gains=np.ascontiguousarray((1 + ratio) * operations - ratio * sizes[:, None]),
        operations_from=np.append(operations.sum(axis=1)[::-1].cumsum()[::-1], 0),
        machines_from=np.append(sizes[::-1].cumsum()[::-1], 0),
        least_from=np.zeros(units + 1),
        places=np.full(units, -1, dtype=np.int64),
        used=np.zeros(units + 1, dtype=np.int64),
        bounds=np.zeros((units, rules.labels)),
        machines=np.zeros(rules.labels, dtype=np.int64),
        worth=np.zeros((rules.labels, parts)),
        worth_before=np.zeros((units, parts)),
        leading=np.zeros((2, parts)),
        depth=np.full(1, -1, dtype=np.int64),
        limit=np.full(1, np.inf),
    )


@kernel
def explore(rules: Rules, tree: Tree, top: int, budget: int) -> int:
    """Searches the units from depth `top` on.

    Below the root, the rules that more units could still meet are waived, and `limit` falls to the least
    loss. At the root, it stops with FOUND at each partition that may beat the limit.
    """
    depth, last, parts = tree.depth[0], len(tree.sizes) - 1, tree.worth.shape[1]
    if depth < 0:
        depth, tree.used[top] = top, 0
        _rate_cells(rules, tree, top, depth)
    while depth >= top and budget > 0:
        if tree.places[depth] >= 0:
            _lift(tree, depth)
        cell, limit = 0, tree.limit[0] * (1 - _TOLERANCE)
        for other in range(1, min(tree.used[depth] + 1, rules.labels)):
            if tree.bounds[depth, other] < tree.bounds[depth, cell]:
                cell = other
        bound = tree.bounds[depth, cell]
        if max(bound, tree.least_from[top + 1]) >= limit:
            depth -= 1
            continue
        tree.bounds[depth, cell] = np.inf
        _put(tree, depth, cell)
        budget -= (tree.used[depth + 1] + 2) * (parts + 20) + depth
        if depth < last:
            depth += 1
            _rate_cells(rules, tree, top, depth)
        elif top > 0:
            tree.limit[0] = bound
        elif not rules.efficacy or _loss_with_a_part_in_each_cell(tree) < limit:
            tree.depth[0] = depth
            return FOUND
    tree.depth[0] = depth if depth >= top else -1
    return PAUSED if depth >= top else FINISHED


@helper
def _put(tree: Tree, depth: int, cell: int) -> None:
    tree.places[depth], tree.used[depth + 1] = cell, max(tree.used[depth], cell + 1)
    tree.machines[cell] += tree.sizes[depth]
    worth, before, gains = tree.worth[cell], tree.worth_before[depth], tree.gains[depth]
    for part in range(len(worth)):
        before[part] = worth[part]
        worth[part] += gains[part]


@helper
def _lift(tree: Tree, depth: int) -> None:
    cell, tree.places[depth] = tree.places[depth], -1
    tree.machines[cell] -= tree.sizes[depth]
    worth, before = tree.worth[cell], tree.worth_before[depth]
    for part in range(len(worth)):
        worth[part] = before[part]


@helper
def _rate_cells(rules: Rules, tree: Tree, top: int, depth: int) -> None:
    """Bounds each choice for a unit: the loss down to it, plus the least loss of the rest by themselves."""
    used, size, gains, bounds = tree.used[depth], tree.sizes[depth], tree.gains[depth], tree.bounds[depth]
    best, second = tree.leading[0], tree.leading[1]
    # A part may yet go to a cell that is still empty, where its worth so far is 0.
    for part in range(len(best)):
        best[part], second[part] = 0.0, 0.0
    lacking = max(0, rules.fewest - used) * rules.smallest
    for cell in range(used):
        lacking += max(0, rules.smallest - tree.machines[cell])
        worth = tree.worth[cell]
        for part in range(len(best)):
            second[part] = max(second[part], min(best[part], worth[part]))
            best[part] = max(best[part], worth[part])
    base = tree.operations_from[top] - tree.operations_from[depth + 1] + tree.least_from[depth + 1]
    for cell in range(min(used + 1, rules.labels)):
        machines, bounds[cell] = tree.machines[cell], np.inf
        still_lacking = lacking - min(size, max(0, rules.smallest - machines))
        still_lacking += rules.smallest if cell == used and used >= rules.fewest else 0
        if machines + size > rules.largest or (top == 0 and still_lacking > tree.machines_from[depth + 1]):
            continue
        total, worth = 0.0, tree.worth[cell]
        for part in range(len(best)):
            own, leader, runner_up = worth[part], best[part], second[part]
            total += max(own + gains[part], runner_up if own >= leader else leader)
        bounds[cell] = base - total
    for above in range(top, depth):
        if tree.conflicts[depth, above]:
            bounds[tree.places[above]] = np.inf


@helper
def _loss_with_a_part_in_each_cell(tree: Tree) -> float:
    """A bound for a whole partition: each cell takes its cheapest part, though two may want the same one."""
    used, best, loss = tree.used[len(tree.sizes)], tree.leading[0], tree.operations_from[0]
    for part in range(len(best)):
        best[part] = -np.inf
        for cell in range(used):
            best[part] = max(best[part], tree.worth[cell, part])
        loss -= best[part]
    for cell in range(used):
        regret = np.inf
        for part in range(len(best)):
            regret = min(regret, best[part] - tree.worth[cell, part])
        loss += regret if len(best) else 0.0
    return float(loss)
