"""A bound from prices on the stations' work, in place of the rule that no load passes the cycle time.

The products then meet only in the stations' space, of which the bound keeps what two of them share.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial
from math import isqrt

import numpy as np

from ..kernel import Floats, Integers
from ..stage import Run
from .line import Line
from .pairs import Router, Routing

_MOST_STRIDES, _MOST_COSTS, _MOST_SHARED_STRIDES = 5_000_000, 60_000_000, 10_000_000
_SINGLE_RESTS, _PAIR_RESTS = 6, 3
_SINGLE_ROUNDS, _PAIR_ROUNDS, _PATIENCE = 60, 100, 5
_FIRST_STEP, _LAST_STEP, _MEMORY = 0.05, 0.002, 0.7


def lagrangian_bound(line: Line, alpha: float, run: Run) -> Iterator[None]:
    """Products alone are quick to route, and find the prices from which pairs start."""
    stations, longest = len(line.size), int(np.diff(line.first_node).max())
    if stations * len(line.task) > _MOST_STRIDES:
        return
    router, products = Router(line, 1 - alpha, _SINGLE_RESTS), range(len(line.weight))
    rests = min(_PAIR_RESTS, isqrt(_MOST_COSTS // (stations * longest**2)))
    pairs_fit = rests > 1 and router.longest_stride * longest**2 <= _MOST_SHARED_STRIDES
    in_pairs = pairs_fit and router.pairs_compete and len(products) > 1
    alone, rounds = [[product] for product in products], _SINGLE_ROUNDS + (0 if in_pairs else _PAIR_ROUNDS)
    prices = yield from _ascend(
        line, alpha, run, partial(_route_all, router, alone), np.ones(stations), rounds
    )
    if in_pairs:
        route = partial(_route_all, Router(line, 1 - alpha, rests), _unlike_pairs(line))
        yield from _ascend(line, alpha, run, route, prices, _PAIR_ROUNDS)


def _unlike_pairs(line: Line) -> list[list[int]]:
    """Heavy products with many tasks that the other lacks lose most by sharing. An odd one stays alone."""
    needs = np.zeros((len(line.weight), line.size.shape[1]))
    for product, plan in enumerate(line.first_plan[:-1]):
        needs[product, line.task[line.first_node[plan] : line.first_node[plan + 1] - 1]] = 1
    waiting, pairs = np.argsort(-line.weight, kind="stable").tolist(), []
    size = line.size.min(axis=0)
    while len(waiting) > 1:
        one = waiting.pop(0)
        loss = line.weight[waiting] * (np.abs(needs[waiting] - needs[one]) @ size)
        pairs.append([one, waiting.pop(int(loss.argmax()))])
    return [*pairs, waiting] if waiting else pairs


def _ascend(
    line: Line, alpha: float, run: Run, route: Callable[[Floats], Routing], prices: Floats, rounds: int
) -> Generator[None, None, Floats]:
    """Subgradient steps: work gets dearer where there has lately been too much. Returns the best prices."""
    best, best_prices, step, stale, direction = -np.inf, prices, _FIRST_STEP, 0, np.zeros(len(prices))
    for _ in range(rounds):
        machines = _dearest_machines(line, prices)
        # At this scale, the work of a line costs no more than its cycle time.
        prices = prices / (prices @ machines)
        bound, work = yield from route(alpha * prices)
        if bound == np.inf:
            run.board.prove_infeasible(
                "some two of the products together need more space than the stations have"
            )
            break
        run.board.offer_bound(bound)
        stale += 1
        if bound > best:
            best, best_prices, stale = bound, prices, 0
        if stale >= _PATIENCE:
            step, stale = 0.6 * step, 0
        direction = _MEMORY * direction + (1 - _MEMORY) * (work - (prices @ work) * machines)
        if not (alpha and direction.any()) or step < _LAST_STEP:
            break
        prices = prices * np.exp(step * direction / np.sqrt(np.mean(direction**2)))
    return best_prices


def _route_all(router: Router, groups: Sequence[Sequence[int]], prices: Floats) -> Routing:
    bound, work = 0.0, np.zeros(len(prices))
    for group in groups:
        cost, group_work = yield from router.route(group, prices)
        bound, work = bound + cost, work + group_work
    return bound, work


def _dearest_machines(line: Line, prices: Floats) -> Integers:
    """The machines of each station, with the extra ones where work is dearest."""
    order = np.argsort(-prices, kind="stable")
    machines = line.machines.copy()
    machines[order] += np.diff(
        np.minimum((line.most_machines - machines)[order].cumsum(), line.extras), prepend=0
    )
    return machines
