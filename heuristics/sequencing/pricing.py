"""A Lagrangian bound on setups and waste: any path through the contexts, with demand replaced by prices.

Any prices give a valid bound. Good ones come from a smoothed version, in which every path counts with a
weight that falls exponentially with its cost. Its path weights also show which contexts to lengthen.
"""

from collections.abc import Generator
from math import inf, log
from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, kernel
from .contexts import Contexts
from .line import Line

_HORIZON = 24
_STEPS = 10
_SLICE_WORK = 10_000_000
# Keeps products clear of the subnormal numbers, which are very slow.
_TINY = 1e-100


class Smoothed(NamedTuple):
    value: float
    slope: Floats
    use: Floats  # [context, model]: how often each step is taken


def improved_prices(
    line: Line, contexts: Contexts, prices: Floats, temperature: float
) -> Generator[None, None, tuple[Floats, Floats]]:
    """A few BFGS steps, written out because each must be a slice. Returns the prices and the steps' use."""
    here = _smoothed(line, contexts, prices, temperature)
    inverse = np.diag(0.2 * temperature / np.maximum(line.rate, 1 / len(line.fixed)))
    length = 1.0
    for _ in range(_STEPS):
        yield
        step = length * inverse @ here.slope
        there = _smoothed(line, contexts, prices + step, temperature)
        if not there.value >= here.value:
            length /= 4
            continue
        bend = here.slope - there.slope
        if step @ bend > 1e-12 * temperature:
            shear = np.eye(len(prices)) - np.outer(step, bend) / (step @ bend)
            inverse = shear @ inverse @ shear.T + np.outer(step, step) / (step @ bend)
        prices, here, length = prices + step, there, 1.0
    return prices, here.use


def _smoothed(line: Line, contexts: Contexts, prices: Floats, temperature: float) -> Smoothed:
    """Per unit, over paths of a short horizon that start anywhere but in the empty context."""
    reduced = np.where(line.demand > 0, contexts.cost - prices, inf)
    least = float(reduced[1:].min())
    weight = np.exp(np.clip((least - reduced) / temperature, log(_TINY), 0))
    use, onward = np.zeros(weight.shape), np.ones((_HORIZON + 1, len(weight)))
    total = _weigh_paths(contexts.follow, weight, onward, np.zeros((2, len(weight))), use)
    use /= use.sum()
    value = least - temperature * total / _HORIZON + float(prices @ line.rate)
    return Smoothed(value, line.rate - use.sum(axis=0), use)


@kernel
def _weigh_paths(follow: Integers, weight: Floats, onward: Floats, reached: Floats, use: Floats) -> float:
    """The forward-backward algorithm. Returns the logarithm of the paths' total weight."""
    count, models = follow.shape
    total = 0.0
    for step in range(_HORIZON - 1, -1, -1):
        layer = 0.0
        for context in range(1, count):
            ahead = 0.0
            for model in range(models):
                ahead += weight[context, model] * onward[step + 1, np.uint64(follow[context, model])]
            onward[step, context] = ahead
            layer += ahead
        for context in range(1, count):
            onward[step, context] = onward[step, context] / layer + _TINY
        total += log(layer)
    now, later = reached[0], reached[1]
    for context in range(1, count):
        now[context] = onward[0, context]
    for step in range(_HORIZON):
        for context in range(count):
            later[context] = 0.0
        for context in range(1, count):
            if now[context] < 1e-12:
                continue
            ahead = 0.0
            for model in range(models):
                ahead += weight[context, model] * onward[step + 1, follow[context, model]]
            share = now[context] / ahead
            for model in range(models):
                flow = share * weight[context, model] * onward[step + 1, follow[context, model]]
                use[context, model] += flow
                later[follow[context, model]] += flow
        now, later = later, now
    return total


def priced_to_go(line: Line, contexts: Contexts, prices: Floats) -> Generator[None, None, Floats]:
    """[units launched, context]: the least setups and waste to come, less the prices of those units."""
    units = len(line.fixed)
    to_go = np.empty((units + 1, len(contexts.parent)))
    to_go[units] = contexts.closing
    reduced = np.where(line.demand > 0, contexts.cost - prices, inf)
    step = max(1, _SLICE_WORK // reduced.size)
    for end in range(units, 0, -step):
        _fill(contexts.follow, reduced, to_go, max(0, end - step), end)
        yield
    return to_go


@kernel
def _fill(follow: Integers, reduced: Floats, to_go: Floats, start: int, end: int) -> None:
    for launched in range(end - 1, start - 1, -1):
        for context in range(len(follow)):
            least = inf
            for model in range(follow.shape[1]):
                cost = reduced[context, model] + to_go[launched + 1, np.uint64(follow[context, model])]
                least = cost if cost < least else least
            to_go[launched, context] = least
