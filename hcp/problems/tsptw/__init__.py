"""The TSP with time windows: the best route that serves each stop within its window.

File: a table of stops, a matrix with windows, TSPLIB, or Dumas's or Solomon's columns.

Start at model.py: this file only gathers the hooks.
"""

from hcp.problems.tsptw.answers import describe, names, notes, picture, why_infeasible
from hcp.problems.tsptw.bound.tables import candidates, prepare
from hcp.problems.tsptw.checker import check
from hcp.problems.tsptw.exports import export, is_on_globe
from hcp.problems.tsptw.formats.reading import from_python, read
from hcp.problems.tsptw.formats.writing import write
from hcp.problems.tsptw.generator import generate
from hcp.problems.tsptw.instance import Instance
from hcp.problems.tsptw.learning.features import FEATURES, estimate, features
from hcp.problems.tsptw.learning.guides import GUIDES
from hcp.problems.tsptw.learning.training import (
    EDGE_FEATURES,
    ITEM_FEATURES,
    STATE_FEATURES,
    training_settings,
    worst_total,
)
from hcp.problems.tsptw.model import (
    CHECK_INDICES,
    DISTINCT,
    MONOTONE,
    ORIGIN,
    SENSE,
    Data,
    State,
    actions,
    array_size,
    build,
    initial,
    is_dead_end,
    is_valid,
    rows,
    scale,
    stages,
    transition,
)
from hcp.problems.tsptw.precision.rounding import RELAXATION
from hcp.problems.tsptw.strategies import bound, improve, refine

DEFAULT_GUIDE = "safe-nearest"
