"""Weighted tardiness: order jobs on one machine, for the least cost of finishing late.

File: the durations, then the weights, then the due dates, with no header, as in OR-Library.

The dynamic program is Held and Karp's. The format is that of Crauwels, Potts and Van Wassenhove.
"""

from hcp.problems.tardiness.answers import describe, picture
from hcp.problems.tardiness.bounds import bound, candidates, prepare, refine
from hcp.problems.tardiness.checker import check
from hcp.problems.tardiness.instance import (
    Instance,
    build,
    decode,
    encode,
    generate,
    read,
    rows,
    write,
)
from hcp.problems.tardiness.model import (
    CHECK_INDICES,
    DISTINCT,
    MONOTONE,
    SENSE,
    Data,
    State,
    actions,
    forced,
    initial,
    is_valid,
    stages,
    transition,
)

SUFFIX = ".txt"
