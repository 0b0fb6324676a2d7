"""Completes a layout by beam search, under a policy that is drawn anew each time."""

from collections.abc import Generator
from typing import Any

import numpy as np

from ..kernel import Floats, Stream, new_stream
from .beam import FINISHED, LEVEL, PARENTS, Beam, widen
from .bench import STEPS, Bench, Policy
from .layout import Layout, compacted, vacant
from .line import NOWHERE, UNLIMITED
from .packing import Packed

_SLICE_STEPS = 2_000_000
TUNE: Any = dict(dives=24, loads=3, eta=(0.003, 0.2), waste=(4, 30))  # noqa: C408


class Builder:
    def __init__(self, packed: Packed, rng: np.random.Generator, stream: Stream) -> None:
        self._packed, self._rng, self._stream = packed, rng, stream
        windows, line = packed.windows, packed.line
        remoteness = [
            packed.by_part(times).reshape(-1, 2).max(axis=1) for times in (windows.tails, windows.heads)
        ]
        self._urgency = np.array([_scaled(distance + packed.work) for distance in remoteness])
        self._size, self._is_bound = _scaled(packed.work), (line.sides != 3) * 1.0
        self._is_pinned = (np.diff(line.allowed_starts) > 0) * 1.0
        self._last_pin = int(line.deadline[line.deadline < UNLIMITED].max(initial=0))

    def complete(
        self, layout: Layout, cycle: int, spare: int, width: int, dives: int, move_price: float = 0.0
    ) -> Generator[None, None, Layout]:
        """Jobs that are placed stay. The others get new stations, from the first station that is vacant."""
        packed, jobs = self._packed, self._packed.jobs
        placed, rank = layout.station != NOWHERE, np.argsort(layout.order)
        first = int(layout.station[layout.order[: rank[~placed].min()]].max(initial=-1)) + 1
        levels = int((~placed).sum()) + self._last_pin + 2
        stations = layout.station + 2 * levels * (layout.station >= first)
        beam = _new_beam(jobs, width, self._rng)
        beam.codes[0, 0] = np.where(placed, (stations * jobs + rank) * 2 + layout.side, NOWHERE)
        expected = 1 + int(packed.work[~placed].sum()) // (cycle * (1 + packed.two_sided))
        backward = self._directions(levels, expected)
        priority, due, home = self._priority(), packed.line.deadline, packed.line.home[::2]
        if move_price:
            due = np.where(home == NOWHERE, due, np.minimum(due, home))
        policy = Policy(
            cycle=cycle,
            spare=spare,
            loads=TUNE["loads"] if width > 1 or spare else 1,
            dives=max(1, min(dives, 20_000 * expected // jobs)),
            waste_price=self._between(*TUNE["waste"]) / packed.mean_time,
            move_price=move_price,
            is_numbered=packed.numbered,
            priority=priority,
            ranking=np.array([np.lexsort((row, -due)) for row in priority], dtype=np.int64),
            value=self._value(),
            stations=first
            + np.where(backward, 2 * levels - np.cumsum(backward), np.cumsum(1 - backward) - 1),
            backward=backward,
        )
        bench = _new_bench(jobs)
        while not widen(packed.line, beam, bench, policy, _SLICE_STEPS, self._stream):
            yield
        generation = beam.cursor[LEVEL] % 2
        codes = beam.codes[generation, beam.score[generation, : beam.cursor[PARENTS]].argmax()]
        stations = codes // (2 * jobs)
        if packed.numbered:
            # The later stations keep their numbers, so the last new one takes whatever did not fit.
            resumes = layout.station[layout.station >= first].min(initial=UNLIMITED)
            stations = np.where(placed, layout.station, np.minimum(stations, resumes - 1))
        return compacted(packed, Layout(np.argsort(codes).astype(np.int64), stations, codes % 2))

    def _directions(self, levels: int, expected: int) -> np.ndarray:
        """From one end up to a random station, and then from the other."""
        if not self._packed.reversible:
            return np.zeros(levels, dtype=np.int64)
        turn = self._rng.integers(1, expected + 2)
        return ((np.arange(levels) >= turn) ^ self._rng.integers(2)).astype(np.int64)

    def _priority(self) -> Floats:
        urgency, size, bound, due = self._rng.random(4)
        return np.array(
            2 * urgency * self._urgency
            + size * self._size
            + 0.4 * bound * self._is_bound
            + 2 * due * self._is_pinned
        )

    def _value(self) -> Floats:
        """A little more than its time for a job that would be awkward later."""
        awkwardness = self._priority()
        return self._packed.work * (1 + self._between(*TUNE["eta"]) * awkwardness)

    def _between(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self._rng.random())


def greedy_layout(packed: Packed, rng: np.random.Generator) -> Layout:
    """One pass that keeps the best of a few loads at each station."""
    cycle = packed.whole.cycle or int(packed.shortest_cycle + packed.mean_time)
    slices = Builder(packed, rng, new_stream(rng)).complete(vacant(packed), cycle, spare=0, width=1, dives=16)
    while True:
        try:
            next(slices)
        except StopIteration as stop:
            layout: Layout = stop.value
            return layout


def _scaled(values: np.ndarray) -> Floats:
    return np.asarray(values / max(1, values.max()), dtype=float)


def _new_beam(jobs: int, width: int, rng: np.random.Generator) -> Beam:
    cursor = np.zeros(FINISHED + 1, dtype=np.int64)
    cursor[PARENTS] = 1
    return Beam(
        codes=np.empty((2, width, jobs), dtype=np.int64),
        score=np.zeros((2, width)),
        key=np.zeros((2, width), dtype=np.int64),
        unstaffed=np.zeros((2, width), dtype=np.int64),
        cursor=cursor,
        job_keys=rng.integers(2**63, size=jobs),
    )


def _new_bench(jobs: int) -> Bench:
    sizes = {"now": STEPS + 1, "finish": 2 * jobs, "model_finish": 2 * jobs}
    return Bench(*(np.zeros(sizes.get(name, jobs), dtype=np.int64) for name in Bench._fields))
