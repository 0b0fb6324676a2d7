"""The loading model."""

from .formulation import LoadingFormulation

FORMULATION = LoadingFormulation
