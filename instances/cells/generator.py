"""Random shops with planted cells."""

from random import Random
from typing import Self

from pydantic import Field, model_validator

from .. import limits
from ..problems import Document
from ..records import PositiveCount, Record, Share
from ..validation import Invalid
from .data import MOST_MACHINES, Objective


class Sizes(Record):
    machines: PositiveCount = Field(default=20, le=MOST_MACHINES)
    parts: PositiveCount = Field(default=60, le=limits.ITEMS)
    cells: PositiveCount = 4
    # The mean length of a route, and the chance that a step goes to any machine of the shop.
    steps: PositiveCount = Field(default=5, le=50)
    noise: Share = 0.15
    objective: Objective = "exceptional"

    @model_validator(mode="after")
    def _something_in_each_cell(self) -> Self:
        for count, kind in ((self.machines, "machines"), (self.parts, "parts")):
            if count < self.cells:
                raise Invalid(f"{count} {kind} are too few for {self.cells} cells")
        return self


def generate(sizes: Sizes, random: Random) -> Document:
    names = [f"M{number}" for number in range(1, sizes.machines + 1)]
    shuffled = random.sample(names, len(names))
    planted = [shuffled[cell :: sizes.cells] for cell in range(sizes.cells)]
    families = [planted[index % sizes.cells] for index in range(sizes.parts)]
    random.shuffle(families)
    parts: list[Document] = []
    for number, own in enumerate(families, 1):
        steps = sizes.steps + random.randint(-(sizes.steps // 2), sizes.steps // 2)
        route = [random.choice(names if random.random() < sizes.noise else own) for _ in range(steps)]
        volume = random.randint(1, 200)
        parts.append(
            {"name": f"P{number}", "machines": route, "volume": volume if sizes.objective == "moves" else 1}
        )
    shop: Document = {"machines": names, "parts": parts, "objective": sizes.objective}
    if sizes.objective == "efficacy":
        return shop
    return shop | {"cells": sizes.cells, "max_machines": len(planted[0]) + 1}
