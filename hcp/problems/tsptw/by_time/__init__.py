"""Proving the least makespan or duration, by labelling from either end of the day."""
