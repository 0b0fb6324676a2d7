"""The memetic algorithm of Tavakkoli-Moghaddam and Rahimi-Vahed (2006), section 3.2."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...instances.sequencing import SequencingInstance, SequencingSolution
from ..kernel import Floats, Integers, Stream, kernel, new_stream, random_below
from ..memetic import Growth, Individual
from .construction import repaired, without
from .line import FREE, Line, to_solution
from .moves import ROTATE, Move, copy_stretches, write_move
from .parameters import PaperParameters
from .scoring import Scorer, score

_SLICE_WORK = 10_000_000


class Chromosome(NamedTuple):
    sequence: Integers
    terms: Floats


def order_crossover(keeper: Integers, other: Integers, start: int, end: int) -> Integers:
    """Section 3.2.4: the keeper's units from `start` to before `end`, and the rest in the other's order."""
    kept = keeper[start:end]
    rest = without(np.roll(other, -end), np.bincount(kept, minlength=int(other.max()) + 1))
    tail = len(keeper) - end
    return np.concatenate([rest[tail:], kept, rest[:tail]])


@kernel
def improve_units(
    line: Line, rows: Integers, scratch: Floats, terms: Floats, stream: Stream, units: Integers, insert: bool
) -> bool:
    """Tries each of these units in the next place (XP) or in a random one (IP); says whether any gained."""
    sequence, trial, made = rows[0, : len(line.fixed)], rows[1, : len(line.fixed)], rows[2]
    cost, gained = score(line, sequence, scratch, terms), False
    for unit in units:
        target = random_below(stream, len(sequence)) if insert else min(unit + 1, len(sequence) - 1)
        first, last = min(unit, target), max(unit, target)
        move = Move(ROTATE, first, last, 1 if unit < target else last - first)
        if first == last or not write_move(move, sequence, trial):
            continue
        allowed = True
        for model in range(len(line.demand)):
            made[model] = 0
        for position in range(last + 1):
            made[trial[position]] += 1
            allowed &= line.fixed[position] == FREE or line.fixed[position] == trial[position]
            for model in range(len(line.demand) if line.has_dates else 0):
                allowed &= made[model] >= line.due[position, model]
        trial_cost = score(line, trial, scratch, terms) if allowed else cost
        if trial_cost < cost * (1 - 1e-12):
            cost, gained = trial_cost, True
            copy_stretches(move, trial, sequence)
        else:
            copy_stretches(move, sequence, trial)
    return gained


class PaperScheme:
    def __init__(
        self, instance: SequencingInstance, line: Line, rng: np.random.Generator, parameters: PaperParameters
    ) -> None:
        self._instance, self._line, self._rng, self._parameters = instance, line, rng, parameters
        self._score, self._stream, self._units = Scorer(line), new_stream(rng), len(line.fixed)
        small = self._units <= 12
        self.size = parameters.population or (50 if small else 200)
        self.generations = parameters.generations or (50 if small else 100)

    def decode(self, genome: Chromosome) -> SequencingSolution:
        return to_solution(self._instance, genome.sequence)

    def founders(self) -> Iterator[Growth[Chromosome]]:
        units = np.repeat(np.arange(len(self._line.demand)), self._line.demand)
        for _ in range(self.size):
            yield self._local_search(self._rng.permutation(units), insert=False)

    def offspring(self, population: list[Individual[Chromosome]]) -> Iterator[Growth[Chromosome]]:
        count = max(2, round(self._parameters.offspring_share * self.size))
        drawn = self._rng.choice(len(population), count, replace=False, p=self._chances(population))
        parents = [population[index].genome.sequence for index in drawn]
        for index in range(count):
            if index % 2 == 0:
                crossing = self._units > 2 and self._rng.random() < self._parameters.crossover_rate
                brackets = self._cut_points(1, self._units) if crossing else (0, self._units)
            child = order_crossover(parents[index], parents[(index ^ 1) % count], *brackets)
            yield self._varied(child)

    def survivors(
        self, population: list[Individual[Chromosome]], children: list[Individual[Chromosome]]
    ) -> list[Individual[Chromosome]]:
        """Section 3.2.8: the best of the old generation fill the places that the children leave."""
        elite = sorted(population, key=lambda individual: individual.objective)
        return elite[: self.size - len(children)] + children

    def _chances(self, population: list[Individual[Chromosome]]) -> Floats:
        """Eq. 17, with the weights divided by their sum: as printed, it favours the worse parents."""
        terms = np.array([individual.genome.terms for individual in population])
        largest = terms.max(axis=0)
        weights = np.array([weight for _, weight in self._instance.weights]) * (largest > 0)
        fitness = -(terms / np.where(largest > 0, largest, 1)) @ (weights / (weights.sum() or 1))
        chances: Floats = np.maximum(1 + fitness, 1e-9)
        return chances / float(chances.sum())

    def _cut_points(self, low: int, high: int) -> tuple[int, int]:
        start, end = sorted(low + self._rng.choice(high - low, size=2, replace=False))
        return int(start), int(end)

    def _varied(self, child: Integers) -> Growth[Chromosome]:
        """Sections 3.2.5 to 3.2.7: inversion, then mutation followed by the insert procedure."""
        if self._rng.random() < self._parameters.inversion_rate:
            start, end = self._cut_points(0, self._units + 1)
            child[start:end] = child[start:end][::-1]
        if self._units > 1 and self._rng.random() < self._parameters.mutation_rate:
            one, other = self._cut_points(0, self._units)
            child[[one, other]] = child[[other, one]]
            yield from self._local_search(child, insert=True)
        else:
            yield self._scored(repaired(self._line, child))

    def _local_search(self, sequence: Integers, insert: bool) -> Growth[Chromosome]:
        """Passes over all units, until η passes in a row have changed nothing."""
        line, units = self._line, self._units
        rows = np.zeros((3, max(units, len(line.demand))), dtype=np.int64)
        rows[:2, :units] = repaired(line, sequence)
        scoring_work = units * (len(self._score.scratch) + len(line.rules.cost))
        chunks, unchanged = min(units, 1 + units * scoring_work // _SLICE_WORK), 0
        while unchanged < self._parameters.eta:
            unchanged += 1
            for chunk in np.array_split(np.arange(units), chunks):
                if improve_units(
                    line, rows, self._score.scratch, self._score.terms, self._stream, chunk, insert
                ):
                    unchanged = 0
                yield self._scored(rows[0, :units].copy())

    def _scored(self, sequence: Integers) -> Individual[Chromosome]:
        objective = self._score(sequence)
        return Individual(Chromosome(sequence, self._score.terms.copy()), objective)
