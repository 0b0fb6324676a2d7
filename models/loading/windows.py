"""Where each step of a plan can be done, given the space and the able stations."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence
from math import inf
from typing import NamedTuple

from ...instances.loading import Station, Task
from ...instances.loading.derived import fits, space_limit, task_space


class Windows(NamedTuple):
    """Steps and stations count from 0."""

    # By step: the stations at which it can be done. All are empty if the plan cannot pass the line.
    stations: list[list[int]]
    # By station and step: the first later step that cannot be done there too.
    reach: list[list[int]]
    fewest_visits: int


def windows(
    stations: Sequence[Station], plan: Sequence[Task], works: Sequence[float], most_work: Mapping[str, float]
) -> Windows:
    reach = [_reaches(station, plan, works, most_work.get(station.name, inf)) for station in stations]
    # The most steps that can be done before each station, and the fewest that leave a way to the end.
    most, fewest = [0], [len(plan)]
    for forward, backward in zip(reach, reversed(reach), strict=True):
        most.append(forward[most[-1]])
        fewest.append(bisect_left(backward, fewest[-1]))
    fewest.reverse()
    if most[-1] < len(plan):
        return Windows([[] for _ in plan], reach, 0)
    possible: list[list[int]] = [[] for _ in plan]
    for s in range(len(stations)):
        for step in range(fewest[s], most[s + 1]):
            if reach[s][step] > step:
                possible[step].append(s)
    done = visits = 0
    while done < len(plan):
        done, visits = max(row[done] for row in reach), visits + 1
    return Windows(possible, reach, visits)


def _reaches(station: Station, plan: Sequence[Task], works: Sequence[float], most_work: float) -> list[int]:
    held: Counter[str] = Counter()
    reach, end, space, work, limit = [], 0, 0.0, 0.0, space_limit(station)
    for start, first in enumerate(plan):
        while end < len(plan) and fits(task := plan[end], station):
            more = 0.0 if held[task.name] else task_space(task, station.name)
            if space + more > limit or work + works[end] > most_work:
                break
            held[task.name] += 1
            end, space, work = end + 1, space + more, work + works[end]
        reach.append(end)
        if end <= start + 1:
            held.clear()
            end, space, work = start + 1, 0.0, 0.0
        else:
            held[first.name] -= 1
            space -= 0.0 if held[first.name] else task_space(first, station.name)
            work -= works[start]
    return [*reach, len(plan)]
