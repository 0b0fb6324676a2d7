"""Lower bounds, and the stations that each task can reach. They hold with every option.

Laid end to end, the cycles of the stations form one timeline, on which each side of the line is a
machine. A task's head is time that must pass before it there, and its tail time that must follow.
"""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .data import BalancingInstance
from .derived import is_two_sided, may_skip_stations, precedence_order, station_limit
from .units import whole_model_times, whole_times

# Beyond this many tasks, heads and tails follow single chains only.
_CLOSURE_TASKS = 1200
Units = NDArray[np.int64]


def bins_needed(times: Units, size: int) -> int:
    """By the sum, and by the dual feasible functions of Fekete and Schepers (2001)."""
    if not len(times):
        return 0
    needed = max(1, -(-int(times.sum()) // size))
    for parts in (2, 3, 4, 5):
        whole, rest = np.divmod(times * parts, size)
        weight = int(np.where(rest == 0, whole * (parts - 1), whole * parts).sum())
        needed = max(needed, -(-weight // (parts * (parts - 1))))
    return needed


def longest_line(instance: BalancingInstance) -> int:
    """No sensible solution has more stations: one for each task, after the last that the data names."""
    length = len(instance.tasks)
    if may_skip_stations(instance):
        length += max(
            max((*(t.stations or ()), t.current.station if t.current else 0)) for t in instance.tasks
        )
    return min(length, station_limit(instance) or length)


class Windows:
    """Times are in whole units, and lists are in the instance's order of tasks."""

    def __init__(self, instance: BalancingInstance) -> None:
        self.instance, self.whole, self.two_sided = instance, whole_times(instance), is_two_sided(instance)
        index = {task.name: number for number, task in enumerate(instance.tasks)}
        self._order = [index[name] for name in precedence_order(instance)]
        self._before = [[index[name] for name in task.predecessors] for task in instance.tasks]
        self._after: list[list[int]] = [[] for _ in index]
        for task, predecessors in enumerate(self._before):
            for before in predecessors:
                self._after[before].append(task)
        self._times = np.array(self.whole.times, dtype=np.int64)
        self._on_side = [np.array([task.side == side for task in instance.tasks]) for side in "LR"]
        self._allowed = [sorted(task.stations or ()) for task in instance.tasks]
        self.heads, forward = self._heads(self._order, self._before)
        self.tails, backward = self._heads(self._order[::-1], self._after)
        through = zip(self.heads, self.whole.times, self.tails, strict=True)
        self._timeline = max(forward, backward, *map(sum, through))
        limited = instance.models if instance.model_limit else ()
        self._models = [whole_model_times(instance, model.name) for model in limited]

    def _heads(self, order: Sequence[int], before: Sequence[Sequence[int]]) -> tuple[list[int], int]:
        """Each task's head, and that of the end of the line."""
        count = len(order)
        heads, closed = np.zeros(count, dtype=np.int64), count <= _CLOSURE_TASKS
        ancestors = np.zeros((count, count) if closed else (0, 0), dtype=np.bool_)
        for task in order:
            head = max((heads[other] + self.whole.times[other] for other in before[task]), default=0)
            if closed:
                for other in before[task]:
                    ancestors[task] |= ancestors[other]
                    ancestors[task, other] = True
                if len(before[task]) > 1:
                    head = max(head, self._all_done(np.flatnonzero(ancestors[task]), heads))
            heads[task] = head
        return heads.tolist(), self._all_done(np.arange(count), heads)

    def _all_done(self, tasks: NDArray[np.intp], heads: Units) -> int:
        """The tasks that cannot start before some moment still have all their work to do after it."""
        tasks = tasks[np.argsort(-heads[tasks])]
        times = self._times[tasks]
        work = np.cumsum(times)
        if self.two_sided:
            left, right = (np.cumsum(times * side[tasks]) for side in self._on_side)
            work = np.maximum((work + 1) // 2, np.maximum(left, right))
        return int((heads[tasks] + work).max())

    def first_stations(self, cycle: int) -> list[int]:
        return self._stations_up_to(cycle, self._order, self._before, self.heads, self._allowed)

    def stations_from(self, cycle: int) -> list[int]:
        """How many stations each task and its successors span."""
        return self._stations_up_to(cycle, self._order[::-1], self._after, self.tails, [()] * len(self.tails))

    def _stations_up_to(
        self,
        cycle: int,
        order: Sequence[int],
        before: Sequence[Sequence[int]],
        heads: Sequence[int],
        allowed: Sequence[Sequence[int]],
    ) -> list[int]:
        ends, stations = [0] * len(order), [1] * len(order)
        for task in order:
            time, station, start = self.whole.times[task], 1, heads[task]
            for other in before[task]:
                station, start = max(station, stations[other]), max(start, ends[other])
            station = max(station, -(-(start + time) // cycle))
            if (later := bisect_left(allowed[task], station)) < len(allowed[task]):
                station = allowed[task][later]
            stations[task], ends[task] = station, max(start, (station - 1) * cycle) + time
        return stations

    def fewest(self, cycle: int, chains: bool = True) -> tuple[int, int]:
        """Bounds on the stations and on the workstations, for a cycle that is no shorter than any task."""
        stations = max([-(-self._timeline // cycle), *map(len, self.instance.apart)])
        workstations = max([1 + bool(self.instance.simultaneous), *map(len, self.instance.apart)])
        limits = [(np.array(model.times, dtype=np.int64), model.cycle or 1) for model in self._models]
        for times, size in ((self._times, cycle), *limits):
            left, right = (bins_needed(times[side], size) for side in self._on_side)
            workstations = max(workstations, bins_needed(times, size), left + right)
            stations = max(stations, left, right, -(-workstations // (1 + self.two_sided)))
        if chains:
            spans = zip(self.first_stations(cycle), self.stations_from(cycle), strict=True)
            stations = max(stations, *(first + span - 1 for first, span in spans))
        return stations, workstations if may_skip_stations(self.instance) else max(workstations, stations)

    def shortest_cycle(self) -> int:
        """A bound on the cycle, for an instance that gives the stations."""
        limit, low, high = longest_line(self.instance), max(self.whole.times), sum(self.whole.times)
        low = max(low, -(-self._timeline // limit))
        step = 1
        while low < high:
            cycle = min(low + step - 1, (low + high) // 2)
            if self.fewest(cycle, chains=len(self._order) <= _CLOSURE_TASKS)[0] > limit:
                low, step = cycle + 1, step * 8
            else:
                high = cycle
        return low
