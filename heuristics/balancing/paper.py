"""The algorithm of Rubiano-Ovalle and Arroyo-Almanza (2009), section 1.4: one list, improved by swaps."""

from collections.abc import Iterator
from functools import partial
from math import hypot, sqrt

from ...instances.balancing import BalancingSolution
from ..stage import Offer, Run
from .building import greedy_layout
from .layout import ListDecoder, decode
from .packing import Packed
from .parameters import PaperParameters

_SLICE_JOBS = 5000


def swap_search(packed: Packed, parameters: PaperParameters, run: Run) -> Iterator[None]:
    """A simultaneous pair is one entry of the list, which keeps its tasks adjacent (section 1.4.4)."""
    cycle, decoder = packed.whole.cycle or 1, ListDecoder(packed)
    times, paired = packed.line.times[0].tolist(), packed.line.paired.tolist()
    predecessors = [{part // 2 for part in parts} for parts in packed.predecessors]

    def assess(order: list[int]) -> tuple[float, float]:
        """The fitness of section 1.4.2, over the staffed workstations, and the objective."""
        loads: dict[tuple[int, int], int] = {}
        for job, (station, side) in enumerate(zip(*decoder.places(order, cycle), strict=True)):
            for half in range(1 + paired[job]):
                loads[station, side ^ half] = loads.get((station, side ^ half), 0) + times[2 * job + half]
        idle = [(cycle - load) / packed.whole.scale for load in loads.values()]
        fitness = 2 * hypot(*idle) / sqrt(len(idle)) + sum(idle) / len(idle)
        return fitness, packed.objective(max(loads)[0] + 1, len(idle))

    def solution_of(order: list[int]) -> BalancingSolution:
        return decode(packed, decoder.layout(order, cycle))

    father = greedy_layout(packed, run.rng).order.tolist()
    fitness, objective = assess(father)
    run.board.offer(Offer(objective, partial(solution_of, father)))
    for generation in range(parameters.generations if run.generations is None else run.generations):
        if fitness <= parameters.fitness or objective <= run.board.bound:
            return
        if generation % (1 + _SLICE_JOBS // packed.jobs) == 0:
            yield
        minor, major = sorted(run.rng.integers(packed.jobs, size=2).tolist())
        if _may_swap(father, minor, major, predecessors):
            son = father.copy()
            son[minor], son[major] = father[major], father[minor]
            if (scores := assess(son))[0] < fitness:
                father, (fitness, objective) = son, scores
                run.board.offer(Offer(objective, partial(solution_of, father)))


def _may_swap(order: list[int], minor: int, major: int, predecessors: list[set[int]]) -> bool:
    if minor == major or not predecessors[order[major]].isdisjoint(order[minor:major]):
        return False
    return not any(order[minor] in predecessors[job] for job in order[minor:major])
