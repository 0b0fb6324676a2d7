"""The data of a cell formation instance and of its solution."""

from typing import Literal, Self

from pydantic import Field, model_validator

from .. import limits
from ..records import (
    Count,
    Instance,
    Name,
    NonNegative,
    PositiveCount,
    Record,
    Solution,
    require_at_most,
    require_known,
    require_unique,
)

Objective = Literal["exceptional", "efficacy", "moves"]
# The searches keep tables of machines × machines and of parts × cells.
MOST_MACHINES = 3000
MOST_PAIRS = 5 * limits.TABLE_ENTRIES


class Part(Record):
    """`machines` is the route, in order. It may be empty, and may come back to a machine."""

    name: Name
    machines: tuple[Name, ...]
    volume: NonNegative = 1


class CellsInstance(Instance):
    problem: Literal["cells"] = "cells"
    machines: tuple[Name, ...] = Field(min_length=1)
    parts: tuple[Part, ...] = Field(min_length=1)
    cells: PositiveCount | None = None
    min_machines: Count = 1
    max_machines: PositiveCount | None = None
    together: tuple[tuple[Name, ...], ...] = ()
    apart: tuple[tuple[Name, ...], ...] = ()
    objective: Objective | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_at_most(len(self.machines), MOST_MACHINES, "machines", "machines")
        require_at_most(len(self.parts), limits.ITEMS, "parts", "parts")
        require_at_most(len(self.machines) * len(self.parts), MOST_PAIRS, "pairs of a machine and a part")
        require_unique(self.machines, "machine", "machines")
        require_unique((part.name for part in self.parts), "part", "parts")
        machines = dict.fromkeys(self.machines)
        for index, part in enumerate(self.parts):
            require_known(part.machines, machines, "machine", "parts", index, "machines")
        for key, groups in (("together", self.together), ("apart", self.apart)):
            for index, group in enumerate(groups):
                require_known(group, machines, "machine", key, index)
                require_unique(group, "machine", key, index)
        return self


class Cell(Record):
    """A group of machines and its family of parts."""

    machines: tuple[Name, ...]
    parts: tuple[Name, ...] = ()


class CellsSolution(Solution):
    """If no cell lists any part, checking gives each part its best cell."""

    cells: tuple[Cell, ...]
