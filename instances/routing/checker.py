"""The plain checker: the rules and the objective of a batch plan, as its page states them."""

from collections import Counter
from collections.abc import Iterator, Mapping

from ..errors import counted, listed, unknown
from ..verdict import Verdict
from .data import Part, Route, RoutingInstance, RoutingSolution


def check(instance: RoutingInstance, solution: RoutingSolution) -> Verdict:
    parts = {part.name: part for part in instance.parts}
    faults = [
        f"route {number}: {fault}"
        for number, route in enumerate(solution.routes, 1)
        for fault in _route_faults(parts, route)
    ]
    violations = [*faults, *_quantity_violations(instance, solution)]
    if faults:
        return Verdict(None, {}, violations)
    loads = machine_loads(instance, solution).values()
    return Verdict(max(loads), {"largest_load": max(loads), "total_load": sum(loads)}, violations)


def machine_loads(instance: RoutingInstance, solution: RoutingSolution) -> dict[str, float]:
    plans = {part.name: part.plans for part in instance.parts}
    loads = {machine.name: 0.0 for machine in instance.machines}
    for route in solution.routes:
        for operation, machine in zip(plans[route.part][route.plan - 1], route.machines, strict=True):
            loads[machine] += route.quantity * operation[machine]
    return loads


def _route_faults(parts: Mapping[str, Part], route: Route) -> Iterator[str]:
    if route.part not in parts:
        yield unknown("part", route.part, parts)
        return
    plans = parts[route.part].plans
    if route.plan > len(plans):
        yield f"part {route.part} has {counted(len(plans), 'plan')}, so there is no plan {route.plan}"
        return
    plan, title = plans[route.plan - 1], f"plan {route.plan} of part {route.part}"
    if len(plan) != len(route.machines):
        named = counted(len(route.machines), "machine")
        yield f"{title} has {counted(len(plan), 'operation')}, but the route names {named}"
        return
    for step, (operation, machine) in enumerate(zip(plan, route.machines, strict=True), 1):
        if machine not in operation:
            yield f"{machine} cannot do operation {step} in {title}; {listed(operation)} can"


def _quantity_violations(instance: RoutingInstance, solution: RoutingSolution) -> Iterator[str]:
    routed: Counter[str] = Counter()
    for route in solution.routes:
        routed[route.part] += route.quantity
    for part in instance.parts:
        if routed[part.name] != part.quantity:
            units = counted(routed[part.name], "unit")
            yield f"the routes of part {part.name} make {units}, but its quantity is {part.quantity:,}"
