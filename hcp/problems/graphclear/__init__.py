"""Graph-clear: sweep the nodes of a graph one at a time, with the fewest robots.

File: the numbers of nodes and of edges, the robots that sweep each node, then a symmetric matrix of
the robots that block each edge.

The problem is Kolling and Carpin's, and the recurrence is Kuroiwa and Beck's.
"""

from hcp.problems.graphclear.answers import describe, picture
from hcp.problems.graphclear.checker import check
from hcp.problems.graphclear.formats import read, write
from hcp.problems.graphclear.generator import generate
from hcp.problems.graphclear.instance import Instance, build, from_python
from hcp.problems.graphclear.model import (
    CHECK_INDICES,
    DISTINCT,
    SENSE,
    Data,
    State,
    actions,
    bound,
    forced,
    initial,
    is_valid,
    stages,
    transition,
)
