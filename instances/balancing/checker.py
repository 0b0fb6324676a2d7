"""The plain checker: the rules and the objective of balancing, as its page states them."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import hypot
from typing import Any, NamedTuple

from ..errors import counted, listed, unknown
from ..verdict import Verdict
from .data import Assignment, BalancingInstance, BalancingSolution
from .derived import (
    allowed_sides,
    is_moved,
    is_rebalancing,
    is_two_sided,
    may_skip_stations,
    mean_times,
    station_limit,
    time_tolerance,
)
from .schedule import Orders, Workstation, model_finishes, scorable_rows, work_orders

WORKSTATION_WEIGHT = 1e-3


class Balance(NamedTuple):
    """A solution, laid out for checking and describing."""

    rows: dict[str, Assignment]
    start: dict[str, float]
    finish: dict[str, float]
    orders: Orders
    loads: dict[Workstation, float]
    model_finishes: dict[str, dict[Workstation, float]]
    moved: list[str]


def balance_of(instance: BalancingInstance, solution: BalancingSolution) -> Balance:
    rows, times = scorable_rows(instance, solution), mean_times(instance)
    start = {name: row.start or 0.0 for name, row in rows.items()}
    orders = work_orders(instance, rows.values())
    placed = ((task, rows[task.name]) for task in instance.tasks if task.name in rows)
    return Balance(
        rows=rows,
        start=start,
        finish={name: start[name] + times[name] for name in rows},
        orders=orders,
        loads={place: sum(times[name] for name in names) for place, names in orders.items()},
        model_finishes=model_finishes(instance, orders),
        moved=[task.name for task, row in placed if is_moved(task, row.station, row.side)],
    )


def workstation_name(place: Workstation) -> str:
    return f"{place[0]}{place[1] or ''}"


def line_objective(stations: int, workstations: int, two_sided: bool) -> float:
    """The objective where the cycle time is given."""
    return round(stations + WORKSTATION_WEIGHT * workstations, 3) if two_sided else stations


def check(instance: BalancingInstance, solution: BalancingSolution) -> Verdict:
    balance, tolerance = balance_of(instance, solution), time_tolerance(instance)
    violations = list(_row_violations(instance, solution))
    if not balance.rows:
        return Verdict(None, {}, violations)
    violations += [
        *_place_violations(instance, balance),
        *_precedence_violations(instance, balance, tolerance),
        *_time_violations(instance, balance, tolerance),
        *_group_violations(instance, balance, tolerance),
        *_line_violations(instance, balance),
    ]
    figures = _breakdown(instance, balance)
    objective = figures["cycle_time"]
    if instance.cycle_time is not None:
        objective = line_objective(figures["stations"], figures["workstations"], is_two_sided(instance))
    return Verdict(objective, figures, violations, (len(balance.moved), figures["smoothness"]))


def _breakdown(instance: BalancingInstance, balance: Balance) -> dict[str, Any]:
    loads, latest = list(balance.loads.values()), max(balance.finish.values())
    capacity, largest = len(loads) * (instance.cycle_time or latest), max(loads)
    figures: dict[str, Any] = {
        "stations": max(station for station, _ in balance.orders),
        "workstations": len(loads),
        "cycle_time": latest,
        "idle_time": capacity - sum(loads),
        "efficiency": sum(loads) / capacity if capacity else 1.0,
        "smoothness": hypot(*(largest - load for load in loads)),
    }
    if is_rebalancing(instance):
        figures["moved"] = len(balance.moved)
    if instance.models:
        figures["model_finish"] = {model: max(at.values()) for model, at in balance.model_finishes.items()}
    return figures


def _row_violations(instance: BalancingInstance, solution: BalancingSolution) -> Iterator[str]:
    counts = Counter(row.task for row in solution.assignment)
    names = dict.fromkeys(task.name for task in instance.tasks)
    strangers = [name for name in counts if name not in names]
    yield from (unknown("task", name, names) for name in strangers[:20])
    if strangers[20:]:
        yield f"more unknown tasks: {listed(strangers[20:])}"
    for name in names:
        if counts[name] != 1:
            yield f"task {name} is " + (f"assigned {counts[name]} times" if counts[name] else "not assigned")


def _place_violations(instance: BalancingInstance, balance: Balance) -> Iterator[str]:
    two_sided = is_two_sided(instance)
    for task in instance.tasks:
        if (row := balance.rows.get(task.name)) is None:
            continue
        if task.stations and row.station not in task.stations:
            yield f"task {task.name} is at station {row.station}, but must be at {listed(task.stations)}"
        if row.side not in allowed_sides(task, two_sided):
            if row.side is None:
                yield f"task {task.name} has no side, but the line is two-sided"
            else:
                rule = f"needs side {task.side}" if two_sided else "the line is one-sided"
                yield f"task {task.name} is on side {row.side}, but {rule}"


def _precedence_violations(instance: BalancingInstance, balance: Balance, tolerance: float) -> Iterator[str]:
    rows, start, finish = balance.rows, balance.start, balance.finish
    for task in instance.tasks:
        for before in dict.fromkeys(task.predecessors):
            if task.name not in rows or before not in rows:
                continue
            here, there = rows[task.name].station, rows[before].station
            if there > here:
                yield f"task {task.name} (station {here}) is before predecessor {before} (station {there})"
            elif there == here and finish[before] > start[task.name] + tolerance:
                yield (
                    f"task {task.name} starts at {start[task.name]:.10g}, "
                    f"before its predecessor {before} ends at {finish[before]:.10g}"
                )


def _time_violations(instance: BalancingInstance, balance: Balance, tolerance: float) -> Iterator[str]:
    for place, names in balance.orders.items():
        where, end = f"station {workstation_name(place)}", max(balance.finish[name] for name in names)
        for name in names:
            if balance.start[name] < -tolerance:
                yield f"task {name} starts at {balance.start[name]:.10g}, before the cycle begins"
        for first, second in pairwise(names):
            if balance.finish[first] > balance.start[second] + tolerance:
                yield f"tasks {first} and {second} overlap at {where}"
        if instance.cycle_time is not None and end > instance.cycle_time + tolerance:
            yield f"{where} finishes at {end:.10g}, but the cycle time is {instance.cycle_time:.10g}"
        for model, finishes in balance.model_finishes.items():
            if instance.model_limit is not None and finishes[place] > instance.model_limit + tolerance:
                limit = f"model_limit is {instance.model_limit:.10g}"
                yield f"{where} finishes model {model} at {finishes[place]:.10g}, but {limit}"


def _group_violations(instance: BalancingInstance, balance: Balance, tolerance: float) -> Iterator[str]:
    place: Mapping[str, Workstation] = {name: (row.station, row.side) for name, row in balance.rows.items()}
    for a, b in instance.simultaneous:
        if a not in place or b not in place:
            continue
        if place[a][0] != place[b][0] or place[a] == place[b]:
            places = f"{workstation_name(place[a])} and {workstation_name(place[b])}"
            yield f"simultaneous tasks {a} and {b} are at {places}, which do not face each other"
        elif (gap := abs(balance.start[a] - balance.start[b])) > tolerance:
            yield f"simultaneous tasks {a} and {b} start {gap:.10g} apart"
    for group in instance.together:
        places = listed(dict.fromkeys(workstation_name(place[name]) for name in group if name in place))
        if len({place[name] for name in group if name in place}) > 1:
            yield f"tasks {listed(group)} must be together, but are at {places}"
    for group in instance.apart:
        for station, count in Counter(place[name][0] for name in group if name in place).items():
            if count > 1:
                names = [name for name in group if name in place and place[name][0] == station]
                yield f"tasks {listed(names)} must be apart, but share station {station}"


def _line_violations(instance: BalancingInstance, balance: Balance) -> Iterator[str]:
    used = {station for station, _ in balance.orders}
    length, limit = max(used), station_limit(instance)
    if limit is not None and length > limit:
        yield f"the line has {length} stations, but there is room for only {limit}"
    if len(used) < length and not may_skip_stations(instance):
        empty = [station for station in range(1, length) if station not in used]
        yield f"station {empty[0]} is empty" if len(empty) == 1 else f"stations {listed(empty)} are empty"
    if instance.max_moved is not None and len(balance.moved) > instance.max_moved:
        moved = f"{counted(len(balance.moved), 'task')} ({listed(balance.moved)})"
        yield f"it moves {moved}, but max_moved is {instance.max_moved}"
