"""The stages of balancing, as recipes call them."""

from collections.abc import Iterator
from contextlib import suppress
from threading import Lock

import numpy as np

from ...instances.balancing import BalancingInstance, BalancingSolution
from ..kernel import new_stream
from ..population import memetic_search
from ..stage import Run
from .annealer import scored
from .building import greedy_layout
from .descent import SMALL_LINE, Descent
from .exact import ExactSearch, is_searchable
from .layout import decode, shortened
from .levelling import level
from .operators import BalancingOperators
from .packing import Irregular, Packed
from .paper import swap_search
from .parameters import BalancingParameters, PaperParameters

# Generations without progress after which the search for fewer moves ends.
_SHORT_PATIENCE, _LONG_PATIENCE = 8, 60


class Stages:
    """The stages of one solve. They share the packed line, and stand aside where there is none."""

    def __init__(self, instance: BalancingInstance) -> None:
        self._instance, self._lock = instance, Lock()
        self._packed: Packed | None = None
        self.has_fewest_moves = False

    def memetic(self, parameters: BalancingParameters, patience: int | None, run: Run) -> Iterator[None]:
        if packed := self._bounded(run):
            operators = BalancingOperators(packed, run, parameters, for_moves=False)
            yield from memetic_search(run, operators, parameters, patience)

    def fewer_moves(self, parameters: BalancingParameters, needs_start: bool, run: Run) -> Iterator[None]:
        if needs_start and run.board.best is None:
            return
        if _moves_nothing(run) or not (packed := self._bounded(run)):
            return
        operators = BalancingOperators(packed, run, parameters, for_moves=True)
        patience = _SHORT_PATIENCE if packed.jobs < SMALL_LINE else _LONG_PATIENCE
        for _ in memetic_search(run, operators, parameters, patience):
            if _moves_nothing(run):
                return
            yield

    def exact(self, run: Run) -> Iterator[None]:
        if (packed := self._bounded(run)) and is_searchable(packed):
            yield from ExactSearch(packed, run).optimise()

    def exact_moves(self, run: Run) -> Iterator[None]:
        if run.board.best and (packed := self._bounded(run)) and is_searchable(packed):
            limits = Descent(packed, run, new_stream(run.rng), 1).limits_of(run.board.objective)
            yield from ExactSearch(packed, run).fewest_moves(limits)
            self.has_fewest_moves = True

    def levelling(self, run: Run) -> Iterator[None]:
        if run.board.best and (packed := self._pack()):
            yield from level(packed, run)

    def paper(self, parameters: PaperParameters, run: Run) -> Iterator[None]:
        if packed := self._bounded(run):
            yield from swap_search(packed, parameters, run)

    def greedy_line(self) -> BalancingSolution | None:
        """One pass of the station loader, if that meets every rule."""
        if not (packed := self._pack()):
            return None
        rng = np.random.default_rng(0)
        line = scored(packed, shortened(packed, greedy_layout(packed, rng), packed.longest), new_stream(rng))
        return None if line.violation else decode(packed, line.genome)

    def _pack(self) -> Packed | None:
        with self._lock, suppress(Irregular):
            self._packed = self._packed or Packed(self._instance)
        return self._packed

    def _bounded(self, run: Run) -> Packed | None:
        """Offers the quick bound first. None where that already shows that there is no solution."""
        if not (packed := self._pack()):
            return None
        if packed.whole.cycle is None:
            run.board.offer_bound(packed.shortest_cycle / packed.whole.scale)
        elif packed.fewest[0] > packed.longest:
            needs = f"the tasks need at least {packed.fewest[0]} stations"
            run.board.prove_infeasible(f"{needs}, but there is room for only {packed.longest}")
            return None
        else:
            run.board.offer_bound(packed.objective(*packed.fewest))
        return packed


def _moves_nothing(run: Run) -> bool:
    return run.board.best is not None and run.board.best.tie_break[:1] == (0,)
