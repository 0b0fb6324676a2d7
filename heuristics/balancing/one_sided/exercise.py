"""Runs every kernel of the search once. A real search on a small line would stop before it needed some."""

import numpy as np

from .arrays import FRONT
from .beam import beam_pass
from .graph import plain_line
from .guides import guide_for
from .measures import packing_measure
from .targets import target_of


def run_every_kernel() -> None:
    line = plain_line(np.array([2, 3, 4], dtype=np.int64), [(0, 1)])
    target = target_of(line, cycle=5, stations=2)
    assert target is not None
    guide = guide_for(line, target, FRONT, 1, np.random.default_rng(0))
    list(packing_measure(target.times, target.cycle, np.arange(3)))
    list(beam_pass(line.graph, target, guide, 1))
