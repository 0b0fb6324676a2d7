"""What follows from an instance's data, with its defaults filled in."""

from math import inf

from .data import LoadingInstance, Station, Task


def shares(instance: LoadingInstance) -> dict[str, float]:
    """Each product's part of the total demand."""
    total = sum(product.demand for product in instance.products)
    return {product.name: product.demand / total for product in instance.products}


def most_machines(instance: LoadingInstance, station: Station) -> int:
    with_every_extra = station.machines + instance.extra_machines
    return min(station.max_machines or with_every_extra, with_every_extra)


def usable_extras(instance: LoadingInstance) -> int:
    """The extra machines for which the stations have room."""
    room = sum(most_machines(instance, station) - station.machines for station in instance.stations)
    return min(instance.extra_machines, room)


def space_limit(station: Station) -> float:
    """The station's space, with an allowance for rounding in sums."""
    return inf if station.space is None else station.space + max(1e-9, 1e-12 * station.space)


def is_able(task: Task, station: str) -> bool:
    return task.stations is None or station in task.stations


def task_space(task: Task, station: str) -> float:
    return task.space.get(station, 0.0) if isinstance(task.space, dict) else task.space


def fits(task: Task, station: Station) -> bool:
    """Whether the station could do the task if it held nothing else."""
    return is_able(task, station.name) and task_space(task, station.name) <= space_limit(station)


def transport_time(instance: LoadingInstance, origin: str, destination: str) -> float:
    if origin == destination:
        return 0.0
    if isinstance(instance.transport, dict):
        return instance.transport.get(origin, {}).get(destination, 0.0)
    return instance.transport


def weighted_sum(instance: LoadingInstance, cycle_time: float, transport: float) -> float:
    return instance.alpha * cycle_time + (1 - instance.alpha) * transport


def tie_break(instance: LoadingInstance, cycle_time: float, transport: float) -> tuple[float, ...]:
    """The objective that has no weight, if there is one."""
    return {0.0: (cycle_time,), 1.0: (transport,)}.get(instance.alpha, ())
