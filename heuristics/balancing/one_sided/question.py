"""The two questions about a plain line, each as the search for the least size at which it fits."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ...kernel import Integers
from .arrays import Target
from .graph import PlainLine
from .greedy import longest_first
from .targets import target_of


class Score(Protocol):
    """What is known of the least size. Other stages may improve either figure at any time."""

    @property
    def lower(self) -> int: ...

    @property
    def upper(self) -> int:
        """Only smaller sizes are of interest."""

    def found(self, size: int, stations: Integers) -> None: ...

    def proved(self, size: int) -> None:
        """The line fits no smaller size."""


@dataclass(frozen=True)
class FewestStations:
    """The size is the number of stations."""

    line: PlainLine
    cycle: int

    def target(self, size: int) -> Target | None:
        return target_of(self.line, self.cycle, size)

    def size_of(self, stations: Integers) -> int:
        return int(stations.max()) + 1

    def least_size(self) -> int:
        return max(1, -(-int(self.line.times.sum()) // self.cycle))

    def quick_answers(self) -> Iterator[Integers]:
        yield longest_first(self.line, self.cycle)


@dataclass(frozen=True)
class ShortestCycle:
    """The size is the cycle time."""

    line: PlainLine
    stations: int

    def target(self, size: int) -> Target | None:
        return target_of(self.line, size, self.stations)

    def size_of(self, stations: Integers) -> int:
        loads = np.zeros(self.stations, dtype=np.int64)
        np.add.at(loads, stations, self.line.times)
        return int(loads.max())

    def least_size(self) -> int:
        return max(self._mean_load(), int(self.line.times.max()))

    def quick_answers(self) -> Iterator[Integers]:
        """Bisects the cycle time, and gives the best answer so far after each step."""
        # At this cycle, a station is closed only when it holds more than the mean.
        best = longest_first(self.line, self._mean_load() + int(self.line.times.max()))
        low = self.least_size()
        yield best
        while low + low // 500 < (high := self.size_of(best)):
            stations = longest_first(self.line, (low + high) // 2)
            if stations.max() < self.stations:
                best = stations
            else:
                low = (low + high) // 2 + 1
            yield best

    def _mean_load(self) -> int:
        return -(-int(self.line.times.sum()) // self.stations)


Question = FewestStations | ShortestCycle
