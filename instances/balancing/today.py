"""Today's line, from each task's `current`. The order of work is not given, so a good one is sought."""

from collections import defaultdict
from collections.abc import Mapping
from random import Random

from ..problems import Document
from .data import BalancingInstance, BalancingSolution, Side, Task
from .derived import allowed_sides, is_moved, is_rebalancing, is_two_sided, mean_times, precedence_order
from .schedule import Workstation, scheduled, scorable_rows

# Steps of work for trying other orders, over the whole line.
_EFFORT = 300_000
_MOST_TRIES = 200

Sequences = dict[Side | None, list[str]]


def todays_line(instance: BalancingInstance) -> BalancingSolution | None:
    """New tasks, which have no `current`, are left out."""
    tasks, two_sided = {task.name: task for task in instance.tasks}, is_two_sided(instance)
    at_station = defaultdict(list)
    for task in map(tasks.__getitem__, precedence_order(instance)):
        if task.current is not None:
            at_station[task.current.station].append(task)
    if not at_station:
        return None
    if not two_sided:
        return scheduled(instance, {(n, None): [t.name for t in there] for n, there in at_station.items()})
    times = mean_times(instance)
    partners = {a: b for pair in instance.simultaneous for a, b in (pair, pair[::-1])}
    tries = max(1, min(_MOST_TRIES, _EFFORT // sum(len(there) ** 2 for there in at_station.values())))
    orders: dict[Workstation, list[str]] = {}
    for station, there in at_station.items():
        for side, names in _best_sequences(there, times, partners, tries).items():
            orders[station, side] = names
    return scheduled(instance, orders)


def listed_moves(instance: BalancingInstance, solution: BalancingSolution) -> Document:
    """The key `moves` of a result, where the instance describes today's line."""
    if not is_rebalancing(instance):
        return {}
    rows = scorable_rows(instance, solution)
    moves = [
        {
            "task": task.name,
            "from": task.current.model_dump(),
            "to": {"station": row.station, "side": row.side},
        }
        for task in instance.tasks
        if task.current and (row := rows.get(task.name)) and is_moved(task, row.station, row.side)
    ]
    return {"moves": moves}


def _best_sequences(
    tasks: list[Task], times: Mapping[str, float], partners: Mapping[str, str], tries: int
) -> Sequences:
    """The longest chain of followers goes first; later tries disturb that rule."""
    tails = {task.name: times[task.name] for task in tasks}
    for task in reversed(tasks):
        for before in tails.keys() & task.predecessors:
            tails[before] = max(tails[before], times[before] + tails[task.name])
    random, longest, found = Random(0), max(tails.values()), []
    for attempt in range(tries):
        noise = longest * attempt / tries * 2
        urgency = {name: tail + noise * random.random() for name, tail in tails.items()}
        found.append(_dispatch(tasks, times, partners, urgency, patience=attempt % 3 / 4))
    return min(found, key=lambda schedule: schedule[0])[1]


def _dispatch(
    tasks: list[Task],
    times: Mapping[str, float],
    partners: Mapping[str, str],
    urgency: Mapping[str, float],
    patience: float,
) -> tuple[float, Sequences]:
    """One mated station's latest finish and orders. With patience, a side may wait for an urgent task."""
    waiting = {task.name: task for task in tasks}
    free: dict[Side | None, float] = {"L": 0.0, "R": 0.0}
    finish: dict[str, float] = {}
    sequences: Sequences = defaultdict(list)

    def side_of(task: Task) -> Side | None:
        stated = task.current.side if task.current else None
        return stated or min(allowed_sides(task, True), key=free.__getitem__)

    def start_of(unit: list[Task]) -> float:
        ends = [finish.get(before, 0.0) for task in unit for before in task.predecessors]
        return max([*ends, *(free[side_of(task)] for task in unit)])

    while waiting:
        ready = {name: task for name, task in waiting.items() if waiting.keys().isdisjoint(task.predecessors)}
        units = [
            [task, ready[partners[name]]] if partners.get(name) in ready else [task]
            for name, task in ready.items()
            if partners.get(name) in ready or partners.get(name) not in waiting
        ] or [[task] for task in ready.values()]
        unit = min(units, key=lambda u: (start_of(u) - patience * urgency[u[0].name], -urgency[u[0].name]))
        start = start_of(unit)
        for task in sorted(unit, key=lambda task: len(allowed_sides(task, True))):
            side = side_of(task)
            free[side] = finish[task.name] = start + times[task.name]
            sequences[side].append(task.name)
            del waiting[task.name]
    return max(finish.values()), sequences
