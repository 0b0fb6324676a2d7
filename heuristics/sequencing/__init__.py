"""Sequencing: annealing, the memetic operators, the dynamic programme and the bounds."""
