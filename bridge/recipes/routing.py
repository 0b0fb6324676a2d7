"""The stages of each method for planning a batch."""

from dataclasses import replace
from functools import partial

import numpy as np

from ...heuristics.population import MemeticParameters
from ...instances.routing import RoutingInstance
from ..exercise import exercise, sample
from ..plan import Phase, Recipe, Setting, Slot, memetic_slot

# Beyond this many non-zeros HiGHS adds nothing to the relaxation's bound and the memetic algorithm.
_USEFUL_MIP_SIZE = 20_000
# The memetic algorithm meets the bound of most batches within this time, and Pyomo is then never loaded.
_SECONDS_BEFORE_MIP = 0.3


def _heuristic(setting: Setting[RoutingInstance], patience: int | None) -> list[Slot]:
    from ...heuristics.routing import stages

    stage = partial(stages.memetic, setting.instance, setting.parameters, patience)
    return [memetic_slot(stage)]


def _auto(setting: Setting[RoutingInstance]) -> list[Phase]:
    starts = min(0.4, _SECONDS_BEFORE_MIP / setting.seconds)
    # HiGHS keeps its worker, so with only one it must give it back.
    mip = replace(setting.mip(_USEFUL_MIP_SIZE), starts=starts, ends=1.0 if setting.workers > 1 else 0.7)
    return [Phase([*_heuristic(setting, None), mip])]


def _exercise_planning() -> None:
    from ...heuristics.routing import stages

    shop = sample(RoutingInstance, parts=3, machines=3)
    exercise(partial(stages.memetic, shop, MemeticParameters(population=2), None))


def _exercise_simulation() -> None:
    """One kernel holds the event loop and every policy."""
    from ...heuristics.routing.floor import RANDOM
    from ...heuristics.routing.replication import Control, Replication
    from ...heuristics.routing.shop import shop_of

    shop = sample(RoutingInstance, parts=3, machines=3)
    Replication(shop, shop_of(shop), Control(RANDOM), np.random.SeedSequence(0)).measure(lambda: None)


_NO_BATCHES = (
    "the paper plans no batches; its algorithm runs in a simulation: linewright simulate FILE --policy {}"
)

RECIPE = Recipe(
    parameters=MemeticParameters,
    heuristic=_heuristic,
    auto=_auto,
    exercises=(_exercise_planning, _exercise_simulation),
    refusals={method: _NO_BATCHES.format(method) for method in ("paper", "paper-ga")},
)
