"""What follows from an instance's data, for the model and the heuristic alike."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import ceil, gcd, lcm

from .data import Route, RoutingInstance

# A finer step than this share of the longest operation tells a solver nothing.
_FINEST_STEP = 1e-5


def load_step(instance: RoutingInstance) -> float:
    """The greatest time of which every load is a whole multiple, or 0 if there is none to speak of."""
    plans = (plan for part in instance.parts if part.quantity for plan in part.plans)
    operations = [operation.values() for plan in plans for operation in plan]
    step, finest = Fraction(0), _FINEST_STEP * (max(map(min, operations)) or max(map(max, operations)))
    for time in {time for times in operations for time in times}:
        exact = Fraction(f"{time:.14g}")
        step = Fraction(gcd(step.numerator, exact.numerator), lcm(step.denominator, exact.denominator))
        if 0 < step < finest:
            return 0.0
    return float(step)


def rounded_up(bound: float, step: float) -> float:
    """The least load that is not below a bound, allowing for the bound's rounding errors."""
    return max(0.0, step * ceil(bound / step * (1 - 1e-11) - 1e-5) if step else bound)


def routes_for(part: str, plan: int, counts: Sequence[Mapping[str, int]]) -> Iterator[Route]:
    """A few routes that together give each operation of a plan these units on each machine."""
    left = [{machine: units for machine, units in operation.items() if units > 0} for operation in counts]
    while all(left):
        machines = [next(iter(operation)) for operation in left]
        units = min(operation[machine] for operation, machine in zip(left, machines, strict=True))
        yield Route(part=part, plan=plan, quantity=units, machines=tuple(machines))
        for operation, machine in zip(left, machines, strict=True):
            operation[machine] -= units
            if not operation[machine]:
                del operation[machine]


def availability(instance: RoutingInstance) -> float:
    """The share of time that a machine is up, in the long run."""
    failures = instance.breakdowns
    return failures.mtbf / (failures.mtbf + failures.mttr) if failures else 1.0
