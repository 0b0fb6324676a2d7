"""Enumerates the maximal, undominated loads of the next station.

The tasks that could enter the station are listed so that each is followed by those that it releases.
To leave a task out is then to jump over that stretch, and a knapsack table over the list (Johnson and
Niemi, 1983) tells at each place which sums of times are still in reach. So few branches are dead ends.
"""

from typing import NamedTuple

import numpy as np

from ...kernel import Integers, Words, helper, inline
from .arrays import Graph, Guide, Target, dominates

FOUND, EXHAUSTED, PAUSED = 0, 1, 2
# The entries of `Loads.state`. LIMIT is the most idle time at which the load is maximal and undominated.
LISTED, SIZE, PLACE, ROOM, LIMIT, SKIPS, STEPS, THINNED = range(8)
# Of very many ready tasks, only an even sample is listed: so many tasks, and so many cycles' work more.
_SAMPLE_TASKS, _SAMPLE_CYCLES = 300, 4.0


class Loads(NamedTuple):
    state: Integers
    # For each end and task, its direct leaders that have no station, plus one if the task has one.
    waiting: Integers
    listed: Integers
    # For each place in the list, the first place after the tasks that it releases.
    beyond: Integers
    # For each place, the sums that tasks from there on can make, as bits.
    sums: Words
    # The longest chain of listed tasks that must come before a task.
    head: Integers
    chosen: Integers
    skipped: Integers
    # For each chosen task, the PLACE, LIMIT and SKIPS to return to.
    trail: Integers


@inline
def release(graph: Graph, waiting: Integers, end: int, task: int, change: int) -> None:
    for arc in range(graph.first[end, task], graph.first[end, task + 1]):
        waiting[end, graph.followers[end, arc]] -= change


