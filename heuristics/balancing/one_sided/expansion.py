"""One pass of the beam: opens station after station, and keeps the best partial lines for each count.

What is left to do depends only on the tasks without a station, so a pass may open its next station at
either end of the line. A pass that drops nothing is exact.
"""

from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from ...kernel import Floats, Integers, helper, inline, kernel
from .arrays import BACK, EITHER, FRONT, Graph, Guide, Target, dominates
from .layers import Layers, admit, clear, find, flip, record, sift
from .loads import (
    EXHAUSTED,
    FOUND,
    ROOM,
    SIZE,
    STEPS,
    THINNED,
    Loads,
    begin_loads,
    is_dominated,
    list_tasks,
    next_load,
    release,
)

RUNNING, SOLVED, ENDED = 0, 1, 2
# The entries of `Pass.state`. PARENT is the slot being extended, or -1; IDLE is its limit.
DEPTH, QUEUED, PARENT, IDLE, BROOD, GIVE_UP, TASKS_LEFT, RECORDED, INEXACT, END, BINDING = range(11)
# The steps that one partial line may take for each load of its brood.
_PATIENCE = 400


class Pass(NamedTuple):
    state: Integers
    # The stations opened at each end, and the end at which each was opened.
    opened: Integers
    ends: Integers
    # For each depth, the record of one partial line that was extended.
    samples: Integers
    # The set of the parent, and the sum of each measure over the other tasks.
    current: Integers
    left: Integers
    # The measures of which the next station must take something, and how much.
    binding: Integers
    needed: Integers
    # The largest bonus of any load at this depth.
    richest: Floats
    # Tasks that are ready, and tasks that would be ready if they were taken off the line.
    ready: Integers
    fringe: Integers


@inline
def _move_to(
    graph: Graph, target: Target, loads: Loads, beam: Pass, layers: Layers, old: int, slot: int
) -> None:
    """Neighbours in a beam differ in few tasks, so the counts are updated and not made anew."""
    for word in range(len(beam.current)):
        wanted = layers.sets[old, slot, word]
        bits = beam.current[word] ^ wanted
        beam.current[word] = layers.sets[old, -1, word] = wanted
        while bits:
            bit = trailing_zeros(bits)
            bits &= bits - 1
            task, change = 64 * word + bit, 2 * ((wanted >> bit) & 1) - 1
            for end in range(2):
                loads.waiting[end, task] += change
                release(graph, loads.waiting, end, task, change)
            for measure in range(len(beam.left)):
                beam.left[measure] -= change * target.weights[task, measure]
            beam.state[TASKS_LEFT] -= change
            loads.state[STEPS] += 4


