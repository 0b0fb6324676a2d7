"""Sequencing: the launch order on a mixed-model line."""

from ..problems import Problem
from .checker import check, with_orders
from .data import (
    FixedUnit,
    Model,
    Order,
    SequencingInstance,
    SequencingSolution,
    SpacingRule,
    Station,
    Weights,
)
from .diagnosis import warnings, why_infeasible
from .examples import EXAMPLES
from .formats import CSPLIB
from .generator import Sizes, generate

__all__ = [
    "FixedUnit",
    "Model",
    "Order",
    "SequencingInstance",
    "SequencingSolution",
    "SpacingRule",
    "Station",
    "Weights",
]

PROBLEM = Problem(
    instance=SequencingInstance,
    solution=SequencingSolution,
    check=check,
    complete=with_orders,
    why_infeasible=why_infeasible,
    warnings=warnings,
    formats=[CSPLIB],
    sizes=Sizes,
    generate=generate,
    examples=EXAMPLES,
)
