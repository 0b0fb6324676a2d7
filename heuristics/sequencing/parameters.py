"""The parameters that `--param` sets for the paper's algorithm."""

from pydantic import Field

from ...instances.records import PositiveCount, Record, Share


class PaperParameters(Record):
    """Section 4 of the paper. Population and generations are 50 and 50 up to 12 units, else 200 and 100."""

    population: PositiveCount | None = Field(default=None, ge=2, le=10_000)
    generations: PositiveCount | None = None
    eta: PositiveCount = 5
    offspring_share: Share = 0.5
    crossover_rate: Share = 1.0
    inversion_rate: Share = 0.5
    mutation_rate: Share = 0.076
