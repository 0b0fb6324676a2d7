"""A line as the kernels see it, and the rules that they share.

A job is a task, or a simultaneous pair. Its tasks are its parts, 2·job and 2·job + 1, and its side is
that of the first part. A group is a run of jobs that must share a station. Jobs are numbered in an
order that precedence allows. Stations count from 0, and the left or only side is 0.
"""

from typing import NamedTuple

from ..kernel import Flags, Floats, Integers, helper, inline

NOWHERE = -1
UNLIMITED = 2**60


class Line(NamedTuple):
    # By model and part. Model 0 is the weighted mean; the others are there only with `model_limit`.
    times: Integers
    model_limits: Integers
    # The units of model 0 in one unit of each model.
    model_rates: Floats
    paired: Flags
    # Row 0 lists the parts that a job waits for, and row 1 the first parts of the jobs that wait for it.
    arc_starts: Integers
    arcs: Integers
    # Bit s is set where the job may take side s.
    sides: Integers
    group_first: Integers
    group_end: Integers
    # Jobs with the same link // 2 have sides that depend on each other: the same side for the same link.
    link: Integers
    allowed_starts: Integers
    allowed: Integers
    # The last station that the allowed stations of a job and of its successors leave to it.
    deadline: Integers
    apart_starts: Integers
    apart: Integers
    # Today's station and side of each part.
    home: Integers
    home_side: Integers


@inline
def moves_of(line: Line, job: int, station: int, side: int) -> int:
    """How many of the job's tasks count as moved at this place."""
    moved = 0
    for half in range(2):
        home, home_side = line.home[2 * job + half], line.home_side[2 * job + half]
        if home != NOWHERE and (home != station or home_side == 1 - (side ^ half)):
            moved += 1
    return moved


@inline
def distance_to_allowed(line: Line, job: int, station: int) -> int:
    first, end = line.allowed_starts[job], line.allowed_starts[job + 1]
    distance = UNLIMITED if end > first else 0
    for index in range(first, end):
        distance = min(distance, abs(line.allowed[index] - station))
    return distance


@inline
def clashes(line: Line, stations: Integers, job: int, station: int) -> int:
    """How many jobs at the station must be apart from this one."""
    count = 0
    for index in range(line.apart_starts[job], line.apart_starts[job + 1]):
        count += stations[line.apart[index]] == station
    return count


@inline
def linked_side(line: Line, job: int, other: int, others_side: int) -> int:
    """The side that a job must take, given another's. NOWHERE if it is free to choose."""
    difference = line.link[job] ^ line.link[other]
    return others_side ^ difference if difference < 2 else NOWHERE


@inline
def released_at(
    line: Line, backward: int, stations: Integers, finish: Integers, job: int, station: int
) -> int:
    """When the last of the job's predecessors at this station is finished."""
    time = 0
    for arc in range(line.arc_starts[backward, job], line.arc_starts[backward, job + 1]):
        part = line.arcs[backward, arc]
        if stations[part >> 1] == station:
            time = max(time, finish[part])
    return time


@inline
def work_on(
    line: Line, model: int, finish: Integers, job: int, side: int, released: int, left: int, right: int
) -> tuple[int, int]:
    """Does a job as early as it can, and returns when each side is free again."""
    own, facing = (right, left) if side else (left, right)
    start = max(own, released)
    if line.paired[job]:
        start = max(start, facing)
        facing = finish[2 * job + 1] = start + line.times[model, 2 * job + 1]
    own = finish[2 * job] = start + line.times[model, 2 * job]
    return (facing, own) if side else (own, facing)


@helper
def model_overrun(
    line: Line, jobs: Integers, count: int, stations: Integers, sides: Integers, finish: Integers
) -> int:
    """By how much the models pass their limit at one station, in the units of model 0."""
    overrun = 0
    for model in range(1, len(line.model_limits)):
        left = right = 0
        for index in range(count):
            job = jobs[index]
            released = released_at(line, 0, stations, finish, job, stations[job])
            left, right = work_on(line, model, finish, job, sides[job], released, left, right)
        late = max(0, left - line.model_limits[model]) + max(0, right - line.model_limits[model])
        if late:
            overrun += 1 + int(late * line.model_rates[model])
    return overrun
