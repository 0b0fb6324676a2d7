"""Runs one pass of the beam, and reads its answer."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from ...kernel import Integers
from .arrays import FRONT, Graph, Guide, Records, Target
from .expansion import (
    DEPTH,
    INEXACT,
    PARENT,
    QUEUED,
    RECORDED,
    RUNNING,
    SOLVED,
    TASKS_LEFT,
    Pass,
    advance,
)
from .layers import Layers
from .loads import SIZE, STEPS, Loads

_SLICE_STEPS = 2_000_000
_SAMPLES = 8


@dataclass(frozen=True)
class Outcome:
    # Each task's station, counted from 0, if the pass met its target.
    stations: Integers | None
    # Whether it showed that nothing can.
    is_proof: bool
    # The tasks that some of its partial lines had left.
    remainders: list[Integers]


def widest_beam(target: Target, memory: int) -> int:
    """The width at which a pass takes about `memory` bytes."""
    count = len(target.times)
    return max(1, memory // (4 * (count + 2 * target.stations) + count // 4 + 130))


def beam_pass(graph: Graph, target: Target, guide: Guide, width: int) -> Generator[int, None, Outcome]:
    """Yields the steps taken in each slice."""
    loads, beam, layers = _new_loads(graph, target, guide), _new_pass(target), _new_layers(target, width)
    status = RUNNING
    while status == RUNNING:
        before = loads.state[STEPS]
        status = advance(graph, target, guide, loads, beam, layers, _SLICE_STEPS)
        yield int(loads.state[STEPS] - before)
    depth = int(beam.state[DEPTH])
    if status == SOLVED:
        earlier = _history(layers.records, layers.origin[depth & 1, beam.state[PARENT]])
        stations = _stations(len(target.times), [*earlier, loads.chosen[: loads.state[SIZE]]], beam.ends)
        return Outcome(stations, False, [])
    remainders = [
        np.delete(np.arange(len(target.times)), np.concatenate(_history(layers.records, place)))
        for place in beam.samples[1 : depth : depth // _SAMPLES + 1]
        if place
    ]
    return Outcome(None, not beam.state[INEXACT], remainders)


def _history(records: Records, place: int) -> list[Records]:
    loads = []
    while place:
        loads.append(records[place + 2 : place + 2 + records[place + 1]])
        place = records[place]
    return loads[::-1]


def _stations(count: int, loads: list[Records | Integers], ends: Integers) -> Integers:
    front = [load for load, end in zip(loads, ends, strict=False) if end == FRONT]
    back = [load for load, end in zip(loads, ends, strict=False) if end != FRONT]
    stations = np.empty(count, dtype=np.int64)
    for station, load in enumerate(front + back[::-1]):
        stations[load] = station
    return stations


def _zeros(*shape: int) -> Integers:
    return np.zeros(shape, dtype=np.int64)


def _new_loads(graph: Graph, target: Target, guide: Guide) -> Loads:
    size = len(target.times) + 1
    return Loads(
        state=_zeros(8),
        waiting=np.diff(graph.first[::-1]).copy(order="C"),
        listed=_zeros(size),
        beyond=_zeros(size),
        sums=np.empty((size, (target.cycle >> guide.grain) // 64 + 1), dtype=np.uint64),
        head=_zeros(size),
        chosen=_zeros(size),
        skipped=_zeros(size),
        trail=_zeros(3, size),
    )


def _new_pass(target: Target) -> Pass:
    count, measures = target.weights.shape
    state = _zeros(16)
    state[[QUEUED, PARENT, TASKS_LEFT, RECORDED]] = 1, -1, count, 1
    return Pass(
        state=state,
        opened=_zeros(2),
        ends=_zeros(target.stations),
        samples=_zeros(target.stations),
        current=_zeros((count + 63) // 64),
        left=target.weights.sum(axis=0),
        binding=_zeros(measures),
        needed=_zeros(measures),
        richest=np.full(1, -1e300),
        ready=_zeros(count),
        fringe=_zeros(count),
    )


def _new_layers(target: Target, width: int) -> Layers:
    """The first layer holds the empty line. Pages that are never written take no memory."""
    count = len(target.times)
    return Layers(
        filled=np.array([1, 0], dtype=np.int64),
        sets=_zeros(2, width + 1, (count + 63) // 64),
        key=_zeros(2, width),
        cost=np.zeros((2, width)),
        origin=_zeros(2, width),
        buckets=np.full((2, 4 << width.bit_length()), -1, dtype=np.int32),
        chain=np.zeros((2, width), dtype=np.int32),
        heap=np.zeros((2, width), dtype=np.int32),
        records=np.empty(
            (width + 1) * (count + 2 * target.stations) * 5 // 4 + 2 * count + 70, dtype=np.int32
        ),
    )
