"""A balanced line: its loads, its timelines, its precedence graph and its task lists."""

from collections.abc import Iterator

from ....instances.balancing import BalancingInstance, BalancingSolution
from ....instances.balancing.checker import balance_of
from ....instances.balancing.derived import is_two_sided
from ..kinds import Chart
from .precedence import precedence_graph
from .task_lists import task_lists
from .workloads import model_finishes, station_loads, timelines

SUBJECT = "Line balancing"


def objective_name(instance: BalancingInstance) -> str:
    if instance.cycle_time is None:
        return "Cycle time"
    return "Stations + workstations / 1000" if is_two_sided(instance) else "Stations"


def charts(instance: BalancingInstance, solution: BalancingSolution) -> Iterator[Chart]:
    balance = balance_of(instance, solution)
    yield from station_loads(instance, balance)
    if is_two_sided(instance):
        yield timelines(instance, balance)
    if instance.models:
        yield model_finishes(instance, balance)
    yield precedence_graph(instance, balance)
    yield task_lists(instance, balance)
