"""Completes a layout by beam search, under a policy that is drawn anew each time."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from ..kernel import Floats, Integers, Stream, new_stream
from .beam import FINISHED, LEVEL, PARENTS, Beam, widen
from .bench import SLOT, STATION, STEPS, Bench, Policy
from .layout import Layout, compacted, vacant
from .line import NOWHERE, UNLIMITED
from .packing import Packed

_SLICE_STEPS = 2_000_000
_JOBS_PER_LOAD = 20_000
_LOADS = 3
# The ranges from which each beam draws its policy.
_WASTE_PRICES = (4.0, 30.0)
_AWKWARDNESS_WEIGHTS = (0.003, 0.2)


class Brief(NamedTuple):
    """What a beam is asked for. See `Policy` for the fields that it shares."""

    cycle: int
    spare: int = 0
    width: int = 1
    dives: int = 16
    move_price: float = 0.0
    # The stations of the whole line, where their numbers matter and this is known.
    length: int = UNLIMITED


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

    def complete(self, layout: Layout, brief: Brief) -> Generator[None, None, Layout]:
        """Jobs that are placed stay. The others get new stations, in the stretch that is vacant."""
        packed, jobs = self._packed, self._packed.jobs
        placed, rank = layout.station != NOWHERE, np.argsort(layout.order)
        first = int(layout.station[layout.order[: rank[~placed].min()]].max(initial=-1)) + 1
        last = int(layout.station[layout.station >= first].min(initial=max(brief.length, first + 1))) - 1
        expected = 1 + int(packed.work[~placed].sum()) // (brief.cycle * (1 + packed.two_sided))
        is_numbered = packed.pinned or brief.move_price > 0
        levels = self._levels(
            int((~placed).sum()), first, last if is_numbered else UNLIMITED, expected, is_numbered
        )
        slots = layout.station + 2 * len(levels) * (layout.station >= first)
        beam, bench = _new_beam(jobs, brief.width, self._rng), _new_bench(jobs)
        beam.codes[0, 0] = np.where(placed, (slots * jobs + rank) * 2 + layout.side, NOWHERE)
        policy = self._policy(brief, levels, jobs // expected, is_numbered)
        while not widen(packed.line, beam, bench, policy, _SLICE_STEPS, self._stream):
            yield
        generation = beam.cursor[LEVEL] % 2
        codes = beam.codes[generation, beam.score[generation, : beam.cursor[PARENTS]].argmax()]
        stations = slots = codes // (2 * jobs)
        if is_numbered:
            by_slot = levels[np.argsort(levels[:, SLOT])]
            stations = layout.station.copy()
            stations[~placed] = by_slot[np.searchsorted(by_slot[:, SLOT], slots[~placed]), STATION]
        return compacted(packed, Layout(np.argsort(codes).astype(np.int64), stations, codes % 2))

    def _levels(self, jobs: int, first: int, last: int, expected: int, is_numbered: bool) -> Integers:
        """From one end up to a random station, then from the other. Where they meet goes any surplus."""
        level, is_open = np.arange(jobs + self._last_pin + 2), last >= UNLIMITED - 1
        backward = np.zeros_like(level)
        if self._packed.reversible and not (is_numbered and is_open):
            backward += (level >= self._rng.integers(1, expected + 2)) ^ self._rng.integers(2)
        from_back = np.cumsum(backward) - backward
        front, back = first + level - from_back, last - from_back
        slot = np.where(backward, first + 2 * len(level) - 1 - from_back, front)
        within = np.minimum(level, last - first)
        station = np.where(backward, back, front)[within] if is_numbered else slot
        return np.column_stack((station, backward, front, back, slot)).astype(np.int64)

    def _policy(self, brief: Brief, levels: Integers, jobs_per_station: int, is_numbered: bool) -> Policy:
        line = self._packed.line
        priority, home = self._priority(), line.home[::2]
        due = np.array([line.deadline, line.deadline])
        if brief.move_price:
            due = np.where(home == NOWHERE, due, np.minimum(due, [home, -home]))
        return Policy(
            cycle=brief.cycle,
            spare=brief.spare,
            loads=_LOADS if brief.width > 1 or brief.spare else 1,
            dives=max(1, min(brief.dives, _JOBS_PER_LOAD // max(1, jobs_per_station))),
            waste_price=self._between(*_WASTE_PRICES) / self._packed.mean_time,
            move_price=float(brief.move_price),
            is_numbered=is_numbered,
            priority=priority,
            value=self._value(),
            ranking=np.ascontiguousarray(np.lexsort((priority, -due)), dtype=np.int64),
            levels=levels,
        )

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
        return self._packed.work * (1 + self._between(*_AWKWARDNESS_WEIGHTS) * awkwardness)

    def _between(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self._rng.random())


def greedy_layout(packed: Packed, rng: np.random.Generator) -> Layout:
    """One pass that keeps the best of a few loads at each station."""
    cycle = packed.whole.cycle or int(packed.shortest_cycle + packed.mean_time)
    slices = Builder(packed, rng, new_stream(rng)).complete(vacant(packed), Brief(cycle))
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
