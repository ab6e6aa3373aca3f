"""Pickup and delivery: the cheapest path that carries many commodities within a capacity.

File: TSPLIB's SOP format, then CAPACITY, DEMAND_DIMENSION and a DEMAND_SECTION.

The recurrence and the format follow Kuroiwa and Beck. The problem is Hernández-Pérez and
Salazar-González's.
"""

from hcp.problems.mpdtsp.answers import describe, picture, why_infeasible
from hcp.problems.mpdtsp.checker import check
from hcp.problems.mpdtsp.generator import generate
from hcp.problems.mpdtsp.instance import SUFFIX, Instance, from_python, read, write
from hcp.problems.mpdtsp.loading import improve
from hcp.problems.mpdtsp.model import (
    CHECK_INDICES,
    DISTINCT,
    MONOTONE,
    SENSE,
    Data,
    State,
    actions,
    candidates,
    initial,
    is_dominated,
    is_valid,
    stages,
    transition,
)
from hcp.problems.mpdtsp.preparation import build
from hcp.problems.sop.walk_bound import bound, prepare, refine
