"""Local search: annealing towards one station or workstation fewer, a shorter cycle, or fewer moves."""

from collections.abc import Generator, Iterator

import numpy as np

from ..kernel import Stream
from ..memetic import Individual
from ..stage import Run, is_less
from .annealer import Annealer, Limits, scored
from .floor import MOVED, STAFFED
from .layout import Layout, shortened
from .line import UNLIMITED
from .packing import Packed

Scored = Individual[Layout]
_ROUNDS = 16
SMALL_LINE = 40
# A slice schedules about so many jobs.
_SLICE_JOBS = 1_200_000
_MOVES_PER_JOB = 250
_MOST_MOVES = 2_000_000
# Temperatures, in mean task times. Annealing starts hotter where it must also find the layout.
_COLD, _LEAST_HOT, _MOST_HOT, _MOST_HOT_UNAIDED = 0.005, 0.01, 0.06, 0.5
# What waiting costs, as a share of what overrun does.
_WAITING = 0.1
# When moves are sought: the range of prices for a move, and for an overrun of one mean task time.
_MOVE_PRICES, _OVERRUN_PRICES = (3.0, 9.0), (4.0, 150.0)


class Descent:
    def __init__(self, packed: Packed, run: Run, stream: Stream, effort: float) -> None:
        self._packed, self._run, self._stream = packed, run, stream
        self._moves = max(
            _ROUNDS, int(effort * min(_MOVES_PER_JOB * packed.jobs, 30 * packed.jobs**2, _MOST_MOVES))
        )
        self._longest_job = max(1.0, float(packed.work.max()))

    def score(self, layout: Layout) -> Scored:
        return scored(self._packed, shortened(self._packed, layout, self._packed.longest), self._stream)

    def limits_of(self, objective: float) -> Limits:
        """What a line may use without having a worse objective."""
        packed = self._packed
        if packed.whole.cycle is None:
            return Limits(round(objective * packed.whole.scale), packed.longest)
        if not packed.two_sided:
            return Limits(packed.whole.cycle, round(objective))
        thousandths, least = round(objective * 1000), packed.fewest[1]
        workstations = least + (thousandths - least) % 1000
        return Limits(packed.whole.cycle, (thousandths - workstations) // 1000, workstations)

    def fewer_stations(self, best: Scored) -> Iterator[Scored | None]:
        while limits := self._next_limits(best):
            # Closing the lightest workstation is futile if a task is pinned there.
            closes = not self._packed.pinned or self._run.rng.random() < 0.5
            annealer, before = self._annealer(best.genome, limits, closes), best
            for progress in self._cool(annealer):
                annealer.aim = annealer.aim._replace(stop_below=UNLIMITED)
                if (yield from self._round(annealer)):
                    yield (best := self.score(annealer.layout()))
                    break
                if best.violation and progress == 1:
                    yield (nearest := min(best, self.score(annealer.layout()), key=lambda one: one.costs))
                    if nearest.violation:
                        return
                    best = nearest
            if best is before:
                return

    def _next_limits(self, best: Scored) -> Limits | None:
        packed, rng, board = self._packed, self._run.rng, self._run.board
        (least_stations, least_workstations), length = packed.fewest, best.genome.length
        cycle = packed.whole.cycle or 1
        if best.violation:
            longest = packed.longest if board.best is None else self.limits_of(board.objective).stations
            spare = int(rng.geometric(0.4) - 1 + 0.2 * length * rng.random() ** 2)
            return Limits(cycle, min(longest, max(least_stations, length) + spare))
        if best.objective <= board.bound:
            return None
        workstations = round((best.objective - length) * 1000)
        may_shorten = length > max(least_stations, self.limits_of(board.bound).stations)
        may_thin = workstations > least_workstations
        if may_shorten and (not may_thin or best.objective > board.objective + 0.5 or rng.random() < 0.6):
            return Limits(cycle, length - 1)
        return Limits(cycle, length, workstations - 1) if may_thin else None

    def shorter_cycle(self, best: Scored) -> Iterator[Scored | None]:
        packed, board, scale = self._packed, self._run.board, self._packed.whole.scale
        annealer = self._annealer(best.genome, Limits(UNLIMITED, packed.longest))
        for progress in self._cool(annealer):
            reached = min(board.objective, np.inf if best.violation else best.objective)
            ceiling = int(packed.work.sum()) if reached == np.inf else round(reached * scale) - 1
            margin = ceiling - round(board.bound * scale)
            if margin < 0 and not best.violation:
                return
            cycle = ceiling - int(max(0, margin) * 0.3 * (1 - progress))
            annealer.aim = annealer.aim._replace(cycle=max(0, cycle), stop_below=UNLIMITED)
            yield from self._round(annealer)
            if best.violation or annealer.floor.end.max() < round(best.objective * scale):
                yield (best := min(best, self.score(annealer.layout()), key=lambda one: one.costs))

    def fewer_moves(self, best: Scored) -> Iterator[Scored | None]:
        """At the best objective. While the line breaks a rule, overrun gets dearer and then moves cheaper."""
        packed, rng, objective = self._packed, self._run.rng, self._run.board.objective
        annealer = self._annealer(best.genome, self.limits_of(objective), closes=rng.random() < 0.5)
        (low, high), (soft, hard) = _MOVE_PRICES, _OVERRUN_PRICES
        move_price, price = rng.uniform(low, high), soft * (hard / soft) ** (rng.random() / 2)
        # On a long line the beam does more good than annealing, which is therefore mostly brief.
        share = 1.0 if packed.jobs < SMALL_LINE else 0.06 * 10 ** rng.random() ** 3
        for _ in range(4 * _ROUNDS):
            is_match = not best.violation and not is_less(objective, best.objective)
            if is_match and best.tie_break[0] == 0:
                return
            annealer.aim = annealer.aim._replace(
                stop_below=int(best.tie_break[0]) if is_match else UNLIMITED,
                move_price=move_price,
                overrun_price=price / packed.mean_time,
                waiting_price=_WAITING * price / packed.mean_time,
                crowding_price=2 * price / packed.mean_time**2,
                rule_price=price,
            )
            if (yield from self._round(annealer, share)):
                if annealer.floor.totals[MOVED] < annealer.aim.stop_below:
                    yield (best := self.score(annealer.layout()))
                price, move_price = max(soft, price / 1.3), min(high + 2, move_price * 1.1)
            elif price < hard:
                price *= 1.12
            else:
                move_price *= 0.93

    def _annealer(self, layout: Layout, limits: Limits, closes: bool = True) -> Annealer:
        """Where there are too many workstations, light ones are closed, which draws their work away."""
        annealer = Annealer(
            self._packed, shortened(self._packed, layout, limits.stations), limits, self._stream
        )
        floor = annealer.floor
        if closes and floor.totals[STAFFED] > limits.workstations:
            weight = (floor.load[:-1] + floor.tasks[:-1]) * self._run.rng.uniform(1, 1.6, floor.closed.shape)
            floor.closed.flat[np.argsort(weight, axis=None)[: weight.size - limits.workstations]] = True
        return annealer

    def _cool(self, annealer: Annealer) -> Iterator[float]:
        """Sets the prices of each round, and yields how far the cooling has come."""
        packed, rng = self._packed, self._run.rng
        high = _MOST_HOT_UNAIDED if packed.numbered or packed.jobs < SMALL_LINE else _MOST_HOT
        hot = _LEAST_HOT * (high / _LEAST_HOT) ** rng.random()
        move_price = 3 * rng.random() if packed.most_moved < UNLIMITED else 0.0
        for progress in np.linspace(0, 1, _ROUNDS).tolist():
            price = 1 / (packed.mean_time * hot * (_COLD / hot) ** progress)
            annealer.aim = annealer.aim._replace(
                overrun_price=price,
                waiting_price=_WAITING * price,
                rule_price=price * self._longest_job * 0.1 * 20**progress,
                move_price=move_price,
            )
            yield progress

    def _round(self, annealer: Annealer, share: float = 1.0) -> Generator[None, None, bool]:
        per_move = (4 + int(annealer.floor.filled.max())) * len(self._packed.line.model_limits)
        left, most = max(1, int(share * self._moves) // _ROUNDS), max(1, _SLICE_JOBS // per_move)
        while True:
            is_met, left = annealer.run(min(left, most)), left - most
            yield
            if left <= 0 or (is_met and annealer.floor.totals[MOVED] < annealer.aim.stop_below):
                return is_met
