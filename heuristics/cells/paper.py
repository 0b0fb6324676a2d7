"""The algorithms of Sivaprakasam and Selladurai (2008). A string has a cell for each machine and part."""

from collections.abc import Iterator

import numpy as np

from ...instances.cells import CellsInstance, CellsSolution
from ..kernel import Integers
from ..memetic import Growth, Individual
from .layout import FAULT, load, new_layout
from .nets import nets_of, unit_numbers
from .parameters import GeneticParameters, TabuParameters
from .shop import shop_of, to_solution
from .swaps import new_swapping, swap_on

_SLICE_PAIRS = 2_000_000
_LEAST_EXPECTED, _MOST_EXPECTED = 0.4, 1.6


class PaperScheme:
    """The genetic algorithm. With `tabu`, every string is improved, which makes it the memetic one."""

    def __init__(
        self,
        instance: CellsInstance,
        rng: np.random.Generator,
        genetic: GeneticParameters,
        tabu: TabuParameters | None,
    ) -> None:
        self._instance, self._rng, self._genetic, self._tabu = instance, rng, genetic, tabu
        self._unit = unit_numbers(instance)
        self._shop = shop_of(instance, self._unit, nets_of(instance, self._unit), place_parts=True)
        self._layout = new_layout(self._shop)

    def founders(self) -> Iterator[Growth[Integers]]:
        for _ in range(self._genetic.population):
            yield self._grow(self._random_string())

    def offspring(self, population: list[Individual[Integers]]) -> Iterator[Growth[Integers]]:
        """Linear ranking fills the mating pool, whose strings cross in pairs and then mutate."""
        ranked = sorted(population, key=lambda individual: individual.costs)
        expected = np.linspace(_MOST_EXPECTED, _LEAST_EXPECTED, len(ranked))
        drawn = self._rng.choice(len(ranked), len(ranked), p=expected / expected.sum())
        pool = np.array([ranked[index].genome for index in drawn])
        for first in range(0, len(pool) - 1, 2):
            if self._rng.random() < self._genetic.crossover_rate:
                cut = self._rng.integers(1, max(2, pool.shape[1]))
                pool[[first, first + 1], cut:] = pool[[first + 1, first], cut:]
        labels = self._shop.rules.labels
        mutated = self._rng.random(pool.shape) < self._genetic.mutation_rate
        pool[mutated] = (pool[mutated] + self._rng.integers(1, max(2, labels), mutated.sum())) % labels
        for string in pool:
            yield self._grow(string)

    def survivors(
        self, population: list[Individual[Integers]], children: list[Individual[Integers]]
    ) -> list[Individual[Integers]]:
        return children

    def decode(self, genome: Integers) -> CellsSolution:
        return to_solution(self._instance, self._unit, genome)

    def _random_string(self) -> Integers:
        """Machines are dealt evenly, to meet the size limits. Parts go anywhere, once each cell has one."""
        shop = self._shop
        cells = self._rng.integers(shop.rules.fewest, shop.rules.labels + 1)
        families = np.arange(len(shop.sizes) - shop.units)
        families[cells:] = self._rng.integers(cells, size=len(families[cells:]))
        return np.append(self._rng.permutation(shop.units) % cells, self._rng.permutation(families))

    def _grow(self, string: Integers) -> Growth[Integers]:
        yield self._scored(string)
        if self._tabu is None:
            return
        shop, layout, tabu = self._shop, self._layout, self._tabu
        state = new_swapping(shop, layout, tabu.tabu_iterations)
        while not swap_on(shop, layout, state, tabu.tenure, float(tabu.aspiration), _SLICE_PAIRS):
            fault, cost = state.record.tolist()
            yield Individual(state.best.copy(), cost, violation=fault)
        yield self._scored(state.best)

    def _scored(self, string: Integers) -> Individual[Integers]:
        self._layout.places[:] = string
        cost = load(self._shop, self._layout, 0.0)
        return Individual(string.copy(), cost, violation=float(self._layout.totals[FAULT]))
