"""The state that annealing works on, and how a change of places is booked and timed."""

from typing import NamedTuple

from ..kernel import Flags, Floats, Integers, Stream, helper, inline, random_below
from .line import NOWHERE, Line, clashes, distance_to_allowed, model_overrun, moves_of, released_at, work_on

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
    # On the square of an overrun, which makes it spread to where there is room.
    crowding_price: float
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
    # Scratch: the rows on trial, each job's place in them, and each change's job, station and side.
    trial: Integers
    position: Integers
    changes: Integers
    finish: Integers


@helper
def exchange(line: Line, floor: Floor) -> None:
    """Swaps each changed job's place with the one noted for it. A second call undoes the first."""
    tasks, totals = floor.tasks, floor.totals
    for change in range(totals[CHANGES]):
        job = floor.changes[change, 0]
        for sign in range(-1, 2, 2):
            if sign > 0:
                floor.station[job], floor.changes[change, 1] = floor.changes[change, 1], floor.station[job]
                floor.side[job], floor.changes[change, 2] = floor.changes[change, 2], floor.side[job]
            station, side = floor.station[job], floor.side[job]
            if station == NOWHERE:
                continue
            was_empty = tasks[station, 0] + tasks[station, 1] == 0
            for half in range(1 + line.paired[job]):
                floor.load[station, side ^ half] += sign * line.times[0, 2 * job + half]
                totals[STAFFED] -= tasks[station, side ^ half] > 0
                tasks[station, side ^ half] += sign
                totals[STAFFED] += tasks[station, side ^ half] > 0
            if was_empty or tasks[station, 0] + tasks[station, 1] == 0:
                follows_gap = station > 0 and tasks[station - 1, 0] + tasks[station - 1, 1] == 0
                totals[GAPS] += sign * (
                    int(follows_gap) - int(tasks[station + 1, 0] + tasks[station + 1, 1] > 0)
                )
            totals[MOVED] += sign * moves_of(line, job, station, side)
            broken = distance_to_allowed(line, job, station) + clashes(line, floor.station, job, station)
            totals[BROKEN] += sign * broken


@inline
def broken_rules(floor: Floor, aim: Aim) -> int:
    totals = floor.totals
    beyond = max(0, totals[MOVED] - aim.moved) + max(0, totals[STAFFED] - aim.workstations)
    return int(totals[BROKEN] + beyond + totals[GAPS] * aim.no_gaps)


@inline
def station_costs(floor: Floor, aim: Aim, station: int, left: int, right: int) -> tuple[int, float]:
    """A station's overrun, and the price of its waiting and unevenness, if its sides end at these times."""
    overrun, unrest = 0, 0.0
    for side in range(2):
        end, load = right if side else left, floor.load[station, side]
        overrun += (
            load + floor.tasks[station, side] if floor.closed[station, side] else max(0, end - aim.cycle)
        )
        above, late = load - aim.level, float(max(0, end - aim.cycle))
        unrest += aim.crowding_price * late * late
        # Smoothness is measured from the largest load, so a load above the mean does more harm.
        unrest += aim.waiting_price * (end - load) + aim.level_price * above * above * (4 if above > 0 else 1)
    return overrun, unrest


@helper
def timed_costs(
    line: Line, floor: Floor, aim: Aim, station: int, jobs: Integers, count: int
) -> tuple[int, float, int]:
    left = right = 0
    for index in range(count):
        job = jobs[index]
        released = released_at(line, 0, floor.station, floor.finish, job, station)
        left, right = work_on(line, 0, floor.finish, job, floor.side[job], released, left, right)
    overrun, unrest = station_costs(floor, aim, station, left, right)
    if len(line.model_limits) > 1:
        overrun += model_overrun(line, jobs, count, floor.station, floor.side, floor.finish)
    return overrun, unrest, max(left, right)


@helper
def arrange(line: Line, floor: Floor, station: int, jobs: Integers, lifted: int, stream: Stream) -> int:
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
