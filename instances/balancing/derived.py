"""Figures that follow from an instance, with its defaults filled in."""

from graphlib import TopologicalSorter

from .data import BalancingInstance, Side, Task


def is_two_sided(instance: BalancingInstance) -> bool:
    return any(task.side for task in instance.tasks)


def is_rebalancing(instance: BalancingInstance) -> bool:
    return any(task.current for task in instance.tasks)


def may_skip_stations(instance: BalancingInstance) -> bool:
    return any(task.stations for task in instance.tasks)


def station_limit(instance: BalancingInstance) -> int | None:
    return min(filter(None, (instance.stations, instance.max_stations)), default=None)


def mean_times(instance: BalancingInstance) -> dict[str, float]:
    """Each task's time, weighted by demand where it depends on the model."""
    demand = {model.name: model.demand for model in instance.models}
    total = sum(demand.values())
    return {
        task.name: sum(demand[model] * time for model, time in task.times.items()) / total
        if task.times is not None
        else task.time or 0.0
        for task in instance.tasks
    }


def model_times(instance: BalancingInstance, model: str) -> dict[str, float]:
    return {task.name: task.time or (task.times or {}).get(model, 0.0) for task in instance.tasks}


def allowed_sides(task: Task, two_sided: bool) -> tuple[Side | None, ...]:
    if not two_sided:
        return (None,)
    return (task.side,) if task.side == "L" or task.side == "R" else ("L", "R")


def is_moved(task: Task, station: int, side: str | None) -> bool:
    if task.current is None:
        return False
    return station != task.current.station or (side is not None and task.current.side not in (None, side))


def precedence_order(instance: BalancingInstance) -> list[str]:
    return list(TopologicalSorter({task.name: task.predecessors for task in instance.tasks}).static_order())


def time_tolerance(instance: BalancingInstance) -> float:
    """Times this close are equal: 1e-6, but in proportion where times are tiny or huge."""
    scale = instance.cycle_time or max(mean_times(instance).values())
    return max(1e-6 * min(1.0, scale), 1e-9 * scale)
