"""For each problem, its charts described once, as data of a few general kinds."""
