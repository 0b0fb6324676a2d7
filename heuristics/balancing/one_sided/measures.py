"""Dual feasible functions: measures of the tasks, of which a station holds at most `WHOLE`."""

from collections.abc import Generator

import numpy as np

from ...kernel import Floats, Integers
from .simplex import Programme, pivot

WHOLE = 2**30
_FINEST_GRID, _MOST_SIZES = 2000, 320
_SLICE_WORK = 15_000_000
_PIVOTS_PER_SIZE = 25


def stations_needed(weights: Integers, capacity: Integers) -> int:
    return int((-(-weights.sum(axis=0) // capacity)).max())


def standard_measures(times: Integers, cycle: int, most: int = 8) -> Integers:
    """The strongest of Fekete and Schepers' (2001) functions, as columns."""
    columns = []
    for parts in range(1, 11):
        scaled, rest = np.divmod((parts + 1) * times, cycle)
        columns.append(np.where(rest == 0, scaled * WHOLE // (parts + 1), scaled * WHOLE // parts))
    shares = _floored(times / cycle)
    thresholds = np.unique(cycle - times[2 * times > cycle] + 1)
    for small in thresholds[2 * thresholds <= cycle][:: len(thresholds) // 100 + 1]:
        columns.append(np.where(times > cycle - small, WHOLE, np.where(times < small, 0, shares)))
    weights = np.array(columns, dtype=np.int64)
    return weights[np.argsort(-weights.sum(axis=1), kind="stable")[:most]].T


def likely_steps(times: Integers) -> int:
    """Roughly what `packing_measure` will cost."""
    return min(len(np.unique(times)), _MOST_SIZES) ** 3


def packing_measure(times: Integers, cycle: int, tasks: Integers) -> Generator[int, None, Integers]:
    """The measure that makes the most of `tasks`. Yields the work done, in the beam's steps."""
    grid = min(cycle, _FINEST_GRID)
    while len(np.unique(times[tasks] * grid // cycle)) > _MOST_SIZES:
        grid = grid * 3 // 4
    rooms = times * grid // cycle
    sizes, demand = np.unique(rooms[tasks][rooms[tasks] > 0], return_counts=True)
    count, prices = len(sizes), 1.0 / (grid // sizes)
    # Slightly uneven demands keep the simplex method from cycling.
    amounts = prices * (demand + 1e-4 * np.sqrt(np.arange(1, count + 1)))
    best, last = np.zeros(grid + 1), np.zeros(grid + 1, dtype=np.int64)
    programme = Programme(sizes, np.diag(prices), amounts, prices, np.zeros(count), best, last)
    work = count * (count + grid) // 3 + grid
    pivots = min(count + 1, _SLICE_WORK // work + 1)
    for _ in range(_PIVOTS_PER_SIZE * count // pivots + 1):
        is_optimal = pivot(programme, pivots)
        yield pivots * work // 8
        if is_optimal:
            break
    return _floored(best[rooms] / max(best[-1], 1.0))


def _floored(shares: Floats) -> Integers:
    """Rounds down by more than floating point can have rounded up."""
    return (shares * (WHOLE - 1)).astype(np.int64)
