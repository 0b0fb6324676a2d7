"""The operators of the project's memetic algorithm. A genome is the cell of each vertex."""

import numpy as np

from ...instances.cells import CellsInstance, CellsSolution
from ..kernel import Integers, new_stream
from ..memetic import Growth, Individual
from .grouping import Grouping, disagreement, relabelled
from .layout import FAULT, load, new_layout
from .nets import affinities, nets_of, unit_numbers
from .shop import shop_of, to_places, to_solution
from .tabu import BEST_COST, BEST_FAULT, begin, new_walk, search

_SLICE_WORK = 10_000_000
# A walk ends after two steps for each unit without a gain, but within this many candidates and steps.
_PATIENT_WORK = 10_000_000
_LEAST_PATIENCE = 40
_TENURE_SHARE = 0.3


class CellsOperators:
    def __init__(self, instance: CellsInstance, rng: np.random.Generator, effort: float) -> None:
        self._instance, self._rng, self._effort, self._unit = instance, rng, effort, unit_numbers(instance)
        nets = nets_of(instance, self._unit)
        self._shop = shop = shop_of(instance, self._unit, nets)
        self._grouping = Grouping(shop, affinities(nets, shop.units), rng)
        self._layout, self._walk, self._stream = new_layout(shop), new_walk(shop), new_stream(rng)
        self._price = float(nets.weights @ nets.lengths) / shop.units or 1.0
        # A cell about as large as a route is long suits efficacy; the other objectives want few cells.
        self._likely_cells = len(self._unit) / max(1.0, nets.lengths.mean()) if shop.rules.efficacy else 0.0
        self._ratio = 0.3 if shop.rules.efficacy else 0.0

    def create(self, number: int) -> Integers:
        rules = self._shop.rules
        cells = max(self._likely_cells, rules.fewest) * (self._rng.uniform(0.5, 2) if number else 1)
        return self._grouping.grown(min(max(round(cells), rules.fewest), rules.labels))

    def cross(self, mother: Integers, father: Integers) -> Integers:
        return self._grouping.crossed(self._homes(mother), self._homes(father))

    def mutate(self, genome: Integers) -> Integers:
        return self._grouping.regrown(self._homes(genome))

    def improve(self, genome: Integers) -> Growth[Integers]:
        """A genome may leave out its parts, which then start in their best cells."""
        shop, layout, walk = self._shop, self._layout, self._walk
        self._load(relabelled(genome))
        steps = min(2 * shop.units, _PATIENT_WORK / (len(shop.sizes) * (genome.max() + 5)))
        tenure = 2 + int(_TENURE_SHARE * min(shop.units, steps) * self._rng.uniform(0.5, 1.5))
        begin(shop, layout, walk, max(_LEAST_PATIENCE, int(self._effort * steps)), tenure, self._price)
        while not search(shop, layout, walk, self._stream, _SLICE_WORK):
            cost, fault = walk.figures[[BEST_COST, BEST_FAULT]].tolist()
            yield Individual(walk.best.copy(), cost, violation=fault)
        # Scored afresh, since sums of volumes drift.
        best = self._load(relabelled(walk.best))
        if shop.rules.efficacy and not best.violation:
            self._ratio = -best.objective
        yield best

    def _load(self, genome: Integers) -> Individual[Integers]:
        places = self._layout.places
        places[: len(genome)], places[len(genome) :] = genome, -1
        cost = load(self._shop, self._layout, self._ratio)
        return Individual(places.copy(), cost, violation=float(self._layout.totals[FAULT]))

    def _homes(self, genome: Integers) -> Integers:
        return relabelled(genome[: self._shop.units])

    def distance(self, one: Integers, other: Integers) -> float:
        return disagreement(one[: self._shop.units], other[: self._shop.units])

    def decode(self, genome: Integers) -> CellsSolution:
        return to_solution(self._instance, self._unit, genome)

    def encode(self, solution: CellsSolution) -> Integers:
        """A start may have more cells than are of any use; the surplus joins the last."""
        places = to_places(self._instance, self._unit, solution)[: len(self._shop.sizes)]
        return np.minimum(places, self._shop.rules.labels - 1)
