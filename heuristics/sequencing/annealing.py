"""Simulated annealing that scores a move from its first position, until the workers' lags rejoin."""

from math import exp, inf, log
from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, Stream, helper, inline, kernel, random_share
from .line import Line
from .moves import (
    EXCHANGE,
    REVERSE,
    ROTATE,
    Move,
    copy_stretches,
    keeps_fixed,
    random_move,
    spacing_change,
    stretches,
    write_move,
)
from .scoring import advance, closing_setup, closing_waste, setups_into

_NEAR, _FAR = 16, 100
# A move is given up once it costs more than the waste this many units past its joints could repay.
_HOPE = 6
_SAME_LAG = 1e-12
_COOLING_STEP = 0.01


class Walk(NamedTuple):
    """A sequence under local search, with what is needed to score a move quickly."""

    sequence: Integers
    trial: Integers
    best: Integers
    lag: Floats  # [position, station], on reaching the position
    trial_lag: Floats
    waste: Floats  # At each position; the extra last entry closes the sequence
    trial_waste: Floats
    scored: Integers  # Position ranges for which the trial's lags were computed
    made: Integers  # [position, model], including the position
    shift: Integers  # For each model, the trial's count less the sequence's
    shifted: Integers
    # The cost above the best's, and the temperature.
    above_best: Floats
    temperature: Floats


def new_walk(line: Line) -> Walk:
    units, models, stations = len(line.fixed), len(line.demand), len(line.stations.reach)
    sequence, trial, best = np.zeros((3, units), dtype=np.int64)
    lag, trial_lag = np.zeros((2, units + 1, stations))
    waste, trial_waste = np.zeros((2, units + 1))
    shift, shifted = np.zeros((2, models + 1), dtype=np.int64)
    scored, made = np.zeros(4, dtype=np.int64), np.zeros((units, models), dtype=np.int64)
    return Walk(
        *(sequence, trial, best, lag, trial_lag, waste, trial_waste, scored, made, shift, shifted),
        above_best=np.zeros(1),
        temperature=np.ones(1),
    )


@helper
def _refresh(line: Line, walk: Walk) -> None:
    for station in range(len(line.stations.reach)):
        walk.lag[0, station] = line.stations.first_lag[station]
    for position, model in enumerate(walk.sequence):
        walk.trial[position] = model
        walk.waste[position] = advance(line.stations, walk.lag[position], model, walk.lag[position + 1])
        for other in range(len(line.demand)):
            walk.made[position, other] = (walk.made[position - 1, other] if position else 0) + (
                other == model
            )
    walk.waste[len(walk.sequence)] = closing_waste(line.stations, walk.lag[len(walk.sequence)])


@inline
def _setups_around(line: Line, move: Move, sequence: Integers) -> float:
    front_end, back_start = stretches(move)
    cost = setups_into(line, sequence, move.first, front_end + 1) + closing_setup(line, sequence)
    if back_start <= move.last:
        cost += setups_into(line, sequence, max(back_start, front_end + 2), move.last + 1)
    return cost


@inline
def _drift_change(line: Line, walk: Walk, move: Move) -> float:
    """The change in rate variation; infinite where an order would be late."""
    change, count = 0.0, 0
    for position in range(move.first, move.last + 1):
        gained, lost = walk.trial[position], walk.sequence[position]
        if gained != lost:
            for model, step in ((gained, 1), (lost, -1)):
                walk.shifted[count] = model
                count += walk.shift[model] == 0
                walk.shift[model] += step
        kept = 0
        for index in range(count):
            model = walk.shifted[index]
            shift, made = walk.shift[model], walk.made[position, model]
            ahead = made - (position + 1) * line.rate[model]
            change += line.drift_cost[position, model] * (abs(ahead + shift) - abs(ahead))
            if line.has_dates and made + shift < line.due[position, model]:
                change = inf
            walk.shifted[kept] = model
            kept += shift != 0
        count = kept
    return change


@inline
def _hope(walk: Walk, move: Move) -> float:
    """The waste just past the joints that a move breaks, which is about the most that it can save."""
    hope, counted = 0.0, 0
    inner = move.last - move.size + 1 if move.kind == EXCHANGE else move.first + move.size
    for joint in (move.first, inner, move.last + 1):
        for position in range(max(joint, counted), min(joint + _HOPE, len(walk.waste))):
            hope += walk.waste[position]
        counted = joint + _HOPE
    return hope


@inline
def _waste_change(line: Line, walk: Walk, move: Move, allowance: float, hope: float) -> float:
    """Exact if it is within the allowance."""
    front_end, back_start = stretches(move)
    units, position, lag = len(walk.sequence), move.first, walk.lag[move.first]
    walk.scored[0], walk.scored[2], walk.scored[3] = position, 0, 0
    new, old, part = 0.0, 0.0, 0
    while position < units:
        next_lag = walk.trial_lag[position + 1]
        walk.trial_waste[position] = advance(line.stations, lag, walk.trial[position], next_lag)
        new, old = new + walk.trial_waste[position], old + walk.waste[position]
        if new - max(old, hope) > allowance:
            return inf
        position, lag = position + 1, next_lag
        walk.scored[part + 1] = position
        if position > move.last or front_end < position < back_start:
            apart = 0.0
            for station in range(len(lag)):
                apart += abs(lag[station] - walk.lag[position, station])
            if apart <= _SAME_LAG * line.stations.interval:
                if position > move.last:
                    return new - old
                position, lag, part = back_start, walk.lag[back_start], 2
                walk.scored[2] = position
    return new + closing_waste(line.stations, lag) - old - walk.waste[units]


