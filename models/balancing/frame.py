"""The index sets and coefficients of one model: the whole one, or one cut down by a known solution."""

from collections.abc import Mapping
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from ...instances.balancing import BalancingInstance, BalancingSolution
from ...instances.balancing.checker import check
from ...instances.balancing.derived import allowed_sides, is_two_sided
from ...instances.balancing.structure import precedence_graph
from ...instances.balancing.units import WholeTimes, whole_model_times, whole_times
from ...instances.balancing.windows import Windows, longest_line

# A solver's tolerance on a binary, times a big-M of this size, is still far less than one unit.
_MOST_UNITS = 50_000


class Clock(NamedTuple):
    """Task times in the model's own unit, and the latest finish allowed, which is also the big-M."""

    times: Mapping[str, float]
    limit: float
    unit: float
    is_whole: bool


class Frame:
    def __init__(self, instance: BalancingInstance, known: BalancingSolution | None) -> None:
        self.instance, self.two_sided, self.is_tight = instance, is_two_sided(instance), known is not None
        self.tasks = {task.name: task for task in instance.tasks}
        self.arcs = [(before, t.name) for t in instance.tasks for before in dict.fromkeys(t.predecessors)]
        whole = whole_times(instance)
        self.length, cycle = longest_line(instance), whole.cycle or max(1, sum(whole.times))
        self.reach = dict.fromkeys(self.tasks, range(1, self.length + 1))
        every_side: tuple[str | None, ...] = ("L", "R") if self.two_sided else (None,)
        self.sides = dict.fromkeys(self.tasks, every_side)
        self.least = {"stations": 1.0, "workstations": 1.0, "cycle_time": 0.0}
        if known is not None:
            figures = check(instance, known).breakdown
            if whole.cycle is None:
                cycle = max(1, round(figures["cycle_time"] * whole.scale))
                self.length = max(self.length, figures["stations"])
            else:
                self.length = figures["stations"]
            self._narrow(cycle)
        self.clock = self._clock(whole, cycle)
        timed = instance.models if instance.model_limit or known is None else ()
        self.model_clocks = {m.name: self._clock(whole_model_times(instance, m.name)) for m in timed}

    def _clock(self, whole: WholeTimes, limit: int | None = None) -> Clock:
        limit = limit or whole.cycle or max(1, sum(whole.times))
        shrink = max(1.0, limit / _MOST_UNITS)
        times = {name: time / shrink for name, time in zip(self.tasks, whole.times, strict=True)}
        return Clock(times, limit / shrink, shrink / whole.scale, is_whole=shrink == 1)

    def _narrow(self, cycle: int) -> None:
        windows = Windows(self.instance)
        ends = zip(self.tasks, windows.first_stations(cycle), windows.stations_from(cycle), strict=True)
        self.reach = {name: range(first, self.length + 2 - span) for name, first, span in ends}
        self.sides = {name: allowed_sides(task, self.two_sided) for name, task in self.tasks.items()}
        if self.instance.cycle_time is None:
            self.least["cycle_time"] = windows.shortest_cycle() / windows.whole.scale
        else:
            self.least["stations"], self.least["workstations"] = windows.fewest(cycle)

    def shared_stations(self, one: str, other: str) -> range:
        first, second = self.reach[one], self.reach[other]
        return range(max(first.start, second.start), min(first.stop, second.stop))

    @cached_property
    def rivals(self) -> list[tuple[str, str]]:
        """Pairs that may share a workstation, and that precedence leaves in either order."""
        import networkx as nx

        if not self.two_sided:
            return []
        graph = precedence_graph(self.instance)
        followers = {name: nx.descendants(graph, name) for name in self.tasks}
        return [
            (a, b)
            for a, b in combinations(self.tasks, 2)
            if b not in followers[a]
            and a not in followers[b]
            and self.shared_stations(a, b)
            and not set(self.sides[a]).isdisjoint(self.sides[b])
        ]
