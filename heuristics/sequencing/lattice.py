"""The exact cost to go of rate variation and setups, over the lattice of units made of each model."""

from collections.abc import Generator
from math import inf, prod
from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, kernel
from .bounds import drift_floors
from .line import FREE, Line

_MOST_ENTRIES = 12_000_000
_SLICE_WORK = 5_000_000


class Outlook(NamedTuple):
    """A lower bound on the variation and setups still to come."""

    strides: Integers
    to_go: Floats  # [lattice point, last model]; empty where the lattice is too large
    drift_to_go: Floats  # By units launched


def lattice_fits(line: Line) -> bool:
    return prod((line.demand + 1).tolist()) * len(line.demand) <= _MOST_ENTRIES


def outlook_of(line: Line) -> Generator[None, None, Outlook]:
    models = len(line.demand)
    drift_to_go = np.append(drift_floors(line)[::-1].cumsum()[::-1], 0.0)
    if not lattice_fits(line):
        return Outlook(np.zeros(models, dtype=np.int64), np.zeros((0, models)), drift_to_go)
    strides = np.cumprod(np.append(1, line.demand + 1))
    outlook = Outlook(strides[:-1], np.zeros((strides[-1], models)), drift_to_go)
    drift, made = np.zeros(strides[-1]), np.zeros(models, dtype=np.int64)
    step = max(1, _SLICE_WORK // models**2)
    for end in range(int(strides[-1]) - 1, 0, -step):
        _fill(line, outlook, drift, made, max(0, end - step), end)
        yield
    return outlook


@kernel
def _fill(line: Line, outlook: Outlook, drift: Floats, made: Integers, start: int, end: int) -> None:
    """Fills the points from `end - 1` down to `start`. `drift` is the cost of arriving at each point."""
    models = len(line.demand)
    for point in range(end - 1, start - 1, -1):
        launched, rest = 0, point
        for model in range(models):
            rest, made[model] = divmod(rest, line.demand[model] + 1)
            launched += made[model]
        for model in range(models if launched else 0):
            drift[point] += line.drift_cost[launched - 1, model] * abs(
                made[model] - launched * line.rate[model]
            )
            if made[model] < line.due[launched - 1, model]:
                drift[point] = inf
        for last in range(models):
            outlook.to_go[point, last] = inf
        for model in range(models):
            if made[model] < line.demand[model] and line.fixed[launched] in (FREE, model):
                after = point + outlook.strides[model]
                onward = drift[after] + outlook.to_go[after, model]
                for last in range(models):
                    outlook.to_go[point, last] = min(
                        outlook.to_go[point, last], line.setup[last, model] + onward
                    )