@inline
def _is_hopeless(line: Line, walk: Walk, move: Move, allowance: float) -> bool:
    """Whether the new setups alone cost more than the other terms are likely to save. Most moves end here."""
    kind, first, last, size = move
    sequence, setup = walk.sequence, line.setup
    if not line.has_setups or len(line.rules.cost) or first <= _NEAR or last + 1 == len(sequence):
        return False
    before, head, tail, after = sequence[first - 1], sequence[first], sequence[last], sequence[last + 1]
    front_tail, middle_head = sequence[first + size - 1], sequence[first + size]
    change = -setup[before, head] - setup[tail, after]
    if kind == REVERSE:
        change += setup[before, tail] + setup[head, after]
        for position in range(first, last):
            one, other = sequence[position], sequence[position + 1]
            change += setup[other, one] - setup[one, other]
    elif kind == ROTATE or first + 2 * size > last:
        change += setup[before, middle_head] + setup[tail, head] + setup[front_tail, after]
        change -= setup[front_tail, middle_head]
    else:
        middle_tail, back_head = sequence[last - size], sequence[last - size + 1]
        change += setup[before, back_head] + setup[tail, middle_head] + setup[middle_tail, head]
        change += setup[front_tail, after] - setup[front_tail, middle_head] - setup[middle_tail, back_head]
    drift_hope = 0.7 * (last - first) * min(size, last - first + 1 - size, 3) * line.drift_cost[first, head]
    return change - drift_hope > allowance and change - drift_hope - _hope(walk, move) > allowance


@inline
def _change(line: Line, walk: Walk, move: Move, allowance: float) -> float:
    """The trial's cost less the sequence's, cheapest term first. Exact if it is within the allowance."""
    change, hope = 0.0, _hope(walk, move) if len(walk.sequence) > _NEAR else inf
    if line.has_setups:
        change += _setups_around(line, move, walk.trial) - _setups_around(line, move, walk.sequence)
    change += spacing_change(line, move, walk.sequence, walk.trial)
    if not keeps_fixed(line, move, walk.trial):
        return inf
    if line.has_drift or line.has_dates:
        change += _drift_change(line, walk, move)
    if change - hope > allowance:
        return inf
    if len(line.stations.reach):
        change += _waste_change(line, walk, move, allowance - change, hope)
    return change


@inline
def _accept(line: Line, walk: Walk, move: Move) -> None:
    copy_stretches(move, walk.trial, walk.sequence)
    for position in range(move.first, move.last if line.has_drift or line.has_dates else 0):
        for model in range(len(line.demand)):
            walk.made[position, model] = walk.made[position - 1, model] if position else 0
        walk.made[position, walk.sequence[position]] += 1
    for part in (0, 2):
        for position in range(walk.scored[part], walk.scored[part + 1]):
            walk.waste[position] = walk.trial_waste[position]
            for station in range(len(line.stations.reach)):
                walk.lag[position + 1, station] = walk.trial_lag[position + 1, station]
    walk.waste[len(walk.sequence)] = closing_waste(line.stations, walk.lag[len(walk.sequence)])


@inline
def keep_as_best(walk: Walk) -> None:
    walk.above_best[0] = 0.0
    for position, model in enumerate(walk.sequence):
        walk.best[position] = model


@kernel
def anneal(line: Line, walk: Walk, stream: Stream, moves: int, uphill_share: float) -> None:
    """Tries moves, steering the temperature so that this share of them is accepted uphill."""
    _refresh(line, walk)
    temperature, warming = walk.temperature[0], exp(_COOLING_STEP * uphill_share)
    for _ in range(moves):
        move = random_move(stream, len(walk.sequence), _NEAR, _FAR)
        allowance = -temperature * log(1.0 - random_share(stream))
        temperature = min(temperature * warming, 1e15)
        if _is_hopeless(line, walk, move, allowance) or not write_move(move, walk.sequence, walk.trial):
            continue
        change = _change(line, walk, move, allowance)
        if not change <= allowance:
            copy_stretches(move, walk.sequence, walk.trial)
            continue
        # Small steps are many at any temperature, and say little about it.
        if change > 0.5 * temperature:
            temperature *= 1.0 - _COOLING_STEP
        # The best is copied only on leaving it, not at each step of a descent.
        if change > 0.0 and walk.above_best[0] < 0.0:
            keep_as_best(walk)
        _accept(line, walk, move)
        walk.above_best[0] += change
    if walk.above_best[0] < 0.0:
        keep_as_best(walk)
    walk.temperature[0] = temperature
