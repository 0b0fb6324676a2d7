"""Balancing: tasks to stations on a one- or two-sided line."""

from ..problems import Problem
from .checker import check
from .data import Assignment, BalancingInstance, BalancingSolution, Model, Place, Task
from .diagnosis import warnings, why_infeasible
from .examples import EXAMPLES
from .formats import IN2, TAGGED
from .generator import Sizes, generate
from .schedule import with_starts
from .today import listed_moves, todays_line

__all__ = ["Assignment", "BalancingInstance", "BalancingSolution", "Model", "Place", "Task"]

PROBLEM = Problem(
    instance=BalancingInstance,
    solution=BalancingSolution,
    check=check,
    complete=with_starts,
    current=todays_line,
    details=listed_moves,
    why_infeasible=why_infeasible,
    warnings=warnings,
    alternatives=[("cycle_time", "stations")],
    formats=[TAGGED, IN2],
    sizes=Sizes,
    generate=generate,
    examples=EXAMPLES,
)
