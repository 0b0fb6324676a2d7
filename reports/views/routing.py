"""A batch plan, as a planner reads it."""

from ...instances.errors import counted, listed
from ...instances.routing import RoutingInstance, RoutingSolution
from ...instances.routing.checker import machine_loads
from ...instances.routing.data import group_of
from ...instances.verdict import Verdict
from ..view import SheetChart, Table, View
from ..wording import number


def describe(instance: RoutingInstance, solution: RoutingSolution, verdict: Verdict) -> View:
    loads = machine_loads(instance, solution)
    largest, units = max(loads.values()), sum(route.quantity for route in solution.routes)
    return View(
        headline=f"largest load {number(largest)} for {counted(units, 'unit')}",
        facts=[
            ("Busiest", listed(name for name, load in loads.items() if load >= largest * (1 - 1e-9))),
            ("Total load", verdict.breakdown["total_load"]),
        ],
        tables=[_routes(instance, solution), _machines(instance, loads)],
    )


def _routes(instance: RoutingInstance, solution: RoutingSolution) -> Table:
    plans = {part.name: part.plans for part in instance.parts}
    rows = []
    for route in solution.routes:
        steps = zip(plans[route.part][route.plan - 1], route.machines, strict=True)
        time = sum(operation[machine] for operation, machine in steps)
        rows.append((route.part, route.plan, route.quantity, " > ".join(route.machines), time))
    return Table("Routes", ["Part", "Plan", "Quantity", "Machines", "Time per unit"], rows)


def _machines(instance: RoutingInstance, loads: dict[str, float]) -> Table:
    largest = max(loads.values())
    rows = [
        (machine.name, group_of(machine), load, round(100 * load / largest, 1) if largest else None)
        for machine, load in zip(instance.machines, loads.values(), strict=True)
    ]
    columns = ["Machine", "Group", "Load", "% of largest"]
    return Table("Machines", columns, rows, chart=SheetChart("bar", "Machine", ["Load"]))
