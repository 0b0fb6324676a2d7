"""The cell formation model."""

from .formulation import CellsFormulation

FORMULATION = CellsFormulation
