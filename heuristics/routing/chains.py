"""Local search by ejection chains, towards a target for the largest load.

A chain starts with a random move of one unit: to another machine, or to another plan. While that leaves
a machine over the target, the best move off that machine follows. The cost is the priced load, plus the
load over the target times a weight that grows where a machine stays over.
"""

from math import inf, log
from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, Stream, helper, inline, kernel, random_below, random_share
from .shop import Shop, longest_plan, owners

_DEPTH = 3
_FOCUS = 0.7
_CHAINS_BETWEEN_WEIGHTS = 50
_GROWTH, _DECAY = 1.1, 0.99
_LIGHTEST, _HEAVIEST = 0.7, 1000.0
# Where very many machines can do an operation, a chain tries only the next few.
_MOST_SHIFTS = 12


class Moves(NamedTuple):
    """The shifts of a unit from one option to another of its operation, listed by the machine they leave."""

    first_shift: Integers
    source: Integers
    target: Integers
    # The options of each machine that have any alternative, and each option's operation, plan and part.
    first_movable: Integers
    movable: Integers
    operation: Integers
    plan: Integers
    part: Integers
    price: Floats


class Walk(NamedTuple):
    units: Integers  # For each option
    best: Integers
    load: Floats
    weight: Floats
    # The best's largest load, and the target.
    levels: Floats
    # The options that the present chain has changed, negated less one where it took a unit away.
    journal: Integers


def moves_of(shop: Shop, price: Floats) -> Moves:
    operation = owners(shop.first_option)
    plan = owners(shop.first_operation)[operation]
    part = owners(shop.first_plan)[plan]
    siblings = np.diff(shop.first_option)[operation]
    by_machine = np.argsort(shop.machine, kind="stable")
    by_machine = by_machine[shop.quantity[part[by_machine]] > 0]
    movable = by_machine[((siblings > 1) | (np.diff(shop.first_plan)[part] > 1))[by_machine]]
    tried = np.minimum(siblings[by_machine] - 1, _MOST_SHIFTS)
    source = np.repeat(by_machine, tried)
    offset = 1 + np.arange(len(source)) - np.repeat(np.cumsum(tried) - tried, tried)
    first = shop.first_option[operation[source]]
    target = first + (source - first + offset) % siblings[source]
    machines = np.arange(shop.machines + 1)
    first_shift, first_movable = (np.searchsorted(shop.machine[one], machines) for one in (source, movable))
    return Moves(first_shift, source, target, first_movable, movable, operation, plan, part, price)


def new_walk(shop: Shop) -> Walk:
    units, best = np.zeros((2, len(shop.time)), dtype=np.int64)
    journal = np.zeros(2 * (longest_plan(shop) + _DEPTH), dtype=np.int64)
    return Walk(units, best, np.zeros(shop.machines), np.ones(shop.machines), np.zeros(2), journal)


@inline
def _cost(moves: Moves, walk: Walk, machine: int, time: float) -> float:
    """Of adding this time to a machine, or of taking it away if it is negative."""
    over = walk.load[machine] - walk.levels[1]
    return moves.price[machine] * time + walk.weight[machine] * (max(0.0, over + time) - max(0.0, over))


@inline
def _apply(shop: Shop, moves: Moves, walk: Walk, option: int, sign: int, entry: int) -> float:
    machine, time = shop.machine[option], sign * shop.time[option]
    cost = _cost(moves, walk, machine, time)
    walk.units[option] += sign
    walk.load[machine] += time
    walk.journal[entry] = option if sign > 0 else -option - 1
    return cost


@helper
def _change_plan(shop: Shop, moves: Moves, walk: Walk, option: int, plan: int) -> tuple[float, int]:
    """Takes a unit off this option and its plan's dearest others, and adds one to a plan's cheapest."""
    cost, entries = 0.0, 0
    for sign in (-1, 1):
        changed = plan if sign > 0 else moves.plan[option]
        for operation in range(shop.first_operation[changed], shop.first_operation[changed + 1]):
            chosen, least = option, inf
            for other in range(shop.first_option[operation], shop.first_option[operation + 1]):
                value = _cost(moves, walk, shop.machine[other], sign * shop.time[other])
                if value < least and walk.units[other] + sign >= 0:
                    chosen, least = other, value
            chosen = option if operation == moves.operation[option] else chosen
            cost += _apply(shop, moves, walk, chosen, sign, entries)
            entries += 1
    return cost, entries


