"""The memetic engine. It knows no problem: genomes are opaque, and operators are handed in."""

from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any, Generic, Protocol, TypeVar

from .stage import Offer, Run, precedes

Genome = TypeVar("Genome")


@dataclass(frozen=True, eq=False)
class Individual(Generic[Genome]):
    """A scored genome, never changed afterwards. `violation` is positive where it breaks a rule."""

    genome: Genome
    objective: float
    tie_break: tuple[float, ...] = ()
    violation: float = 0.0
    # Ranks equal objectives inside the population only, where the objective has wide plateaus.
    guide: float = 0.0

    @property
    def costs(self) -> tuple[float, ...]:
        return (self.violation, self.objective, self.guide, *self.tie_break)


# The making of one individual, in slices. Each yields the best so far, or None; the last is the result.
Growth = Iterator[Individual[Genome] | None]


class Scheme(Protocol[Genome]):
    """How a population is founded, breeds and is culled."""

    def founders(self) -> Iterable[Growth[Genome]]: ...

    def offspring(self, population: list[Individual[Genome]]) -> Iterable[Growth[Genome]]: ...

    def survivors(
        self, population: list[Individual[Genome]], children: list[Individual[Genome]]
    ) -> list[Individual[Genome]]: ...

    def decode(self, genome: Genome) -> Any:
        """The solution that a genome stands for."""


def evolve(
    run: Run, scheme: Scheme[Genome], generations: int | None = None, patience: int | None = None
) -> Iterator[None]:
    """The stage that runs a scheme: for the run's generations if it names them, else for these.

    It also ends after `patience` generations in a row without a better individual.
    """
    limit = generations if run.generations is None else run.generations
    population = yield from _grow(run, scheme, scheme.founders())
    record, stale = min(individual.costs for individual in population), 0
    for _ in count() if limit is None else range(limit):
        children = yield from _grow(run, scheme, scheme.offspring(population))
        population = scheme.survivors(population, children)
        best = min(individual.costs for individual in population)
        record, stale = (best, 0) if precedes(best, record) else (record, stale + 1)
        if patience is not None and stale >= patience:
            return


def _grow(
    run: Run, scheme: Scheme[Genome], growths: Iterable[Growth[Genome]]
) -> Generator[None, None, list[Individual[Genome]]]:
    grown = []
    for growth in growths:
        latest = None
        for individual in growth:
            if individual is not None and individual is not latest:
                latest = individual
                if not latest.violation:
                    decode = partial(scheme.decode, latest.genome)
                    run.board.offer(Offer(latest.objective, decode, latest.tie_break))
            yield
        if latest is not None:
            grown.append(latest)
    return grown
