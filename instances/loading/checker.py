"""The plain checker: the rules and the objective of loading, as its page states them."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from ..errors import counted, listed, unknown
from ..verdict import Verdict
from .data import MOST_MACHINES, LoadingInstance, LoadingSolution
from .derived import is_able, tie_break, weighted_sum
from .figures import Place, places, plan_numbers, transport_by_product, visits

_TOLERANCE = 1e-6


def check(instance: LoadingInstance, solution: LoadingSolution) -> Verdict:
    if malformed := [*_malformed_machines(instance, solution), *_malformed_routes(instance, solution)]:
        return Verdict(None, {}, list(dict.fromkeys(malformed)))
    line = places(instance, solution)
    violations = [
        *_machine_violations(instance, solution),
        *_route_violations(instance, solution),
        *_space_violations(line),
    ]
    cycle_time = max(place.load for place in line)
    transport = sum(transport_by_product(instance, solution).values())
    machines = sum(place.machines for place in line)
    mean_load = sum(place.machines * place.load for place in line) / machines
    breakdown = {
        "cycle_time": cycle_time,
        "transport": transport,
        "balance_loss": max(0.0, 1 - mean_load / cycle_time) if cycle_time else 0.0,
        "load_variance": sum(place.machines * (place.load - mean_load) ** 2 for place in line) / machines,
        "production_rate": 1 / cycle_time if cycle_time > 1e-300 else None,
    }
    objective = weighted_sum(instance, cycle_time, transport)
    return Verdict(objective, breakdown, violations, tie_break(instance, cycle_time, transport))


def _malformed_machines(instance: LoadingInstance, solution: LoadingSolution) -> Iterator[str]:
    stations = dict.fromkeys(station.name for station in instance.stations)
    for name, count in solution.machines.items():
        if name not in stations:
            yield f"machines: {unknown('station', name, stations)}"
        elif not 1 <= count <= 2 * MOST_MACHINES:
            yield f"station {name} cannot have {counted(count, 'machine')}"
    if missing := [name for name in stations if name not in solution.machines]:
        yield f"the number of machines is missing for {listed(missing)}"


def _malformed_routes(instance: LoadingInstance, solution: LoadingSolution) -> Iterator[str]:
    products = {product.name: product for product in instance.products}
    stations = dict.fromkeys(station.name for station in instance.stations)
    routes = Counter(route.product for route in solution.routes)
    for name in products:
        if routes[name] != 1:
            yield f"product {name} has {counted(routes[name], 'route')}, not one"
    for route in solution.routes:
        if route.product not in products:
            yield f"routes: {unknown('product', route.product, products)}"
            continue
        for step in route.steps:
            uses = f"product {route.product} uses machine {step.machine} of {step.station}"
            if step.task not in products[route.product].times:
                yield f"product {route.product} has no task {step.task}"
            if step.station not in stations:
                yield f"product {route.product}: {unknown('station', step.station, stations)}"
            elif instance.parallel == "shared" and step.machine != 1:
                yield f"{uses}, but `machine` is always 1 where machines are shared"
            elif not 1 <= step.machine <= solution.machines.get(step.station, step.machine):
                yield f"{uses}, which is not there"


def _machine_violations(instance: LoadingInstance, solution: LoadingSolution) -> Iterator[str]:
    added = 0
    for station in instance.stations:
        count = solution.machines[station.name]
        added += max(0, count - station.machines)
        has = f"station {station.name} has {counted(count, 'machine')}"
        if count < station.machines:
            yield f"{has}, fewer than the {station.machines} it starts with"
        if station.max_machines is not None and count > station.max_machines:
            yield f"{has}, but takes at most {station.max_machines}"
    if added > instance.extra_machines:
        yield f"the line has {counted(added, 'extra machine')}, but may have {instance.extra_machines}"


def _route_violations(instance: LoadingInstance, solution: LoadingSolution) -> Iterator[str]:
    rank = {station.name: index for index, station in enumerate(instance.stations)}
    tasks, plans = {task.name: task for task in instance.tasks}, plan_numbers(instance, solution)
    for route in solution.routes:
        product = f"product {route.product}"
        if plans[route.product] is None:
            yield f"{product} follows none of its plans"
        for step in route.steps:
            if not is_able(tasks[step.task], step.station):
                yield f"{product} has task {step.task} at station {step.station}, which cannot do it"
        for before, after in pairwise(visits(route)):
            purpose = f"for task {after.tasks[0]}"
            if before.station == after.station:
                yield f"{product} moves between the machines of {after.station} {purpose}"
            elif rank[after.station] < rank[before.station]:
                yield f"{product} moves upstream from {before.station} to {after.station} {purpose}"


def _space_violations(line: list[Place]) -> Iterator[str]:
    for place in line:
        space = place.station.space
        if space is not None and place.space_used > space + max(_TOLERANCE, 1e-9 * space):
            yield (
                f"the tasks at {place.label} ({listed(place.tasks)}) take {place.space_used:.10g} of space, "
                f"but it has {space:.10g}"
            )
