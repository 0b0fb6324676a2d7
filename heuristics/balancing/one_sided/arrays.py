"""The data that the kernels read. A first axis of length 2 is the end of the line that is worked from."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernel import Floats, Integers, inline

FRONT, BACK, EITHER = 0, 1, 2
Records = NDArray[np.int32]


class Graph(NamedTuple):
    """Precedence. Seen from the back, the followers of a task are its predecessors."""

    # The direct followers of a task are followers[end, first[end, task] : first[end, task + 1]].
    first: Integers
    followers: Integers
    # Rows of bits: the tasks that a task must follow, directly or not. No rows on a very long line.
    leaders: Integers
    # Rows of bits: the tasks that are followed by all of a task's followers.
    covers: Integers
    # Settles which of two equally long tasks dominates: the one with the higher rank.
    rank: Integers
    # Random words. Those of a set's tasks combine into its hash.
    keys: Integers


class Target(NamedTuple):
    """The question whether the tasks fit `stations` stations of `cycle` time units."""

    cycle: int
    stations: int
    times: Integers
    # Each column is a measure of the tasks of which no station holds more than that column's capacity.
    weights: Integers
    capacity: Integers
    # The last station, counted from that end, that can hold a task; and the tasks in that order.
    latest: Integers
    by_latest: Integers


class Guide(NamedTuple):
    """What one pass prefers. It never decides what is feasible."""

    # A partial line costs its idle time less the bonuses of its tasks.
    bonus: Floats
    # The order in which ready tasks are tried, the first one last.
    order: Integers
    # The end of the line at which stations are opened. EITHER takes the one with fewer choices each time.
    end: int
    # Once a pass is inexact, a partial line's idle limit is halved after each so many loads.
    brood: int
    # Sums of times are kept to a multiple of 2**grain.
    grain: int


@inline
def has_bit(rows: Integers, end: int, row: int, bit: int) -> bool:
    return (rows[end, row, bit >> 6] >> (bit & 63)) & 1 != 0


@inline
def dominates(graph: Graph, times: Integers, end: int, task: int, other: int) -> bool:
    """Jackson (1956): `other` could take the place of `task` in any later station."""
    if graph.covers.shape[1] == 0 or not has_bit(graph.covers, end, other, task):
        return False
    if times[task] == times[other]:
        return graph.rank[end, task] > graph.rank[end, other]
    return times[task] > times[other]
