"""Random instances, drawn as in section 4.2 of Tavakkoli-Moghaddam and Rahimi-Vahed (2006)."""

from collections import Counter
from random import Random
from typing import Self

from pydantic import Field, model_validator

from .. import limits
from ..problems import Document
from ..records import Count, PositiveCount, Record
from ..validation import Invalid


class Sizes(Record):
    units: PositiveCount = Field(default=20, le=limits.ITEMS)
    models: PositiveCount = Field(default=5, le=1000)
    stations: Count = Field(default=10, le=1000)

    @model_validator(mode="after")
    def _a_unit_of_each(self) -> Self:
        if self.units < self.models:
            raise Invalid(f"{self.units} units are too few for {self.models} models")
        return self


def generate(sizes: Sizes, random: Random) -> Document:
    def uniform(low: float, high: float) -> float:
        return round(random.uniform(low, high), 1)

    names = [f"M{number}" for number in range(1, sizes.models + 1)]
    demand = Counter(names + random.choices(names, k=sizes.units - sizes.models))
    return {
        "models": [{"name": name, "demand": demand[name]} for name in names],
        "stations": [
            {
                "name": f"S{number}",
                "length": uniform(12, 15),
                "times": {name: uniform(4, 9) for name in names},
            }
            for number in range(1, sizes.stations + 1)
        ],
        "setup_costs": {a: {b: uniform(1, 3) for b in names if b != a} for a in names},
    }