@inline
def _first_move(shop: Shop, moves: Moves, walk: Walk, option: int, stream: Stream) -> tuple[float, int]:
    first_option, first_plan = shop.first_option[moves.operation[option]], shop.first_plan[moves.part[option]]
    machines = shop.first_option[moves.operation[option] + 1] - first_option - 1
    plans = shop.first_plan[moves.part[option] + 1] - first_plan - 1
    choice = random_below(stream, machines + plans)
    if choice >= machines:
        plan = first_plan + choice - machines
        return _change_plan(shop, moves, walk, option, plan + (plan >= moves.plan[option]))
    other = first_option + choice + (first_option + choice >= option)
    cost = _apply(shop, moves, walk, option, -1, 0)
    return cost + _apply(shop, moves, walk, other, 1, 1), 2


@inline
def _most_overloaded(shop: Shop, walk: Walk, entries: int) -> int:
    """Among the machines that the chain has added to; -1 if none is over the target."""
    worst, most = -1, 0.0
    for option in walk.journal[:entries]:
        if option >= 0:
            machine = shop.machine[option]
            penalty = walk.weight[machine] * (walk.load[machine] - walk.levels[1])
            if penalty > most:
                worst, most = machine, penalty
    return worst


@inline
def _best_shift(shop: Shop, moves: Moves, walk: Walk, machine: int, entries: int) -> int:
    """The best shift off a machine that does not move a unit the chain has just placed; -1 if none."""
    best, least = -1, inf
    for shift in range(moves.first_shift[machine], moves.first_shift[machine + 1]):
        source, target = moves.source[shift], moves.target[shift]
        if walk.units[source] == 0:
            continue
        cost = _cost(moves, walk, machine, -shop.time[source])
        cost += _cost(moves, walk, shop.machine[target], shop.time[target])
        if cost < least:
            fresh = True
            for option in walk.journal[:entries]:
                fresh &= option != source
            if fresh:
                best, least = shift, cost
    return best


@inline
def _try_chain(shop: Shop, moves: Moves, walk: Walk, option: int, stream: Stream, heat: float) -> bool:
    allowed = -heat * log(1.0 - random_share(stream))
    cost, entries = _first_move(shop, moves, walk, option, stream)
    for _ in range(_DEPTH):
        machine = -1 if cost <= allowed else _most_overloaded(shop, walk, entries)
        shift = -1 if machine < 0 else _best_shift(shop, moves, walk, machine, entries)
        if shift < 0:
            break
        cost += _apply(shop, moves, walk, moves.source[shift], -1, entries)
        cost += _apply(shop, moves, walk, moves.target[shift], 1, entries + 1)
        entries += 2
    if cost <= allowed:
        return True
    for entry in walk.journal[:entries]:
        changed, sign = (entry, 1) if entry >= 0 else (-entry - 1, -1)
        walk.units[changed] -= sign
        walk.load[shop.machine[changed]] -= sign * shop.time[changed]
    return False


@inline
def _random_option(moves: Moves, walk: Walk, stream: Stream) -> int:
    """A movable option, most often on a machine that is over the target; -1 if that machine has none."""
    machines = len(walk.load)
    machine = random_below(stream, machines)
    for _ in range(machines if random_share(stream) < _FOCUS else 0):
        if walk.load[machine] > walk.levels[1]:
            break
        machine = machine + 1 if machine + 1 < machines else 0
    first, end = moves.first_movable[machine], moves.first_movable[machine + 1]
    return moves.movable[first + random_below(stream, end - first)] if end > first else -1


@kernel
def search(
    shop: Shop, moves: Moves, walk: Walk, stream: Stream, chains: int, step: float, heat: float
) -> None:
    """A solution that beats the best takes its place, and the target falls to a step below it."""
    noise = 1e-3 * step
    for chain in range(chains):
        option = _random_option(moves, walk, stream)
        if option >= 0 and walk.units[option] > 0 and _try_chain(shop, moves, walk, option, stream, heat):
            largest = 0.0
            for load in walk.load:
                largest = max(largest, load)
            if largest < walk.levels[0] - noise:
                walk.levels[0], walk.levels[1] = largest, largest - step
                for other in range(len(walk.units)):
                    walk.best[other] = walk.units[other]
        if chain % _CHAINS_BETWEEN_WEIGHTS == 0:
            for machine in range(shop.machines):
                factor = _GROWTH if walk.load[machine] > walk.levels[1] + noise else _DECAY
                walk.weight[machine] = min(_HEAVIEST, max(_LIGHTEST, walk.weight[machine] * factor))
