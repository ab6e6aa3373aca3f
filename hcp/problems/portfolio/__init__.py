"""The four-moment portfolio problem: choose assets within a budget.

File: a table of assets, or the eight lines of Cappart and others.

Start at model.py: this file only gathers the hooks.
"""

from hcp.problems.portfolio.answers import describe, names, notes, picture, why_infeasible
from hcp.problems.portfolio.bound.tables import bound, prepare, refine
from hcp.problems.portfolio.checker import check
from hcp.problems.portfolio.formats.reading import from_python, read
from hcp.problems.portfolio.formats.writing import write
from hcp.problems.portfolio.generator import generate
from hcp.problems.portfolio.instance import Instance
from hcp.problems.portfolio.learning.features import FEATURES, estimate, features
from hcp.problems.portfolio.learning.training import (
    ITEM_FEATURES,
    STATE_FEATURES,
    training_settings,
)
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
from hcp.problems.portfolio.precision.rounding import RELAXATION