@helper
def _is_hopeless(
    graph: Graph, target: Target, loads: Loads, beam: Pass, layers: Layers, old: int, end: int
) -> bool:
    """Whether the parent cannot meet the tasks' latest stations, or its layer holds a better line."""
    waiting, times, work, ready, fringe = loads.waiting, target.times, 0, 0, 0
    for task in target.by_latest[end]:
        if (beam.current[task >> 6] >> (task & 63)) & 1 == 0:
            work += times[task]
            if work > (target.latest[end, task] - beam.opened[end]) * target.cycle:
                return True
            beam.ready[ready] = task
            ready += waiting[end, task] == 0
        elif waiting[end, task] == 1:
            beam.fringe[fringe] = task
            fringe += waiting[1 - end, task] == 1 + graph.first[end, task + 1] - graph.first[end, task]
    if layers.filled[old] <= ready:
        return False
    loads.state[STEPS] += ready * (2 + fringe // 2)
    for task in beam.ready[:ready]:
        key = layers.key[old, beam.state[PARENT]] ^ graph.keys[task]
        flip(layers, old, task)
        if find(layers, old, key) >= 0:
            return True
        for other in beam.fringe[:fringe]:
            if dominates(graph, times, end, task, other):
                flip(layers, old, other)
                if find(layers, old, key ^ graph.keys[other]) >= 0:
                    return True
                flip(layers, old, other)
        flip(layers, old, task)
    return False


@inline
def _next_parent(
    graph: Graph, target: Target, guide: Guide, loads: Loads, beam: Pass, layers: Layers
) -> bool:
    """Takes the best line off the queue. Returns whether it is worth extending."""
    state, depth = beam.state, beam.state[DEPTH]
    old, heap = depth & 1, layers.heap[depth & 1]
    is_first = state[QUEUED] == layers.filled[old]
    state[QUEUED] -= 1
    state[PARENT], heap[0] = heap[0], heap[state[QUEUED]]
    sift(heap, layers.cost[old], state[QUEUED], 0, 0, -1.0)
    _move_to(graph, target, loads, beam, layers, old, state[PARENT])
    loads.state[STEPS] += 20 + len(target.times) // 3
    if is_first:
        state[END] = guide.end
        if guide.end == EITHER:
            difference = 0
            for end in range(2):
                difference = list_tasks(graph, target, guide, loads, end) - difference
            state[END] = BACK if difference < 0 else FRONT
        beam.ends[depth] = state[END]
    if _is_hopeless(graph, target, loads, beam, layers, old, state[END]):
        return False
    beam.samples[depth] = layers.origin[old, state[PARENT]]
    state[BINDING] = 0
    for measure in range(len(beam.left)):
        needed = beam.left[measure] - (target.stations - depth - 1) * target.capacity[measure]
        if measure == 0:
            state[IDLE] = target.cycle - max(needed, 0)
        elif needed > 0:
            beam.binding[state[BINDING]], beam.needed[state[BINDING]] = measure, needed
            state[BINDING] += 1
    begin_loads(target, guide, loads, list_tasks(graph, target, guide, loads, state[END]))
    state[INEXACT] |= loads.state[THINNED]
    state[BROOD] = 0
    state[GIVE_UP] = loads.state[STEPS] + _PATIENCE * guide.brood + 8 * len(target.times)
    if not state[INEXACT]:
        state[GIVE_UP] += _PATIENCE * len(heap)
    return True


@inline
def _offer_load(graph: Graph, target: Target, guide: Guide, loads: Loads, beam: Pass, layers: Layers) -> None:
    state, chosen = beam.state, loads.chosen[: loads.state[SIZE]]
    old, parent, end = state[DEPTH] & 1, state[PARENT], state[END]
    new, bonus, key = 1 - old, 0.0, layers.key[old, parent]
    loads.state[STEPS] += 4 + len(chosen)
    for index in range(state[BINDING]):
        taken = 0
        for task in chosen:
            taken += target.weights[task, beam.binding[index]]
        if taken < beam.needed[index]:
            return
    # The load that dominates may lie beyond a pass's patience, so the first load is taken as it is.
    if layers.filled[new] and is_dominated(graph, target.times, loads, end):
        return
    for task in chosen:
        bonus += guide.bonus[end, task]
        key ^= graph.keys[task]
    beam.richest[0] = max(beam.richest[0], bonus)
    state[BROOD] += state[INEXACT]
    if state[BROOD] == guide.brood:
        state[BROOD], state[IDLE] = 0, (min(state[IDLE], 2 * loads.state[ROOM]) - 1) >> 1
    cost = layers.cost[old, parent] + loads.state[ROOM] - bonus
    is_full = layers.filled[new] == layers.heap.shape[1]
    if is_full and state[INEXACT] and cost >= layers.cost[new, layers.heap[new, 0]]:
        return
    for word in range(len(beam.current)):
        layers.sets[new, -1, word] = beam.current[word]
    for task in chosen:
        flip(layers, new, task)
    loads.state[STEPS] += 8
    if find(layers, new, key) < 0:
        state[INEXACT] |= is_full
        if not is_full or cost < layers.cost[new, layers.heap[new, 0]]:
            admit(layers, new, key, cost, parent)


@inline
def _next_depth(target: Target, loads: Loads, beam: Pass, layers: Layers) -> bool:
    state = beam.state
    old = state[DEPTH] & 1
    new, count = 1 - old, layers.filled[1 - old]
    state[RECORDED] = record(layers, new, state[RECORDED])
    state[INEXACT] |= state[RECORDED] < 0
    clear(layers, old)
    sift(layers.heap[new], layers.cost[new], count, (count - 1) >> 1, 0, -1.0)
    beam.opened[state[END]] += 1
    state[DEPTH] += 1
    state[QUEUED], beam.richest[0] = count, -1e300
    loads.state[STEPS] += count * (8 + len(beam.current))
    return count > 0 and state[RECORDED] >= 0 and state[DEPTH] < target.stations


@kernel
def advance(
    graph: Graph, target: Target, guide: Guide, loads: Loads, beam: Pass, layers: Layers, work: int
) -> int:
    """When SOLVED, the chosen tasks complete the parent's line."""
    state, until = beam.state, loads.state[STEPS] + work
    while loads.state[STEPS] < until:
        if state[PARENT] < 0:
            if state[QUEUED] == 0 and not _next_depth(target, loads, beam, layers):
                return ENDED
            if not _next_parent(graph, target, guide, loads, beam, layers):
                state[PARENT] = -1
                continue
        old, end, idle = state[DEPTH] & 1, state[END], state[IDLE]
        if state[INEXACT] and layers.filled[1 - old] == layers.heap.shape[1]:
            worst = layers.cost[1 - old, layers.heap[1 - old, 0]]
            idle = int(min(float(idle), worst - layers.cost[old, state[PARENT]] + beam.richest[0]))
        pause = min(until, state[GIVE_UP])
        outcome = next_load(graph, target, guide.grain, loads, end, beam.opened[end] + 1, idle, pause)
        if outcome == FOUND:
            if loads.state[SIZE] == state[TASKS_LEFT]:
                return SOLVED
            _offer_load(graph, target, guide, loads, beam, layers)
        elif outcome == EXHAUSTED:
            state[PARENT] = -1
        elif loads.state[STEPS] >= state[GIVE_UP]:
            # With no idle time allowed, the enumeration unwinds.
            state[INEXACT], state[IDLE], state[GIVE_UP] = 1, -1, 2**62
    return RUNNING
