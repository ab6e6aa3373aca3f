"""Open stacks: order the making of products so that the fewest customers' stacks are open at once.

File: the numbers of products and of customers, then a matrix of 0 and 1 with a row for each product
and a column for each customer.

The search over customers and its better and definite moves are Chu and Stuckey's.
"""

from hcp.problems.mosp.answers import decode, describe, encode, picture, rows
from hcp.problems.mosp.checker import check
from hcp.problems.mosp.formats import read, write
from hcp.problems.mosp.generator import generate
from hcp.problems.mosp.instance import Instance, build, from_python
from hcp.problems.mosp.model import (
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
