"""The parameters that `--param` sets for the paper's algorithms."""

from pydantic import Field

from ...instances.records import Count, PositiveCount, Record, Share


class GeneticParameters(Record):
    """The rates are the paper's. It gives no population size or number of generations."""

    population: PositiveCount = Field(default=20, le=10_000)
    generations: PositiveCount = 50
    crossover_rate: Share = 0.6
    mutation_rate: Share = 0.015


class TabuParameters(Record):
    """A tabu swap is allowed if it is better than the current string by the share `aspiration`."""

    tenure: Count = 3
    aspiration: Share = 0.1
    tabu_iterations: PositiveCount = 50


class PaperParameters(GeneticParameters, TabuParameters):
    pass
