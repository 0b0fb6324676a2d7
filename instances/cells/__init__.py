"""Cells: machines into cells, and parts into families."""

from ..problems import Problem
from .checker import check
from .data import Cell, CellsInstance, CellsSolution, Part
from .derived import objective_of
from .diagnosis import warnings, why_infeasible
from .examples import EXAMPLES
from .families import with_parts
from .formats import BOCTOR, MACHINE_LISTS
from .generator import Sizes, generate

__all__ = ["Cell", "CellsInstance", "CellsSolution", "Part"]

PROBLEM = Problem(
    instance=CellsInstance,
    solution=CellsSolution,
    check=check,
    complete=with_parts,
    maximises=lambda instance: objective_of(instance) == "efficacy",
    why_infeasible=why_infeasible,
    warnings=warnings,
    formats=[BOCTOR, MACHINE_LISTS],
    sizes=Sizes,
    generate=generate,
    examples=EXAMPLES,
)
