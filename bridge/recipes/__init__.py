"""For each problem, the stages of each method and their shares of the time."""
