"""The linear relaxation without an LP solver: an augmented Lagrangian over prices on the machines.

Each part moves units from its dearest routing in use to its cheapest, as in traffic assignment, and
prices rise with the loads. Any prices give a bound: the cheapest routings' cost over the sum of prices.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, helper, inline, kernel
from .shop import Shop, longest_plan

_SWEEPS_BETWEEN_PRICES = 3


class Relaxation(NamedTuple):
    units: Floats  # For each option
    plan_units: Floats
    load: Floats
    price: Floats  # Their mean is 1
    # The price that the present load would lead to, which may be negative.
    pressure: Floats
    best_price: Floats
    bound: Floats
    change: Floats  # For each machine, the load that one more unit of a transfer adds
    routes: Integers  # The dearest, the cheapest, and one for trials


def new_relaxation(shop: Shop) -> Relaxation:
    load, pressure, change = np.zeros((3, shop.machines))
    price, best_price = np.ones((2, shop.machines))
    return Relaxation(
        *(np.zeros(len(shop.time)), np.zeros(len(shop.first_operation) - 1)),
        *(load, price, pressure, best_price, np.zeros(1), change),
        routes=np.zeros((3, longest_plan(shop)), dtype=np.int64),
    )


@helper
def _extreme_routing(shop: Shop, state: Relaxation, part: int, dearest: np.int64) -> tuple[int, float]:
    """The plan and cost of the cheapest routing, or of the dearest in use. It is left in `routes`."""
    sign, best_plan, best_cost = -1.0 if dearest else 1.0, -1, inf
    for plan in range(shop.first_plan[part], shop.first_plan[part + 1]):
        first, end, cost = shop.first_operation[plan], shop.first_operation[plan + 1], 0.0
        for operation in range(first, end):
            least = inf
            for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
                value = sign * shop.time[option] * max(0.0, state.pressure[shop.machine[option]])
                if value < least and (state.units[option] > 0 or not dearest):
                    least, state.routes[2, operation - first] = value, option
            cost += least
        if cost < best_cost:
            best_plan, best_cost = plan, cost
            for step in range(end - first):
                state.routes[1 - dearest, step] = state.routes[2, step]
    return best_plan, sign * best_cost


@inline
def _add(shop: Shop, state: Relaxation, option: int, units: float, stiffness: float) -> None:
    state.units[option] += units
    state.load[shop.machine[option]] += units * shop.time[option]
    state.pressure[shop.machine[option]] += stiffness * units * shop.time[option]


@inline
def _transfer(shop: Shop, state: Relaxation, part: int, stiffness: float) -> None:
    """A Newton step from the dearest routing to the cheapest."""
    source, dear = _extreme_routing(shop, state, part, np.int64(1))
    target, cheap = _extreme_routing(shop, state, part, np.int64(0))
    if source < 0 or dear <= cheap:
        return
    units, curvature = inf, 1e-300
    steps = (
        shop.first_operation[source + 1] - shop.first_operation[source],
        shop.first_operation[target + 1] - shop.first_operation[target],
    )
    for side in range(2):
        for step in range(steps[side]):
            option = state.routes[side, step]
            state.change[shop.machine[option]] += (2 * side - 1) * shop.time[option]
            if side == 0 and (source != target or option != state.routes[1, step]):
                units = min(units, state.units[option])
    for side in range(2):
        for option in state.routes[side, : steps[side]]:
            curvature += stiffness * state.change[shop.machine[option]] ** 2
            state.change[shop.machine[option]] = 0.0
    units = min(units, (dear - cheap) / curvature)
    for side in range(2):
        for step in range(steps[side]):
            if source != target or state.routes[0, step] != state.routes[1, step]:
                _add(shop, state, state.routes[side, step], (2 * side - 1) * units, stiffness)
    state.plan_units[source] -= units
    state.plan_units[target] += units


@inline
def _level(state: Relaxation, stiffness: float) -> None:
    """Pressures from prices and loads, less the constant that makes the positive ones sum to the count."""
    machines, largest = len(state.load), 0.0
    for load in state.load:
        largest = max(largest, load)
    for machine in range(machines):
        state.pressure[machine] = state.price[machine] + stiffness * (state.load[machine] - largest)
    threshold, count = -inf, machines + 1
    while True:
        total, above = 0.0, 0
        for pressure in state.pressure:
            if pressure > threshold:
                total, above = total + pressure, above + 1
        if above >= count:
            break
        threshold, count = (total - machines) / above, above
    for machine in range(machines):
        state.pressure[machine] -= threshold


@kernel
def relax(shop: Shop, state: Relaxation, rounds: int, stiffness: float) -> None:
    """`stiffness` is the rise in price for a unit of load. With no rounds, it places the parts greedily."""
    _level(state, stiffness)
    for part in range(0 if rounds else len(shop.quantity)):
        plan, _ = _extreme_routing(shop, state, part, np.int64(0))
        state.plan_units[plan] = shop.quantity[part]
        for option in state.routes[1, : shop.first_operation[plan + 1] - shop.first_operation[plan]]:
            _add(shop, state, option, float(shop.quantity[part]), stiffness)
    for _ in range(rounds):
        for _ in range(_SWEEPS_BETWEEN_PRICES):
            for part in range(len(shop.quantity)):
                _transfer(shop, state, part, stiffness)
            _level(state, stiffness)
        cost, total = 0.0, 0.0
        for part in range(len(shop.quantity)):
            cost += shop.quantity[part] * _extreme_routing(shop, state, part, np.int64(0))[1]
        for machine in range(shop.machines):
            state.price[machine] = max(0.0, state.pressure[machine])
            total += state.price[machine]
        if cost / total > state.bound[0]:
            state.bound[0] = cost / total
            for machine in range(shop.machines):
                state.best_price[machine] = state.price[machine]
        _level(state, stiffness)
