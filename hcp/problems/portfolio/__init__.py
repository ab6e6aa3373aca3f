"""The four-moment portfolio problem. This module is the model: it gathers the hooks."""

from hcp.problems.portfolio.answers import describe, names, notes, picture, why_infeasible
from hcp.problems.portfolio.checker import check
from hcp.problems.portfolio.features import FEATURES, estimate, features
from hcp.problems.portfolio.generator import generate
from hcp.problems.portfolio.instance import Instance
from hcp.problems.portfolio.model import (
    CHECK_INDICES,
    FAMILY,
    GUIDES,
    ITEMS,
    SENSE,
    Data,
    State,
    actions,
    build,
    decode,
    encode,
    initial,
    is_valid,
    rows,
    stages,
    transition,
)
from hcp.problems.portfolio.pruning import bound, prepare, refine
from hcp.problems.portfolio.reading import from_python, read
from hcp.problems.portfolio.rounding import RELAXATION
from hcp.problems.portfolio.training import ITEM_FEATURES, STATE_FEATURES, training_settings
from hcp.problems.portfolio.writing import write
