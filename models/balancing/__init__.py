"""The balancing model. Its rules are those of section 1.2 in Rubiano-Ovalle and Arroyo-Almanza (2009)."""

from .formulation import BalancingFormulation

FORMULATION = BalancingFormulation
