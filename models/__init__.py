"""One Pyomo formulation for each problem."""
