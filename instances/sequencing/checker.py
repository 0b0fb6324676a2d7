"""The plain checker: the rules and the objective of sequencing, as its page states them."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from math import inf
from typing import NamedTuple

from ..errors import counted, quoted, unknown
from ..verdict import Verdict
from .data import SequencingInstance, SequencingSolution, SpacingRule, Station, demands
from .derived import is_cyclic, launch_interval, setup_costs, variation_cost


class Visit(NamedTuple):
    """A worker's walk with one unit, as distances from the start of the station."""

    start: float
    end: float
    next_start: float
    utility_work: float


def check(instance: SequencingInstance, solution: SequencingSolution) -> Verdict:
    sequence = solution.sequence
    violations = [
        *_demand_violations(instance, sequence),
        *_fixed_violations(instance, sequence),
        *_order_violations(instance, solution),
    ]
    if len(sequence) != sum(demands(instance).values()):
        return Verdict(None, {}, violations)
    breakdown = {
        "utility": sum(s.utility_cost * utility_work(instance, s, sequence) for s in instance.stations),
        "variation": _variation(instance, sequence),
        "setup": _setup(instance, sequence),
        "spacing": sum(r.cost * sum(excesses(instance, r, sequence).values()) for r in instance.spacing),
    }
    objective = sum(getattr(instance.weights, term) * value for term, value in breakdown.items())
    return Verdict(objective, breakdown, violations)


def walk(instance: SequencingInstance, station: Station, sequence: Sequence[str]) -> list[Visit]:
    """Eqs. 4 and 5, for each unit of the sequence."""
    speed, interval = instance.conveyor_speed, launch_interval(instance)
    visits, start = [], 0.0
    for model in (*instance.previous, *sequence):
        wanted_end = start + speed * station.times.get(model, 0)
        end = min(wanted_end, station.length)
        next_start = max(0.0, end - speed * interval)
        visits.append(Visit(start, end, next_start, (wanted_end - end) / speed))
        start = next_start
    return visits[len(instance.previous) :]


def utility_work(instance: SequencingInstance, station: Station, sequence: Sequence[str]) -> float:
    """Eq. 1 for one station, before its cost."""
    visits = walk(instance, station, sequence)
    return sum(visit.utility_work for visit in visits) + visits[-1].next_start / instance.conveyor_speed


def excesses(instance: SequencingInstance, rule: SpacingRule, sequence: Sequence[str]) -> dict[int, int]:
    """The units too many in each overfull window, by the window's last position."""
    members = set(rule.models)
    seen = [0, *accumulate(model in members for model in (*instance.previous, *sequence))]
    before = len(instance.previous)
    ends = range(max(rule.window, before + 1), len(seen))
    excess = {end - before: seen[end] - seen[end - rule.window] - rule.max for end in ends}
    return {position: count for position, count in excess.items() if count > 0}


def _variation(instance: SequencingInstance, sequence: Sequence[str]) -> float:
    """Eq. 9."""
    demand, total = demands(instance), 0.0
    for model in instance.models:
        ideal = demand[model.name] / len(sequence)
        for index, made in enumerate(accumulate(launched == model.name for launched in sequence)):
            total += variation_cost(model, index) * abs(made / (index + 1) - ideal)
    return total


def _setup(instance: SequencingInstance, sequence: Sequence[str]) -> float:
    """Eq. 10, and eq. 13 where the sequence repeats."""
    before = sequence[-1:] if is_cyclic(instance) else instance.previous[-1:]
    costs = setup_costs(instance)
    return sum(costs.get(change, 0.0) for change in pairwise((*before, *sequence)))


def _demand_violations(instance: SequencingInstance, sequence: Sequence[str]) -> Iterator[str]:
    demand, made = demands(instance), Counter(sequence)
    for model in made:
        if model not in demand:
            yield f"position {sequence.index(model) + 1}: {unknown('model', model, demand)}"
    for model, wanted in demand.items():
        if made[model] != wanted:
            yield f"model {model} is launched {counted(made[model], 'time')}, but its demand is {wanted}"


def _fixed_violations(instance: SequencingInstance, sequence: Sequence[str]) -> Iterator[str]:
    for unit in instance.fixed:
        if unit.position <= len(sequence) and (found := sequence[unit.position - 1]) != unit.model:
            yield f"position {unit.position} is fixed to {unit.model}, but holds {found}"


def _order_violations(instance: SequencingInstance, solution: SequencingSolution) -> Iterator[str]:
    orders, launched = {order.id: order for order in instance.orders}, solution.orders or ()
    times = Counter(launched)
    for name in orders:
        if times[name] != 1:
            yield f"order {name} is launched {counted(times[name], 'time')}, not once"
    for position, name in enumerate(launched, 1):
        if name not in orders:
            yield f"position {position}: unknown order {quoted(name)}"
            continue
        order = orders[name]
        if solution.sequence[position - 1 : position] != (order.model,):
            yield f"position {position}: order {name} is for {order.model}, which is not launched there"
        if order.latest is not None and position > order.latest:
            yield f"order {name} is launched at position {position}, but its latest is {order.latest}"


def with_orders(instance: SequencingInstance, solution: SequencingSolution) -> SequencingSolution:
    """Gives each model's positions to its orders, the most urgent first, unless the solution names them."""
    if not instance.orders or solution.orders is not None:
        return solution
    waiting: dict[str, deque[str]] = {}
    for order in sorted(instance.orders, key=lambda order: order.latest or inf):
        waiting.setdefault(order.model, deque()).append(order.id)
    ids = tuple(waiting[model].popleft() for model in solution.sequence if waiting.get(model))
    return SequencingSolution(sequence=solution.sequence, orders=ids)
