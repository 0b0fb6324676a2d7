"""The figures of a solution's stations and routes, for the checker and for reports.

They take any solution that the checker can score, whether or not it breaks rules.
"""

from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from .data import LoadingInstance, LoadingSolution, Route, Station
from .derived import shares, task_space, transport_time


@dataclass
class Place:
    """What has tasks, space and a load of its own: a station, or one dedicated machine."""

    station: Station
    # The dedicated machine's number, and None where the station's machines are shared.
    machine: int | None
    # How many machines split the work here, and how many of those are extra.
    machines: int
    extra_machines: int
    label: str
    # The tasks held, with the space that each takes.
    tasks: dict[str, float] = field(default_factory=dict)
    # Each product's part of the load of one machine.
    loads: dict[str, float] = field(default_factory=dict)

    @property
    def load(self) -> float:
        return sum(self.loads.values())

    @property
    def space_used(self) -> float:
        return sum(self.tasks.values())


class Visit(NamedTuple):
    """A product's stay at one place."""

    station: str
    machine: int
    tasks: tuple[str, ...]


def places(instance: LoadingInstance, solution: LoadingSolution) -> list[Place]:
    """Every place in line order, the idle ones too."""
    found: dict[tuple[str, int | None], Place] = {}
    dedicated = instance.parallel == "dedicated"
    for station in instance.stations:
        name, count = station.name, solution.machines[station.name]
        if not dedicated:
            found[name, None] = Place(station, None, count, max(0, count - station.machines), name)
        for machine in range(1, count + 1) if dedicated else ():
            label = f"{name}/{machine}" if count > 1 else name
            found[name, machine] = Place(station, machine, 1, int(machine > station.machines), label)
    tasks, share = {task.name: task for task in instance.tasks}, shares(instance)
    times = {product.name: product.times for product in instance.products}
    for route in solution.routes:
        for step in route.steps:
            place = found[step.station, step.machine if dedicated else None]
            place.tasks[step.task] = task_space(tasks[step.task], step.station)
            load = share[route.product] * times[route.product][step.task] / place.machines
            place.loads[route.product] = place.loads.get(route.product, 0.0) + load
    return list(found.values())


def visits(route: Route) -> list[Visit]:
    stays = groupby(route.steps, key=lambda step: (step.station, step.machine))
    return [Visit(*place, tuple(step.task for step in steps)) for place, steps in stays]


def travel_time(instance: LoadingInstance, route: Route) -> float:
    """The time that one unit spends between stations."""
    return sum(transport_time(instance, a.station, b.station) for a, b in pairwise(visits(route)))


def transport_by_product(instance: LoadingInstance, solution: LoadingSolution) -> dict[str, float]:
    """Travel times weighted by demand over mean demand. They add up to `transport`."""
    share, count = shares(instance), len(instance.products)
    return {
        route.product: count * share[route.product] * travel_time(instance, route)
        for route in solution.routes
    }


def plan_numbers(instance: LoadingInstance, solution: LoadingSolution) -> dict[str, int | None]:
    """The plan that each product follows, counted from 1, or None if its route follows none."""
    plans = {product.name: product.plans for product in instance.products}
    followed = {route.product: tuple(step.task for step in route.steps) for route in solution.routes}
    return {
        name: plans[name].index(plan) + 1 if plan in plans[name] else None for name, plan in followed.items()
    }


def cycle_time_without_extras(instance: LoadingInstance, solution: LoadingSolution) -> float:
    """The least cycle time if each station did the same work on only the machines that it started with."""
    work = dict.fromkeys(solution.machines, 0.0)
    busiest = 0.0
    for place in places(instance, solution):
        work[place.station.name] += place.load * place.machines
        busiest = max(busiest, place.load)
    return max(busiest, *(work[station.name] / station.machines for station in instance.stations))
