"""For each problem, its solution described once, as facts and tables."""
