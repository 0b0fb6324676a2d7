"""A loaded line, as its engineer reads it."""

from ...instances.errors import counted, listed
from ...instances.loading import LoadingInstance, LoadingSolution
from ...instances.loading.figures import (
    Place,
    cycle_time_without_extras,
    places,
    plan_numbers,
    transport_by_product,
    visits,
)
from ...instances.verdict import Verdict
from ..view import Cell, SheetChart, Table, View
from ..wording import number, percent


def describe(instance: LoadingInstance, solution: LoadingSolution, verdict: Verdict) -> View:
    figures, line = verdict.breakdown, places(instance, solution)
    cycle_time, transport = number(figures["cycle_time"]), number(figures["transport"])
    weighing = f"{number(instance.alpha)} × cycle time + {number(1 - instance.alpha)} × transport"
    facts: list[tuple[str, Cell]] = [
        ("Objective", f"{number(verdict.objective or 0)} = {weighing}"),
        ("Balance loss", percent(figures["balance_loss"])),
        ("Load variance", figures["load_variance"]),
    ]
    if figures["production_rate"] is not None:
        facts.append(("Production rate", f"{number(figures['production_rate'])} per unit of time"))
    if instance.extra_machines:
        facts.append(("Extra machines", _extra_machines(instance, solution, figures["cycle_time"])))
    return View(
        headline=f"cycle time {cycle_time} and transport {transport}, "
        f"on {counted(sum(solution.machines.values()), 'machine')}",
        facts=facts,
        tables=[_steps(instance, solution), _stations(instance, line), _products(instance, solution, line)],
    )


def _extra_machines(instance: LoadingInstance, solution: LoadingSolution, cycle_time: float) -> str:
    added = {
        station.name: solution.machines[station.name] - station.machines for station in instance.stations
    }
    where = [name if count == 1 else f"{name} ({count})" for name, count in added.items() if count > 0]
    if not where:
        return f"none of {instance.extra_machines} used"
    used = (
        f"{sum(max(0, count) for count in added.values())} of {instance.extra_machines}, at {listed(where)}"
    )
    without = cycle_time_without_extras(instance, solution)
    if without <= cycle_time * (1 + 1e-9):
        return used
    at_least = "at least " if instance.parallel == "dedicated" else ""
    return (
        f"{used}. Without them these routes would have a cycle time of {at_least}{number(without)}, "
        f"not {number(cycle_time)}"
    )


def _steps(instance: LoadingInstance, solution: LoadingSolution) -> Table:
    times = {product.name: product.times for product in instance.products}
    rows = [
        (route.product, rank, step.task, step.station, step.machine, times[route.product][step.task])
        for route in solution.routes
        for rank, step in enumerate(route.steps, 1)
    ]
    return Table("Steps", ["Product", "Step", "Task", "Station", "Machine", "Time"], rows, in_summary=False)


def _stations(instance: LoadingInstance, line: list[Place]) -> Table:
    order = {task.name: rank for rank, task in enumerate(instance.tasks)}
    rows = [
        (
            place.station.name,
            place.machine or place.machines,
            place.load,
            place.space_used,
            place.station.space,
            ", ".join(sorted(place.tasks, key=order.__getitem__)),
        )
        for place in line
    ]
    machines = "Machine" if instance.parallel == "dedicated" else "Machines"
    return Table(
        "Stations",
        ["Station", machines, "Load", "Space used", "Space", "Tasks"],
        rows,
        chart=SheetChart("bar", "Station", ["Load"]),
    )


def _products(instance: LoadingInstance, solution: LoadingSolution, line: list[Place]) -> Table:
    labels = {(place.station.name, place.machine or 1): place.label for place in line}
    demand = {product.name: product.demand for product in instance.products}
    plans, transport = plan_numbers(instance, solution), transport_by_product(instance, solution)
    rows = [
        (
            route.product,
            demand[route.product],
            plans[route.product],
            transport[route.product],
            " > ".join(labels[visit.station, visit.machine] for visit in visits(route)),
        )
        for route in solution.routes
    ]
    return Table("Products", ["Product", "Demand", "Plan", "Transport", "Route"], rows)
