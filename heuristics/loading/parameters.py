"""The parameters that `--param` sets for loading."""

from pydantic import Field

from ...instances.records import PositiveCount, Share
from ..population import MemeticParameters


class LoadingParameters(MemeticParameters):
    """A short annealing tries `effort` × 150 moves for each product and station."""

    population: PositiveCount = Field(default=16, ge=2, le=1000)
    mutation_rate: Share = 0.6
