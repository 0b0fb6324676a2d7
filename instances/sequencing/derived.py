"""Figures that follow from an instance, with its defaults filled in."""

from collections import Counter
from itertools import accumulate

from .data import Model, SequencingInstance, demands


def unit_count(instance: SequencingInstance) -> int:
    return sum(demands(instance).values())


def launch_interval(instance: SequencingInstance) -> float:
    if instance.launch_interval is not None:
        return instance.launch_interval
    demand = demands(instance)
    work = sum(demand[model] * time for station in instance.stations for model, time in station.times.items())
    return work / (sum(demand.values()) * max(1, len(instance.stations)))


def is_cyclic(instance: SequencingInstance) -> bool:
    return instance.minimum_part_set if instance.cyclic_setup is None else instance.cyclic_setup


def setup_costs(instance: SequencingInstance) -> dict[tuple[str, str], float]:
    """The cost of each change of model, summed over the line and its stations."""
    total: dict[tuple[str, str], float] = {}
    for costs in (instance.setup_costs, *(station.setup_costs for station in instance.stations)):
        for before, row in costs.items():
            for after, cost in row.items():
                total[before, after] = total.get((before, after), 0) + cost
    return total


def variation_cost(model: Model, index: int) -> float:
    """A model's cost at the position with this index, counted from 0."""
    return model.variation_cost[index] if isinstance(model.variation_cost, tuple) else model.variation_cost


def units_due(instance: SequencingInstance) -> dict[str, list[int]]:
    """For each model with dated orders, how many of its units must be launched by each position."""
    units = unit_count(instance)
    dated = Counter((order.model, min(order.latest, units)) for order in instance.orders if order.latest)
    models = dict.fromkeys(model for model, _ in dated)
    return {model: list(accumulate(dated[model, i] for i in range(1, units + 1))) for model in models}


def free_units_due(instance: SequencingInstance) -> dict[str, list[int]]:
    """As `units_due`, counting only the units that must go to positions that are not fixed."""
    fixed = {unit.position: unit.model for unit in instance.fixed}
    free = {}
    for model, due in units_due(instance).items():
        pinned = accumulate(fixed.get(position) == model for position in range(1, len(due) + 1))
        shortfall = (max(0, needed - given) for needed, given in zip(due, pinned, strict=True))
        free[model] = list(accumulate(shortfall, max))
    return free
