"""Runs stages outside a solve, to compile their kernels."""

import numpy as np

from ..heuristics.stage import Run, Stage
from .incumbent import Incumbent, StageBoard


def exercise(*stages: Stage, incumbent: Incumbent | None = None) -> None:
    """Runs each stage to its end, for one generation. Without an incumbent, each starts from nothing."""
    for stage in stages:
        board = StageBoard(incumbent or Incumbent(), "exercise")
        for _ in stage(Run(board, np.random.default_rng(0), generations=1)):
            pass
