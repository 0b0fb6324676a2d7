"""The whole-number times that every search works in."""

from ...instances.balancing.units import WholeTimes, whole_times

__all__ = ["WholeTimes", "whole_times"]
