"""Times as whole numbers, so that searches and models compare them exactly."""

from collections.abc import Sequence
from fractions import Fraction
from math import floor, gcd, lcm
from typing import NamedTuple

from .data import BalancingInstance
from .derived import model_times

# The longest time is at most this many units, so the sum of all times fits 64 bits with room to spare.
_MOST_UNITS = 2**40
_NOISE = Fraction(1, 10**11)


class WholeTimes(NamedTuple):
    """`times` are in the instance's order of tasks, and a time of 1 is `scale` units.

    Where `exact`, the unit is the greatest that divides every time. Where there is none, the unit is
    2**-40 of the longest time and times are rounded down. Whatever fits in real times then fits in whole
    ones, so bounds stay valid, and the converse holds to well within the checker's tolerance.
    """

    times: list[int]
    # The most whole units that fit in the limit, but no more than all the work. None without a limit.
    cycle: int | None
    scale: float
    exact: bool


def whole_times(instance: BalancingInstance) -> WholeTimes:
    """The demand-weighted times, and the cycle time."""
    demand = {model.name: _intended(model.demand) for model in instance.models}
    total = sum(demand.values(), Fraction())
    times = [
        _intended(task.time or 0)
        if task.times is None
        else sum((demand[model] * _intended(time) for model, time in task.times.items()), Fraction()) / total
        for task in instance.tasks
    ]
    return _in_units(times, instance.cycle_time)


def whole_model_times(instance: BalancingInstance, model: str) -> WholeTimes:
    """One model's own times, and `model_limit`."""
    return _in_units(
        [_intended(time) for time in model_times(instance, model).values()], instance.model_limit
    )


def _intended(value: float) -> Fraction:
    """The decimal or simple fraction that a float stands for: 3/10 for 0.1 + 0.2."""
    if value == int(value):
        return Fraction(int(value))
    if abs(float(text := f"{value:.10g}") - value) <= 1e-14 * value:
        return Fraction(text)
    simple = Fraction(value).limit_denominator(100_000)
    return simple if abs(simple - value) <= 1e-14 * value else Fraction(value)


def _in_units(times: Sequence[Fraction], limit: float | None) -> WholeTimes:
    longest = max(times) or Fraction(1)
    unit, exact = longest, True
    for time in set(times):
        unit = Fraction(gcd(unit.numerator, time.numerator), lcm(unit.denominator, time.denominator))
        if longest > unit * _MOST_UNITS:
            unit, exact = longest / _MOST_UNITS, False
            break
    whole = [int(time // unit) for time in times]
    cycle = None if limit is None else max(1, min(sum(whole), floor(_intended(limit) * (1 + _NOISE) / unit)))
    return WholeTimes(whole, cycle, float(1 / unit), exact)
