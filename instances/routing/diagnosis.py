"""What in an instance is probably a mistake. Every valid instance has a solution."""

from ..errors import listed
from .data import RoutingInstance


def warnings(instance: RoutingInstance) -> list[str]:
    found = []
    used = {
        name for part in instance.parts for plan in part.plans for operation in plan for name in operation
    }
    if idle := [machine.name for machine in instance.machines if machine.name not in used]:
        found.append(f"no operation can use {listed(idle)}")
    if (breakdowns := instance.breakdowns) and breakdowns.mttr > breakdowns.mtbf:
        found.append(
            f"the machines are down more than they are up (mttr {breakdowns.mttr:g}, "
            f"mtbf {breakdowns.mtbf:g}); check that all times use the same unit"
        )
    return found
