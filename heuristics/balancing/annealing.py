"""Simulated annealing towards an aim. Every rule but precedence and groups may be broken, at a price."""

from math import log
from typing import NamedTuple

from ..kernel import Flags, Floats, Integers, Stream, helper, inline, kernel, random_below, random_share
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

# The entries of `Floor.totals`.
OVERRUN, BROKEN, MOVED, STAFFED, GAPS, CHANGES, TROUBLE = range(7)


class Aim(NamedTuple):
    """What counts as success, and the prices on the way there, in units of the temperature."""

    cycle: int
    workstations: int
    moved: int
    # Annealing stops once no rule is broken and fewer tasks than this are moved.
    stop_below: int
    no_gaps: bool
    overrun_price: float
    rule_price: float
    move_price: float
    waiting_price: float
    level_price: float
    level: float


class Floor(NamedTuple):
    station: Integers
    side: Integers
    # Each station's jobs in the order of work, and how many they are.
    rows: Integers
    filled: Integers
    # By station and side. Work at a closed workstation counts as overrun.
    load: Integers
    tasks: Integers
    closed: Flags
    # By station.
    overrun: Integers
    unrest: Floats
    end: Integers
    totals: Integers
    # Scratch: the rows on trial, each job's place in them, and the job, station and side of each change.
    trial: Integers
    position: Integers
    changes: Integers
    finish: Integers


@inline
def _book(line: Line, floor: Floor, job: int, sign: int) -> None:
    """Adds a job to the totals, or takes it out."""
    station, side, tasks, totals = floor.station[job], floor.side[job], floor.tasks, floor.totals
    was_empty = tasks[station, 0] + tasks[station, 1] == 0
    for half in range(1 + line.paired[job]):
        floor.load[station, side ^ half] += sign * line.times[0, 2 * job + half]
        totals[STAFFED] -= tasks[station, side ^ half] > 0
        tasks[station, side ^ half] += sign
        totals[STAFFED] += tasks[station, side ^ half] > 0
    if was_empty or tasks[station, 0] + tasks[station, 1] == 0:
        follows_gap = station > 0 and tasks[station - 1, 0] + tasks[station - 1, 1] == 0
        totals[GAPS] += sign * (int(follows_gap) - int(tasks[station + 1, 0] + tasks[station + 1, 1] > 0))
    totals[MOVED] += sign * moves_of(line, job, station, side)
    totals[BROKEN] += sign * (
        distance_to_allowed(line, job, station) + clashes(line, floor.station, job, station)
    )


@helper
def _shift(line: Line, floor: Floor, job: int, station: int, side: int) -> None:
    if floor.station[job] != NOWHERE:
        _book(line, floor, job, -1)
    floor.station[job], floor.side[job] = station, side
    _book(line, floor, job, 1)


@inline
def _move_group(line: Line, floor: Floor, job: int, station: int, side: int) -> None:
    for member in range(line.group_first[job], line.group_end[job]):
        change = floor.totals[CHANGES]
        floor.totals[CHANGES] += 1
        floor.changes[change, 0] = member
        floor.changes[change, 1], floor.changes[change, 2] = floor.station[member], floor.side[member]
        linked = linked_side(line, member, job, side)
        _shift(line, floor, member, station, floor.side[member] if linked == NOWHERE else linked)


@inline
def _reach(line: Line, floor: Floor, job: int) -> tuple[int, int]:
    """The first and last station that precedence leaves to a job's group."""
    first, end, low, high = line.group_first[job], line.group_end[job], 0, len(floor.filled) - 1
    for arc in range(line.arc_starts[0, first], line.arc_starts[0, end]):
        if line.arcs[0, arc] >> 1 < first:
            low = max(low, floor.station[line.arcs[0, arc] >> 1])
    for arc in range(line.arc_starts[1, first], line.arc_starts[1, end]):
        if line.arcs[1, arc] >> 1 >= end:
            high = min(high, floor.station[line.arcs[1, arc] >> 1])
    return low, high


