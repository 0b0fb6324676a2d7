"""The paper's tabu search, which swaps the cells at two sites of the string."""

from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, helper, inline, kernel
from .layout import AREA, CUT, FAULT, Layout, Shop, cell_fault, cost_of, has_conflicts, move


class Swapping(NamedTuple):
    """One iteration's scan of all pairs, which may take many slices."""

    tabu: Integers
    # The next site to pair with the later ones, and the best pair so far.
    sites: Integers
    # That pair's fault and cost.
    outcome: Floats
    # The edges and conflicts of the site at hand, spread out by the other end.
    weights: Floats
    conflicts: Floats


def new_swapping(shop: Shop) -> Swapping:
    weights, conflicts = np.zeros((2, len(shop.sizes)))
    tabu, sites = np.zeros(len(shop.sizes), dtype=np.int64), np.array([0, -1, -1], dtype=np.int64)
    return Swapping(tabu, sites, np.full(2, np.inf), weights, conflicts)


@kernel
def swap_best(
    shop: Shop, layout: Layout, state: Swapping, tenure: int, aspiration: float, budget: int
) -> bool:
    """Scans on; once every pair is seen, makes the best swap allowed and says that the iteration is over."""
    sites = state.sites
    while sites[0] < len(layout.places):
        if budget <= 0:
            return False
        _scan(shop, layout, state, sites[0], aspiration)
        sites[0] += 1
        budget -= len(layout.places) - sites[0]
    for site in range(len(state.tabu)):
        state.tabu[site] = max(0, state.tabu[site] - 1)
    one, other = sites[1], sites[2]
    if one >= 0:
        for site, cell in ((one, layout.places[other]), (other, layout.places[one])):
            move(shop, layout, site, cell)
            state.tabu[site] = tenure
    sites[0], sites[1], state.outcome[0] = 0, -1, np.inf
    return True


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
        if allowed and (fault < state.outcome[0] or (fault == state.outcome[0] and cost < state.outcome[1])):
            state.sites[1], state.sites[2], state.outcome[0], state.outcome[1] = one, other, fault, cost
    _spread(shop, state, one, 0.0)


@inline
def _spread(shop: Shop, state: Swapping, site: int, factor: float) -> None:
    for entry in range(shop.edges.starts[site], shop.edges.starts[site + 1]):
        state.weights[shop.edges.columns[entry]] = factor * shop.edges.values[entry]
    for entry in range(shop.conflicts.starts[site], shop.conflicts.starts[site + 1]):
        state.conflicts[shop.conflicts.columns[entry]] = factor
