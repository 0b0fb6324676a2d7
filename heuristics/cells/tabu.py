"""The tabu search of the memetic algorithm. It moves one vertex at a time.

It may break size limits and `apart` at a price, which rises while they are broken and falls while they hold.
So it passes through full cells, which makes swaps and longer chains, and it opens and closes cells.
Parts move only for a gain and are never tabu, or their many idle moves would take up the whole walk.
"""

from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, Stream, helper, inline, kernel, random_below
from .layout import AREA, CUT, FAULT, Layout, Shop, cell_fault, copy_places, cost_of, has_conflicts, move

# In a large shop, a scan ends at the first gain after this much work.
_ENOUGH_WORK = 4000
_PRICE_STEP = 1.15
_PRICE_RANGE = 1000.0


class Walk(NamedTuple):
    best: Integers
    free_from: Integers
    # For the size of vertex at hand, the change that entering each cell makes, apart from the cut.
    entry_costs: Floats
    counters: Integers
    figures: Floats


STEP, STALE, CURSOR, WIDTH, PATIENCE, TENURE = range(6)
BEST_COST, BEST_FAULT, PRICE, USUAL_PRICE = range(4)


def new_walk(shop: Shop) -> Walk:
    best, free_from = np.zeros((2, len(shop.sizes)), dtype=np.int64)
    return Walk(best, free_from, np.zeros(shop.rules.labels), np.zeros(6, dtype=np.int64), np.zeros(4))


def begin(shop: Shop, layout: Layout, walk: Walk, patience: int, tenure: int, price: float) -> None:
    """Starts from a loaded layout. The walk ends after `patience` steps without a better one."""
    walk.best[:], walk.free_from[:] = layout.places, 0
    width = shop.rules.labels if shop.rules.all_used else min(shop.rules.labels, layout.places.max() + 2)
    walk.counters[:] = 0, 0, 0, width, patience, tenure
    cut, area, fault = layout.totals
    walk.figures[:] = cost_of(shop, cut, area), fault, price, price


@kernel
def search(shop: Shop, layout: Layout, walk: Walk, stream: Stream, budget: int) -> bool:
    """Walks on for about this much work, and says whether the walk has ended."""
    counters, figures, totals = walk.counters, walk.figures, layout.totals
    # A run of gains is copied once, at its end.
    unsaved = False
    while budget > 0 and counters[STALE] < counters[PATIENCE]:
        vertex, target, work = _choose(shop, layout, walk, stream)
        budget -= work
        counters[STEP] += vertex < shop.units
        counters[STALE] += 1
        if vertex < 0:
            continue
        source = layout.places[vertex]
        budget -= move(shop, layout, vertex, target)
        if vertex < shop.units:
            walk.free_from[vertex] = counters[STEP] + 1 + random_below(stream, counters[TENURE])
        counters[WIDTH] = min(shop.rules.labels, max(counters[WIDTH], target + 2))
        cost, fault = cost_of(shop, totals[CUT], totals[AREA]), totals[FAULT]
        if fault > 0:
            figures[PRICE] = min(figures[PRICE] * _PRICE_STEP, figures[USUAL_PRICE] * _PRICE_RANGE**2)
        else:
            figures[PRICE] = max(figures[PRICE] / _PRICE_STEP, figures[USUAL_PRICE] / _PRICE_RANGE)
        cheaper = cost < figures[BEST_COST] - 1e-10 * abs(figures[BEST_COST])
        if fault < figures[BEST_FAULT] or (fault == figures[BEST_FAULT] and cheaper):
            figures[BEST_COST], figures[BEST_FAULT], counters[STALE], unsaved = cost, fault, 0, True
        elif unsaved:
            copy_places(layout, walk.best)
            walk.best[vertex], unsaved = source, False
    if unsaved:
        copy_places(layout, walk.best)
    return bool(counters[STALE] >= counters[PATIENCE])


@helper
def _choose(shop: Shop, layout: Layout, walk: Walk, stream: Stream) -> tuple[int, int, int]:
    """The best move of a vertex that is not tabu, and the work done. Efficacy is linearised at the best."""
    ratio = -walk.figures[BEST_COST] if shop.rules.efficacy else 0.0
    price, width, pull, entry_costs = walk.figures[PRICE], walk.counters[WIDTH], layout.pull, walk.entry_costs
    chosen, target, least, ties = -1, -1, np.inf, 0
    vertex, priced_size, cheapest, work = walk.counters[CURSOR], -1, 0, 20
    for _ in range(len(shop.sizes)):
        if least < 0 and work > _ENOUGH_WORK:
            break
        vertex = vertex + 1 if vertex + 1 < len(shop.sizes) else 0
        if walk.free_from[vertex] > walk.counters[STEP]:
            continue
        size, home, avoids = shop.sizes[vertex], layout.places[vertex], has_conflicts(shop, vertex)
        if size != priced_size:
            priced_size, cheapest = size, _price_entries(shop, layout, walk, size, ratio)
        leaving = (1 + ratio) * pull[vertex, home]
        leaving += _resizing_cost(shop, layout, home, -size, -int(size == 0), ratio, price)
        # Among many cells, a part need only try those of its machines, and the cheapest to enter.
        first, edges = shop.edges.starts[vertex], shop.edges.starts[vertex + 1] - shop.edges.starts[vertex]
        few = size == 0 and 2 * edges < width and cheapest != home
        for index in range(edges + 1 if few else width):
            cell = index
            if few:
                cell = layout.places[shop.edges.columns[first + index]] if index < edges else cheapest
            change = leaving + entry_costs[cell] - (1 + ratio) * pull[vertex, cell]
            if avoids:
                change += price * (layout.clashes[vertex, cell] - layout.clashes[vertex, home])
            if change <= least and cell != home and (size > 0 or change < -1e-9):
                ties = ties + 1 if change == least else 1
                if ties == 1 or random_below(stream, ties) == 0:
                    chosen, target, least = vertex, cell, change
        work += 8 + (2 * edges if few else width)
    walk.counters[CURSOR] = vertex
    return chosen, target, work


@helper
def _price_entries(shop: Shop, layout: Layout, walk: Walk, size: int, ratio: float) -> int:
    """Fills in `entry_costs`, and gives the cheapest cell."""
    costs, price, cheapest = walk.entry_costs, walk.figures[PRICE], 0
    for cell in range(walk.counters[WIDTH]):
        costs[cell] = _resizing_cost(shop, layout, cell, size, int(size == 0), ratio, price)
        if costs[cell] < costs[cheapest]:
            cheapest = cell
    return cheapest


@inline
def _resizing_cost(
    shop: Shop, layout: Layout, cell: int, more_machines: int, more_parts: int, ratio: float, price: float
) -> float:
    machines, parts = layout.machines[cell], layout.parts[cell]
    after = cell_fault(shop.rules, machines + more_machines, parts + more_parts)
    area = more_machines * parts + more_parts * machines
    return float(ratio * area + price * (after - cell_fault(shop.rules, machines, parts)))
