"""The search for plain one-sided lines: times, precedence, and a cycle time or a number of stations."""
