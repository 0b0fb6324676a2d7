"""Prepares the question whether a line fits a number of stations, and answers it where bounds can."""

import numpy as np

from ...kernel import Integers
from .arrays import BACK, FRONT, Target
from .graph import PlainLine
from .measures import WHOLE, standard_measures, stations_needed
from .windows import earliest_stations, lengthen_tasks

# Heads and lengthening take time that grows with the square of the tasks.
_LARGEST_PREPARED = 2500
_SUM_WORDS = 256


def target_of(line: PlainLine, cycle: int, stations: int) -> Target | None:
    """None where bounds show that the line does not fit. No task may be longer than the cycle."""
    count = len(line.times)
    latest = np.full((2, count), stations, dtype=np.int64)
    target = _target(cycle, stations, line.times.copy(), latest)
    if count > _LARGEST_PREPARED:
        latest -= np.maximum(line.chains - 1, 0) // cycle
        return _checked(target)
    if _checked(target) is None or not _narrow(line, target):
        return None
    longest_first = np.argsort(-line.times, kind="stable")
    lengthen_tasks(line.graph, target, longest_first, np.zeros(_SUM_WORDS, dtype=np.uint64))
    if not np.array_equal(target.times, line.times):
        target = _target(cycle, stations, target.times, latest)
        if not _narrow(line, target):
            return None
    return _checked(target)


def with_measures(target: Target, columns: list[Integers]) -> Target | None:
    weights = np.ascontiguousarray(np.column_stack([target.weights, *columns]))
    capacity = np.append(target.capacity, np.full(len(columns), WHOLE))
    return _checked(target._replace(weights=weights, capacity=capacity))


def _target(cycle: int, stations: int, times: Integers, latest: Integers) -> Target:
    weights = np.ascontiguousarray(np.column_stack([times, standard_measures(times, cycle)]))
    capacity = np.array([cycle] + [WHOLE] * (weights.shape[1] - 1), dtype=np.int64)
    return Target(cycle, stations, times, weights, capacity, latest, np.zeros_like(latest))


def _narrow(line: PlainLine, target: Target) -> bool:
    """Returns whether every task still has a station."""
    count = len(line.times)
    for end in (FRONT, BACK):
        earliest = target.stations + 1 - target.latest[1 - end]
        scratch = np.zeros((2, count), dtype=np.int64)
        earliest_stations(line.graph, target, end, line.orders[end], earliest, scratch)
        target.latest[1 - end] = target.stations + 1 - earliest
    return bool((target.latest.sum(axis=0) > target.stations).all())


def _checked(target: Target) -> Target | None:
    if stations_needed(target.weights, target.capacity) > target.stations:
        return None
    for end in (FRONT, BACK):
        order = target.by_latest[end] = np.argsort(target.latest[end], kind="stable")
        due = target.weights[order].cumsum(axis=0)
        if (due > target.latest[end, order, None] * target.capacity).any():
            return None
    return target
