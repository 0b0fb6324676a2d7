"""Beam search, one station at a time, from either end of the line. Loads are sampled, not enumerated."""

from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, Stream, helper, inline, kernel, random_below, random_share
from .line import (
    NOWHERE,
    Line,
    clashes,
    distance_to_allowed,
    linked_side,
    model_overrun,
    released_at,
    work_on,
)

# The entries of `Beam.cursor`, and of `Bench.now`.
LEVEL, PARENT, PARENTS, CHILDREN, FINISHED = range(5)
STATION, BACKWARD, LEFT, RIGHT, LOADED, CANDIDATES, ROOTS, UNPLACED, STEPS = range(9)
# So many candidates are enough to choose among.
_SCAN = 48
# What a job that misses its last allowed station costs, in cycles.
_LATE = 4.0


class Policy(NamedTuple):
    cycle: int
    # How many sides may stay unstaffed without their time counting as lost.
    spare: int
    # Loads sampled for each partial line, and dives for each load.
    loads: int
    dives: int
    waste_price: float
    # By direction and job: how early a dive should take it, and what placing it is worth.
    priority: Floats
    value: Floats
    # By level.
    stations: Integers
    backward: Integers


class Beam(NamedTuple):
    """Two generations of partial lines. A placed job's code is (station·jobs + position)·2 + side."""

    codes: Integers
    score: Floats
    key: Integers
    unstaffed: Integers
    cursor: Integers
    job_keys: Integers


class Bench(NamedTuple):
    """The station that is being loaded."""

    now: Integers
    station: Integers
    side: Integers
    finish: Integers
    model_finish: Integers
    # By a group's first job.
    missing: Integers
    released: Integers
    barred: Integers
    roots: Integers
    candidates: Integers
    load: Integers
    # The best load so far, as 2·job + side.
    kept: Integers


@helper
def _open(line: Line, bench: Bench, codes: Integers) -> int:
    """Sets up the next station of a partial line. Returns how many jobs are due there."""
    now, backward, due = bench.now, bench.now[BACKWARD], 0
    now[ROOTS] = now[UNPLACED] = now[LOADED] = 0
    for job in range(len(codes)):
        bench.station[job], bench.missing[job] = NOWHERE, 0
        if codes[job] != NOWHERE:
            continue
        first = line.group_first[job]
        now[UNPLACED] += 1
        due += line.deadline[job] <= now[STATION]
        for arc in range(line.arc_starts[backward, job], line.arc_starts[backward, job + 1]):
            other = line.arcs[backward, arc] >> 1
            bench.missing[first] += codes[other] == NOWHERE and line.group_first[other] != first
        if job + 1 == line.group_end[job] and bench.missing[first] == 0:
            bench.roots[now[ROOTS]], bench.released[first] = first, 0
            now[ROOTS] += 1
    for job in range(len(codes)):
        if codes[job] != NOWHERE:
            # It is then never released again.
            bench.missing[job] = NOWHERE
    now[STEPS] += 2 * len(codes)
    return due


@inline
def _clear(line: Line, bench: Bench) -> None:
    now, onward = bench.now, 1 - bench.now[BACKWARD]
    for index in range(now[LOADED]):
        job = bench.load[index]
        bench.station[job] = NOWHERE
        for arc in range(line.arc_starts[onward, job], line.arc_starts[onward, job + 1]):
            first = line.group_first[line.arcs[onward, arc] >> 1]
            bench.missing[first] += first != line.group_first[job]
    for index in range(now[ROOTS]):
        bench.candidates[index], bench.barred[bench.roots[index]] = bench.roots[index], False
    now[LEFT] = now[RIGHT] = now[LOADED] = 0
    now[CANDIDATES] = now[ROOTS]
    now[STEPS] += now[ROOTS] // 4


