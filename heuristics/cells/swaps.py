"""The paper's tabu search, which swaps the cells at two sites of the string."""

from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, helper, inline, kernel
from .layout import AREA, CUT, FAULT, Layout, Shop, cell_fault, copy_places, cost_of, has_conflicts, move


class Swapping(NamedTuple):
    """An iteration scans all pairs of sites, which may take many slices."""

    best: Integers
    tabu: Integers
    counters: Integers
    # The fault and cost of the best swap in this scan, and of the best string.
    outcome: Floats
    record: Floats
    # The edges and conflicts of the site at hand, spread out by the other end.
    weights: Floats
    conflicts: Floats


# The iterations left, the next site to pair with the later ones, and the best pair so far.
_LEFT, _NEXT, _ONE, _OTHER = range(4)


def new_swapping(shop: Shop, layout: Layout, iterations: int) -> Swapping:
    """Starts from a loaded layout."""
    weights, conflicts = np.zeros((2, len(shop.sizes)))
    cut, area, fault = layout.totals
    return Swapping(
        best=layout.places.copy(),
        tabu=np.zeros(len(shop.sizes), dtype=np.int64),
        counters=np.array([iterations, 0, -1, -1], dtype=np.int64),
        outcome=np.full(2, np.inf),
        record=np.array([fault, cost_of(shop, cut, area)]),
        weights=weights,
        conflicts=conflicts,
    )


@kernel
def swap_on(shop: Shop, layout: Layout, state: Swapping, tenure: int, aspiration: float, budget: int) -> bool:
    """Looks at about this many pairs, and says whether the iterations are over."""
    counters = state.counters
    while counters[_LEFT] > 0 and budget > 0:
        _scan(shop, layout, state, counters[_NEXT], aspiration)
        budget -= 20 + len(layout.places) - counters[_NEXT]
        counters[_NEXT] += 1
        if counters[_NEXT] == len(layout.places):
            _swap(shop, layout, state, tenure)
            counters[_LEFT] -= 1
            counters[_NEXT], counters[_ONE], state.outcome[0] = 0, -1, np.inf
    return bool(counters[_LEFT] == 0)


@helper
def _swap(shop: Shop, layout: Layout, state: Swapping, tenure: int) -> None:
    for site in range(len(state.tabu)):
        state.tabu[site] = max(0, state.tabu[site] - 1)
    one, other = state.counters[_ONE], state.counters[_OTHER]
    if one < 0:
        return
    for site, cell in ((one, layout.places[other]), (other, layout.places[one])):
        move(shop, layout, site, cell)
        state.tabu[site] = tenure
    if _beats(state.outcome[0], state.outcome[1], state.record):
        state.record[0], state.record[1] = state.outcome[0], state.outcome[1]
        copy_places(layout, state.best)


@inline
def _beats(fault: float, cost: float, other: Floats) -> bool:
    return bool(fault < other[0] or (fault == other[0] and cost < other[1]))


@helper
def _scan(shop: Shop, layout: Layout, state: Swapping, one: int, aspiration: float) -> None:
    pull, totals, here = layout.pull, layout.totals, layout.places[one]
    cost_now = cost_of(shop, totals[CUT], totals[AREA])
    _spread(shop, state, one, 1.0)
    for other in range(one + 1, len(layout.places)):
        there = layout.places[other]
        if there == here:
            continue
        cut = totals[CUT] + pull[one, here] - pull[one, there] + pull[other, there] - pull[other, here]
        area, fault = totals[AREA], totals[FAULT] - 2 * state.conflicts[other]
        for cell, leaves, enters in ((here, one, other), (there, other, one)):
            machines, parts = layout.machines[cell], layout.parts[cell]
            if shop.sizes[leaves] != shop.sizes[enters]:
                new_machines = machines + shop.sizes[enters] - shop.sizes[leaves]
                new_parts = parts + int(shop.sizes[enters] == 0) - int(shop.sizes[leaves] == 0)
                area += new_machines * new_parts - machines * parts
                fault += cell_fault(shop.rules, new_machines, new_parts) - cell_fault(
                    shop.rules, machines, parts
                )
            if has_conflicts(shop, enters):
                fault += layout.clashes[enters, cell] - layout.clashes[enters, layout.places[enters]]
        cost = cost_of(shop, cut + 2 * state.weights[other], area)
        aspires = fault <= totals[FAULT] and cost <= cost_now - aspiration * abs(cost_now)
        allowed = aspires or (state.tabu[one] == 0 and state.tabu[other] == 0)
        if allowed and _beats(fault, cost, state.outcome):
            state.counters[_ONE], state.counters[_OTHER] = one, other
            state.outcome[0], state.outcome[1] = fault, cost
    _spread(shop, state, one, 0.0)


@inline
def _spread(shop: Shop, state: Swapping, site: int, factor: float) -> None:
    for entry in range(shop.edges.starts[site], shop.edges.starts[site + 1]):
        state.weights[shop.edges.columns[entry]] = factor * shop.edges.values[entry]
    for entry in range(shop.conflicts.starts[site], shop.conflicts.starts[site + 1]):
        state.conflicts[shop.conflicts.columns[entry]] = factor
