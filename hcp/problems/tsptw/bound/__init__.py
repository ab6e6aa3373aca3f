"""The TSPTW's `full` pruning: preprocessing, a Lagrangian ng-route bound and local search."""

from hcp.problems.tsptw.bound.refining import refine
from hcp.problems.tsptw.bound.tables import bound, candidates, prepare

__all__ = ["bound", "candidates", "prepare", "refine"]
