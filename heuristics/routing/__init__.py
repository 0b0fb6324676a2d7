"""Routing: the batch planner, and the shop simulator with its policies."""
