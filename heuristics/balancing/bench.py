"""The loading of one station for the beam search: what may come next, and how much it is wanted."""

from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, Stream, helper, inline, random_share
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

# The entries of `Bench.now`. The stations from FRONT to BACK are still vacant. SLOT is the load's place in
# the order of loads, which differs from its station while the length of the line is open.
STATION, BACKWARD, FRONT, BACK, SLOT, LEFT, RIGHT, LOADED, CANDIDATES, ROOTS, UNPLACED, STEPS = range(12)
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
    # What a moved task costs, as lost time.
    move_price: float
    is_numbered: bool
    # By direction and job: how early a dive should take it, and what placing it is worth.
    priority: Floats
    value: Floats
    # By direction: the jobs, with the most urgent last, which is where a dive looks first.
    ranking: Integers
    # By level: the entries of `Bench.now` up to SLOT.
    levels: Integers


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


@inline
def stake(line: Line, policy: Policy, job: int, station: int) -> float:
    """What it costs to leave a job for a later station: its deadline nears, or today's place is passed."""
    slack, at_home = (
        line.deadline[job] - station,
        (line.home[2 * job] == station) + (line.home[2 * job + 1] == station),
    )
    pressure = _LATE * policy.cycle if slack <= 0 else line.times[0, 2 * job] / (1.0 * slack * slack)
    return float(pressure + policy.move_price * at_home)


@inline
def new_moves(line: Line, now: Integers, job: int, side: int) -> int:
    """Moved tasks, other than those whose own station has been passed already."""
    moved = moves_of(line, job, now[STATION], side)
    for part in range(2 * job, 2 * job + 2):
        moved -= line.home[part] != NOWHERE and not now[FRONT] <= line.home[part] <= now[BACK]
    return moved


@helper
def open_station(line: Line, bench: Bench, policy: Policy, codes: Integers) -> float:
    """Sets up the next station of a partial line. Returns all that is at stake there."""
    now, backward, due = bench.now, bench.now[BACKWARD], 0.0
    now[ROOTS] = now[UNPLACED] = now[LOADED] = 0
    for job in range(len(codes)):
        bench.station[job], bench.missing[job] = NOWHERE, 0
        if codes[job] != NOWHERE:
            continue
        first = line.group_first[job]
        now[UNPLACED] += 1
        due += stake(line, policy, job, now[STATION])
        for arc in range(line.arc_starts[backward, job], line.arc_starts[backward, job + 1]):
            other = line.arcs[backward, arc] >> 1
            bench.missing[first] += codes[other] == NOWHERE and line.group_first[other] != first
    for index in range(len(codes)):
        job = policy.ranking[backward, index]
        if codes[job] != NOWHERE:
            # It is then never released again.
            bench.missing[job] = NOWHERE
        elif job == line.group_first[job] and bench.missing[job] == 0:
            bench.roots[now[ROOTS]], bench.released[job] = job, 0
            now[ROOTS] += 1
    now[STEPS] += 2 * len(codes)
    return due


@inline
def clear(line: Line, bench: Bench) -> None:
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
def place(line: Line, bench: Bench, cycle: int, first: int, side: int) -> None:
    """Adds a group if it fits. An empty station takes it anyway, so that the line always grows."""
    now, end = bench.now, line.group_end[first]
    station, backward, left, right, count = now[STATION], now[BACKWARD], now[LEFT], now[RIGHT], now[LOADED]
    bench.barred[first] = True
    if station <= min(line.deadline[first], now[BACK] - 1) and distance_to_allowed(line, first, station):
        return
    clashing = 0
    for job in range(first, end):
        if job > first:
            side = int(right < left) if line.sides[job] == 3 else line.sides[job] >> 1
        for other in range(first, job):
            if linked_side(line, job, other, bench.side[other]) != NOWHERE:
                side = linked_side(line, job, other, bench.side[other])
        released = released_at(line, backward, bench.station, bench.finish, job, station)
        if backward and line.paired[job]:
            # Seen from the end of the cycle, a pair finishes together.
            left = max(left, released) + line.times[0, 2 * job + side]
            right = max(right, released) + line.times[0, 2 * job + 1 - side]
            left = right = bench.finish[2 * job] = max(left, right)
        else:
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
def choose(line: Line, bench: Bench, policy: Policy, side: int, noise: float, stream: Stream) -> int:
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
        if policy.is_numbered:
            score += _LATE / (1 + max(0, line.deadline[job] - now[STATION]))
            if policy.move_price and new_moves(line, now, job, side):
                score -= 2 * noise
                if now[LOADED] and line.times[0, 2 * job] < policy.move_price * random_share(stream):
                    continue
        if score > best_score:
            best, best_score = job, score
    now[STEPS] += 4 + now[CANDIDATES] - index
    return best
