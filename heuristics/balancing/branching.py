"""Branch, bound and remember: is there a line within given limits?

Jobs are added to a station in the order of their starts, so no side can be used before the latest start.
"""

from typing import NamedTuple

import numpy as np

from ..kernel import Flags, Integers, helper, inline, kernel
from .line import (
    NOWHERE,
    Line,
    clashes,
    distance_to_allowed,
    linked_side,
    model_overrun,
    moves_of,
    released_at,
    work_on,
)

# The columns of `Tree.nodes`. JOB is the one that was just placed, or NOWHERE at the start of a station.
# RUNNING is the part that keeps the later side busy, and OWED counts the jobs that open groups still lack.
BRANCH, JOB, STATION, LEFT, RIGHT, RUNNING, SIDES, STAFFED, MOVED, OWED, LOADED, PLACED = range(12)
COLUMNS = 12
# The columns of `Tree.memory`, which the bits of the placed jobs follow.
KEY_COLUMNS, MEMORY_COLUMNS = 3, 6
SEARCHING, FOUND, IMPOSSIBLE = range(3)


class Question(NamedTuple):
    cycle: int
    stations: int
    workstations: int
    moved: int
    counts_moves: bool
    two_sided: bool
    may_skip: bool
    # Whether a node in the middle of a station is told apart by its placed jobs and its clocks alone.
    remembers_all: bool
    # By job: the time from its start to the end of the line, and whether it can always join an earlier load.
    tails: Integers
    is_free: Flags


class Tree(NamedTuple):
    depth: Integers
    nodes: Integers
    station: Integers
    side: Integers
    finish: Integers
    model_finish: Integers
    missing: Integers
    path: Integers
    placed_bits: Integers
    memory: Integers


@inline
def _mark(line: Line, tree: Tree, job: int, station: int) -> None:
    tree.station[job] = station
    tree.placed_bits[job >> 6] ^= 1 << (job & 63)
    for arc in range(line.arc_starts[1, job], line.arc_starts[1, job + 1]):
        tree.missing[line.arcs[1, arc] >> 1] += 1 if station == NOWHERE else -1


@helper
def _place(line: Line, tree: Tree, question: Question, node: Integers, job: int, side: int) -> bool:
    """Turns a copy of a node into its child with this job, if the job may come next."""
    station = node[STATION]
    if distance_to_allowed(line, job, station) or clashes(line, tree.station, job, station):
        return False
    begun = False
    for other in range(line.group_first[job], line.group_end[job]):
        if tree.station[other] != NOWHERE:
            begun = True
            if linked_side(line, job, other, tree.side[other]) == 1 - side:
                return False
    released = released_at(line, 0, tree.station, tree.finish, job, station)
    left, right = work_on(line, 0, tree.finish, job, side, released, node[LEFT], node[RIGHT])
    start = tree.finish[2 * job] - line.times[0, 2 * job]
    if max(left, right) > question.cycle:
        return False
    if start + question.tails[job] > (question.stations - station) * question.cycle:
        return False
    sides = node[SIDES] | (3 if line.paired[job] else 1 << side)
    node[STAFFED] += (sides + 1) // 2 - (node[SIDES] + 1) // 2
    node[MOVED] += moves_of(line, job, station, side) * question.counts_moves
    node[OWED] += -1 if begun else line.group_end[job] - line.group_first[job] - 1
    node[JOB], node[SIDES], node[LEFT], node[RIGHT] = job, sides, max(left, start), max(right, start)
    if left == right:
        node[RUNNING] = NOWHERE
    elif line.paired[job] or (right > left) == side:
        node[RUNNING] = 2 * job + (int(right > left) ^ side)
    tree.side[job], tree.path[node[PLACED]] = side, job
    node[PLACED] += 1
    node[LOADED] += 1
    return bool(node[STAFFED] <= question.workstations and node[MOVED] <= question.moved)


@helper
def _close(line: Line, tree: Tree, question: Question, node: Integers) -> bool:
    """Turns a copy of a node into the start of the next station, unless a fuller load would do as well."""
    if node[OWED] or node[STATION] + 1 == question.stations or not (node[LOADED] or question.may_skip):
        return False
    for job in range(len(tree.station)):
        if question.is_free[job] and tree.station[job] == NOWHERE and tree.missing[job] == 0:
            released = released_at(line, 0, tree.station, tree.finish, job, node[STATION])
            for side in range(2):
                fits = max(released, node[LEFT + side]) + line.times[0, 2 * job] <= question.cycle
                if fits and (line.sides[job] & node[SIDES]) >> side & 1:
                    return False
    node[JOB] = node[RUNNING] = NOWHERE
    node[LEFT] = node[RIGHT] = node[SIDES] = node[LOADED] = 0
    node[STATION] += 1
    return True


