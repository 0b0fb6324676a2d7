"""The memetic operators: beam search builds and rebuilds stretches of a line, and annealing tightens it."""

from collections.abc import Generator

import numpy as np

from ...instances.balancing import BalancingSolution
from ...instances.balancing.today import todays_line
from ..kernel import new_stream
from ..memetic import Growth
from ..stage import Run
from .annealer import Limits
from .building import Brief, Builder
from .descent import Descent
from .layout import Layout, ListDecoder, compacted, decode, encode, loads_of, vacant
from .line import NOWHERE, UNLIMITED
from .packing import Packed
from .parameters import BalancingParameters

# A beam copies about so many entries at most: width × jobs × stations.
_BEAM_ENTRIES = 30_000_000
_LONGEST_STRETCH = 12
_DIVES = 24


class BalancingOperators:
    """With `for_moves`, the search keeps the best objective and seeks the fewest moved tasks."""

    def __init__(self, packed: Packed, run: Run, parameters: BalancingParameters, for_moves: bool) -> None:
        self._packed, self._run, self._for_moves = packed, run, for_moves
        stream = new_stream(run.rng)
        self._builder = Builder(packed, run.rng, stream)
        self._descent = Descent(packed, run, stream, parameters.effort)
        self._widest, self._beams = parameters.beam_width, 0
        today = todays_line(packed.instance)
        self._today = today and encode(packed, today)
        self._draft: Layout | None = None
        self._stays_near = for_moves or packed.most_moved < UNLIMITED
        # What a move costs the beam, in mean task times. It rises while lines keep the best objective.
        self._move_price = 0.3

    def create(self, number: int) -> Layout:
        packed, jobs = self._packed, self._packed.jobs
        if self._today and number % (2 if self._stays_near else 4) == 0:
            return self._today
        if number == 0:
            self._draft = ListDecoder(packed).layout(range(jobs), self._first_cycle())
            return self._draft
        return vacant(packed)

    def cross(self, mother: Layout, father: Layout) -> Layout:
        """The mother's first stations, then the rest as in the father. Mostly the seam is built anew."""
        cut = int(self._run.rng.integers(1, max(2, mother.length)))
        kept = mother.station < cut
        order = np.concatenate((mother.order[kept[mother.order]], father.order[~kept[father.order]]))
        station = np.where(kept, mother.station, np.maximum(father.station, cut))
        child = compacted(self._packed, Layout(order, station, np.where(kept, mother.side, father.side)))
        if kept.all() or (self._packed.numbered and self._run.rng.random() < 0.5):
            return child
        torn = np.union1d(
            child.station[~kept & (father.station < cut)],
            child.station[np.isin(father.station, father.station[kept]) & ~kept],
        )
        last = int(torn.max(initial=cut)) + int(self._run.rng.integers(3))
        return self._vacated(child, cut - int(self._run.rng.integers(3)), last)

    def mutate(self, layout: Layout) -> Layout:
        """Sends some tasks back to today's places, or vacates a stretch for the beam."""
        rng = self._run.rng
        if (layout.station == NOWHERE).any():
            return layout
        if self._today and rng.random() < 0.3:
            return self.cross(*((self._today, layout) if rng.random() < 0.5 else (layout, self._today)))
        span = int(rng.integers(2, 3 + min(_LONGEST_STRETCH, layout.length * 2 // 3)))
        work = loads_of(self._packed, layout)[0].sum(axis=1)
        light = int(min(rng.integers(layout.length, size=3), key=work.__getitem__))
        first = light - int(rng.integers(span))
        return self._vacated(layout, first, first + span - 1)

    def improve(self, layout: Layout) -> Growth[Layout]:
        descent, board = self._descent, self._run.board
        if is_built := (layout.station == NOWHERE).any():
            layout = yield from self._built(layout)
        best = descent.score(layout)
        if is_built and self._for_moves:
            is_enough = not best.violation and best.objective <= board.objective
            self._move_price = min(3, max(0.02, self._move_price * (1.4 if is_enough else 0.8)))
        yield best
        if layout is self._draft:
            return
        if self._for_moves and board.best is not None:
            yield from descent.fewer_moves(best)
        elif self._packed.whole.cycle is None:
            yield from descent.shorter_cycle(best)
        else:
            yield from descent.fewer_stations(best)

    def distance(self, one: Layout, other: Layout) -> float:
        return float(np.count_nonzero((one.station != other.station) | (one.side != other.side)))

    def decode(self, layout: Layout) -> BalancingSolution:
        return decode(self._packed, layout)

    def encode(self, solution: BalancingSolution) -> Layout:
        return encode(self._packed, solution)

    def _vacated(self, layout: Layout, first: int, last: int) -> Layout:
        is_vacated = (layout.station >= first) & (layout.station <= last)
        order = layout.order[np.argsort(layout.station[layout.order], kind="stable")]
        return Layout(order, np.where(is_vacated, NOWHERE, layout.station), layout.side)

    def _first_cycle(self) -> int:
        packed = self._packed
        return packed.whole.cycle or int(1.1 * packed.shortest_cycle + packed.mean_time)

    def _built(self, layout: Layout) -> Generator[None, None, Layout]:
        packed, limits = self._packed, self._beam_limits()
        placed = layout.station != NOWHERE
        spare = 0
        if packed.two_sided and packed.whole.cycle is not None:
            staffed = np.unique(2 * layout.station[placed] + layout.side[placed]).size
            unstaffed = 2 * np.unique(layout.station[placed]).size - staffed
            spare = max(0, 2 * limits.stations - limits.workstations - unstaffed)
        stations = 1 + limits.stations * int((~placed).sum()) // packed.jobs
        width = min(
            self._widest, 2 ** min(self._beams, 10), max(1, _BEAM_ENTRIES // (packed.jobs * stations))
        )
        dives = _DIVES if self._beams else 4
        self._beams += 1
        brief = Brief(limits.cycle, spare, width, dives)
        if self._stays_near:
            price = self._move_price if self._for_moves else 100 ** -self._run.rng.random()
            # Where today's line is too short, more stations may be needed than the limits expect.
            is_open = not self._for_moves and packed.whole.cycle is not None and self._run.rng.random() < 0.5
            brief = brief._replace(
                move_price=price * packed.mean_time, length=UNLIMITED if is_open else limits.stations
            )
        return (yield from self._builder.complete(layout, brief))

    def _beam_limits(self) -> Limits:
        """Those of the best line so far when moves are sought, and otherwise just beyond them."""
        packed, board, rng = self._packed, self._run.board, self._run.rng
        if self._for_moves and board.best is not None:
            limits = self._descent.limits_of(board.objective)
            return limits._replace(cycle=max(1, limits.cycle))
        if packed.whole.cycle is not None:
            stations = packed.fewest[0]
            if board.best is not None and self._beams:
                stations = max(
                    stations, self._descent.limits_of(board.objective).stations - int(rng.integers(2))
                )
            return Limits(packed.whole.cycle, stations, packed.fewest[1])
        low = max(1, packed.shortest_cycle, round(board.bound * packed.whole.scale))
        high = int(low * (1 + 0.02 * (1 + self._beams)))
        if board.best is not None:
            high = min(high, self._descent.limits_of(board.objective).cycle - 1)
        return Limits(max(low, high - int((high - low) * 0.5 * rng.random() ** 2)), packed.longest)
