"""One step of the dynamic programme: extends partial sequences by a unit, and keeps the undominated.

Two labels share a state when they have made the same units, end in the same model, and agree on the
recent units that spacing rules count. One dominates the other if it stays cheaper after paying for every
worker that it leaves further behind.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, inline, kernel
from .line import FREE, Line
from .outlook import Outlook
from .scoring import advance, closing_waste

LONGEST_WINDOW = 62
# Dominance only saves work, so a crowded state is compared with its newest labels alone.
_MOST_RIVALS = 200
_NONE = -1


class Labels(NamedTuple):
    """Slots 0 and 1 of a layer are scratch space."""

    state: Integers  # [label]: units made of each model, last model, first model, each rule's recent marks
    lag: Floats  # [label, station]
    cost: Floats  # Overload, waste and the other terms so far
    estimate: Floats  # A lower bound on any completion; infinite for a dominated label
    context: Integers
    parent: Integers
    next_in_bucket: Integers


def new_labels(line: Line, count: int) -> Labels:
    state = np.empty((count, len(line.demand) + 2 + len(line.rules.cost)), dtype=np.int64)
    context, parent, next_in_bucket = np.zeros((3, count), dtype=np.int64)
    lag = np.empty((count, len(line.stations.reach)))
    return Labels(state, lag, np.empty(count), np.empty(count), context, parent, next_in_bucket)


def root_label(line: Line) -> Labels:
    root, rules, models = new_labels(line, 1), line.rules, len(line.demand)
    root.state[0, : models + 2] = 0
    root.state[0, models] = models
    for rule, window in enumerate(rules.window.tolist()):
        recent = rules.members[rule, rules.previous[::-1][: window - 1]].tolist()
        root.state[0, models + 2 + rule] = sum(mark << age for age, mark in enumerate(recent))
    root.lag[0], root.cost[0] = line.stations.first_lag, line.stations.overload_cost
    return root


@inline
def _spacing_step(line: Line, before: Integers, after: Integers, model: int, position: int) -> float:
    """The cost of the windows that end at the new unit."""
    rules, cost = line.rules, 0.0
    for rule in range(len(rules.cost)):
        column, window = len(line.demand) + 2 + rule, rules.window[rule]
        marks = before[column] << 1 | rules.members[rule, model]
        after[column] = marks & ((1 << (window - 1)) - 1)
        over = -rules.most[rule]
        while marks:
            marks, over = marks & (marks - 1), over + 1
        if over > 0 and position + len(rules.previous) >= window - 1:
            cost += rules.cost[rule] * over
    return cost


@inline
def _spacing_to_come(line: Line, state: Integers, left: int) -> float:
    """As in the quick bound, for the positions that are left."""
    rules, cost = line.rules, 0.0
    for rule in range(len(rules.cost)):
        windows, rest = divmod(left, rules.window[rule])
        if windows or len(line.fixed) >= rules.window[rule]:
            over = -windows * rules.most[rule] - min(rest, rules.most[rule])
            for model in range(len(line.demand)):
                over += rules.members[rule, model] * (line.demand[model] - state[model])
            cost += rules.cost[rule] * max(0, over)
    return cost


@inline
def _waste_to_come(line: Line, state: Integers, lag: Floats, left: int, balance: Floats) -> float:
    """Each station's remaining work beyond its remaining time is utility work; short of it, idle time."""
    stations, waste = line.stations, 0.0
    for station in range(len(lag)):
        balance[station] = lag[station] - left * stations.interval
    for model in range(len(line.demand)):
        for station in range(len(lag)):
            balance[station] += (line.demand[model] - state[model]) * stations.times[model, station]
    for station in range(len(lag)):
        over = max(balance[station], 0.0)
        waste += stations.utility_cost[station] * over + stations.idle_cost[station] * (
            over - balance[station]
        )
    return waste


