"""The genome: a place for each job, and an order of work. It always respects precedence and groups."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...instances.balancing import BalancingSolution
from ...instances.balancing.data import Side
from ...instances.balancing.derived import mean_times
from ...instances.balancing.schedule import Workstation, scheduled
from ..kernel import Integers
from .line import NOWHERE
from .packing import Packed


class Layout(NamedTuple):
    """Jobs whose station is NOWHERE are still to be placed; `order` then says which to prefer."""

    order: Integers
    station: Integers
    side: Integers

    @property
    def length(self) -> int:
        return int(self.station.max()) + 1


def vacant(packed: Packed) -> Layout:
    jobs = np.arange(packed.jobs, dtype=np.int64)
    return Layout(jobs, np.full_like(jobs, NOWHERE), np.zeros_like(jobs))


def loads_of(packed: Packed, layout: Layout) -> tuple[Integers, Integers]:
    """The work and the number of tasks, by station and side."""
    loads, tasks = np.zeros((2, layout.length, 2), dtype=np.int64)
    for half, present in enumerate((np.ones_like(layout.side), packed.line.paired * 1)):
        places = (layout.station, layout.side ^ half)
        np.add.at(loads, places, packed.line.times[0, half::2])
        np.add.at(tasks, places, present)
    return loads, tasks


def compacted(packed: Packed, layout: Layout) -> Layout:
    """Without empty stations, unless the instance allows them."""
    if packed.pinned:
        return layout
    return layout._replace(station=np.unique(layout.station, return_inverse=True)[1].astype(np.int64))


def shortened(packed: Packed, layout: Layout, length: int) -> Layout:
    """Merges the lightest neighbours, or the last stations where numbers matter, whatever the overload."""
    if layout.length <= length:
        return layout
    if packed.numbered:
        return layout._replace(station=np.minimum(layout.station, length - 1))
    work = loads_of(packed, layout)[0].sum(axis=1)
    opens = np.ones(len(work), dtype=np.int64)
    opens[1 + np.argsort(work[:-1] + work[1:], kind="stable")[: len(work) - length]] = 0
    return layout._replace(station=(np.cumsum(opens) - 1)[layout.station])


def decode(packed: Packed, layout: Layout) -> BalancingSolution:
    names: tuple[Side | None, ...] = ("L", "R") if packed.two_sided else (None,)
    station, side = layout.station.tolist(), layout.side.tolist()
    orders: dict[Workstation, list[str]] = defaultdict(list)
    for job in layout.order.tolist():
        for half in range(2):
            if (name := packed.parts[2 * job + half]) is not None:
                orders[station[job] + 1, names[side[job] ^ half]].append(name)
    return scheduled(packed.instance, orders)


def encode(packed: Packed, solution: BalancingSolution) -> Layout:
    """The nearest layout to a solution that may break rules or leave tasks out."""
    times, rows = mean_times(packed.instance), {row.task: row for row in solution.assignment}
    stations, sides, moments = [NOWHERE] * packed.jobs, [0] * packed.jobs, [0.0] * packed.jobs
    for job in range(packed.jobs):
        names = [name for name in packed.parts[2 * job : 2 * job + 2] if name is not None]
        for half, name in enumerate(names):
            if row := rows.get(name):
                stations[job], sides[job] = row.station - 1, (row.side == "R") ^ half
                moments[job] = (row.start or 0) + min(times[name] for name in names) / 2
    return _repaired(packed, stations, sides, moments)


def _repaired(packed: Packed, stations: list[int], sides: list[int], moments: list[float]) -> Layout:
    """Each job goes no earlier than its predecessors and its group, on a side that it allows."""
    ends, links, masks = (
        array.tolist() for array in (packed.line.group_end, packed.line.link, packed.line.sides)
    )
    first, unflipped = 0, dict[int, int]()
    while first < packed.jobs:
        group = range(first, ends[first])
        earlier = [part // 2 for job in group for part in packed.predecessors[job]]
        station = max(0, *(stations[job] for job in (*group, *earlier)))
        for job in group:
            before = [part // 2 for part in packed.predecessors[job] if stations[part // 2] == station]
            stations[job], moments[job] = station, max(moments[other] for other in (job, *before))
            wish = sides[job] if masks[job] == 3 else masks[job] // 2
            sides[job] = unflipped.setdefault(links[job] // 2, wish ^ links[job] % 2) ^ links[job] % 2
        first = group.stop
    order = np.lexsort((moments, stations)).astype(np.int64)
    return compacted(
        packed, Layout(order, np.array(stations, dtype=np.int64), np.array(sides, dtype=np.int64))
    )


class ListDecoder:
    """Fills one station after another from a list of jobs, each on the side where it starts first."""

    def __init__(self, packed: Packed) -> None:
        self._packed, line = packed, packed.line
        self._times, self._paired, self._masks = (
            a.tolist() for a in (line.times[0], line.paired, line.sides)
        )

    def places(self, order: Sequence[int], cycle: int) -> tuple[list[int], list[int]]:
        """Each job's station and side. Only times, sides, precedence and pairs are looked at."""
        times, jobs = self._times, self._packed.jobs
        stations, sides, finish = [NOWHERE] * jobs, [0] * jobs, [0] * (2 * jobs)
        station, free = 0, [0, 0]
        for job in order:
            ends = [finish[part] for part in self._packed.predecessors[job] if stations[part // 2] == station]
            mask = self._masks[job]
            side = int(free[1] < free[0]) if mask == 3 else mask // 2
            start = max([max(free) if self._paired[job] else free[side], *ends])
            if start + max(times[2 * job], times[2 * job + 1]) > cycle and any(free):
                station, free, start = station + 1, [0, 0], 0
            stations[job], sides[job] = station, side
            for half in range(1 + self._paired[job]):
                free[side ^ half] = finish[2 * job + half] = start + times[2 * job + half]
        return stations, sides

    def layout(self, order: Sequence[int], cycle: int) -> Layout:
        moments = np.argsort(order).astype(float).tolist()
        return _repaired(self._packed, *self.places(order, cycle), moments)
