"""What a pass prefers among partial lines with equally many stations."""

import numpy as np

from .arrays import Guide, Target
from .graph import PlainLine

# The tables of sums have a row for each task, so long lines get coarser ones.
_SUM_BITS, _LONG_SUM_BITS, _LONG_LINE = 15, 13, 2000


def guide_for(line: PlainLine, target: Target, end: int, width: int, rng: np.random.Generator) -> Guide:
    """Long tasks, tasks over half the cycle and tasks that hold up much work are worth some idle time.

    How much is drawn anew for each pass, in units of the idle time that a station may have on average.
    """
    shares = target.times / target.cycle
    slack = (target.stations * target.cycle - int(target.times.sum())) / target.stations
    urgency = line.chains / max(1, line.chains.max())
    length, haste, step = rng.uniform(3, 15), 30 ** rng.uniform(0.2, 1), rng.uniform(0.5, 2)
    merit = shares * (length * shares + haste * urgency) * rng.uniform(0.99, 1.01, len(shares))
    bits = _SUM_BITS if len(shares) < _LONG_LINE else _LONG_SUM_BITS
    return Guide(
        bonus=(slack + 0.001 * target.cycle) * (merit + step * (1 + np.tanh((shares - 0.5) / 0.03))),
        order=np.argsort(merit, axis=1),
        end=end,
        brood=10 + int(width**0.5),
        grain=max(0, target.cycle.bit_length() - bits, int(slack / 16).bit_length() - 1),
    )
