"""The stages of each method for sequencing."""

from functools import partial
from math import prod

from ...heuristics.sequencing.parameters import PaperParameters, SequencingParameters
from ...instances.reading import read
from ...instances.samples import generate
from ...instances.sequencing import SequencingInstance
from ...instances.sequencing.data import demands
from ..exercise import exercise
from ..plan import Method, Phase, Recipe, Setting, Slot, memetic_slot

# Beyond this many combinations of units made, the dynamic programme is unlikely to finish.
_PROVABLE_LATTICE = 3_000_000
_SEEDING_WIDTH = 120


def _is_provable(instance: SequencingInstance) -> bool:
    return prod(demand + 1 for demand in demands(instance).values()) <= _PROVABLE_LATTICE


def _memetic(setting: Setting[SequencingInstance], patience: int | None) -> Slot:
    from ...heuristics.sequencing import stages

    stage = partial(stages.memetic, setting.instance, setting.parameters, patience)
    return memetic_slot(stage)


def _heuristic(setting: Setting[SequencingInstance], patience: int | None) -> list[Slot]:
    """Long sequences are also seeded by a narrow beam."""
    from ...heuristics.sequencing import stages

    if _is_provable(setting.instance) or not setting.instance.stations:
        return [_memetic(setting, patience)]
    beam = partial(stages.exact, setting.instance, widest=_SEEDING_WIDTH)
    return [_memetic(setting, patience), Slot("the beam search", beam, share=2)]


def _auto(setting: Setting[SequencingInstance]) -> list[Phase]:
    from ...heuristics.sequencing import stages

    share = 5 if _is_provable(setting.instance) else 2 if setting.instance.stations else 0.2
    exact = Slot("the dynamic programme", partial(stages.exact, setting.instance), share=share)
    return [Phase([_memetic(setting, None), exact])]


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
        partial(stages.exact, many_models, widest=31),
    )


_SPACING_ONLY = {"variation": 0, "setup": 0}

RECIPE = Recipe(
    parameters=SequencingParameters,
    heuristic=_heuristic,
    auto=_auto,
    papers={"paper": Method(PaperParameters, _paper)},
    exercise_kernels=_exercise_kernels,
)
