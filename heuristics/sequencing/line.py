"""A sequencing instance as arrays. Models are numbers, costs are weighted, and lengths are times.

A worker's *lag* is how long after a unit enters the station the work on it starts. Utility work plus the
last lag equals the station's overload plus its idle time. So an overloaded station costs a constant plus
its idle time, and any other its utility work: this *waste* is 0 wherever a sequence is good.
"""

from typing import NamedTuple

import numpy as np

from ...instances.sequencing import SequencingInstance, SequencingSolution
from ...instances.sequencing.checker import walk, with_orders
from ...instances.sequencing.data import demands
from ...instances.sequencing.derived import (
    free_units_due,
    is_cyclic,
    launch_interval,
    setup_costs,
    units_due,
)
from ..kernel import Floats, Integers

FREE = -1


class Stations(NamedTuple):
    times: Floats  # [model, station]
    reach: Floats
    first_lag: Floats
    # Each station has one of these two costs; the other is 0.
    utility_cost: Floats
    idle_cost: Floats
    interval: float
    overload_cost: float


class Rules(NamedTuple):
    members: Integers  # [rule, model], 0 or 1
    most: Integers
    window: Integers
    cost: Floats
    previous: Integers


class Line(NamedTuple):
    demand: Integers
    rate: Floats
    stations: Stations
    rules: Rules
    setup: Floats  # [before, after]; the extra last row is for the first position
    cyclic: bool
    drift_cost: Floats  # [position, model], for each unit ahead of or behind the rate
    fixed: Integers  # The model at each position, or FREE
    due: Integers  # [position, model]: units to launch by then
    free_due: Integers  # The same, outside the fixed positions
    has_setups: bool
    has_drift: bool
    has_dates: bool


def line_of(instance: SequencingInstance) -> Line:
    by_name = demands(instance)
    number = {name: index for index, name in enumerate(by_name)}
    demand = np.array(list(by_name.values()), dtype=np.int64)
    units, weights = int(demand.sum()), instance.weights

    setup = np.zeros((len(demand) + 1, len(demand)))
    for (before, after), cost in setup_costs(instance).items():
        setup[number[before], number[after]] = weights.setup * cost
    if instance.previous:
        setup[-1] = setup[number[instance.previous[-1]]]
    drift_cost = np.empty((units, len(demand)))
    for index, model in enumerate(instance.models):
        drift_cost[:, index] = weights.variation * np.array(model.variation_cost) / np.arange(1, units + 1)
    fixed = np.full(units, FREE, dtype=np.int64)
    for unit in instance.fixed:
        fixed[unit.position - 1] = number[unit.model]
    due, free_due = np.zeros((2, units, len(demand)), dtype=np.int64)
    for table, counts in ((due, units_due(instance)), (free_due, free_units_due(instance))):
        for name, column in counts.items():
            table[:, number[name]] = column

    return Line(
        demand=demand,
        rate=demand / units,
        stations=_stations(instance, demand),
        rules=_rules(instance, number, units),
        setup=setup,
        cyclic=is_cyclic(instance) and bool(setup.any()),
        drift_cost=drift_cost,
        fixed=fixed,
        due=due,
        free_due=free_due,
        has_setups=bool(setup.any()),
        has_drift=bool(drift_cost.any()),
        has_dates=bool(due.any()),
    )


def _stations(instance: SequencingInstance, demand: Integers) -> Stations:
    speed, interval, weight = instance.conveyor_speed, launch_interval(instance), instance.weights.utility
    names = [model.name for model in instance.models]
    stations = [station for station in instance.stations if weight * station.utility_cost > 0]
    times = np.array([[station.times.get(name, 0) for station in stations] for name in names], dtype=float)
    first_lag = np.array([walk(instance, station, names[:1])[0].start / speed for station in stations])
    cost = np.array([weight * station.utility_cost for station in stations], dtype=float)
    overload = np.maximum(0, first_lag + demand @ times - demand.sum() * interval)
    return Stations(
        times=times,
        reach=np.array([station.length / speed for station in stations], dtype=float),
        first_lag=first_lag,
        utility_cost=np.where(overload > 0, 0.0, cost),
        idle_cost=np.where(overload > 0, cost, 0.0),
        interval=float(interval),
        overload_cost=float(cost @ overload),
    )


def _rules(instance: SequencingInstance, number: dict[str, int], units: int) -> Rules:
    weight, span = instance.weights.spacing, units + len(instance.previous)
    rules = [rule for rule in instance.spacing if weight * rule.cost > 0 and rule.max < rule.window <= span]
    members = np.zeros((len(rules), len(number)), dtype=np.int64)
    for index, rule in enumerate(rules):
        members[index, [number[name] for name in rule.models]] = 1
    return Rules(
        members=members,
        most=np.array([rule.max for rule in rules], dtype=np.int64),
        window=np.array([rule.window for rule in rules], dtype=np.int64),
        cost=np.array([weight * rule.cost for rule in rules], dtype=float),
        previous=np.array([number[name] for name in instance.previous], dtype=np.int64),
    )


def to_solution(instance: SequencingInstance, sequence: Integers) -> SequencingSolution:
    names = tuple(instance.models[model].name for model in sequence)
    return with_orders(instance, SequencingSolution(sequence=names))


def to_sequence(instance: SequencingInstance, solution: SequencingSolution) -> Integers:
    number = {model.name: index for index, model in enumerate(instance.models)}
    return np.array([number[name] for name in solution.sequence], dtype=np.int64)
