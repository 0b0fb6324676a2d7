"""The stages of each method for sequencing."""

from functools import partial
from math import prod

from ...heuristics.sequencing.parameters import PaperParameters, SequencingParameters
from ...instances.reading import read
from ...instances.samples import generate
from ...instances.sequencing import SequencingInstance
from ...instances.sequencing.data import demands
from ..exercise import exercise
from ..plan import Method, Phase, Recipe, Setting, Slot

# Beyond this many combinations of units made, the dynamic programme is unlikely to finish.
_PROVABLE_LATTICE = 3_000_000


def _heuristic(setting: Setting[SequencingInstance], patience: int | None) -> list[Slot]:
    from ...heuristics.sequencing import stages

    stage = partial(stages.memetic, setting.instance, setting.parameters, patience)
    return [Slot("the memetic algorithm", stage, on_every_worker=True)]


def _auto(setting: Setting[SequencingInstance]) -> list[Phase]:
    from ...heuristics.sequencing import stages

    provable = prod(demand + 1 for demand in demands(setting.instance).values()) <= _PROVABLE_LATTICE
    exact = Slot(
        "the dynamic programme", partial(stages.exact, setting.instance), share=5 if provable else 0.4
    )
    return [Phase([*_heuristic(setting, None), exact])]


def _paper(setting: Setting[SequencingInstance]) -> list[Phase]:
    from ...heuristics.sequencing import stages

    return [
        Phase([Slot("the paper's algorithm", partial(stages.paper, setting.instance, setting.parameters))])
    ]


def _exercise_kernels() -> None:
    from ...heuristics.sequencing import stages

    line = generate("sequencing", units=4, models=2, stations=1)
    rule = {"models": ["M1"], "max": 1, "window": 2}
    cars = read(generate("sequencing", units=12, models=2, stations=0), spacing=[rule], weights=_SPACING_ONLY)
    many_models = generate("sequencing", units=24, models=24, stations=1)
    assert isinstance(many_models, SequencingInstance)
    assert isinstance(line, SequencingInstance)
    assert isinstance(cars, SequencingInstance)
    exercise(
        partial(stages.memetic, line, SequencingParameters(), None),
        partial(stages.memetic, cars, SequencingParameters(), None),
        partial(stages.paper, line, PaperParameters(population=2)),
        partial(stages.exact, line),
        partial(stages.exact, many_models, widest=60),
    )


_SPACING_ONLY = {"variation": 0, "setup": 0}

RECIPE = Recipe(
    parameters=SequencingParameters,
    heuristic=_heuristic,
    auto=_auto,
    papers={"paper": Method(PaperParameters, _paper)},
    exercise_kernels=_exercise_kernels,
)
