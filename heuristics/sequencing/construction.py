"""Builds sequences, and makes them meet the fixed positions and the orders' dates."""

import numpy as np

from ..kernel import Integers
from .line import FREE, Line


def level_sequence(line: Line, rng: np.random.Generator, noise: float) -> Integers:
    """Each unit near the position where its model's rate calls for it (Inman and Bulfin, 1991)."""
    models = np.repeat(np.arange(len(line.demand)), line.demand)
    ordinals = np.concatenate([np.arange(demand) for demand in line.demand])
    ideal = (ordinals + 0.5 + noise * rng.uniform(-1, 1, len(models))) / line.demand[models]
    return repaired(line, models[np.argsort(ideal, kind="stable")])


def without(sequence: Integers, counts: Integers) -> Integers:
    """The sequence less the first `counts[model]` units of each model."""
    order = np.argsort(sequence, kind="stable")
    ordinals = np.empty_like(sequence)
    ordinals[order] = np.arange(len(sequence)) - np.searchsorted(sequence[order], sequence[order])
    return sequence[ordinals >= counts[sequence]]


def repaired(line: Line, wish: Integers) -> Integers:
    """A feasible sequence that keeps as much of the order of `wish` as it simply can."""
    free = line.fixed == FREE
    if free.all() and not line.has_dates:
        return wish
    misplaced = line.fixed[~free & (wish != line.fixed)]
    loose = without(wish[wish != line.fixed], np.bincount(misplaced, minlength=len(line.demand)))
    sequence = line.fixed.copy()
    sequence[free] = _on_time(line, loose, np.flatnonzero(free)) if line.has_dates else loose
    return sequence


def _on_time(line: Line, loose: Integers, positions: Integers) -> list[int]:
    """Fills from the back, each time with the last unit that is not needed earlier."""
    left, waiting, placed = np.bincount(loose, minlength=len(line.demand)), loose.tolist(), []
    for position in positions[::-1]:
        spare = left > (line.free_due[position - 1] if position else 0)
        index = next(index for index in reversed(range(len(waiting))) if spare[waiting[index]])
        placed.append(waiting.pop(index))
        left[placed[-1]] -= 1
    return placed[::-1]
