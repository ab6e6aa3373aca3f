"""Vehicle routing: the shortest routes from a depot that serve all customers within a capacity.

File: TSPLIB's CVRP format, as in CVRPLIB. VEHICLES, or -k5 in NAME, limits the routes.

The recurrence follows Kuroiwa and Beck. The problem is Dantzig and Ramser's.
"""

from hcp.problems.cvrp.answers import describe, notes, picture, why_infeasible
from hcp.problems.cvrp.checker import check
from hcp.problems.cvrp.generator import generate
from hcp.problems.cvrp.instance import SUFFIX, Instance, from_python, read, write
from hcp.problems.cvrp.model import (
    CHECK_INDICES,
    MONOTONE,
    SENSE,
    Data,
    State,
    actions,
    initial,
    is_dead_end,
    is_dominated,
    is_final,
    is_valid,
    stages,
    transition,
)
from hcp.problems.cvrp.preparation import build, decode, encode, rows
from hcp.problems.cvrp.walk_bound import bound, prepare, refine
