"""Simulated annealing towards an aim. Every rule but precedence and groups may be broken, at a price."""

from math import log

from ..kernel import Stream, inline, kernel, random_below, random_share
from .floor import (
    CHANGES,
    MOVED,
    OVERRUN,
    TROUBLE,
    Aim,
    Floor,
    arrange,
    broken_rules,
    exchange,
    station_costs,
    timed_costs,
)
from .line import NOWHERE, Line, linked_side


@inline
def _note_move(line: Line, floor: Floor, job: int, station: int, side: int) -> None:
    for member in range(line.group_first[job], line.group_end[job]):
        change, linked = floor.totals[CHANGES], linked_side(line, member, job, side)
        floor.totals[CHANGES] += 1
        floor.changes[change, 0], floor.changes[change, 1] = member, station
        floor.changes[change, 2] = floor.side[member] if linked == NOWHERE else linked


@inline
def _reach(line: Line, floor: Floor, job: int, mover: int, movers_station: int) -> tuple[int, int]:
    """The first and last station that precedence leaves to a job's group, once another has moved."""
    first, low, high = line.group_first[job], 0, len(floor.filled) - 1
    for later in range(2):
        for arc in range(line.arc_starts[later, first], line.arc_starts[later, line.group_end[job]]):
            other = line.group_first[line.arcs[later, arc] >> 1]
            station = movers_station if other == mover else floor.station[other]
            if other != first:
                low, high = (low, min(high, station)) if later else (max(low, station), high)
    return low, high


@inline
def _propose(line: Line, floor: Floor, job: int, stream: Stream) -> tuple[int, int]:
    """Notes a job's move, and often another's the opposite way. Returns its station and a job to reorder."""
    source, old_side, kind = floor.station[job], floor.side[job], random_below(stream, 16)
    low, high = _reach(line, floor, job, line.group_first[job], source)
    if kind % 2:
        low, high = max(low, source - 1), min(high, source + 1)
    target = low + random_below(stream, high - low + 1)
    side = random_below(stream, 2) if line.sides[job] == 3 else old_side
    if kind % 8 == 0 and low <= line.home[2 * job] <= high:
        target = line.home[2 * job]
    if target == source and side == old_side and line.sides[job] == 1 and kind > 3:
        return NOWHERE, NOWHERE
    other = floor.rows[target, random_below(stream, floor.filled[target])] if floor.filled[target] else job
    floor.totals[CHANGES] = 0
    _note_move(line, floor, job, target, side)
    is_exchange = kind >= 6 and line.group_first[other] != line.group_first[job]
    if is_exchange and (target != source or side != old_side == 1 - floor.side[other]):
        low, high = _reach(line, floor, other, line.group_first[job], target)
        if low <= source <= high:
            _note_move(line, floor, other, source, old_side if line.sides[other] == 3 else floor.side[other])
    return target, job if target == source and (side == old_side or kind % 4 < 2) else NOWHERE


@inline
def _least_rise(floor: Floor, aim: Aim, station: int) -> float:
    """What a changed station costs more, if nobody there has to wait."""
    overrun, unrest = station_costs(floor, aim, station, floor.load[station, 0], floor.load[station, 1])
    return float(aim.overrun_price * (overrun - floor.overrun[station]) + unrest - floor.unrest[station])


@inline
def _keep(floor: Floor, station: int, trial: int, outcome: tuple[int, int, float, int]) -> None:
    count, overrun, floor.unrest[station], floor.end[station] = outcome
    floor.totals[OVERRUN] += overrun - floor.overrun[station]
    floor.filled[station], floor.overrun[station] = count, overrun
    for slot in range(count):
        floor.rows[station, slot] = floor.trial[trial, slot]


@kernel
def anneal(line: Line, floor: Floor, aim: Aim, moves: int, stream: Stream) -> bool:
    """Books the changes that the caller has noted, tries so many moves, and says whether the aim is met."""
    totals = floor.totals
    exchange(line, floor)
    totals[OVERRUN] = 0
    for station in range(len(floor.filled)):
        costs = timed_costs(line, floor, aim, station, floor.rows[station], floor.filled[station])
        floor.overrun[station], floor.unrest[station], floor.end[station] = costs
        totals[OVERRUN] += costs[0]
    for _ in range(moves):
        broken, moved, trouble = broken_rules(floor, aim), totals[MOVED], totals[TROUBLE]
        if totals[OVERRUN] == 0 and broken == 0 and moved < aim.stop_below:
            break
        job = random_below(stream, len(floor.station))
        if floor.overrun[floor.station[job]]:
            totals[TROUBLE] = floor.station[job]
        elif floor.overrun[trouble] and random_below(stream, 4) == 0:
            job = floor.rows[trouble, random_below(stream, floor.filled[trouble])]
        source = floor.station[job]
        target, lifted = _propose(line, floor, job, stream)
        if target == NOWHERE:
            continue
        exchange(line, floor)
        rise = aim.rule_price * (broken_rules(floor, aim) - broken) + aim.move_price * (totals[MOVED] - moved)
        allowance, touched = -log(1.0 - random_share(stream)) - rise, 1 + (target != source)
        # The loads alone refuse most moves, before any station is put in order.
        later_rise = _least_rise(floor, aim, source) if touched == 2 else 0.0
        is_accepted = _least_rise(floor, aim, target) + later_rise <= allowance
        last = earlier = (0, 0, 0.0, 0)
        for trial in range(touched * is_accepted):
            station = source if trial else target
            count = arrange(line, floor, station, floor.trial[trial], lifted, stream)
            overrun, unrest, end = timed_costs(line, floor, aim, station, floor.trial[trial], count)
            allowance -= (
                aim.overrun_price * (overrun - floor.overrun[station]) + unrest - floor.unrest[station]
            )
            last, earlier = (count, overrun, unrest, end), last
            is_accepted = count != NOWHERE and allowance >= (0.0 if trial else later_rise)
            if not is_accepted:
                break
        for trial in range(touched * is_accepted):
            _keep(floor, source if trial else target, trial, last if trial == touched - 1 else earlier)
        if not is_accepted:
            exchange(line, floor)
    totals[CHANGES] = 0
    return bool(totals[OVERRUN] == 0 and broken_rules(floor, aim) == 0)