@helper
def list_tasks(graph: Graph, target: Target, guide: Guide, loads: Loads, end: int) -> int:
    waiting, head, times, listed = loads.waiting, loads.head, target.times, loads.listed
    # Until the enumeration begins, its arrays serve as a stack of tasks and the places that released them.
    stack, source, parent = loads.skipped, loads.chosen, loads.trail[0]
    height = 0
    for task in guide.order[end]:
        stack[height] = task
        height += waiting[end, task] == 0
    work = 1.0
    for place in range(height):
        source[place] = -1
        work += times[stack[place]]
    kept = int(min(float(height), _SAMPLE_TASKS + _SAMPLE_CYCLES * target.cycle * height / work))
    if kept < height:
        for place in range(kept):
            stack[place] = stack[(place + 1) * height // kept - 1]
        height, loads.state[THINNED] = kept, 1
    count = 0
    while height:
        height -= 1
        task = stack[height]
        listed[count], parent[count], loads.beyond[count] = task, source[height], count + 1
        for arc in range(graph.first[end, task], graph.first[end, task + 1]):
            follower = graph.followers[end, arc]
            waiting[end, follower] -= 1
            head[follower] = max(head[follower], head[task] + times[task])
            if waiting[end, follower] == 0 and head[follower] + times[follower] <= target.cycle:
                stack[height], source[height] = follower, count
                height += 1
        count += 1
    for place in range(count - 1, -1, -1):
        task = listed[place]
        for arc in range(graph.first[end, task], graph.first[end, task + 1]):
            waiting[end, graph.followers[end, arc]] += 1
            head[graph.followers[end, arc]] = 0
        if parent[place] >= 0:
            loads.beyond[parent[place]] = max(loads.beyond[parent[place]], loads.beyond[place])
    return count


@helper
def begin_loads(target: Target, guide: Guide, loads: Loads, count: int) -> None:
    sums, words = loads.sums, loads.sums.shape[1]
    for word in range(words):
        sums[count, word] = word == 0
    for place in range(count - 1, -1, -1):
        row, without, after = sums[place], sums[loads.beyond[place]], sums[place + 1]
        for word in range(words):
            row[word] = without[word]
        time = target.times[loads.listed[place]]
        # A time between two multiples of the grain may carry into either.
        for shift in range(time >> guide.grain, ((time - 1) >> guide.grain) + 2):
            whole, bits = shift >> 6, np.uint64(shift & 63)
            shifted = row[whole:]
            for word in range(len(shifted)):
                shifted[word] |= after[word] << bits
            shifted = row[whole + 1 :]
            for word in range(len(shifted)):
                shifted[word] |= (after[word] >> np.uint64(1)) >> (np.uint64(63) - bits)
    state = loads.state
    state[LISTED], state[ROOM], state[LIMIT] = count, target.cycle, target.cycle
    state[SIZE] = state[PLACE] = state[SKIPS] = 0
    state[STEPS] += count * (2 + words // 4)


@inline
def _can_fill(sums: Words, grain: int, place: int, room: int, idle: int) -> bool:
    """Whether tasks from `place` on might fill `room` to within `idle`."""
    if idle < 0 or room < 0:
        return False
    if room <= idle:
        return True
    low, high = (room - idle) >> grain, room >> grain
    word = high >> 6
    bits = sums[place, word] & (~np.uint64(0) >> np.uint64(63 - (high & 63)))
    while word > low >> 6:
        if bits:
            return True
        word -= 1
        bits = sums[place, word]
    return bits >> np.uint64(low & 63) != 0


@inline
def _is_within(value: int, most: int) -> bool:
    """0 <= value <= most, in one branch that is easy to predict."""
    return bool(np.uint64(value) <= np.uint64(most))


@inline
def next_load(
    graph: Graph, target: Target, grain: int, loads: Loads, end: int, station: int, idle: int, until: int
) -> int:
    """Goes on to the next load with at most `idle` to spare, or pauses when STEPS reaches `until`."""
    state, times, trail, sums, skipped = loads.state, target.times, loads.trail, loads.sums, loads.skipped
    size, place, room, limit = state[SIZE], state[PLACE], state[ROOM], state[LIMIT]
    skips, steps, outcome = state[SKIPS], state[STEPS], PAUSED
    while steps < until:
        steps += 1
        spare = min(limit, idle)
        if not _can_fill(sums, grain, place, room, spare):
            if size == 0:
                outcome = EXHAUSTED
                break
            size -= 1
            task = loads.chosen[size]
            place, limit, skips = trail[0, size], trail[1, size], trail[2, size]
            room += times[task]
            release(graph, loads.waiting, end, task, -1)
        elif place == state[LISTED]:
            limit = -1
            if room <= spare:
                outcome = FOUND
                break
            continue
        else:
            task = loads.listed[place]
            if loads.waiting[end, task]:
                place = loads.beyond[place]
                continue
            if _can_fill(sums, grain, place + 1, room - times[task], spare):
                loads.chosen[size], trail[0, size], trail[1, size], trail[2, size] = task, place, limit, skips
                for other in skipped[:skips]:
                    excess = times[other] - times[task]
                    if _is_within(excess, spare) and dominates(graph, times, end, other, task):
                        limit = min(limit, excess - 1)
                release(graph, loads.waiting, end, task, 1)
                size, place, room, steps = size + 1, place + 1, room - times[task], steps + 1 + skips // 4
                continue
        # The task is ready but left out, so it must not fit in the end.
        limit = min(limit, times[task] - 1) if target.latest[end, task] > station else -1
        skipped[skips] = task
        skips, place = skips + 1, loads.beyond[place]
    state[SIZE], state[PLACE], state[ROOM], state[LIMIT] = size, place, room, limit
    state[SKIPS], state[STEPS] = skips, steps
    return outcome


@inline
def is_dominated(graph: Graph, times: Integers, loads: Loads, end: int) -> bool:
    """Jackson's rule for the tasks left out after a task was chosen; `next_load` has seen to the others."""
    for index in range(loads.state[SIZE]):
        task = loads.chosen[index]
        for other in loads.skipped[loads.trail[2, index] : loads.state[SKIPS]]:
            excess = times[other] - times[task]
            if _is_within(excess, loads.state[ROOM]) and dominates(graph, times, end, other, task):
                return True
    return False
