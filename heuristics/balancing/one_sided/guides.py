"""What a pass prefers among partial lines with equally many stations."""

import numpy as np

from .arrays import Guide, Target
from .graph import PlainLine

_SUM_BITS = 13


def guide_for(line: PlainLine, target: Target, end: int, width: int, rng: np.random.Generator) -> Guide:
    """Long tasks and tasks that hold up much work are worth some idle time. How much is drawn by chance."""
    shares = target.times / target.cycle
    slack = (target.stations * target.cycle - int(target.times.sum())) / target.stations
    urgency = line.chains / max(1, line.chains.max())
    length, haste = rng.uniform(1, 6), rng.uniform(0, 1) ** 2 * 4
    merit = shares * (length * shares + haste * urgency) * rng.uniform(0.95, 1.05, len(shares))
    return Guide(
        bonus=(slack + 0.002 * target.cycle) * merit,
        order=np.argsort(merit, axis=1),
        end=end,
        brood=10 + int(width**0.5),
        grain=max(0, target.cycle.bit_length() - _SUM_BITS, int(slack / 8).bit_length() - 1),
    )
