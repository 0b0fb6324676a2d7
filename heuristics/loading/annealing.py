"""Simulated annealing over cut points, lanes and machines, through layouts that may break rules."""

from math import exp
from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, Stream, helper, inline, kernel, random_share
from .line import FULL, Line
from .moves import make_move, undo
from .walk import EXTRAS, LOGGED, MACHINE, OVERFULL, SPACE, Walk, load_of


class Record(NamedTuple):
    """The best feasible layout of a walk, by `weights` on its cycle time and transport."""

    cuts: Integers
    lanes: Integers
    machines: Integers
    cost: Floats
    weights: Floats
    # The place that last had the largest load. It mostly shows at once that a layout is no record.
    bottleneck: Integers


def new_record(walk: Walk, cycle_weight: float, transport_weight: float) -> Record:
    arrays = (walk.cuts.copy(), walk.lanes.copy(), walk.machines.copy())
    weights = np.array([cycle_weight, transport_weight])
    return Record(*arrays, np.full(1, np.inf), weights, np.zeros(2, dtype=np.int64))


@kernel
def anneal(line: Line, walk: Walk, record: Record, stream: Stream, moves: int, temperature: float) -> None:
    round_length = 64 + 2 * walk.lanes.size
    # Copying a large layout at every step of a descent would take longer than the descent.
    pause, resumes = walk.lanes.size // 256, 0
    for move in range(moves):
        change = make_move(line, walk, stream)
        if change > 0 and (change > 20 * temperature or random_share(stream) > exp(-change / temperature)):
            undo(line, walk)
        elif walk.counts[LOGGED] and move >= resumes and _keep_if_best(line, walk, record):
            resumes = move + pause
        if (moves - 1 - move) % round_length == 0:
            _adapt_prices(line, walk)
    _keep_if_best(line, walk, record)


@helper
def _adapt_prices(line: Line, walk: Walk) -> None:
    """A rule gets dearer while it is broken, and cheaper while it holds."""
    for station in range(len(walk.machines)):
        overfull = False
        for lane in range(walk.used.shape[1]):
            overfull |= walk.used[station, lane] > FULL
        walk.pressure[station] = min(1e4, max(1.0, walk.pressure[station] * (1.2 if overfull else 0.99)))
    price = walk.prices[MACHINE] * (1.2 if walk.counts[EXTRAS] > line.extras else 0.97)
    walk.prices[MACHINE] = min(1e6 * walk.prices[SPACE], max(walk.prices[SPACE], price))


@inline
def _cost_at_bottleneck(line: Line, walk: Walk, record: Record) -> float:
    load = load_of(line, walk, record.bottleneck[0], record.bottleneck[1])
    return record.weights[0] * load + record.weights[1] * walk.transport[0]


@helper
def _keep_if_best(line: Line, walk: Walk, record: Record) -> bool:
    to_beat = record.cost[0] * (1 - 1e-12)
    if walk.counts[OVERFULL] or walk.counts[EXTRAS] > line.extras:
        return False
    if _cost_at_bottleneck(line, walk, record) >= to_beat:
        return False
    largest = -1.0
    for station in range(len(walk.machines)):
        for lane in range(walk.used.shape[1]):
            if load_of(line, walk, station, lane) > largest:
                largest = load_of(line, walk, station, lane)
                record.bottleneck[0], record.bottleneck[1] = station, lane
    if _cost_at_bottleneck(line, walk, record) >= to_beat:
        return False
    record.cost[0] = _cost_at_bottleneck(line, walk, record)
    for station in range(len(walk.machines)):
        record.machines[station] = walk.machines[station]
    for product in range(len(walk.cuts)):
        record.cuts[product, 0] = walk.cuts[product, 0]
        for station in range(len(walk.machines)):
            record.cuts[product, station + 1] = walk.cuts[product, station + 1]
            record.lanes[product, station] = walk.lanes[product, station]
    return True
