"""The stages of sequencing, as recipes call them."""

from collections.abc import Iterator
from math import inf

from ...instances.sequencing import SequencingInstance
from ..memetic import evolve
from ..population import MemeticParameters, memetic_search
from ..stage import Run
from .bounds import quick_bound
from .line import line_of
from .operators import SequencingOperators
from .paper import PaperScheme
from .parameters import PaperParameters
from .programme import dynamic_programme


def memetic(
    instance: SequencingInstance, parameters: MemeticParameters, patience: int | None, run: Run
) -> Iterator[None]:
    line = line_of(instance)
    run.board.offer_bound(quick_bound(line))
    operators = SequencingOperators(instance, line, run, parameters.effort)
    yield from memetic_search(run, operators, parameters, patience)


def paper(instance: SequencingInstance, parameters: PaperParameters, run: Run) -> Iterator[None]:
    scheme = PaperScheme(instance, line_of(instance), run.rng, parameters)
    yield from evolve(run, scheme, scheme.generations)


def exact(instance: SequencingInstance, run: Run, widest: float = inf) -> Iterator[None]:
    yield from dynamic_programme(instance, line_of(instance), run, widest)
