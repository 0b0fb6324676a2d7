"""The plain checker: the rules and the objective of a batch plan, as its page states them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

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


def _route_faults(parts: Mapping[str, Part], route: Route) -> Iterable[str]:
    if route.part not in parts:
        return [unknown("part", route.part, parts)]
    return routing_faults(parts[route.part], route.plan, route.machines)


def routing_faults(part: Part, number: int, machines: Sequence[str]) -> Iterator[str]:
    """Why these machines are no routing of the part's plan of this number."""
    if number > len(part.plans):
        yield f"part {part.name} has {counted(len(part.plans), 'plan')}, so there is no plan {number}"
        return
    plan, title = part.plans[number - 1], f"plan {number} of part {part.name}"
    if len(plan) != len(machines):
        named = counted(len(machines), "machine")
        yield f"{title} has {counted(len(plan), 'operation')}, but the route names {named}"
        return
    for step, (operation, machine) in enumerate(zip(plan, machines, strict=True), 1):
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
