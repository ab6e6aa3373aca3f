"""Talent scheduling: order a film's scenes for the least wages, paid from first scene to last.

File: a name, the numbers of scenes and of actors, a row for each actor with 0 or 1 for each scene
and then the daily wage, and last the scenes' days.

The recurrence and its rules are those of Garcia de la Banda, Stuckey and Chu.
"""

from hcp.problems.talent.answers import decode, describe, encode, picture, rows
from hcp.problems.talent.bound import bound
from hcp.problems.talent.checker import check
from hcp.problems.talent.formats import read, write
from hcp.problems.talent.generator import generate
from hcp.problems.talent.instance import Instance, from_python
from hcp.problems.talent.model import (
    CHECK_INDICES,
    DISTINCT,
    MONOTONE,
    SENSE,
    Data,
    State,
    actions,
    forced,
    initial,
    initial_reward,
    is_dominated,
    is_valid,
    set_size,
    stages,
    transition,
)
from hcp.problems.talent.reduction import build
