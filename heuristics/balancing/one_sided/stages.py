"""The search on a balancing instance: its whole times going in, and solutions and bounds coming out."""

import threading
from collections.abc import Iterator
from functools import partial
from math import ceil, floor, inf

import numpy as np

from ....instances.balancing import Assignment, BalancingInstance, BalancingSolution
from ....instances.balancing.derived import mean_times, station_limit
from ....instances.balancing.units import whole_times
from ...kernel import Integers
from ...stage import Board, Offer, Run
from .arrays import FRONT
from .graph import plain_line
from .question import FewestStations, Question, ShortestCycle
from .search import Search

_GENERATION_STEPS = 5_000_000


class _Line:
    """An instance without its options."""

    def __init__(self, instance: BalancingInstance) -> None:
        whole, index = whole_times(instance), {task.name: i for i, task in enumerate(instance.tasks)}
        arcs = ((index[before], i) for i, task in enumerate(instance.tasks) for before in task.predecessors)
        times, limit = np.array(whole.times, dtype=np.int64), station_limit(instance)
        self.instance, self.times = instance, np.array(list(mean_times(instance).values()), dtype=float)
        self.question: Question
        if whole.cycle is None:
            self.question = ShortestCycle(plain_line(times, arcs), min(limit or 1, len(times)))
            self.scale, self.largest = whole.scale, int(times.sum())
        else:
            # A longer task has been refused already, unless it is within the checker's tolerance.
            self.question = FewestStations(plain_line(np.minimum(times, whole.cycle), arcs), whole.cycle)
            self.scale, self.largest = 1.0, limit or len(times)

    def offer(self, size: int, stations: Integers) -> Offer:
        is_count = isinstance(self.question, FewestStations)
        objective = size if is_count else np.bincount(stations, self.times).max()
        return Offer(float(objective), partial(self._solution, stations))

    def _solution(self, stations: Integers) -> BalancingSolution:
        order, rows, station, start = self.question.line.orders[FRONT], [], 0, 0.0
        for task in order[np.argsort(stations[order], kind="stable")].tolist():
            if stations[task] != station:
                station, start = int(stations[task]), 0.0
            rows.append(Assignment(task=self.instance.tasks[task].name, station=station + 1, start=start))
            start += float(self.times[task])
        return BalancingSolution(assignment=tuple(rows))


class _Score:
    """The board in whole sizes. It offers only the bounds that this search has proven itself."""

    def __init__(self, line: _Line, board: Board, offers_solutions: bool) -> None:
        self._line, self._board, self._offers_solutions = line, board, offers_solutions
        self._lower, self._upper = 0, line.largest + 1

    @property
    def lower(self) -> int:
        bound = max(0.0, self._board.bound) * self._line.scale
        return max(self._lower, floor(bound + 1e-6))

    @property
    def upper(self) -> int:
        best = self._board.objective * self._line.scale
        return self._upper if best == inf else min(self._upper, ceil(best * (1 - 1e-12)))

    def found(self, size: int, stations: Integers) -> None:
        if size < self._upper:
            self._upper = size
            if self._offers_solutions:
                self._board.offer(self._line.offer(size, stations))

    def proved(self, size: int) -> None:
        self._lower = max(self._lower, size)
        self._board.offer_bound(size / self._line.scale)
        if size > self._line.largest:
            limit = self._line.largest
            self._board.prove_infeasible(
                f"the tasks need at least {size} stations, but max_stations is {limit}"
            )


class PlainSearch:
    """A stage, whose copies share one preparation of the line.

    With `bounds_only` it solves the line without its options, and offers no solution. Unless
    `to_the_end`, it stops after the run's generations, each a fixed amount of work.
    """

    def __init__(self, instance: BalancingInstance, *, to_the_end: bool, bounds_only: bool = False) -> None:
        self._instance, self._to_the_end, self._bounds_only = instance, to_the_end, bounds_only
        self._line: _Line | None = None
        self._lock = threading.Lock()

    def __call__(self, run: Run) -> Iterator[None]:
        with self._lock:
            line = self._line = self._line or _Line(self._instance)
        search = Search(line.question, _Score(line, run.board, not self._bounds_only), run)
        generations = inf if self._to_the_end or run.generations is None else run.generations
        # A long line needs more work for a pass of the same width.
        budget = generations * _GENERATION_STEPS * max(1.0, len(line.times) / 500)
        for _ in search.slices():
            yield
            if search.steps > budget:
                return
