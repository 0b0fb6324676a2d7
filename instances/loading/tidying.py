"""One form for solutions that differ only in idle machines and in how machines are numbered."""

from math import ceil

from .data import LoadingInstance, LoadingSolution, Route, Step
from .figures import places


def tidied(instance: LoadingInstance, solution: LoadingSolution) -> LoadingSolution:
    """Keeps only the extra machines that the cycle time needs, and numbers machines in order of use."""
    numbers: dict[str, dict[int, int]] = {station.name: {} for station in instance.stations}

    def renumbered(step: Step) -> Step:
        used = numbers[step.station]
        machine = used.setdefault(step.machine, len(used) + 1)
        return (
            step if machine == step.machine else Step(task=step.task, station=step.station, machine=machine)
        )

    steps = {route.product: route.steps for route in solution.routes}
    routes = tuple(
        Route(product=p.name, steps=tuple(map(renumbered, steps[p.name]))) for p in instance.products
    )
    needed = {name: len(used) for name, used in numbers.items()}
    if instance.parallel == "shared":
        line = places(instance, solution)
        cycle_time = max(place.load for place in line) * (1 + 1e-12) or 1.0
        needed = {place.station.name: ceil(place.machines * place.load / cycle_time) for place in line}
    machines = {station.name: max(station.machines, needed[station.name]) for station in instance.stations}
    return LoadingSolution(machines=machines, routes=routes)