@helper
def _is_hopeless(line: Line, tree: Tree, question: Question, node: Integers) -> bool:
    cycle, station, later = question.cycle, node[STATION], question.stations - node[STATION] - 1
    if node[LOADED] and len(line.model_limits) > 1:
        load = tree.path[node[PLACED] - node[LOADED] :]
        if model_overrun(line, load, node[LOADED], tree.station, tree.side, tree.model_finish):
            return True
    work = left_work = right_work = halves = 0
    moved, soonest = node[MOVED], min(node[LEFT], node[RIGHT])
    for job in range(len(tree.station)):
        if tree.station[job] != NOWHERE:
            continue
        # A one-sided station takes its jobs by rising number, so it has passed over the lower ones.
        passed = not question.two_sided and job < node[JOB]
        if line.deadline[job] < station + passed:
            return True
        if (cycle if passed else soonest) + question.tails[job] > (later + 1) * cycle:
            return True
        for half in range(2):
            time, sides = line.times[0, 2 * job + half], line.sides[job]
            work, halves = work + time, halves + (2 * time > cycle) + (2 * time >= cycle)
            left_work += time * (sides == 1 + half)
            right_work += time * (sides == 2 - half)
            moved += question.counts_moves and NOWHERE < line.home[2 * job + half] < station + passed
    left_room, right_room = cycle - node[LEFT], (cycle - node[RIGHT]) * question.two_sided
    unopened = min(question.workstations - node[STAFFED], 2 * later + 2)
    open_room = left_room * (node[SIDES] & 1) + right_room * (node[SIDES] >> 1)
    return bool(
        moved > question.moved
        or left_work > left_room + later * cycle
        or right_work > right_room + later * cycle
        or work > min(left_room + right_room + 2 * later * cycle, open_room + unopened * cycle)
        or (not node[LOADED] and halves > 2 * min(unopened, (later + 1) * (1 + question.two_sided)))
    )


@helper
def _is_known(tree: Tree, question: Question, node: Integers) -> bool:
    """Whether a node at least as good has been searched. If not, this one is remembered."""
    if node[LOADED] and not question.remembers_all:
        return False
    # Where stations' numbers matter, being at an earlier one is no advantage.
    numbered = node[STATION] if question.counts_moves or question.may_skip else 0
    key = (node[LEFT], node[RIGHT], (((numbered << 24) + node[RUNNING] + 2) << 2) + node[SIDES])
    mixed = np.uint64(0)
    for index in range(KEY_COLUMNS + len(tree.placed_bits)):
        word = key[index] if index < KEY_COLUMNS else tree.placed_bits[index - KEY_COLUMNS]
        mixed = (mixed ^ np.uint64(word) ^ (mixed >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15)
    entry = tree.memory[np.int64(mixed >> np.uint64(36)) % len(tree.memory)]
    is_same = entry[0] == key[0] and entry[1] == key[1] and entry[2] == key[2]
    for index in range(len(tree.placed_bits)):
        is_same &= entry[MEMORY_COLUMNS + index] == tree.placed_bits[index]
        entry[MEMORY_COLUMNS + index] = tree.placed_bits[index]
    if is_same and entry[3] <= node[STATION] and entry[4] <= node[STAFFED] and entry[5] <= node[MOVED]:
        return True
    entry[0], entry[1], entry[2] = key
    entry[3], entry[4], entry[5] = node[STATION], node[STAFFED], node[MOVED]
    return False


@kernel
def branch(line: Line, tree: Tree, question: Question, nodes: int) -> int:
    """Searches on for so many nodes. After FOUND, the tree's path, stations and sides are the line."""
    jobs = len(tree.station)
    for _ in range(nodes):
        node, child = tree.nodes[tree.depth[0]], tree.nodes[tree.depth[0] + 1]
        closing = jobs * (1 + question.two_sided)
        job, side = NOWHERE, 0
        while job == NOWHERE and node[BRANCH] < closing:
            is_second = node[BRANCH] >= jobs
            job, side = node[BRANCH] - jobs * is_second, int(is_second != (node[RIGHT] < node[LEFT]))
            side *= question.two_sided
            node[BRANCH] += 1
            if tree.station[job] != NOWHERE or tree.missing[job] or not line.sides[job] >> side & 1:
                job = NOWHERE
        if job == NOWHERE and node[BRANCH] > closing:
            if tree.depth[0] == 0:
                return IMPOSSIBLE
            if node[JOB] != NOWHERE:
                _mark(line, tree, node[JOB], NOWHERE)
            tree.depth[0] -= 1
            continue
        for column in range(COLUMNS):
            child[column] = node[column]
        if job == NOWHERE:
            node[BRANCH] += 1
            if not _close(line, tree, question, child):
                continue
        elif _place(line, tree, question, child, job, side):
            _mark(line, tree, job, child[STATION])
        else:
            continue
        tree.depth[0] += 1
        child[BRANCH] = 0 if question.two_sided else job + 1
        if _is_known(tree, question, child) or _is_hopeless(line, tree, question, child):
            child[BRANCH] = closing + 1
        elif child[PLACED] == jobs:
            return FOUND
    return SEARCHING
