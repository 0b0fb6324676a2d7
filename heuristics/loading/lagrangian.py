"""A bound from prices on the stations' work, in place of the rule that no load passes the cycle time.

The products then meet only in the stations' space, of which the bound keeps what two of them share.
"""

from collections.abc import Generator, Iterator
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
    router, order = Router(line, 1 - alpha, _SINGLE_RESTS), np.argsort(-line.weight, kind="stable").tolist()
    rests = min(_PAIR_RESTS, isqrt(_MOST_COSTS // (stations * longest**2)))
    pairs_fit = rests > 1 and router.longest_stride * longest**2 <= _MOST_SHARED_STRIDES
    in_pairs = pairs_fit and router.pairs_compete and len(order) > 1
    rounds = _SINGLE_ROUNDS + (0 if in_pairs else _PAIR_ROUNDS)
    prices = yield from _ascend(
        line, alpha, run, _Groups(router, order, 1, run.rng), np.ones(stations), rounds
    )
    if in_pairs:
        pairs = _Groups(Router(line, 1 - alpha, rests), order, 2, run.rng)
        yield from _ascend(line, alpha, run, pairs, prices, _PAIR_ROUNDS)


class _Groups:
    """Products that are routed together. Pairs keep trying new partners, since any pairing gives a bound."""

    def __init__(self, router: Router, order: list[int], size: int, rng: np.random.Generator) -> None:
        self._router, self._rng = router, rng
        self._groups = [order[first : first + size] for first in range(0, len(order), size)]
        self._exchanges = len(order) > size > 1

    def route(self, prices: Floats) -> Routing:
        routed = []
        for group in self._groups:
            routed.append((yield from self._router.route(group, prices)))
        if self._exchanges:
            # Neighbours in the order have like weights, and neither can then give way cheaply.
            one = int(self._rng.integers(len(routed)))
            other = (one + min(self._rng.geometric(0.6), len(routed) - 1)) % len(routed)
            ones, others = self._groups[one], self._rng.permutation(self._groups[other]).tolist()
            groups = [others[0], *ones[1:]], [ones[0], *others[1:]]
            first = yield from self._router.route(groups[0], prices)
            second = yield from self._router.route(groups[1], prices)
            if first[0] + second[0] > routed[one][0] + routed[other][0]:
                routed[one], routed[other] = first, second
                self._groups[one], self._groups[other] = groups
        return sum(cost for cost, _ in routed), np.sum([work for _, work in routed], axis=0)


def _ascend(
    line: Line, alpha: float, run: Run, groups: _Groups, prices: Floats, rounds: int
) -> Generator[None, None, Floats]:
    """Subgradient steps: work gets dearer where there has lately been too much. Returns the best prices."""
    best, best_prices, step, stale, direction = -np.inf, prices, _FIRST_STEP, 0, np.zeros(len(prices))
    for _ in range(rounds):
        machines = _dearest_machines(line, prices)
        # At this scale, the work of a line costs no more than its cycle time.
        prices = prices / (prices @ machines)
        bound, work = yield from groups.route(alpha * prices)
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


def _dearest_machines(line: Line, prices: Floats) -> Integers:
    """The machines of each station, with the extra ones where work is dearest."""
    order = np.argsort(-prices, kind="stable")
    machines = line.machines.copy()
    machines[order] += np.diff(
        np.minimum((line.most_machines - machines)[order].cumsum(), line.extras), prepend=0
    )
    return machines
