"""A layout under annealing, and the score of any layout."""

from typing import NamedTuple

import numpy as np

from ..kernel import Stream
from ..memetic import Individual
from .annealing import anneal
from .floor import BROKEN, CHANGES, GAPS, MOVED, OVERRUN, STAFFED, TROUBLE, Aim, Floor
from .layout import Layout, compacted
from .line import NOWHERE, UNLIMITED, Line
from .packing import Packed


class Limits(NamedTuple):
    cycle: int
    stations: int
    workstations: int = UNLIMITED


class Annealer:
    """`aim` may be replaced between runs."""

    def __init__(self, packed: Packed, layout: Layout, limits: Limits, stream: Stream) -> None:
        self._packed, self._stream = packed, stream
        no_gaps = packed.rebalancing and not packed.pinned
        self.aim = Aim(limits.cycle, limits.workstations, packed.most_moved, 0, no_gaps, *[0.0] * 7)
        fullest = int(np.bincount(layout.station).max())
        self.floor = _empty_floor(packed.line, limits.stations, min(packed.jobs, 3 * fullest + 30))
        _lay_out(self.floor, layout)
        self.run(0)

    def run(self, moves: int) -> bool:
        return anneal(self._packed.line, self.floor, self.aim, moves, self._stream)

    def layout(self) -> Layout:
        floor = self.floor
        rows = floor.rows[:, : floor.filled.max()]
        order = rows[np.arange(rows.shape[1]) < floor.filled[:, None]]
        return compacted(self._packed, Layout(order, floor.station.copy(), floor.side.copy()))


def scored(packed: Packed, layout: Layout, stream: Stream) -> Individual[Layout]:
    """With the checker's objective and tie-break. The layout has no more stations than are allowed."""
    cycle, scale = packed.whole.cycle, packed.whole.scale
    floor = Annealer(packed, layout, Limits(cycle or UNLIMITED, layout.length), stream).floor
    totals, loads = floor.totals.tolist(), floor.load[floor.tasks > 0].astype(float)
    broken = totals[BROKEN] + max(0, totals[MOVED] - packed.most_moved) + totals[GAPS] * (not packed.pinned)
    if cycle is None:
        objective, guide = int(floor.end.max()) / scale, 0.0
    else:
        objective = packed.objective(layout.length, totals[STAFFED])
        # The lighter the lightest load, the nearer the line is to doing without it.
        guide = 0.0 if packed.rebalancing else float(loads.min())
    smoothness = float(np.linalg.norm(loads.max() - loads)) / scale
    violation = broken + totals[OVERRUN] / packed.mean_time
    return Individual(layout, objective, (totals[MOVED], smoothness), violation, guide)


def _lay_out(floor: Floor, layout: Layout) -> None:
    """Fills the rows, and notes every job as a change for the next run to book."""
    order = layout.order[np.argsort(layout.station[layout.order], kind="stable")]
    stations = layout.station[order]
    floor.rows[stations, np.arange(len(order)) - np.searchsorted(stations, stations)] = order
    floor.filled[:] = np.bincount(stations, minlength=len(floor.filled))
    floor.changes[:] = np.column_stack((order, stations, layout.side[order]))
    floor.totals[CHANGES] = len(order)


def _empty_floor(line: Line, stations: int, width: int) -> Floor:
    jobs = len(line.sides)

    def zeros(*shape: int) -> np.ndarray:
        return np.zeros(shape, dtype=np.int64)

    return Floor(
        station=np.full(jobs, NOWHERE, dtype=np.int64),
        side=zeros(jobs),
        rows=zeros(stations, width),
        filled=zeros(stations),
        load=zeros(stations + 1, 2),
        tasks=zeros(stations + 1, 2),
        closed=np.zeros((stations, 2), dtype=np.bool_),
        overrun=zeros(stations),
        unrest=np.zeros(stations),
        end=zeros(stations),
        totals=zeros(TROUBLE + 1),
        trial=zeros(2, width),
        position=zeros(jobs),
        changes=zeros(jobs, 3),
        finish=zeros(2 * jobs),
    )
