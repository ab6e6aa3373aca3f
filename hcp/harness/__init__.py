"""Suites of runs on Ray actors, their stored results, and one search on many workers."""
