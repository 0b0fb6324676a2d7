"""Closes in on the least size from both sides, with ever wider passes from either end of the line."""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from math import inf
from typing import TypeVar

import numpy as np

from ...kernel import Integers
from ...stage import Run
from .arrays import BACK, EITHER, FRONT, Target
from .beam import Outcome, beam_pass, widest_beam
from .guides import guide_for
from .measures import likely_steps, packing_measure, stations_needed
from .question import FewestStations, Question, Score
from .targets import with_measures

Result = TypeVar("Result")

_WIDENING = 3
# For all copies of the search together.
_MEMORY_BYTES = 500_000_000
_REMEMBERED_TARGETS = 16
_MOST_MEASURES = 64
# The linear programmes' part of the work.
_PRICING_SHARE = 0.2
# A round of type II bisects the cycle times until it has failed this often, then tries just below the best.
_BISECTIONS = 2
# A round of type I tries the lower bound with a beam that is this many times narrower.
_PROBE_NARROWING = 9


@dataclass
class _Arm:
    """Passes from one end. Arms share the work, since either end may be far the easier."""

    end: int
    share: float
    width: int = 1
    work: float = 0.0
    seconds_per_width: float = 0.0


class Search:
    """`steps` counts its work, which follows no clock unless the run has a deadline."""

    def __init__(self, question: Question, score: Score, run: Run) -> None:
        self._question, self._score, self._run = question, score, run
        self._targets: dict[int, Target | None] = {}
        self._priced: set[int] = set()
        self.steps = self._pricing_steps = 0
        ends = (FRONT, BACK) if run.copies == 1 else ((FRONT, BACK)[run.copy % 2],)
        self._arms = [*(_Arm(end, 1.0) for end in ends), _Arm(EITHER, 0.25 * len(ends))]

    def slices(self) -> Iterator[None]:
        question, score = self._question, self._score
        score.proved(question.least_size())
        for stations in question.quick_answers():
            self._found(stations)
            yield
        yield from self._raise_bound()
        while score.lower < score.upper:
            arm, before = min(self._arms, key=lambda arm: arm.work), self.steps
            yield from self._round(arm)
            arm.work += (self.steps - before + 1) / arm.share
            arm.width *= _WIDENING

    def _found(self, stations: Integers) -> None:
        self._score.found(self._question.size_of(stations), stations)

    def _target(self, size: int) -> Target | None:
        if size not in self._targets:
            if len(self._targets) == _REMEMBERED_TARGETS:
                forgotten = next(iter(self._targets))
                del self._targets[forgotten]
                self._priced.discard(forgotten)
            self._targets[size] = self._question.target(size)
            self.steps += 50_000 + 1000 * len(self._question.line.times)
        target = self._targets[size] = self._targets.pop(size)
        if target is None:
            self._score.proved(size + 1)
        return target

    def _raise_bound(self) -> Iterator[None]:
        """Gallops, then bisects, to a size that bounds alone do not rule out."""
        score = self._score
        high, precision = score.upper, score.lower >> 22
        stride = precision
        while score.lower + precision < high:
            size = min(score.lower + stride, (score.lower + high) // 2)
            if self._target(size) is not None:
                high = size
            stride = 2 * stride + 1
            yield

    def _round(self, arm: _Arm) -> Iterator[None]:
        """Lowers the size at one width for as long as that succeeds."""
        score, counts_stations = self._score, isinstance(self._question, FewestStations)
        low, failures = score.lower, 0
        while (low := max(low, score.lower)) < (upper := score.upper):
            size = upper - 1 if counts_stations or failures >= _BISECTIONS else (low + upper - 1) // 2
            yield from self._attempt(size, arm, 1)
            if score.upper > size:
                low, failures = size + 1, failures + (score.lower <= size)
            else:
                failures = 0
        size = -1
        while counts_stations and arm.width >= _PROBE_NARROWING and size < score.lower < score.upper - 1:
            yield from self._attempt(size := score.lower, arm, _PROBE_NARROWING)

    def _attempt(self, size: int, arm: _Arm, narrowing: int) -> Iterator[None]:
        score, run, line = self._score, self._run, self._question.line
        if (target := self._target(size)) is None:
            yield
            return
        arm.width = min(arm.width, widest_beam(target, _MEMORY_BYTES // run.copies))
        seconds = run.seconds_left()
        if arm.seconds_per_width:
            # A pass that cannot end in time finds nothing.
            arm.width = max(1, min(arm.width, int(0.8 * seconds / arm.seconds_per_width)))
        width = max(1, arm.width // narrowing)
        guide = guide_for(line, target, arm.end, width, run.rng)
        outcome = yield from self._counted(beam_pass(line.graph, target, guide, width), size)
        if outcome is None:
            return
        if seconds < inf and narrowing == 1:
            arm.seconds_per_width = (seconds - run.seconds_left()) / width
        if outcome.stations is not None:
            self._found(outcome.stations)
        elif outcome.is_proof:
            score.proved(size + 1)
        else:
            yield from self._price(size, outcome)
        yield

    def _price(self, size: int, outcome: Outcome) -> Iterator[None]:
        """Learns measures from the bin packing of all tasks, then of those that a failed pass had left."""
        everything = np.arange(len(self._question.line.times))
        for tasks in [everything] * (size not in self._priced) + outcome.remainders:
            target, before = self._targets[size], self.steps
            if target is None or len(target.capacity) >= _MOST_MEASURES:
                break
            if self._pricing_steps + likely_steps(target.times[tasks]) > _PRICING_SHARE * self.steps:
                break
            measure = yield from self._counted(packing_measure(target.times, target.cycle, tasks), size)
            self._pricing_steps += self.steps - before
            if measure is None:
                break
            self._priced.add(size)
            priced = with_measures(target, [measure])
            if priced is None or _adds_strength(priced, tasks):
                self._targets[size] = priced
            if priced is not None and isinstance(self._question, FewestStations):
                self._score.proved(stations_needed(priced.weights, priced.capacity))
        self._target(size)

    def _counted(self, work: Generator[int, None, Result], size: int) -> Generator[None, None, Result | None]:
        """Gives up where other stages have left nothing to learn at this size."""
        score = self._score
        with closing(work):
            while True:
                try:
                    self.steps += next(work)
                except StopIteration as stop:
                    return stop.value
                yield
                # Far above the bound, a pass may well end below the size that it was asked for.
                is_far = isinstance(self._question, FewestStations) and score.upper > score.lower + 3
                if size < score.lower or (size >= score.upper and not is_far):
                    return None


def _adds_strength(target: Target, tasks: Integers) -> bool:
    """Whether the last measure makes more of the tasks than any other."""
    needs = target.weights[tasks].sum(axis=0) / target.capacity
    return bool(needs[-1] > needs[:-1].max() + 0.01)
