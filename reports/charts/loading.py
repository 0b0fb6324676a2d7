"""A loaded line: the load and space of each station, and each product's route."""

from collections.abc import Iterator
from itertools import pairwise

from ...instances.errors import listed
from ...instances.loading import LoadingInstance, LoadingSolution
from ...instances.loading.figures import Place, places, visits
from .figures import brief
from .kinds import Band, Bars, Block, Chart, Graph, Limit, Node, Stack, categories

SUBJECT = "Line loading"
_MOST_SIDE_BY_SIDE = 8
# Characters of task names that fit along the line, on two lines of text.
_ROOM_FOR_TASKS, _MOST_IN_A_NODE = 150, 34


def objective_name(instance: LoadingInstance) -> str:
    return "Weighted cycle time and transport"


def charts(instance: LoadingInstance, solution: LoadingSolution) -> Iterator[Chart]:
    line = places(instance, solution)
    fills = {product.name: index for index, product in enumerate(instance.products)}
    has_space = any(place.space_used or place.station.space for place in line)
    half = has_space and len(line) <= _MOST_SIDE_BY_SIDE
    yield _loads(line, fills, half)
    if has_space:
        yield _space(line, half)
    yield _routes(solution, line, fills)


def _name(place: Place) -> str:
    return f"{place.label} ×{place.machines}" if place.machines > 1 else place.label


def _loads(line: list[Place], fills: dict[str, int], half: bool) -> Bars:
    stacks = [
        Stack(
            _name(place),
            [
                Block(load, "", fills[product], f"{product} at {place.label}: {brief(load)}")
                for product, load in place.loads.items()
            ],
        )
        for place in line
    ]
    is_shared = any(place.machines > 1 for place in line)
    return Bars(
        title="Station loads",
        note="The load of one machine, by product." + (" ×2 means two machines." if is_shared else ""),
        legend=categories(list(fills)),
        half=half,
        stacks=stacks,
        y_label="Time per unit",
        limits=[Limit("Cycle time", max(place.load for place in line))],
    )


def _space(line: list[Place], half: bool) -> Bars:
    stacks = [
        Stack(
            _name(place),
            [Block(space, task, "work", f"{task}: {brief(space)}") for task, space in place.tasks.items()],
            place.station.space,
        )
        for place in line
    ]
    return Bars(
        title="Space at each station",
        note="The space that the tasks held there take.",
        legend=[("Task", "work"), ("Free space", "quiet")],
        half=half,
        stacks=stacks,
        y_label="Space",
    )


def _routes(solution: LoadingSolution, line: list[Place], fills: dict[str, int]) -> Graph:
    column = {(place.station.name, place.machine or 1): index for index, place in enumerate(line)}
    longest = max(len(", ".join(visit.tasks)) for route in solution.routes for visit in visits(route))
    names_fit = longest <= min(_MOST_IN_A_NODE, _ROOM_FOR_TASKS / len(line))
    nodes: list[Node] = []
    arcs: list[tuple[int, int]] = []
    for row, route in enumerate(solution.routes):
        first_node, done = len(nodes), 0
        for station, machine, tasks in visits(route):
            steps = f"{done + 1}–{done + len(tasks)}" if len(tasks) > 1 else str(done + 1)
            tip = f"{route.product} at {station}: {listed(tasks, 30)}"
            label = ", ".join(tasks) if names_fit else steps
            nodes.append(Node(label, column[station, machine], row, fills[route.product], tip))
            done += len(tasks)
        arcs += pairwise(range(first_node, len(nodes)))
    work = "the tasks" if names_fit else "the steps of its plan"
    return Graph(
        title="Product routes",
        note=f"Where each product stops, with {work} done there.",
        bands=[Band(place.label, 1) for place in line],
        rows=[route.product for route in solution.routes],
        nodes=nodes,
        arcs=arcs,
    )
