"""The TSP with time windows. This module is the model: it gathers the hooks from their files."""

from hcp.problems.tsptw.answers import describe, names, notes, picture, start_times, why_infeasible
from hcp.problems.tsptw.checker import check
from hcp.problems.tsptw.features import FEATURES, estimate, features
from hcp.problems.tsptw.generator import generate
from hcp.problems.tsptw.guides import GUIDES
from hcp.problems.tsptw.instance import Instance
from hcp.problems.tsptw.model import (
    CHECK_INDICES,
    DISTINCT,
    MONOTONE,
    ORIGIN,
    SENSE,
    Data,
    State,
    actions,
    build,
    initial,
    is_dead_end,
    is_valid,
    rows,
    scale,
    stages,
    transition,
)
from hcp.problems.tsptw.pruning import bound, candidates, prepare, refine
from hcp.problems.tsptw.reading import from_python, read
from hcp.problems.tsptw.rounding import RELAXATION
from hcp.problems.tsptw.training import (
    EDGE_FEATURES,
    ITEM_FEATURES,
    STATE_FEATURES,
    training_settings,
    worst_total,
)
from hcp.problems.tsptw.writing import write

DEFAULT_GUIDE = "safe-nearest"
