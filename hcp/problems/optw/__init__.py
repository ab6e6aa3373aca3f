"""Orienteering with time windows: the most profitable route that is home in time.

File: two header lines, then 'id x y service profit … open close' for the depot and each customer.

The recurrence follows Kuroiwa and Beck. The files are those of Righini and Salani, and of
Montemanni and Gambardella.
"""

from hcp.problems.optw.answers import describe, notes, picture
from hcp.problems.optw.checker import check
from hcp.problems.optw.formats import SUFFIX, from_python, read, write
from hcp.problems.optw.generator import generate
from hcp.problems.optw.instance import Instance
from hcp.problems.optw.model import (
    CHECK_INDICES,
    DISTINCT,
    SENSE,
    Data,
    State,
    actions,
    initial,
    is_final,
    is_valid,
    stages,
    transition,
)
from hcp.problems.optw.preparation import build, decode, encode, rows
from hcp.problems.optw.walk_bound import bound, prepare, refine
