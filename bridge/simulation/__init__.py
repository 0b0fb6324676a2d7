"""Runs a shop under routing policies: the capacity bound, the policies, replications and their figures."""
