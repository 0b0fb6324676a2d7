"""From an instance to the arrays of the kernels."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate, chain, permutations

import numpy as np

from ...instances.balancing import BalancingInstance
from ...instances.balancing.checker import line_objective
from ...instances.balancing.derived import is_rebalancing, is_two_sided, may_skip_stations
from ...instances.balancing.structure import side_groups, station_groups
from ...instances.balancing.units import whole_model_times, whole_times
from ...instances.balancing.windows import Windows, longest_line
from ..kernel import Integers
from .line import NOWHERE, UNLIMITED, Line


class Irregular(Exception):
    """Tasks that take no time tie simultaneous pairs in a knot, which no list of jobs can express."""


class Packed:
    """An instance with its line. `parts` names each part's task; the second part of a lone task is None."""

    def __init__(self, instance: BalancingInstance) -> None:
        self.instance, self.whole = instance, whole_times(instance)
        self.two_sided, self.rebalancing = is_two_sided(instance), is_rebalancing(instance)
        self.pinned, self.longest = may_skip_stations(instance), longest_line(instance)
        self.most_moved = UNLIMITED if instance.max_moved is None else instance.max_moved
        self._tasks = {task.name: task for task in instance.tasks}
        self._groups = _job_groups(instance)
        self.parts = [name for group in self._groups for job in group for name in (*job, None)[:2]]
        self.part_of = {name: part for part, name in enumerate(self.parts) if name is not None}
        self.jobs = len(self.parts) // 2
        self.predecessors: list[list[int]] = [[] for _ in range(self.jobs)]
        for name, part in self.part_of.items():
            before = (self.part_of[other] for other in dict.fromkeys(self._tasks[name].predecessors))
            self.predecessors[part // 2] += [other for other in before if other // 2 != part // 2]
        self.line = self._line()
        self.work: Integers = self.line.times[0].reshape(-1, 2).sum(axis=1)
        self.mean_time = max(1.0, float(self.work.sum()) / len(instance.tasks))
        # Whether a station's number matters, and not only its place in the order.
        self.numbered = self.pinned or self.rebalancing
        self.reversible = len(self._groups) == self.jobs and not (self.pinned or instance.model_limit)

    @cached_property
    def windows(self) -> Windows:
        return Windows(self.instance)

    @cached_property
    def fewest(self) -> tuple[int, int]:
        """Bounds on the stations and workstations, for an instance that gives the cycle time."""
        return self.windows.fewest(self.whole.cycle or 1)

    @cached_property
    def shortest_cycle(self) -> int:
        return self.windows.shortest_cycle()

    def objective(self, stations: int, workstations: int) -> float:
        return line_objective(stations, workstations, self.two_sided)

    def by_part(self, values: Sequence[int]) -> Integers:
        """Values in the instance's order of tasks, rearranged."""
        arranged = np.zeros(len(self.parts), dtype=np.int64)
        arranged[[self.part_of[name] for name in self._tasks]] = values
        return arranged

    def _line(self) -> Line:
        instance, sizes = self.instance, [len(group) for group in self._groups]
        limited = instance.models if instance.model_limit else ()
        models = [self.whole, *(whole_model_times(instance, model.name) for model in limited)]
        successors: list[list[int]] = [[] for _ in range(self.jobs)]
        for job, parts in enumerate(self.predecessors):
            for part in parts:
                successors[part // 2].append(2 * job)
        arc_starts, arcs = zip(_flattened(self.predecessors), _flattened(successors), strict=True)
        ends = np.repeat(np.cumsum(sizes, dtype=np.int64), sizes)
        allowed, (link, sides) = self._allowed_stations(), self._sides()
        homes = [self._tasks[name].current if name else None for name in self.parts]
        home_sides = ["LR".index(h.side) if h and h.side and self.two_sided else NOWHERE for h in homes]
        return Line(
            np.array([self.by_part(model.times) for model in models]),
            _integers(model.cycle or 0 for model in models),
            np.array([self.whole.scale / model.scale for model in models]),
            np.array([name is not None for name in self.parts[1::2]]),
            np.array(arc_starts),
            np.array(arcs),
            sides,
            ends - np.repeat(sizes, sizes),
            ends,
            link,
            *_flattened(allowed),
            _deadlines(allowed, successors, sizes),
            *_flattened(self._apart()),
            _integers(home.station - 1 if home else NOWHERE for home in homes),
            _integers(home_sides),
        )

    def _allowed_stations(self) -> list[list[int]]:
        allowed = []
        for group in self._groups:
            stated = [
                set(numbers) for job in group for name in job if (numbers := self._tasks[name].stations)
            ]
            allowed += [sorted(n - 1 for n in set.intersection(*stated)) if stated else []] * len(group)
        return allowed

    def _sides(self) -> tuple[Integers, Integers]:
        link = 2 * np.arange(self.jobs, dtype=np.int64)
        masks: dict[str | None, int] = {"L": 1, "R": 2} if self.two_sided else {None: 1}
        sides = _integers(masks.get(self._tasks[str(name)].side, 3) for name in self.parts[::2])
        for flips in side_groups(self.instance) if self.two_sided else ():
            root = min(self.part_of[name] for name in flips) // 2
            stated = [(self._tasks[name].side, flip) for name, flip in flips.items()]
            unflipped = next(((side == "R") ^ flip for side, flip in stated if side in masks), None)
            for name, flip in flips.items():
                if self.part_of[name] % 2 == 0:
                    job = self.part_of[name] // 2
                    link[job], sides[job] = (
                        2 * root + flip,
                        3 if unflipped is None else 1 << (unflipped ^ flip),
                    )
        return link, sides

    def _apart(self) -> list[list[int]]:
        apart: list[list[int]] = [[] for _ in range(self.jobs)]
        for group in self.instance.apart:
            for one, other in permutations((self.part_of[name] // 2 for name in group), 2):
                apart[one].append(other)
        return apart


def _job_groups(instance: BalancingInstance) -> list[list[tuple[str, ...]]]:
    pairs = {tuple(sorted(pair)) for pair in instance.simultaneous}
    job_of = {name: pair for pair in pairs for name in pair}
    if len(job_of) < 2 * len(pairs):
        raise Irregular
    predecessors = {task.name: task.predecessors for task in instance.tasks}
    groups = []
    for names in station_groups(instance):
        if len(names) == 1:
            groups.append([tuple(names)])
            continue
        jobs = {name: job_of.get(name, (name,)) for name in names}
        waits = {
            job: [jobs[b] for name in job for b in predecessors[name] if b in jobs and b not in job]
            for job in jobs.values()
        }
        try:
            groups.append(list(TopologicalSorter(waits).static_order()))
        except CycleError:
            raise Irregular from None
    return groups


def _deadlines(allowed: list[list[int]], successors: list[list[int]], sizes: list[int]) -> Integers:
    deadline, end = [UNLIMITED] * len(allowed), len(allowed)
    for size in reversed(sizes):
        group = range(end - size, end)
        last = min((deadline[part // 2] for job in group for part in successors[job]), default=UNLIMITED)
        last = max((station for station in allowed[end - 1] if station <= last), default=last)
        deadline[end - size : end] = [last] * size
        end -= size
    return _integers(deadline)


def _integers(values: Iterable[int]) -> Integers:
    return np.fromiter(values, dtype=np.int64)


def _flattened(lists: Sequence[Sequence[int]]) -> tuple[Integers, Integers]:
    return _integers(accumulate(map(len, lists), initial=0)), _integers(chain.from_iterable(lists))
