"""Sequential ordering: the cheapest path through all nodes, some of which must precede others.

File: TSPLIB's SOP format, a full matrix in which -1 in row i, column j puts j before i.

The recurrence follows Kuroiwa and Beck. The problem is Escudero's, and the format Reinelt's.
"""

from hcp.problems.sop.answers import describe
from hcp.problems.sop.checker import check
from hcp.problems.sop.generator import generate
from hcp.problems.sop.instance import SUFFIX, Instance, from_python, read, write
from hcp.problems.sop.model import (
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
from hcp.problems.sop.preparation import build
from hcp.problems.sop.walk_bound import bound, prepare, refine
