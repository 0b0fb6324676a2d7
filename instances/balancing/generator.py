"""Random lines: mostly short tasks, each following a few of those just before it."""

from math import ceil
from random import Random
from typing import Any

from pydantic import Field

from .. import limits
from ..problems import Document
from ..records import Count, Positive, PositiveCount, Record

_LONGEST_TASK = 40
_WIDTH = 12


class Sizes(Record):
    """With `stations` the shortest cycle is sought, and otherwise the fewest stations."""

    tasks: PositiveCount = Field(default=30, le=limits.ITEMS)
    sides: PositiveCount = Field(default=1, le=2)
    models: Count = Field(default=0, le=100)
    cycle_time: Positive | None = None
    stations: PositiveCount | None = None


def generate(sizes: Sizes, random: Random) -> Document:
    models = [f"M{number}" for number in range(1, sizes.models + 1)]
    tasks = []
    for number in range(1, sizes.tasks + 1):
        time = ceil(random.triangular(1, _LONGEST_TASK, 8))
        recent = range(max(1, number - _WIDTH), number)
        before = random.sample(recent, min(len(recent), random.choice((0, 1, 1, 1, 2, 2))))
        task: dict[str, Any] = {"name": f"T{number}", "predecessors": [f"T{n}" for n in sorted(before)]}
        if models:
            task["times"] = {model: round(time * random.uniform(0.7, 1.3)) for model in models}
        else:
            task["time"] = time
        if sizes.sides == 2:
            task["side"] = random.choice("LREE")
        tasks.append(task)
    return {
        "tasks": tasks,
        "models": [{"name": model, "demand": random.randint(1, 9)} for model in models],
        "cycle_time": sizes.cycle_time or (None if sizes.stations else 2 * _LONGEST_TASK),
        "stations": sizes.stations,
    }
