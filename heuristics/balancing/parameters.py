"""The parameters that `--param` sets for balancing."""

from pydantic import Field

from ...instances.records import NonNegative, Positive, PositiveCount, Record
from ..population import MemeticParameters


class BalancingParameters(MemeticParameters):
    """`effort` scales each annealing run, and `beam_width` is the most partial lines that a beam keeps."""

    effort: Positive = Field(default=1.0, le=1000)
    beam_width: PositiveCount = Field(default=32, le=1000)


class PaperParameters(Record):
    """The stop conditions of the paper's section 1.4.7. It gives no values. A generation is one swap."""

    generations: PositiveCount = 100_000
    fitness: NonNegative = 0
