"""The kernel of the dynamic programme: it extends labels over one station, in every possible way."""

import numpy as np

from ..kernel import helper, inline, kernel
from .labels import COUNT, DEPTH, LABEL, LAYER_END, STATION, Goal, Labels, Outlooks, Search, insert
from .line import FULL, Line


@kernel
def extend(line: Line, outlooks: Outlooks, goal: Goal, labels: Labels, search: Search, budget: int) -> None:
    """Works until the budget is spent, the layer is done, or the labels are nearly full."""
    cursor, products = search.cursor, len(line.weight)
    depth, room = cursor[DEPTH], len(labels.parent) - line.extras - 1
    while budget > 0 and cursor[LABEL] < cursor[LAYER_END] and cursor[COUNT] < room:
        budget -= 1
        if depth < 0:
            budget -= len(line.task) // 16
            if not _open(line, outlooks, goal, labels, search):
                cursor[LABEL] += 1
                continue
            depth = 0
        elif not _turn(line, labels, search, depth):
            depth -= 1
            cursor[LABEL] += depth < 0
            continue
        while _is_promising(line, outlooks, goal, labels, search, depth):
            if depth == products - 1:
                budget -= _close(line, outlooks, goal, labels, search)
                break
            depth += 1
    cursor[DEPTH] = depth


@inline
def _to_come(outlooks: Outlooks, station: int, node: int, last: int) -> float:
    return outlooks.starting[station, node] + outlooks.shortest_move[last, station]


@inline
def _misses(goal: Goal, cycle_time: float, transport: float) -> bool:
    within = cycle_time <= goal.cycle_cap and transport <= goal.transport_cap
    return not (within and goal.cycle_weight * cycle_time + goal.transport_weight * transport < goal.cutoff)


@helper
def _open(line: Line, outlooks: Outlooks, goal: Goal, labels: Labels, search: Search) -> bool:
    """Sets the odometer to a label, unless it is hopeless or its remaining tasks cannot fit."""
    station, label = search.cursor[STATION], search.cursor[LABEL]
    if labels.cycle_time[label] == np.inf:
        return False
    promise, needed = labels.transport[label], 0
    for product in range(len(line.weight)):
        node = search.node[product] = labels.node[label, product]
        search.lane[product] = 0
        promise += line.weight[product] * _to_come(outlooks, station, node, labels.last[label, product])
        while line.task[node] >= 0:
            needed += outlooks.least_size[line.task[node]] * (search.seen[line.task[node]] != label)
            search.seen[line.task[node]] = label
            node += 1
    spare = line.extras - labels.extras[label]
    places = outlooks.machines[station] + spare if line.dedicated else len(line.machines) - station
    if needed > places * FULL or _misses(goal, labels.cycle_time[label], promise):
        return False
    search.transport[0], search.promise[0] = labels.transport[label], promise
    cap = goal.cycle_cap
    if goal.cycle_weight > 0:
        cap = min(cap, (goal.cutoff - goal.transport_weight * promise) / goal.cycle_weight)
    sharing = 1 if line.dedicated else min(line.most_machines[station], line.machines[station] + spare)
    search.most_work[0] = cap * sharing * (1 + 1e-12)
    for lane in range(len(search.work)):
        search.work[lane] = 0.0
    return True


@inline
def _turn(line: Line, labels: Labels, search: Search, product: int) -> bool:
    """Gives the product one more step here, or else starts it in the next lane, or else winds it back."""
    station, label = search.cursor[STATION], search.cursor[LABEL]
    first = labels.node[label, product]
    while True:
        node, lane = search.node[product], search.lane[product]
        task = line.task[node]
        if task >= 0:
            size = 0 if search.held[lane, task] else line.size[station, task]
            if (
                search.used[lane] + size <= FULL
                and search.work[lane] + line.work[node] <= search.most_work[0]
            ):
                search.held[lane, task] += 1
                search.used[lane] += size
                search.work[lane] += line.work[node]
                search.node[product] += 1
                return True
        for done in range(first, node):
            search.held[lane, line.task[done]] -= 1
            search.used[lane] -= (
                0 if search.held[lane, line.task[done]] else line.size[station, line.task[done]]
            )
            search.work[lane] -= line.work[done]
        search.node[product], search.lane[product] = first, lane + 1
        # Empty lanes are alike, so only the first of them is tried.
        lanes = min(line.most_machines[station], line.machines[station] + line.extras - labels.extras[label])
        if not line.dedicated or lane + 1 > search.opened[product] or lane + 1 >= lanes:
            search.lane[product] = 0
            return False


@inline
def _is_promising(
    line: Line, outlooks: Outlooks, goal: Goal, labels: Labels, search: Search, product: int
) -> bool:
    station, label = search.cursor[STATION], search.cursor[LABEL]
    first, last, node = labels.node[label, product], labels.last[label, product], search.node[product]
    move, opened = 0.0, search.opened[product]
    if node > first:
        move, to_come = line.travel[last, station] if last >= 0 else 0.0, outlooks.leaving[station, node]
        opened = max(opened, search.lane[product] + 1)
    else:
        to_come = _to_come(outlooks, station + 1, node, last)
    if to_come == np.inf:
        return False
    weight = line.weight[product]
    if line.task[node] < 0 or weight == 0:
        search.last[product] = -1
    else:
        search.last[product] = station if node > first or (outlooks.equal_moves and last >= 0) else last
    search.opened[product + 1] = opened
    search.transport[product + 1] = search.transport[product] + weight * move
    gain = move + to_come - _to_come(outlooks, station, first, last)
    search.promise[product + 1] = search.promise[product] + weight * gain
    return not _misses(goal, labels.cycle_time[label], search.promise[product + 1])


@inline
def _close(line: Line, outlooks: Outlooks, goal: Goal, labels: Labels, search: Search) -> int:
    """Makes a label for each useful number of machines, and returns the effort."""
    station, label, products = search.cursor[STATION], search.cursor[LABEL], len(line.weight)
    work, left, effort = 0.0, 0.0, 0
    for lane in range(search.opened[products]):
        work = max(work, search.work[lane])
    for product in range(products):
        left += line.work_left[search.node[product]]
    least = max(line.machines[station], search.opened[products])
    for machines in range(least, least + 1 if line.dedicated else line.most_machines[station] + 1):
        extras = labels.extras[label] + machines - line.machines[station]
        if extras > line.extras:
            break
        later = outlooks.machines[station + 1] + min(
            line.extras - extras, outlooks.room_for_extras[station + 1]
        )
        load, floor = (
            work if line.dedicated else work / machines,
            max(labels.cycle_time[label], left / max(1, later)),
        )
        if not _misses(goal, max(load, floor), search.promise[products]):
            bound = goal.cycle_weight * max(load, floor) + goal.transport_weight * search.promise[products]
            search.least_bound[0] = min(search.least_bound[0], bound)
            effort += insert(goal, labels, search, extras, max(load, floor))
        if load <= floor:
            break
    return effort
