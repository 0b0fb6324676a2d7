"""A first answer in a moment, however long the line."""

from bisect import bisect_right, insort

import numpy as np

from ...kernel import Integers
from .arrays import BACK, FRONT
from .graph import PlainLine


def longest_first(line: PlainLine, cycle: int) -> Integers:
    """Each task's station, when the longest ready task that fits always goes next."""
    times, first = line.times.tolist(), line.graph.first[FRONT].tolist()
    followers, waiting = line.graph.followers[FRONT].tolist(), np.diff(line.graph.first[BACK]).tolist()
    ready = sorted((time, task) for task, time in enumerate(times) if not waiting[task])
    stations, station, room = [0] * len(times), 0, cycle
    while ready:
        if ready[0][0] > room:
            station, room = station + 1, cycle
        time, task = ready.pop(bisect_right(ready, (room, len(times))) - 1)
        stations[task], room = station, room - time
        for follower in followers[first[task] : first[task + 1]]:
            waiting[follower] -= 1
            if not waiting[follower]:
                insort(ready, (times[follower], follower))
    return np.array(stations, dtype=np.int64)
