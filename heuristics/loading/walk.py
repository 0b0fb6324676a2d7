"""A layout with its loads and spaces kept up to date, and the changes from which moves are made.

Each change returns what it adds to a penalised cost: transport, load above a target cycle time, overfull
space, and machines beyond the budget.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..kernel import Floats, Integers, helper, inline, kernel
from .line import FULL, Line

# The entries of `Walk.prices`.
TARGET, OVERLOAD, TRANSPORT, SPACE, MACHINE, TASK_SIZE = range(6)
# The entries of `Walk.counts`.
OVERFULL, EXTRAS, LOGGED = range(3)
LONGEST_CHAIN = 6
_HELD_ENTRIES = 8_000_000


class Walk(NamedTuple):
    cuts: Integers
    lanes: Integers
    machines: Integers
    held: NDArray[np.int32]  # By station, lane and task: the steps that need it there.
    used: Integers  # By station and lane, as are the next two.
    work: Floats
    steps: Integers
    open_lanes: Integers
    transport: Floats
    counts: Integers
    prices: Floats
    # By station: a factor on the price of space, which grows while the station is overfull.
    pressure: Floats
    # The changes of the move in hand: product, source, target, steps and the lane that they left.
    log: Integers


def new_walk(line: Line) -> Walk:
    products, (stations, tasks) = len(line.weight), line.size.shape
    lanes = (
        min(int(line.most_machines.max()), max(2, _HELD_ENTRIES // line.size.size)) if line.dedicated else 1
    )
    return Walk(
        cuts=np.zeros((products, stations + 1), dtype=np.int64),
        lanes=np.zeros((products, stations), dtype=np.int64),
        machines=line.machines.copy(),
        held=np.zeros((stations, lanes, tasks), dtype=np.int32),
        used=np.zeros((stations, lanes), dtype=np.int64),
        work=np.zeros((stations, lanes)),
        steps=np.zeros((stations, lanes), dtype=np.int64),
        open_lanes=np.zeros(stations, dtype=np.int64),
        transport=np.zeros(1),
        counts=np.zeros(3, dtype=np.int64),
        prices=np.ones(6),
        pressure=np.ones(stations),
        log=np.zeros(((LONGEST_CHAIN + 2) * products, 5), dtype=np.int64),
    )


@kernel
def lay_out(line: Line, walk: Walk) -> None:
    """Puts the steps of the walk's cuts on an empty line."""
    for product in range(len(walk.cuts)):
        for station in range(len(walk.machines)):
            first, end = walk.cuts[product, station], walk.cuts[product, station + 1]
            if first < end:
                _change(line, walk, station, walk.lanes[product, station], first, end, 1)


@inline
def load_of(line: Line, walk: Walk, station: int, lane: int) -> float:
    return walk.work[station, lane] if line.dedicated else walk.work[station, lane] / walk.machines[station]


@inline
def visits(walk: Walk, product: int, station: int) -> bool:
    return walk.cuts[product, station] < walk.cuts[product, station + 1]


@inline
def _penalty(line: Line, walk: Walk, station: int, lane: int) -> float:
    cost = walk.prices[OVERLOAD] * max(0.0, load_of(line, walk, station, lane) - walk.prices[TARGET])
    if walk.used[station, lane] > FULL:
        tasks_too_many = (walk.used[station, lane] - FULL) / walk.prices[TASK_SIZE]
        cost += walk.prices[SPACE] * walk.pressure[station] * (0.3 + tasks_too_many)
    return cost


@inline
def _count_extra(line: Line, walk: Walk, change: int) -> float:
    before = max(0, walk.counts[EXTRAS] - line.extras)
    walk.counts[EXTRAS] += change
    return walk.prices[MACHINE] * (max(0, walk.counts[EXTRAS] - line.extras) - before)


@inline
def _change(line: Line, walk: Walk, station: int, lane: int, first: int, end: int, sign: int) -> float:
    """Adds the steps from node `first` up to `end` to a place, or with a sign of -1 takes them away."""
    cost, used = -_penalty(line, walk, station, lane), walk.used[station, lane]
    was_overfull = used > FULL
    for node in range(first, end):
        task = line.task[node]
        before = walk.held[station, lane, task]
        walk.held[station, lane, task] = before + sign
        used += sign * line.size[station, task] * (2 * before + sign == 1)
    walk.used[station, lane] = used
    walk.counts[OVERFULL] += int(used > FULL) - int(was_overfull)
    walk.work[station, lane] += sign * (line.work_left[first] - line.work_left[end])
    if line.dedicated:
        was_idle = walk.steps[station, lane] == 0
        walk.steps[station, lane] += sign * (end - first)
        if was_idle or walk.steps[station, lane] == 0:
            if walk.open_lanes[station] + max(0, sign) > line.machines[station]:
                cost += _count_extra(line, walk, sign)
            walk.open_lanes[station] += sign
    return cost + _penalty(line, walk, station, lane)


@inline
def next_visit(walk: Walk, product: int, station: int, direction: int) -> int:
    """The nearest station in that direction at which the product works, or -1."""
    cuts = walk.cuts[product]
    if cuts[station + 1] == cuts[-1] if direction > 0 else cuts[station] == cuts[0]:
        return -1
    station += direction
    while cuts[station] == cuts[station + 1]:
        station += direction
    return station


@inline
def _detour(line: Line, before: int, station: int, after: int) -> float:
    """What a visit adds to the way between two others, either of which may be missing."""
    time = line.travel[before, station] if before >= 0 else 0.0
    if after >= 0:
        time += line.travel[station, after] - (line.travel[before, after] if before >= 0 else 0.0)
    return time


@helper
def transfer(line: Line, walk: Walk, product: int, source: int, target: int, steps: int, lane: int) -> float:
    """Moves those steps of a visit that are nearest to the target. No other visit may lie in between."""
    cuts, time = walk.cuts[product], 0.0
    direction = 1 if target > source else -1
    first = cuts[source + 1] - steps if target > source else cuts[source]
    cost = _change(line, walk, source, walk.lanes[product, source], first, first + steps, -1)
    cost += _change(line, walk, target, lane, first, first + steps, 1)
    walk.lanes[product, target] = lane
    if source == target:
        return cost
    arrives = not visits(walk, product, target)
    if arrives:
        beyond = next_visit(walk, product, target, direction)
        time += (
            _detour(line, source, target, beyond)
            if target > source
            else _detour(line, beyond, target, source)
        )
    if steps == cuts[source + 1] - cuts[source]:
        behind = next_visit(walk, product, source, -direction)
        time -= (
            _detour(line, behind, source, target)
            if target > source
            else _detour(line, target, source, behind)
        )
    for boundary in range(min(source, target) + 1, max(source, target) + 1):
        cuts[boundary] -= direction * steps
    walk.transport[0] += line.weight[product] * time
    return cost + walk.prices[TRANSPORT] * line.weight[product] * time


@helper
def add_machines(line: Line, walk: Walk, station: int, change: int) -> float:
    """For shared machines."""
    cost = -_penalty(line, walk, station, 0)
    walk.machines[station] += change
    return cost + _penalty(line, walk, station, 0) + _count_extra(line, walk, change)
