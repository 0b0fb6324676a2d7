"""Local search: annealing towards one station or workstation fewer, a shorter cycle, or fewer moves."""

from collections.abc import Generator, Iterator
from typing import Any

import numpy as np

from ..kernel import Stream
from ..memetic import Individual
from ..stage import Run
from .annealer import Annealer, Limits, scored
from .floor import MOVED, STAFFED
from .layout import Layout, shortened
from .line import UNLIMITED
from .packing import Packed

Scored = Individual[Layout]
_ROUNDS = 16
_SMALL_LINE = 40
# A slice schedules about so many jobs.
_SLICE_JOBS = 1_200_000
TUNE: Any = dict(hot=(0.01, 0.06), cold=0.005, wait=0.1, per=250, step=0.3, mp=(2.5, 8))  # noqa: C408


class Descent:
    def __init__(self, packed: Packed, run: Run, stream: Stream, effort: float) -> None:
        self._packed, self._run, self._stream = packed, run, stream
        self._moves = max(
            _ROUNDS, int(effort * min(TUNE["per"] * packed.jobs, 30 * packed.jobs**2, 2_000_000))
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
            annealer, before = self._annealer(best.genome, limits), best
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
            cycle = ceiling - int(max(0, margin) * TUNE["step"] * (1 - progress))
            annealer.aim = annealer.aim._replace(cycle=max(0, cycle), stop_below=UNLIMITED)
            yield from self._round(annealer)
            if best.violation or annealer.floor.end.max() < round(best.objective * scale):
                yield (best := min(best, self.score(annealer.layout()), key=lambda one: one.costs))

    def fewer_moves(self, best: Scored) -> Iterator[Scored | None]:
        """At the best objective. The price of breaking a rule follows how often the line breaks none."""
        packed, rng, objective = self._packed, self._run.rng, self._run.board.objective
        annealer = self._annealer(best.genome, self.limits_of(objective), closes=rng.random() < 0.5)
        low, high = TUNE["mp"]
        hardness, rounds = 1.0, 4 * _ROUNDS
        low += (high - low) * 0.6 * rng.random()
        for number in range(rounds):
            is_match = not best.violation and best.objective <= objective
            if is_match and best.tie_break[0] == 0:
                return
            move_price = low + (high - low) * number / rounds
            annealer.aim = annealer.aim._replace(
                stop_below=int(best.tie_break[0]) if is_match else UNLIMITED,
                move_price=move_price,
                overrun_price=hardness * move_price / packed.mean_time,
                waiting_price=TUNE["wait"] * move_price / packed.mean_time,
                rule_price=hardness * move_price,
            )
            is_met = yield from self._round(annealer, 0.5)
            hardness = hardness / 1.3 if is_met else hardness * 1.15
            if is_met and annealer.floor.totals[MOVED] < annealer.aim.stop_below:
                yield (best := self.score(annealer.layout()))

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
        low, high = TUNE["hot"]
        if packed.numbered or packed.jobs < _SMALL_LINE:
            # Here annealing must also find the layout, which elsewhere the beam has done.
            high = 0.5
        hot = low * (high / low) ** rng.random()
        move_price = 3 * rng.random() if packed.most_moved < UNLIMITED else 0.0
        for progress in np.linspace(0, 1, _ROUNDS).tolist():
            price = 1 / (packed.mean_time * hot * (TUNE["cold"] / hot) ** progress)
            annealer.aim = annealer.aim._replace(
                overrun_price=price,
                waiting_price=TUNE["wait"] * price,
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
