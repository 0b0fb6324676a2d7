"""The operators of the project's memetic algorithm. A genome is a sequence of model numbers."""

from collections.abc import Iterator
from math import inf

import numpy as np

from ...instances.sequencing import SequencingInstance, SequencingSolution
from ..kernel import Integers, new_stream
from ..memetic import Growth, Individual
from ..stage import Run
from .annealing import anneal, new_walk
from .construction import level_sequence, repaired, without
from .line import Line, to_sequence, to_solution
from .scoring import Scorer
from .splicing import new_joints, splice, suits_splicing

# The share of moves that are accepted uphill, at the start and the end of one annealing.
_HOT, _WARM, _COLD = 0.001, 0.0002, 0.00003
_SLICE_WORK = 6_000_000
_SPLICES_PER_SLICE = 400_000
_MOVES_PER_PAIR = 12
# With time for fewer children than this, cooling the best solution slowly gains more than breeding.
_FEWEST_CHILDREN, _SLOW_COOLING = 30, 20
_FEWEST_SLICES = 8
_DESCENT_SHARE = 0.04
# Of the time that is left, so that some always remains to polish what other stages find.
_TIME_SHARE = 0.45


class SequencingOperators:
    def __init__(self, instance: SequencingInstance, line: Line, run: Run, effort: float) -> None:
        self._instance, self._line, self._run, self._rng = instance, line, run, run.rng
        self._units = len(line.fixed)
        self._score, self._walk, self._stream = Scorer(line), new_walk(line), new_stream(run.rng)
        self._joints = new_joints(line) if suits_splicing(line) else None
        moves_per_pair = _MOVES_PER_PAIR if self._joints is None else self._units
        self._moves = max(2000, int(effort * moves_per_pair * self._units**2))
        self._affordable_seconds = run.seconds_left() / _FEWEST_CHILDREN
        move_work = 40 + len(line.stations.reach) + 4 * int(line.rules.window.sum())
        self._slice_moves = max(1, _SLICE_WORK // move_work)
        self._uphill_share = _HOT
        self._short_of_time = False
        self._starting_temperatures: dict[float, float] = {}

    def create(self, number: int) -> Integers:
        """The first is level. Once time is short, the best so far stands in, to be annealed gently."""
        best = self._run.board.best
        if self._short_of_time and best is not None:
            return self.encode(best.solution)
        self._uphill_share = _HOT
        return level_sequence(self._line, self._rng, noise=min(number, 1))

    def cross(self, mother: Integers, father: Integers) -> Integers:
        """The mother, with a stretch in the father's order, cut where the two have made about the same."""
        self._uphill_share = _WARM
        steps = np.zeros((self._units + 1, len(self._line.demand)), dtype=np.int32)
        steps[np.arange(1, self._units + 1), mother] += 1
        steps[np.arange(1, self._units + 1), father] -= 1
        apart = np.abs(steps.cumsum(axis=0))
        cuts = self._rng.integers(self._units + 1, size=(2, 4))
        start, end = sorted(int(row[apart[row].sum(axis=1).argmin()]) for row in cuts)
        models = len(self._line.demand)
        needed, given = (np.bincount(parent[start:end], minlength=models) for parent in (mother, father))
        kept = without(father[start:end], np.maximum(0, given - needed))
        missing = np.repeat(np.arange(models), np.maximum(0, needed - given))
        stretch = np.insert(kept, self._rng.integers(len(kept) + 1, size=len(missing)), missing)
        return repaired(self._line, np.concatenate([mother[:start], stretch, mother[end:]]))

    def mutate(self, genome: Integers) -> Integers:
        """Moves one long stretch past another."""
        first, cut, end = np.sort(self._rng.integers(self._units + 1, size=3))
        pieces = (genome[:first], genome[cut:end], genome[first:cut], genome[end:])
        return repaired(self._line, np.concatenate(pieces))

    def improve(self, genome: Integers) -> Growth[Integers]:
        best = Individual(genome, self._score(genome))
        yield best
        if self._units < 2:
            return
        walk = self._walk
        walk.sequence[:], walk.best[:], walk.above_best[0] = genome, genome, 0.0
        for _ in self._anneal() if self._joints is None else self._splice():
            if not np.array_equal(walk.best, best.genome):
                best = Individual(walk.best.copy(), self._score(walk.best))
            yield best

    def _anneal(self) -> Iterator[None]:
        """Cools over the planned moves, or faster if the time would run out first."""
        moves = self._moves * (_SLOW_COOLING if self._short_of_time else 1)
        seconds, hot = self._run.seconds_left(), self._uphill_share
        step = int(min(self._slice_moves, moves / _FEWEST_SLICES))
        walk, done, progress = self._walk, 0, 0.0
        walk.temperature[0] = self._starting_temperatures.get(hot) or self._usual_step_cost()
        while progress < 1:
            anneal(self._line, walk, self._stream, step, hot * (_COLD / hot) ** progress)
            if not done:
                # The next one starts a little hotter, since a temperature falls faster than it rises.
                self._starting_temperatures[hot] = 1.3 * float(walk.temperature[0])
            done += step
            elapsed = 1 - self._run.seconds_left() / seconds if 0 < seconds < inf else 0.0
            progress = max(done / moves, elapsed / _TIME_SHARE)
            yield
        self._short_of_time |= seconds < inf and seconds - self._run.seconds_left() > self._affordable_seconds
        walk.sequence[:], walk.above_best[0], walk.temperature[0] = walk.best, 0.0, 0.0
        for _ in range(1 + int(_DESCENT_SHARE * done / step)):
            anneal(self._line, walk, self._stream, step, 0.0)
            yield

    def _usual_step_cost(self) -> float:
        return max(0.0, self._score(self._walk.sequence) - self._line.stations.overload_cost) / self._units

    def _splice(self) -> Iterator[None]:
        assert self._joints is not None
        temperature = float(self._rng.uniform(0.04, 0.09) * self._line.rules.cost.min())
        for done in range(0, self._moves, _SPLICES_PER_SLICE):
            step = min(_SPLICES_PER_SLICE, self._moves - done)
            splice(self._line, self._joints, self._walk, self._stream, step, temperature)
            yield

    def distance(self, one: Integers, other: Integers) -> float:
        return float(np.mean(one != other))

    def decode(self, genome: Integers) -> SequencingSolution:
        return to_solution(self._instance, genome)

    def encode(self, solution: SequencingSolution) -> Integers:
        self._uphill_share = _WARM
        return to_sequence(self._instance, solution)
