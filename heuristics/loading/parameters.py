"""The parameters that `--param` sets for loading."""

from ...instances.records import Positive
from ..population import MemeticParameters


class LoadingParameters(MemeticParameters):
    """One local search tries `effort` × 1000 moves for each product and station."""

    effort: Positive = 1.0
