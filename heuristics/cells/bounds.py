"""Bounds for shops of any size. They look at each machine and the best cell-mates that it could have."""

from collections.abc import Generator, Iterator
from math import ceil

import numpy as np

from ...instances.cells import CellsInstance
from ...instances.cells.derived import cell_counts, objective_of, size_limits
from ..kernel import Floats, Integers
from ..stage import Run
from .nets import Nets, Pairs, affinities, nets_of, pairs_of, row_numbers
from .shop import conflicts_of

_ROUNDS = 120
_FIRST_STEP, _STEP_DECAY = 0.4, 0.97


def quick_bound(instance: CellsInstance) -> float:
    """A machine keeps at most its strongest ties in its cell, and a route at most a cell's worth of steps."""
    if objective_of(instance) == "efficacy":
        return -1.0 if any(part.machines for part in instance.parts) else 0.0
    machines, largest = np.arange(len(instance.machines)), _size_range(instance)[-1]
    nets, conflicts = nets_of(instance, machines), conflicts_of(instance, machines, len(machines))
    ties, apart = affinities(nets, len(machines)), (row_numbers(conflicts), conflicts.columns)
    cut = ties[apart].sum()
    ties[apart] = 0
    ties.sort(axis=1)
    cut += ties[:, : len(machines) - largest + 1].sum()
    bound = float(max(cut / 2, nets.weights @ np.maximum(0, nets.lengths - largest)))
    return bound if objective_of(instance) == "moves" else ceil(bound - 1e-6)


def _size_range(instance: CellsInstance) -> range:
    smallest, largest = size_limits(instance)
    left_by_others = len(instance.machines) - (cell_counts(instance).start - 1) * smallest
    return range(smallest, max(smallest, min(largest, left_by_others)) + 1)


def lagrangian_bound(instance: CellsInstance, run: Run) -> Iterator[None]:
    """A part may join any number of cells, but pays a price for each. Subgradient steps tune the prices.

    That gives the `most` that operations inside - ratio × voids can be. No efficacy exceeds the larger of
    `ratio` and `most` / operations, so the ratio follows that quotient. Under `exceptional` it is 0.
    """
    nets, sizes = nets_of(instance, np.arange(len(instance.machines))), _size_range(instance)
    pairs, lengths, efficacy = pairs_of(nets.rows), nets.lengths, objective_of(instance) == "efficacy"
    if not pairs.complete or not len(pairs.first):
        return
    mates = _Mates(nets, pairs, len(instance.machines))
    ratio, prices, sizes = (0.6, 0.4 * lengths, sizes) if efficacy else (0.0, 0.5 * lengths, sizes[-1:])
    for number in range(_ROUNDS):
        # At these prices no cell wants a part for a single operation.
        prices = np.maximum(prices, (lengths > 0) * max(0.0, 1 + ratio - ratio * sizes.start))
        profit, demand = yield from mates.best_cells(sizes, ratio, prices)
        most = float(prices.sum() + profit)
        if efficacy:
            run.board.offer_bound(-max(ratio, most / lengths.sum()))
            ratio = min(1.0, (ratio + most / lengths.sum()) / 2)
        else:
            run.board.offer_bound(ceil(lengths.sum() - most - 1e-6))
        prices += _FIRST_STEP * _STEP_DECAY**number * np.minimum(demand - 1, 2)
        yield


class _Mates:
    """A table with a row for each machine and an entry for each machine that it shares a part with."""

    def __init__(self, nets: Nets, pairs: Pairs, machines: int) -> None:
        ones, others = np.append(pairs.first, pairs.second), np.append(pairs.second, pairs.first)
        self._parts, self._lengths = nets.owners[ones], nets.lengths
        keys = nets.rows.columns[ones] * machines + nets.rows.columns[others]
        keys, slots = np.unique(keys, return_inverse=True)
        rows = keys // machines
        columns = np.arange(len(keys)) - np.searchsorted(rows, rows)
        self._shape = (machines, int(columns.max()) + 1)
        self._rows, self._slots = rows[slots], (rows * self._shape[1] + columns)[slots]

    def best_cells(
        self, sizes: range, ratio: float, prices: Floats
    ) -> Generator[None, None, tuple[float, Floats]]:
        """The most that all cells can make at these prices, and how often each part is then taken."""
        machines, width = self._shape
        shares, chosen = np.zeros(machines), np.zeros(self._shape, dtype=bool)
        best_size = np.full(machines, 2)
        for size in range(max(2, sizes.start), sizes.stop):
            per_pair, _ = _profit_per_pair(self._lengths, size, ratio, prices)
            # A larger cell only has more voids, once it could hold the longest route.
            if not per_pair.any() and size >= self._lengths.max():
                break
            table = np.bincount(self._slots, per_pair[self._parts], machines * width).reshape(self._shape)
            others = max(0, width - (size - 1))
            mates = np.argpartition(table, others, axis=1)[:, others:]
            share = np.take_along_axis(table, mates, axis=1).sum(axis=1)
            better = np.flatnonzero(share > shares)
            shares[better], best_size[better], chosen[better] = share[better], size, False
            chosen[better[:, None], mates[better]] = True
            yield
        taken = chosen.ravel()[self._slots]
        parts = self._parts[taken]
        per_pair, pairs = _profit_per_pair(
            self._lengths[parts], best_size[self._rows[taken]], ratio, prices[parts]
        )
        return float(shares.sum()), np.bincount(parts, (per_pair > 0) / pairs, len(prices)).astype(float)


def _profit_per_pair(
    lengths: Floats, size: int | Integers, ratio: float, prices: Floats
) -> tuple[Floats, Floats]:
    """The most that a part can bring a cell for each ordered pair of its machines there, and those pairs.

    With n operations in the cell it brings (1 + ratio) × (n - even), over n × (n - 1) pairs.
    """
    even = (ratio * size + prices) / (1 + ratio)
    peak = np.floor(even + np.sqrt(np.maximum(0, even * (even - 1))))
    counts = np.maximum(2, np.minimum([peak, peak + 1], np.minimum(lengths, size)))
    pairs = counts * (counts - 1)
    profits = (1 + ratio) * np.maximum(0, counts - even) / pairs
    return profits.max(axis=0), np.where(profits[0] >= profits[1], pairs[0], pairs[1])
