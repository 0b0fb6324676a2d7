"""Random lines whose products are variants of one design. Every one has a solution."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from math import ceil
from random import Random
from typing import Literal, Self

from pydantic import Field, model_validator

from ..problems import Document
from ..records import Count, Positive, PositiveCount, Record
from ..validation import Invalid
from .data import MOST_MACHINES

_MOST_STEPS = 1_000_000
_TASK_CHANCE, _SWAP_CHANCE, _RESTRICTION_CHANCE = 0.82, 0.12, 0.2


class Sizes(Record):
    """`slack` is the stations' space over that of all tasks. It is raised where a solution needs more."""

    tasks: PositiveCount = Field(default=30, le=20_000)
    stations: PositiveCount = Field(default=8, le=1000)
    products: PositiveCount = Field(default=3, le=1000)
    plans: PositiveCount = Field(default=2, le=100)
    extra_machines: Count = Field(default=2, le=MOST_MACHINES)
    parallel: Literal["shared", "dedicated"] = "shared"
    slack: Positive = 1.5

    @model_validator(mode="after")
    def _not_too_many_steps(self) -> Self:
        if self.tasks * self.products * self.plans > _MOST_STEPS:
            raise Invalid(f"tasks × products × plans must be at most {_MOST_STEPS:,}")
        return self


def generate(sizes: Sizes, random: Random) -> Document:
    names = [f"t{number}" for number in range(1, sizes.tasks + 1)]
    stations = [f"S{number}" for number in range(1, sizes.stations + 1)]
    spaces = [random.randint(1, 3) for _ in names]
    # Every first plan keeps the order of the task list, so these homes are a solution.
    total = sum(spaces)
    homes = [stations[(end - 1) * sizes.stations // total] for end in accumulate(spaces)]
    needed: Counter[str] = Counter()
    tasks = []
    for name, space, home in zip(names, spaces, homes, strict=True):
        needed[home] += space
        task: Document = {"name": name, "space": space}
        if random.random() < _RESTRICTION_CHANCE and (unable := random.choice(stations)) != home:
            task["stations"] = [station for station in stations if station != unable]
        tasks.append(task)
    room = max(ceil(sizes.slack * total / sizes.stations), *needed.values())
    products = variants(names, [f"P{n}" for n in range(1, sizes.products + 1)], sizes.plans, random)
    return {
        "stations": [{"name": name, "space": room} for name in stations],
        "tasks": tasks,
        "products": [product | {"demand": random.randint(1, 3)} for product in products],
        "transport": {
            origin: {to: distance + (random.random() < 0.3) for distance, to in enumerate(stations[rank:], 1)}
            for rank, origin in enumerate(stations[:-1], 1)
        },
        "extra_machines": sizes.extra_machines,
        "parallel": sizes.parallel,
    }


def variants(tasks: Sequence[str], names: Sequence[str], plans: int, random: Random) -> list[Document]:
    """Products that each need most of the tasks, with times that differ a little between them."""
    usual = {task: 2 + 12 * random.random() for task in tasks}
    needs = {name: {task for task in tasks if random.random() < _TASK_CHANCE} or {tasks[0]} for name in names}
    needs[names[0]].update(set(tasks).difference(*needs.values()))
    products = []
    for name in names:
        order = [task for task in tasks if task in needs[name]]
        times = {task: round(usual[task] * (0.8 + 0.4 * random.random())) for task in order}
        others = [_reordered(order, random) for _ in range(plans - 1)]
        products.append({"name": name, "times": times, "plans": [order, *others]})
    return products


def _reordered(order: Sequence[str], random: Random) -> list[str]:
    """Some tasks are put off by two places."""
    delayed = {task: rank + 2.5 * (random.random() < _SWAP_CHANCE) for rank, task in enumerate(order)}
    return sorted(order, key=delayed.__getitem__)
