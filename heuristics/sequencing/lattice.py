"""The exact cost to go of rate variation and a cost for each step, over the units made of each model."""

from collections.abc import Generator
from math import inf, prod

import numpy as np

from ..kernel import Floats, Integers, kernel
from .contexts import Contexts
from .line import FREE, Line

_SLICE_WORK = 8_000_000


def lattice_points(line: Line) -> int:
    return prod((line.demand + 1).tolist())


def lattice_strides(line: Line) -> Integers:
    return np.cumprod(np.append(1, line.demand[:-1] + 1))


def lattice_to_go(line: Line, contexts: Contexts) -> Generator[None, None, Floats]:
    """[lattice point, context]. It honours the fixed positions and the orders' dates."""
    points, strides = lattice_points(line), lattice_strides(line)
    to_go, drift = np.empty((points, len(contexts.parent))), np.zeros(points)
    step = max(1, _SLICE_WORK // (contexts.cost.size + 20 * len(line.demand)))
    for end in range(points, 0, -step):
        _fill(line, contexts, strides, to_go, drift, np.zeros_like(strides), max(0, end - step), end)
        yield
    return to_go


@kernel
def _fill(
    line: Line,
    contexts: Contexts,
    strides: Integers,
    to_go: Floats,
    drift: Floats,
    made: Integers,
    start: int,
    end: int,
) -> None:
    """Fills the points from `end - 1` down to `start`. `drift` is the cost of arriving at each point."""
    models = len(line.demand)
    for point in range(end - 1, start - 1, -1):
        launched, rest = 0, point
        for model in range(models):
            rest, made[model] = divmod(rest, line.demand[model] + 1)
            launched += made[model]
        for model in range(models if launched else 0):
            ahead = made[model] - launched * line.rate[model]
            drift[point] += line.drift_cost[launched - 1, model] * abs(ahead)
            if made[model] < line.due[launched - 1, model]:
                drift[point] = inf
        for context in range(len(contexts.parent)):
            to_go[point, context] = contexts.closing[context] if launched == len(line.fixed) else inf
        for model in range(models):
            if made[model] < line.demand[model] and line.fixed[launched] in (FREE, model):
                after = point + strides[model]
                for context in range(len(contexts.parent)):
                    onward = drift[after] + to_go[after, contexts.follow[context, model]]
                    to_go[point, context] = min(to_go[point, context], contexts.cost[context, model] + onward)
