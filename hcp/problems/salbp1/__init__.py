"""Assembly line balancing: fit tasks with precedences into as few stations as possible.

File: the sections <number of tasks>, <cycle time>, <task times> and <precedence relations>.

The dynamic program follows Kuroiwa and Beck. The format is that of Otto, Otto and Scholl.
"""

from hcp.problems.salbp1.answers import describe, picture, why_infeasible
from hcp.problems.salbp1.bounds import bound, candidates, prepare, refine
from hcp.problems.salbp1.checker import check
from hcp.problems.salbp1.files import read, write
from hcp.problems.salbp1.instance import Instance, build, decode, encode, generate, rows
from hcp.problems.salbp1.model import (
    CHECK_INDICES,
    DISTINCT,
    MONOTONE,
    SENSE,
    Data,
    State,
    actions,
    initial,
    is_dominated,
    is_valid,
    stages,
    transition,
)

SUFFIX = ".txt"
