"""The portfolio's dual bound. docs/portfolio.md explains the method."""

from hcp.problems.portfolio.bound.tables import bound, prepare, refine

__all__ = ["bound", "prepare", "refine"]
