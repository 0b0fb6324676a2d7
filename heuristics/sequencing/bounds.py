"""Lower bounds that take no search."""

import numpy as np

from ..kernel import Floats
from .line import Line


def quick_bound(line: Line) -> float:
    """The sum of a bound on each term alone."""
    return line.stations.overload_cost + float(drift_floors(line).sum()) + _setups(line) + spacing_floor(line)


def drift_floors(line: Line) -> Floats:
    """At each position, the least rate variation of any whole counts that add up to it."""
    units = len(line.fixed)
    below, remainder = np.divmod(np.outer(np.arange(1, units + 1), line.demand), units)
    short, cost = remainder / units, line.drift_cost
    missing = np.arange(1, units + 1) - below.sum(axis=1)
    # Each model's cost is convex in its count. Raising it from `below` costs this, and then `cost` a unit;
    # lowering it costs at least as much as the cheapest of all further raises.
    raises = np.minimum(np.sort(cost * (1 - 2 * short), axis=1), cost.min(axis=1, keepdims=True))
    taken = np.arange(len(line.demand)) < missing[:, None]
    exact = (cost * short).sum(axis=1) + (raises * taken).sum(axis=1)
    alone = (cost * np.minimum(short, 1 - short)).sum(axis=1)
    floors: Floats = np.where(np.ptp(cost, axis=1) == 0, exact, alone)
    return floors


def _setups(line: Line) -> float:
    """Every model that is made is changed to at least once, unless it comes first."""
    made = np.flatnonzero(line.demand)
    if len(made) < 2:
        return 0.0
    entries = (line.setup[np.ix_(made, made)] + np.diag(np.full(len(made), np.inf))).min(axis=0)
    return float(entries.sum() + (0 if line.cyclic else (line.setup[-1, made] - entries).min()))


def spacing_floor(line: Line) -> float:
    """Windows that do not overlap hold `most` each for free, and so do the positions left over."""
    rules = line.rules
    windows, rest = np.divmod(len(line.fixed), rules.window)
    room = windows * rules.most + np.where(windows > 0, np.minimum(rest, rules.most), rest)
    return float(rules.cost @ np.maximum(0, rules.members @ line.demand - room))
