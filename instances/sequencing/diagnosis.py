"""Why an instance has no solution, and what in it is probably a mistake."""

from collections import Counter

from ..errors import counted, listed
from .data import SequencingInstance, demands
from .derived import free_units_due, launch_interval, unit_count


def why_infeasible(instance: SequencingInstance) -> str | None:
    """The test is exact: an instance that passes it has a solution."""
    fixed: dict[int, str] = {}
    for unit in instance.fixed:
        if fixed.setdefault(unit.position, unit.model) != unit.model:
            return f"position {unit.position} is fixed to both {fixed[unit.position]} and {unit.model}"
    demand, pinned = demands(instance), Counter(fixed.values())
    for model, count in pinned.items():
        if count > demand[model]:
            return (
                f"model {model} is fixed at {counted(count, 'position')}, but its demand is {demand[model]}"
            )
    return _why_late(instance, fixed, {model: demand[model] - pinned[model] for model in demand})


def _why_late(instance: SequencingInstance, fixed: dict[int, str], free_units: dict[str, int]) -> str | None:
    due, free_positions = free_units_due(instance), 0
    for position in range(1, unit_count(instance) + 1 if due else 0):
        free_positions += position not in fixed
        needed = {model: counts[position - 1] for model, counts in due.items()}
        for model, count in needed.items():
            if count > free_units[model]:
                late = listed(sorted(i for i, pinned in fixed.items() if pinned == model and i > position))
                orders = _orders_due(instance, position, model)
                return f"{orders}, but too many units of {model} are fixed after it (at {late})"
        if sum(needed.values()) > free_positions:
            taken = position - free_positions
            room = f"there is room for only {position}"
            if taken:
                room = f"they do not fit beside the {counted(taken, 'fixed unit')} up to there"
            return f"{_orders_due(instance, position)}, but {room}"
    return None


def _orders_due(instance: SequencingInstance, position: int, model: str | None = None) -> str:
    ids = [o.id for o in instance.orders if o.latest and o.latest <= position and model in (None, o.model)]
    return f"{counted(len(ids), 'order')} ({listed(ids)}) must be launched by position {position}"


def warnings(instance: SequencingInstance) -> list[str]:
    found = []
    reach = instance.conveyor_speed * launch_interval(instance)
    short = [station.name for station in instance.stations if station.length < reach * (1 - 1e-9)]
    if short:
        found.append(
            f"the conveyor moves {reach:g} between launches, more than the length of {listed(short)}; "
            "check that lengths, launch_interval and conveyor_speed use the same units"
        )
    span = unit_count(instance) + len(instance.previous)
    for number, rule in enumerate(instance.spacing, 1):
        if rule.window > span:
            found.append(
                f"spacing rule {rule.name or number} has no effect: its window of {rule.window} "
                f"is longer than the sequence of {span}"
            )
    return found
