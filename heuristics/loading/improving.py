"""The local search of the memetic algorithm: an optional new split, then annealing."""

from collections import deque
from collections.abc import Generator
from math import inf

import numpy as np

from ...instances.loading import LoadingInstance
from ...instances.loading.derived import tie_break, weighted_sum
from ..kernel import Integers, new_stream
from ..memetic import Growth, Individual
from ..stage import Run
from .annealing import Record, anneal, new_record
from .layout import Layout, copy_of, loads, transport, works
from .line import FULL, Line
from .merging import merged
from .scales import Scales
from .splitting import Prices, split
from .walk import EXTRAS, MACHINE, OVERLOAD, SPACE, TARGET, TASK_SIZE, TRANSPORT, Walk, lay_out, new_walk

_STEPS, _SLICE_MOVES = 40, 60_000
# Temperatures, as parts of what a step or a move costs.
_HOT, _COLD = 0.25, 0.05
# The crowd, as a part of the busy places at the start, and as a number of places at the end.
_FIRST_CROWD, _LAST_CROWD = 0.12, 0.6
# A layout is promising if at most this share of the recent ones beat it.
_RECENT, _PROMISING = 40, 0.15
_POLISH_LENGTH, _POLISH_HEAT = 6, 0.3


class Improver:
    def __init__(
        self, instance: LoadingInstance, line: Line, scales: Scales, run: Run, effort: float
    ) -> None:
        self._instance, self._line, self._scales, self._run = instance, line, scales, run
        self._walk, self._stream = new_walk(line), new_stream(run.rng)
        self._record = new_record(self._walk, *scales.record_weights)
        steps = len(line.task) * len(line.weight) / (len(line.first_node) - 1)
        self._moves = max(2000.0, effort * 150 * min(self._walk.lanes.size, steps))
        self._recent: deque[float] = deque(maxlen=_RECENT)

    def recut(self, phases: Integers, target: float) -> Generator[None, None, Layout]:
        """A layout that keeps the order of these phases, cut for a cycle time."""
        line, scales = self._line, self._scales
        overfull = 3 * (scales.cycle_weight * target / 10 + scales.move_cost * len(line.weight))
        prices = Prices(
            target=target,
            overload=scales.cycle_weight,
            transport=scales.transport_weight,
            overfull=overfull,
            space=overfull / scales.task_size,
            machine=scales.cycle_weight * target / len(line.machines),
            passing=scales.passing_time,
        )
        blocks = merged(line, phases)
        starts, machines = yield from split(line, blocks, prices)
        ends = zip(phases[:, 0], phases[:, -1], strict=True)
        cuts = np.array([first + np.searchsorted(blocks.of_node[first:end], starts) for first, end in ends])
        return Layout(cuts, self._even_lanes(cuts, machines), machines)

    def _even_lanes(self, cuts: Integers, machines: Integers) -> Integers:
        """The heaviest product first, each to the dedicated machine with the least work."""
        lanes, work = np.zeros_like(self._walk.lanes), works(self._line, cuts)
        stations = np.arange(len(machines))
        busy = np.where(np.arange(self._walk.used.shape[1]) < machines[:, None], 0.0, inf)
        for products in np.argsort(-work, axis=0) if self._line.dedicated else ():
            lanes[products, stations] = busy.argmin(axis=1)
            busy[stations, lanes[products, stations]] += work[products, stations]
        return lanes

    def improve(self, layout: Layout, heat: float) -> Growth[Layout]:
        """Annealing seldom changes which products go together, so many layouts get a short one first."""
        best = yield from self._cool(layout, heat, self._moves)
        if self._is_promising(best):
            yield from self._cool(best.genome, _POLISH_HEAT, _POLISH_LENGTH * self._moves)

    def _is_promising(self, found: Individual[Layout]) -> bool:
        objective = inf if found.violation else found.objective
        is_new, better = objective not in self._recent, sum(other < objective for other in self._recent)
        self._recent.append(objective)
        return is_new and better <= _PROMISING * len(self._recent)

    def _cool(
        self, layout: Layout, heat: float, length: float
    ) -> Generator[Individual[Layout], None, Individual[Layout]]:
        """Cools from `heat`, which is 1 for a fresh start, and faster if the time would run out first."""
        line, scales, walk, record = self._line, self._scales, self._walk, self._record
        self._start(layout)
        costs = scales.step_cost, scales.move_cost
        hot, cold = heat * _HOT * max(costs), _COLD * max(min(costs), max(costs) / 100)
        cold = min(cold, hot / 2)
        crowd = max(1.0, _FIRST_CROWD * heat * np.count_nonzero(walk.work))
        moves = int(min(_SLICE_MOVES, length / _STEPS))
        anneal(line, walk, record, self._stream, 0, hot)
        best = self._best()
        yield best
        seconds, done, progress = self._run.seconds_left(), 0, 0.0
        while progress < 1:
            self._aim(crowd ** (1 - progress) * _LAST_CROWD**progress)
            before = record.cost[0]
            anneal(line, walk, record, self._stream, moves, hot * (cold / hot) ** progress)
            done += moves
            elapsed = 1 - self._run.seconds_left() / seconds if 0 < seconds < inf else 0.0
            progress = max(done / length, elapsed / 0.9)
            if record.cost[0] < before or (best.violation and progress >= 1):
                best = self._best()
            yield best
        return best

    def _start(self, layout: Layout) -> None:
        line, scales, walk = self._line, self._scales, self._walk
        for array in (walk.held, walk.used, walk.work, walk.steps, walk.open_lanes, walk.counts):
            array.fill(0)
        walk.cuts[:], walk.lanes[:] = layout.cuts, layout.lanes % walk.used.shape[1]
        walk.machines[:] = line.machines if line.dedicated else layout.machines
        walk.counts[EXTRAS] = (walk.machines - line.machines).sum()
        walk.transport[0] = transport(line, walk.cuts)
        walk.pressure.fill(1)
        walk.prices[TRANSPORT], walk.prices[TASK_SIZE] = scales.transport_weight, scales.task_size
        walk.prices[SPACE] = 2 ** self._run.rng.uniform(-1, 1.5) * (scales.step_cost + scales.move_cost)
        lay_out(line, walk)
        walk.prices[MACHINE] = walk.prices[SPACE] + scales.cycle_weight * walk.work.max()
        self._record.cost[0] = inf

    def _aim(self, crowd: float) -> None:
        """Prices the mean of the `crowd` largest loads, which has fewer plateaus than the largest alone."""
        walk = self._walk
        load = np.sort(walk.work / (1 if self._line.dedicated else walk.machines[:, None]), axis=None)
        target = load[-min(len(load), int(crowd) + 1)] - 0.05 * self._scales.step_work
        walk.prices[TARGET] = max(target, self._scales.least_cycle_time)
        walk.prices[OVERLOAD] = self._scales.cycle_weight / crowd

    def _best(self) -> Individual[Layout]:
        """The record, or where there is none yet, the present layout with how far it is from feasible."""
        line, walk = self._line, self._walk
        source: Record | Walk = self._record
        violation = 0.0
        if self._record.cost[0] == inf:
            excess = np.maximum(0, walk.used - FULL).sum() / self._scales.task_size
            source, violation = walk, float(excess + max(0, walk.counts[EXTRAS] - line.extras))
        layout = copy_of(Layout(source.cuts, source.lanes, source.machines))
        figures = float(loads(line, layout).max()), transport(line, layout.cuts)
        objective, ties = weighted_sum(self._instance, *figures), tie_break(self._instance, *figures)
        return Individual(layout, objective, ties, violation)
