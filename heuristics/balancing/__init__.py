"""The searches and bounds of line balancing."""
