"""A relaxation that remembers only the last few units: their *context*.

Whatever came before, a context leaves each worker with a lag no kinder than the one that follows from the
kindest start. That bounds the waste of the next unit, so long runs no longer save setups for free.
Contexts form an Aho-Corasick automaton, which is grown where the relaxation finds its cheap sequences.
"""

from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, kernel
from .line import Line
from .scoring import advance

EMPTY = 0


class Contexts(NamedTuple):
    """Context 0 is empty; every other is its parent followed by its model."""

    parent: Integers
    model: Integers
    lag: Floats  # [context, station]: the kindest
    follow: Integers  # [context, model]: the longest context that the two end in
    cost: Floats  # [context, model]: the setup and the least waste
    closing: Floats  # The least waste of ending the sequence here


def single_units(line: Line) -> Contexts:
    models = len(line.demand)
    return _linked(line, np.zeros(models + 1, dtype=np.int64), np.append(models, np.arange(models)))


def lengthened(line: Line, contexts: Contexts, use: Floats, count: int) -> Contexts:
    """Adds up to `count` contexts: the most used steps that forget something."""
    use = use.copy()
    use[contexts.parent[1:], contexts.model[1:]] = 0
    steps = np.argsort(-use, axis=None, kind="stable")[:count]
    parent, model = np.divmod(steps[use.ravel()[steps] > 0], len(line.demand))
    return _linked(line, np.append(contexts.parent, parent), np.append(contexts.model, model))


def _linked(line: Line, parent: Integers, model: Integers) -> Contexts:
    count, stations = len(parent), line.stations
    follow = np.full((count, len(line.demand)), -1, dtype=np.int64)
    follow[parent[1:], model[1:]] = np.arange(1, count)
    lag = np.zeros((count + 1, len(stations.reach)))
    lag[EMPTY] = np.where(stations.idle_cost > 0, np.maximum(0, stations.reach - stations.interval), 0)
    contexts = Contexts(parent, model, lag, follow, np.zeros(follow.shape), np.zeros(count))
    _link(line, contexts, np.zeros((2, count), dtype=np.int64))
    contexts.closing[:] = lag[:count] @ stations.utility_cost
    return contexts


@kernel
def _link(line: Line, contexts: Contexts, scratch: Integers) -> None:
    """Breadth first, so that each context's longest proper suffix is linked before it is."""
    queue, suffix, queued = scratch[0], scratch[1], 1
    spare_lag = contexts.lag[len(contexts.parent)]
    for head in range(len(contexts.parent)):
        context = queue[head]
        for model in range(len(line.demand)):
            child = contexts.follow[context, model]
            shorter = contexts.follow[suffix[context], model] if context != EMPTY else EMPTY
            if child < 0:
                contexts.follow[context, model] = shorter
            else:
                queue[queued], suffix[child] = child, shorter
                queued += 1
            next_lag = spare_lag if child < 0 else contexts.lag[child]
            waste = advance(line.stations, contexts.lag[context], model, next_lag)
            contexts.cost[context, model] = line.setup[contexts.model[context], model] + waste