@helper
def _place(line: Line, bench: Bench, cycle: int, first: int, side: int) -> None:
    """Adds a group if it fits. An empty station takes it anyway, so that the line always grows."""
    now, end = bench.now, line.group_end[first]
    station, backward, left, right, count = now[STATION], now[BACKWARD], now[LEFT], now[RIGHT], now[LOADED]
    bench.barred[first] = True
    if station <= line.deadline[first] and distance_to_allowed(line, first, station):
        return
    clashing = 0
    for job in range(first, end):
        if job > first:
            side = int(right < left) if line.sides[job] == 3 else line.sides[job] >> 1
        for other in range(first, job):
            if linked_side(line, job, other, bench.side[other]) != NOWHERE:
                side = linked_side(line, job, other, bench.side[other])
        released = released_at(line, backward, bench.station, bench.finish, job, station)
        left, right = work_on(line, 0, bench.finish, job, side, released, left, right)
        clashing += clashes(line, bench.station, job, station)
        bench.station[job], bench.side[job], bench.load[count] = station, side, job
        count += 1
    if len(line.model_limits) > 1:
        clashing += model_overrun(line, bench.load, count, bench.station, bench.side, bench.model_finish)
        now[STEPS] += count * len(line.model_limits)
    if now[LOADED] and (clashing or max(left, right) > cycle):
        for job in range(first, end):
            bench.station[job] = NOWHERE
        return
    now[LEFT], now[RIGHT], now[LOADED] = left, right, count
    now[STEPS] += 8
    for arc in range(line.arc_starts[1 - backward, first], line.arc_starts[1 - backward, end]):
        follower = line.group_first[line.arcs[1 - backward, arc] >> 1]
        bench.missing[follower] -= follower != first
        if follower != first and bench.missing[follower] == 0:
            bench.released[follower] = released_at(
                line, backward, bench.station, bench.finish, follower, station
            )
            bench.candidates[now[CANDIDATES]], bench.barred[follower] = follower, False
            now[CANDIDATES] += 1


@inline
def _choose(line: Line, bench: Bench, policy: Policy, side: int, noise: float, stream: Stream) -> int:
    """A group to work on next: one with priority that neither waits nor leaves a useless remainder."""
    now, best, best_score, shortest = bench.now, NOWHERE, -np.inf, 1.0 / policy.waste_price
    free, index, seen = now[LEFT + side], now[CANDIDATES], 0
    while index > 0 and seen < _SCAN:
        index -= 1
        job = bench.candidates[index]
        if bench.barred[job]:
            now[CANDIDATES] -= 1
            bench.candidates[index] = bench.candidates[now[CANDIDATES]]
            continue
        start = max(free, bench.released[job], now[RIGHT - side] if line.paired[job] else 0)
        rest = policy.cycle - start - line.times[0, 2 * job]
        if rest < 0 or not line.sides[job] >> side & 1:
            continue
        seen += 1
        score = policy.priority[now[BACKWARD], job] + noise * random_share(stream)
        score -= policy.waste_price * (start - free)
        if rest < 2 * shortest:
            score += 1.0 - policy.waste_price * rest
        if line.deadline[job] <= now[STATION]:
            score += _LATE
        if score > best_score:
            best, best_score = job, score
    now[STEPS] += 4 + now[CANDIDATES] - index
    return best


@helper
def _dive(line: Line, bench: Bench, policy: Policy, replayed: int, sides: int, stream: Stream) -> None:
    """Loads the station: first so many jobs of the kept load, and then greedily, on the given sides."""
    now, noise = bench.now, 0.2 + 1.5 * random_share(stream)
    _clear(line, bench)
    for index in range(replayed):
        job = bench.kept[index] >> 1
        if job == line.group_first[job]:
            _place(line, bench, policy.cycle, job, bench.kept[index] & 1)
    while True:
        side = random_below(stream, 2) if now[LEFT] == now[RIGHT] else int(now[RIGHT] < now[LEFT])
        job = NOWHERE
        for _ in range(2):
            if job == NOWHERE:
                job = _choose(line, bench, policy, side, noise, stream) if sides >> side & 1 else NOWHERE
                side ^= job == NOWHERE
        if job == NOWHERE:
            return
        _place(line, bench, policy.cycle, job, side)


