"""Beam search, one station at a time, from either end of the line. Loads are sampled, not enumerated."""

from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, Stream, inline, kernel, random_below, random_share
from .bench import (
    BACKWARD,
    LEFT,
    LOADED,
    RIGHT,
    SLOT,
    STATION,
    STEPS,
    UNPLACED,
    Bench,
    Policy,
    choose,
    clear,
    new_moves,
    open_station,
    place,
    stake,
)
from .line import NOWHERE, Line

# The entries of `Beam.cursor`.
LEVEL, PARENT, PARENTS, CHILDREN, FINISHED = range(5)


class Beam(NamedTuple):
    """Two generations of partial lines. A placed job's code is (slot·jobs + position)·2 + side."""

    codes: Integers
    score: Floats
    key: Integers
    unstaffed: Integers
    cursor: Integers
    job_keys: Integers


@inline
def _dive(line: Line, bench: Bench, policy: Policy, replayed: int, sides: int, stream: Stream) -> None:
    """Loads the station: first so many jobs of the kept load, and then greedily, on the given sides."""
    now, noise = bench.now, 0.2 + 1.5 * random_share(stream)
    clear(line, bench)
    while True:
        side = random_below(stream, 2) if now[LEFT] == now[RIGHT] else int(now[RIGHT] < now[LEFT])
        job = NOWHERE
        if now[LOADED] < replayed:
            job, side = bench.kept[now[LOADED]] >> 1, bench.kept[now[LOADED]] & 1
        for _ in range(2):
            if job == NOWHERE:
                job = choose(line, bench, policy, side, noise, stream) if sides >> side & 1 else NOWHERE
                side ^= job == NOWHERE
        if job == NOWHERE:
            return
        place(line, bench, policy.cycle, job, side)


@inline
def _worth(line: Line, bench: Bench, policy: Policy, unstaffed: int) -> tuple[float, int]:
    """What the load on the bench is worth, and the unstaffed sides of the line with it."""
    now, worth, work, staffed = bench.now, 0.0, 0, 0
    for index in range(now[LOADED]):
        job = bench.load[index]
        worth += policy.value[now[BACKWARD], job]
        if policy.is_numbered:
            worth += stake(line, policy, job, now[STATION])
            worth -= policy.move_price * new_moves(line, now, job, bench.side[job])
        work += line.times[0, 2 * job] + line.times[0, 2 * job + 1]
        staffed |= 3 if line.paired[job] else 1 << bench.side[job]
    if staffed != 3:
        worth += policy.cycle * (unstaffed < policy.spare and staffed > 0)
        unstaffed += 1
    if now[LOADED] == now[UNPLACED]:
        # Among finished lines, the one whose last load is lightest is the easiest to improve.
        worth = policy.cycle * (1e9 + 4.0 * unstaffed) + (worth if policy.is_numbered else -work)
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
        position = bench.now[SLOT] * jobs + (count - 1 - index if bench.now[BACKWARD] else index)
        beam.codes[new, slot, bench.kept[index] >> 1] = 2 * position + (bench.kept[index] & 1)
    cursor[FINISHED] |= count == bench.now[UNPLACED]


@kernel
def widen(line: Line, beam: Beam, bench: Bench, policy: Policy, steps: int, stream: Stream) -> bool:
    """Works for about so many steps. Says whether the current generation holds a finished line."""
    cursor, now = beam.cursor, bench.now
    now[STEPS] = 0
    while now[STEPS] < steps:
        old, parent = cursor[LEVEL] % 2, cursor[PARENT]
        for entry in range(SLOT + 1):
            now[entry] = policy.levels[cursor[LEVEL], entry]
        score = beam.score[old, parent] - open_station(line, bench, policy, beam.codes[old, parent])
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
                is_final = count == now[UNPLACED] and not policy.is_numbered
                _admit(beam, bench, count, best if is_final else score + best, unstaffed)
        cursor[PARENT] += 1
        if cursor[PARENT] == cursor[PARENTS]:
            cursor[LEVEL] += 1
            cursor[PARENT], cursor[PARENTS], cursor[CHILDREN] = 0, cursor[CHILDREN], 0
            if cursor[FINISHED]:
                return True
    return False
