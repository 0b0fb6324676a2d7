"""Where the models and the heuristics meet: methods, HiGHS, warm starts and results."""
