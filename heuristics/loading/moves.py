"""The random moves of the annealing. Each is made at once, and logged so that it can be undone."""

from ..kernel import Stream, helper, inline, random_below, random_share
from .line import Line
from .walk import LOGGED, LONGEST_CHAIN, Walk, add_machines, next_visit, transfer, visits

# In the log, this in place of a product marks a change of shared machines.
_MACHINES = -1


@inline
def _log(walk: Walk, product: int, source: int, target: int, steps: int, lane: int) -> None:
    entry = walk.log[walk.counts[LOGGED]]
    entry[0], entry[1], entry[2], entry[3], entry[4] = product, source, target, steps, lane
    walk.counts[LOGGED] += 1


@inline
def undo(line: Line, walk: Walk) -> None:
    for index in range(walk.counts[LOGGED] - 1, -1, -1):
        entry = walk.log[index]
        if entry[0] == _MACHINES:
            add_machines(line, walk, entry[1], -entry[3])
        else:
            transfer(line, walk, entry[0], entry[2], entry[1], entry[3], entry[4])


@inline
def _send(line: Line, walk: Walk, product: int, source: int, target: int, steps: int, lane: int) -> float:
    """A product that is at the target already stays on its machine there."""
    if source != target and visits(walk, product, target):
        lane = walk.lanes[product, target]
    _log(walk, product, source, target, steps, walk.lanes[product, source])
    return transfer(line, walk, product, source, target, steps, lane)


@inline
def _any_lane(line: Line, walk: Walk, stream: Stream, station: int) -> int:
    """Mostly one that is in use."""
    lanes = min(walk.used.shape[1], line.most_machines[station])
    if lanes == 1:
        return 0
    lane = random_below(stream, lanes)
    if walk.open_lanes[station] >= line.machines[station] and random_share(stream) < 0.8:
        while walk.steps[station, lane] == 0:
            lane = (lane + 1) % lanes
    return lane


@inline
def _any_visit(walk: Walk, stream: Stream, product: int) -> int:
    station = random_below(stream, len(walk.machines))
    if visits(walk, product, station):
        return station
    cuts = walk.cuts[product]
    node = cuts[0] + random_below(stream, cuts[-1] - cuts[0])
    low, high = 0, len(walk.machines)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if cuts[middle] <= node else (low, middle)
    return low


@inline
def _destination(walk: Walk, stream: Stream, product: int, source: int, direction: int) -> int:
    """The neighbour, the product's next visit or a station in between; -1 at the end of the line."""
    farthest = next_visit(walk, product, source, direction)
    if farthest < 0:
        farthest = len(walk.machines) - 1 if direction > 0 else 0
    distance = abs(farthest - source)
    if distance <= 1:
        return farthest if distance else -1
    draw = random_share(stream)
    if draw < 0.4:
        return source + direction
    return farthest if draw < 0.7 else source + direction * (1 + random_below(stream, distance))


@inline
def _evict(line: Line, walk: Walk, task: int, source: int, lane: int, target: int, new_lane: int) -> float:
    """Every product that does the task at this place sends it on, with the steps that lie beyond it."""
    cost, direction = 0.0, 1 if target > source else -1
    for product in range(len(walk.cuts)):
        if walk.held[source, lane, task] == 0:
            break
        first, end = walk.cuts[product, source], walk.cuts[product, source + 1]
        node = first
        while node < end and line.task[node] != task:
            node += 1
        if node < end and walk.lanes[product, source] == lane:
            stop = next_visit(walk, product, source, direction)
            reached = stop if stop >= 0 and direction * stop < direction * target else target
            steps = end - node if direction > 0 else node - first + 1
            fitting = new_lane if reached == target else 0
            cost += _send(line, walk, product, source, reached, steps, fitting)
    return cost


@inline
def _shift_cuts(line: Line, walk: Walk, stream: Stream) -> float:
    """A chain of shifts, each of which makes room for the one before, or fills the room that it left."""
    product = random_below(stream, len(walk.cuts))
    source, direction = _any_visit(walk, stream, product), 2 * random_below(stream, 2) - 1
    cost, together = 0.0, random_share(stream) < 1.2 / (3 + len(walk.cuts))
    for _ in range(LONGEST_CHAIN):
        target = _destination(walk, stream, product, source, direction)
        if target < 0:
            break
        first, end = walk.cuts[product, source], walk.cuts[product, source + 1]
        draw = random_share(stream)
        steps = 1 if draw < 0.75 else 2 if draw < 0.88 else 1 + random_below(stream, end - first)
        steps = end - first if draw > 0.94 else min(steps, end - first)
        lane = _any_lane(line, walk, stream, target)
        if together:
            task = line.task[end - steps if direction > 0 else first + steps - 1]
            cost += _evict(line, walk, task, source, walk.lanes[product, source], target, lane)
        else:
            cost += _send(line, walk, product, source, target, steps, lane)
        draw = random_share(stream)
        if draw < 0.5:
            break
        source = target
        if draw < 0.65:
            direction = -direction
        if draw < 0.8:
            product = random_below(stream, len(walk.cuts))
        if not visits(walk, product, source):
            break
    return cost


@inline
def _change_lanes(line: Line, walk: Walk, stream: Stream) -> float:
    """One product changes machine, alone, with all on its machine, or in exchange for another."""
    product = random_below(stream, len(walk.cuts))
    station, draw = _any_visit(walk, stream, product), random_share(stream)
    left = walk.lanes[product, station]
    lane = random_below(stream, min(walk.used.shape[1], line.most_machines[station]))
    cost, partner = 0.0, random_below(stream, len(walk.cuts)) if draw < 0.4 else -1
    for other in range(len(walk.cuts) if lane != left else 0):
        steps = walk.cuts[other, station + 1] - walk.cuts[other, station]
        leaves = walk.lanes[other, station] == left and (other == product or draw > 0.8)
        returns = walk.lanes[other, station] == lane and other == partner
        if steps and (leaves or returns):
            cost += _send(line, walk, other, station, station, steps, lane if leaves else left)
    return cost


@inline
def _move_machine(line: Line, walk: Walk, stream: Stream) -> float:
    cost = 0.0
    for change in range(-1, 2, 2):
        station = random_below(stream, len(walk.machines))
        if line.machines[station] <= walk.machines[station] + change <= line.most_machines[station]:
            _log(walk, _MACHINES, station, station, change, 0)
            cost += add_machines(line, walk, station, change)
    return cost


@helper
def make_move(line: Line, walk: Walk, stream: Stream) -> float:
    """Returns the change in the penalised cost."""
    walk.counts[LOGGED] = 0
    draw, cost = random_share(stream), 0.0
    if draw < 0.12 and walk.used.shape[1] > 1:
        cost = _change_lanes(line, walk, stream)
    elif draw < 0.08 and line.extras:
        cost = _move_machine(line, walk, stream)
    return cost + _shift_cuts(line, walk, stream) if draw < 0.02 or not walk.counts[LOGGED] else cost