@inline
def _worth(line: Line, bench: Bench, policy: Policy, unstaffed: int) -> tuple[float, int]:
    """What the load on the bench is worth, and the unstaffed sides of the line with it."""
    now, worth, work, staffed = bench.now, 0.0, 0, 0
    for index in range(now[LOADED]):
        job = bench.load[index]
        worth += policy.value[now[BACKWARD], job] + _LATE * policy.cycle * (
            line.deadline[job] <= now[STATION]
        )
        work += line.times[0, 2 * job] + line.times[0, 2 * job + 1]
        staffed |= 3 if line.paired[job] else 1 << bench.side[job]
    if staffed != 3:
        worth += policy.cycle * (unstaffed < policy.spare and staffed > 0)
        unstaffed += 1
    if now[LOADED] == now[UNPLACED]:
        # Among finished lines, the one whose last load is lightest is the easiest to improve.
        worth = policy.cycle * (1e9 + 4.0 * unstaffed) - work
    return worth, unstaffed


@inline
def _admit(beam: Beam, bench: Bench, count: int, score: float, unstaffed: int) -> None:
    """Adds the kept load to the next generation, in place of a worse twin or of the worst."""
    cursor, jobs = beam.cursor, len(bench.station)
    old, new, parent = cursor[LEVEL] % 2, 1 - cursor[LEVEL] % 2, cursor[PARENT]
    key, slot = beam.key[old, parent], 0
    for index in range(count):
        key ^= beam.job_keys[bench.kept[index] >> 1]
    is_twin = False
    for child in range(cursor[CHILDREN]):
        if not is_twin and (beam.key[new, child] == key or beam.score[new, child] < beam.score[new, slot]):
            slot, is_twin = child, beam.key[new, child] == key
    if not is_twin and cursor[CHILDREN] < beam.score.shape[1]:
        slot = cursor[CHILDREN]
        cursor[CHILDREN] += 1
    elif score <= beam.score[new, slot]:
        return
    beam.key[new, slot], beam.score[new, slot], beam.unstaffed[new, slot] = key, score, unstaffed
    for job in range(jobs):
        beam.codes[new, slot, job] = beam.codes[old, parent, job]
    for index in range(count):
        position = bench.now[STATION] * jobs + (count - 1 - index if bench.now[BACKWARD] else index)
        beam.codes[new, slot, bench.kept[index] >> 1] = 2 * position + (bench.kept[index] & 1)
    cursor[FINISHED] |= count == bench.now[UNPLACED]


@kernel
def widen(line: Line, beam: Beam, bench: Bench, policy: Policy, steps: int, stream: Stream) -> bool:
    """Works for about so many steps. Says whether the current generation holds a finished line."""
    cursor, now = beam.cursor, bench.now
    now[STEPS] = 0
    while now[STEPS] < steps:
        old, parent = cursor[LEVEL] % 2, cursor[PARENT]
        now[STATION], now[BACKWARD] = policy.stations[cursor[LEVEL]], policy.backward[cursor[LEVEL]]
        score = beam.score[old, parent] - _LATE * policy.cycle * _open(line, bench, beam.codes[old, parent])
        may_spare = beam.unstaffed[old, parent] < policy.spare
        for load in range(policy.loads):
            sides = 1 + random_below(stream, 2) if may_spare and load % 3 == 2 else 3
            best, count, unstaffed = -np.inf, 0, 0
            for dive in range(policy.dives):
                _dive(line, bench, policy, random_below(stream, count) if dive % 8 else 0, sides, stream)
                worth, without_staff = _worth(line, bench, policy, beam.unstaffed[old, parent])
                if worth >= best:
                    best, count, unstaffed = worth, now[LOADED], without_staff
                    for index in range(count):
                        bench.kept[index] = 2 * bench.load[index] + bench.side[bench.load[index]]
            if count or sides == 3:
                _admit(beam, bench, count, best if count == now[UNPLACED] else score + best, unstaffed)
        cursor[PARENT] += 1
        if cursor[PARENT] == cursor[PARENTS]:
            cursor[LEVEL] += 1
            cursor[PARENT], cursor[PARENTS], cursor[CHILDREN] = 0, cursor[CHILDREN], 0
            if cursor[FINISHED]:
                return True
    return False
