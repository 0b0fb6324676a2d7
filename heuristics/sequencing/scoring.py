"""The terms of the objective, for a whole sequence or a stretch of it."""

import numpy as np

from ..kernel import Floats, Integers, helper, inline, kernel
from .line import Line, Rules, Stations


@inline
def advance(stations: Stations, lag: Floats, model: int, next_lag: Floats) -> float:
    """Moves every worker past one unit, and returns the waste."""
    waste, times = 0.0, stations.times[model]
    for station in range(len(lag)):
        wanted = lag[station] + times[station]
        reach = stations.reach[station]
        end = wanted if wanted < reach else reach
        late = end - stations.interval
        after = late if late > 0.0 else 0.0
        waste += stations.utility_cost[station] * (wanted - end) + stations.idle_cost[station] * (
            after - late
        )
        next_lag[station] = after
    return waste


@inline
def closing_waste(stations: Stations, lag: Floats) -> float:
    waste = 0.0
    for station in range(len(lag)):
        waste += stations.utility_cost[station] * lag[station]
    return waste


@inline
def setups_into(line: Line, sequence: Integers, first: int, last: int) -> float:
    """The setups before each of these positions, without the one that closes a cycle."""
    before, cost = sequence[first - 1] if first else len(line.demand), 0.0
    for position in range(first, min(last + 1, len(sequence))):
        cost += line.setup[before, sequence[position]]
        before = sequence[position]
    return cost


@inline
def closing_setup(line: Line, sequence: Integers) -> float:
    return float(line.setup[sequence[len(sequence) - 1], sequence[0]]) if line.cyclic else 0.0


@inline
def _is_member(rules: Rules, rule: int, sequence: Integers, position: int) -> int:
    model = sequence[position] if position >= 0 else rules.previous[len(rules.previous) + position]
    return int(rules.members[rule, model])


@inline
def rule_excess(rules: Rules, rule: int, sequence: Integers, first_end: int, last_end: int) -> int:
    """The units too many in the full windows that end at these positions."""
    window = rules.window[rule]
    first_end, last_end = max(first_end, window - 1 - len(rules.previous)), min(last_end, len(sequence) - 1)
    if first_end > last_end:
        return 0
    over, excess = -rules.most[rule], 0
    for position in range(first_end - window + 1, first_end):
        over += _is_member(rules, rule, sequence, position)
    for end in range(first_end, last_end + 1):
        over += rules.members[rule, sequence[end]]
        excess += max(over, 0)
        over -= _is_member(rules, rule, sequence, end - window + 1)
    return excess


@helper
def spacing_cost(rules: Rules, sequence: Integers) -> float:
    cost = 0.0
    for rule in range(len(rules.cost)):
        cost += rules.cost[rule] * rule_excess(rules, rule, sequence, 0, len(sequence))
    return cost


@kernel
def score(line: Line, sequence: Integers, scratch: Floats, terms: Floats) -> float:
    """The objective. `terms` receives its weighted utility work, variation, setups and spacing."""
    count, models = len(line.stations.reach), len(line.demand)
    lag, next_lag, made = scratch[:count], scratch[count : 2 * count], scratch[2 * count :]
    for station in range(count):
        lag[station] = line.stations.first_lag[station]
    for model in range(models):
        made[model] = 0.0
    utility, drift = line.stations.overload_cost, 0.0
    for position in range(len(sequence)):
        utility += advance(line.stations, lag, sequence[position], next_lag)
        lag, next_lag = next_lag, lag
        made[sequence[position]] += 1.0
        for model in range(models if line.has_drift else 0):
            drift += line.drift_cost[position, model] * abs(made[model] - (position + 1) * line.rate[model])
    terms[0], terms[1] = utility + closing_waste(line.stations, lag), drift
    terms[2] = setups_into(line, sequence, 0, len(sequence)) + closing_setup(line, sequence)
    terms[3] = spacing_cost(line.rules, sequence)
    return float(terms[0] + terms[1] + terms[2] + terms[3])


class Scorer:
    """`score`, with scratch space for one thread."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.scratch = np.zeros(2 * len(line.stations.reach) + len(line.demand))
        self.terms = np.zeros(4)

    def __call__(self, sequence: Integers) -> float:
        return score(self.line, sequence, self.scratch, self.terms)