@inline
def _broken_rules(floor: Floor, aim: Aim) -> int:
    totals = floor.totals
    beyond = max(0, totals[MOVED] - aim.moved) + max(0, totals[STAFFED] - aim.workstations)
    return int(totals[BROKEN] + beyond + totals[GAPS] * aim.no_gaps)


@inline
def _costs(floor: Floor, aim: Aim, station: int, left: int, right: int) -> tuple[int, float]:
    """A station's overrun, and the price of its waiting and unevenness, if its sides end at these times."""
    overrun, unrest = 0, 0.0
    for side in range(2):
        end, load = right if side else left, floor.load[station, side]
        overrun += (
            load + floor.tasks[station, side] if floor.closed[station, side] else max(0, end - aim.cycle)
        )
        above = load - aim.level
        # Smoothness is measured from the largest load, so a load above the mean does more harm.
        unrest += aim.waiting_price * (end - load) + aim.level_price * above * above * (4 if above > 0 else 1)
    return overrun, unrest


@helper
def _score(
    line: Line, floor: Floor, aim: Aim, station: int, jobs: Integers, count: int
) -> tuple[int, float, int]:
    left = right = 0
    for index in range(count):
        job = jobs[index]
        released = released_at(line, 0, floor.station, floor.finish, job, station)
        left, right = work_on(line, 0, floor.finish, job, floor.side[job], released, left, right)
    overrun, unrest = _costs(floor, aim, station, left, right)
    if len(line.model_limits) > 1:
        overrun += model_overrun(line, jobs, count, floor.station, floor.side, floor.finish)
    return overrun, unrest, max(left, right)


@helper
def _arrange(line: Line, floor: Floor, station: int, jobs: Integers, lifted: int, stream: Stream) -> int:
    """Lists the station's jobs after the changes, with newcomers and the lifted job put in anew.

    Returns their number, or NOWHERE if they cannot be put in order.
    """
    count, vacancy, position = 0, NOWHERE, floor.position
    for index in range(floor.filled[station]):
        job = floor.rows[station, index]
        if floor.station[job] != station:
            vacancy = count
        elif job != lifted:
            jobs[count], position[job] = job, count
            count += 1
    for change in range(floor.totals[CHANGES]):
        job = floor.changes[change, 0]
        if floor.station[job] == station and (job == lifted or floor.changes[change, 1] != station):
            position[job] = NOWHERE
    for change in range(floor.totals[CHANGES]):
        job, low, high = floor.changes[change, 0], 0, count
        if floor.station[job] != station or position[job] != NOWHERE:
            continue
        for later in range(2):
            for arc in range(line.arc_starts[later, job], line.arc_starts[later, job + 1]):
                other = line.arcs[later, arc] >> 1
                if floor.station[other] == station and position[other] != NOWHERE:
                    low, high = (
                        (low, min(high, position[other])) if later else (max(low, position[other] + 1), high)
                    )
        if low > high or count == len(jobs):
            return NOWHERE
        slot = low + random_below(stream, high - low + 1)
        if vacancy != NOWHERE and random_below(stream, 2):
            slot = min(max(vacancy, low), high)
        for index in range(count, slot, -1):
            jobs[index] = jobs[index - 1]
            position[jobs[index]] = index
        jobs[slot], position[job] = job, slot
        count += 1
    return count


@inline
def _propose(line: Line, floor: Floor, job: int, stream: Stream) -> tuple[int, int]:
    """Moves a job, and often another the opposite way. Returns its new station, and the job to reorder."""
    source, old_side, kind = floor.station[job], floor.side[job], random_below(stream, 16)
    low, high = _reach(line, floor, job)
    if kind % 2:
        low, high = max(low, source - 1), min(high, source + 1)
    target = low + random_below(stream, high - low + 1)
    side = random_below(stream, 2) if line.sides[job] == 3 else old_side
    if kind % 8 == 0 and low <= line.home[2 * job] <= high:
        target = line.home[2 * job]
    if target == source and side == old_side and line.sides[job] == 1 and kind > 3:
        return NOWHERE, NOWHERE
    other = floor.rows[target, random_below(stream, floor.filled[target])] if floor.filled[target] else job
    _move_group(line, floor, job, target, side)
    is_exchange = kind >= 6 and line.group_first[other] != line.group_first[job]
    if is_exchange and (target != source or side != old_side == 1 - floor.side[other]):
        low, high = _reach(line, floor, other)
        if low <= source <= high:
            _move_group(line, floor, other, source, old_side if line.sides[other] == 3 else floor.side[other])
    return target, job if target == source and (side == old_side or kind % 4 < 2) else NOWHERE