@inline
def _extend(
    line: Line, outlook: Outlook, old: Labels, parent: int, new: Labels, model: int, position: int
) -> bool:
    """Writes the extended label in the first slot of `new`, unless an order is late."""
    models, left = len(line.demand), len(line.fixed) - position - 1
    before, state = old.state[parent], new.state[0]
    cost, row, priced = old.cost[parent] + line.setup[before[models], model], 0, 0.0
    for other in range(models):
        state[other] = before[other] + (other == model)
        if state[other] < line.due[position, other]:
            return False
        cost += line.drift_cost[position, other] * abs(state[other] - (position + 1) * line.rate[other])
        row += state[other] * outlook.strides[other]
        priced += (line.demand[other] - state[other]) * outlook.prices[other]
    new.context[0] = outlook.follow[old.context[parent], model]
    state[models] = model if line.has_setups else 0
    state[models + 1] = model if line.cyclic and position == 0 else before[models + 1]
    cost += _spacing_step(line, before, state, model, position)
    cost += advance(line.stations, old.lag[parent], model, new.lag[0])
    if left == 0:
        to_come = closing_waste(line.stations, new.lag[0])
        to_come += line.setup[model, state[models + 1]] if line.cyclic else 0.0
    else:
        plain = outlook.plain[row, 1 + model] + _waste_to_come(line, state, new.lag[0], left, new.lag[1])
        to_come = max(plain, outlook.by_context[row, new.context[0]] + priced)
        to_come += outlook.drift_to_go[position + 1] + _spacing_to_come(line, state, left)
    new.cost[0], new.estimate[0] = cost, cost + to_come
    return True


@inline
def _is_dominated(line: Line, labels: Labels, buckets: Integers, bucket: int) -> bool:
    """Compares the label in slot 0 with those in its bucket, and unlinks the ones that it dominates."""
    stations, rival, before = line.stations, buckets[bucket], _NONE
    for _ in range(_MOST_RIVALS):
        if rival == _NONE:
            break
        differs = 0
        for column in range(labels.state.shape[1]):
            differs |= labels.state[0, column] ^ labels.state[rival, column]
        if not differs:
            # More lag can add that much utility work; less lag, that much idle time.
            own_risk, rival_risk = 0.0, 0.0
            for station in range(len(stations.reach)):
                lead = labels.lag[0, station] - labels.lag[rival, station]
                more, less = max(lead, 0.0), max(-lead, 0.0)
                own_risk += stations.utility_cost[station] * more + stations.idle_cost[station] * less
                rival_risk += stations.utility_cost[station] * less + stations.idle_cost[station] * more
            if labels.cost[rival] + rival_risk <= labels.cost[0]:
                return True
            if labels.cost[0] + own_risk <= labels.cost[rival]:
                labels.estimate[rival], rival = inf, labels.next_in_bucket[rival]
                if before == _NONE:
                    buckets[bucket] = rival
                else:
                    labels.next_in_bucket[before] = rival
                continue
        before, rival = rival, labels.next_in_bucket[rival]
    return False


@kernel
def extend_labels(
    line: Line,
    outlook: Outlook,
    old: Labels,
    parents: Integers,
    new: Labels,
    count: int,
    buckets: Integers,
    position: int,
    cutoff: float,
) -> int:
    """Appends the parents' children that can beat the cutoff; returns the count."""
    for parent in parents:
        for model in range(len(line.demand)):
            if old.state[parent, model] == line.demand[model] or line.fixed[position] not in (FREE, model):
                continue
            if not _extend(line, outlook, old, parent, new, model, position) or new.estimate[0] >= cutoff:
                continue
            key = np.uint64(0)
            for column in range(new.state.shape[1]):
                key = (key + np.uint64(new.state[0, column] + 1)) * np.uint64(0x9E3779B97F4A7C15)
            bucket = int(np.int64(key >> np.uint64(33)) * len(buckets)) >> 31
            if _is_dominated(line, new, buckets, bucket):
                continue
            for column in range(new.state.shape[1]):
                new.state[count, column] = new.state[0, column]
            for station in range(new.lag.shape[1]):
                new.lag[count, station] = new.lag[0, station]
            new.cost[count], new.estimate[count] = new.cost[0], new.estimate[0]
            new.context[count], new.parent[count] = new.context[0], parent * len(line.demand) + model
            new.next_in_bucket[count], buckets[bucket] = buckets[bucket], count
            count += 1
    return count
