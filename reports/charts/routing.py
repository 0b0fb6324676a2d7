"""A batch plan: the load of each machine."""

from collections import defaultdict
from collections.abc import Iterator

from ...instances.routing import RoutingInstance, RoutingSolution
from .figures import brief
from .kinds import Bars, Block, Chart, Limit, Stack, categories

SUBJECT = "Batch routing"


def objective_name(instance: RoutingInstance) -> str:
    return "Largest load"


def charts(instance: RoutingInstance, solution: RoutingSolution) -> Iterator[Chart]:
    parts = {part.name: part for part in instance.parts}
    work: dict[str, dict[str, float]] = {machine.name: defaultdict(float) for machine in instance.machines}
    for route in solution.routes:
        for operation, machine in zip(parts[route.part].plans[route.plan - 1], route.machines, strict=True):
            work[machine][route.part] += route.quantity * operation[machine]
    legend = categories([part.name for part in instance.parts if part.quantity])
    fills = dict(legend)
    stacks = [
        Stack(
            machine,
            [
                Block(load, part, fills.get(part, "work"), f"{part} on {machine}: {brief(load)}")
                for part, load in loads.items()
            ],
        )
        for machine, loads in work.items()
    ]
    yield Bars(
        title="Machine loads",
        note="Each machine's work for the batch, by part. The batch takes at least the largest load.",
        legend=legend,
        stacks=stacks,
        y_label="Time",
        limits=[Limit("Largest load", max(sum(loads.values()) for loads in work.values()))],
    )