@inline
def _try_move(line: Line, floor: Floor, aim: Aim, job: int, stream: Stream) -> None:
    totals, source = floor.totals, floor.station[job]
    broken, moved, totals[CHANGES] = _broken_rules(floor, aim), totals[MOVED], 0
    target, lifted = _propose(line, floor, job, stream)
    if target == NOWHERE:
        return
    allowance = -log(1.0 - random_share(stream))
    allowance -= aim.rule_price * (_broken_rules(floor, aim) - broken) + aim.move_price * (
        totals[MOVED] - moved
    )
    touched = 1 if target == source else 2
    # The loads alone refuse most moves, before any station is put in order.
    for index in range(touched):
        station = source if index else target
        overrun, unrest = _costs(floor, aim, station, floor.load[station, 0], floor.load[station, 1])
        allowance -= aim.overrun_price * (overrun - floor.overrun[station]) + unrest - floor.unrest[station]
    first = second = (0, 0, 0.0, 0)
    for index in range(touched if allowance >= 0 else 0):
        station = source if index else target
        count = _arrange(line, floor, station, floor.trial[index], lifted, stream)
        if count == NOWHERE:
            allowance = -1.0
            break
        least, calmest = _costs(floor, aim, station, floor.load[station, 0], floor.load[station, 1])
        overrun, unrest, end = _score(line, floor, aim, station, floor.trial[index], count)
        allowance -= aim.overrun_price * (overrun - least) + unrest - calmest
        first, second = (count, overrun, unrest, end), first
        if allowance < 0:
            break
    if allowance < 0:
        for change in range(totals[CHANGES]):
            _shift(line, floor, floor.changes[change, 0], floor.changes[change, 1], floor.changes[change, 2])
        return
    for index in range(touched):
        station = source if index else target
        count, overrun, floor.unrest[station], floor.end[station] = first if index == touched - 1 else second
        totals[OVERRUN] += overrun - floor.overrun[station]
        floor.filled[station], floor.overrun[station] = count, overrun
        for slot in range(count):
            floor.rows[station, slot] = floor.trial[index, slot]


@kernel
def anneal(line: Line, floor: Floor, aim: Aim, newcomers: Integers, moves: int, stream: Stream) -> bool:
    """Tries so many moves, and says whether the floor then meets the aim.

    First it adds the newcomers, which are rows of job, station and side, in the order of work.
    """
    totals = floor.totals
    for index in range(len(newcomers)):
        job, station = newcomers[index, 0], newcomers[index, 1]
        _shift(line, floor, job, station, newcomers[index, 2])
        floor.rows[station, floor.filled[station]] = job
        floor.filled[station] += 1
    totals[OVERRUN] = 0
    for station in range(len(floor.filled)):
        scores = _score(line, floor, aim, station, floor.rows[station], floor.filled[station])
        floor.overrun[station], floor.unrest[station], floor.end[station] = scores
        totals[OVERRUN] += scores[0]
    for _ in range(moves):
        if totals[OVERRUN] == 0 and totals[MOVED] < aim.stop_below and _broken_rules(floor, aim) == 0:
            break
        job, trouble = random_below(stream, len(floor.station)), totals[TROUBLE]
        if floor.overrun[floor.station[job]]:
            totals[TROUBLE] = floor.station[job]
        elif floor.overrun[trouble] and random_below(stream, 4) == 0:
            job = floor.rows[trouble, random_below(stream, floor.filled[trouble])]
        _try_move(line, floor, aim, job, stream)
    return bool(totals[OVERRUN] == 0 and _broken_rules(floor, aim) == 0)
