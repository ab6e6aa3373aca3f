"""The multidimensional knapsack: choose the most profitable items within several capacities.

File: either layout of OR-Library, `n m optimum` (mknap1, mknapcb) or `m n` (mknap2).

OR-Library is Beasley's. The dynamic program follows Kuroiwa and Beck.
"""

from hcp.problems.mdkp.answers import describe, picture
from hcp.problems.mdkp.bounds import bound, prepare
from hcp.problems.mdkp.checker import check
from hcp.problems.mdkp.files import read, write
from hcp.problems.mdkp.instance import Instance, build, decode, encode, generate, rows, scale
from hcp.problems.mdkp.model import (
    CHECK_INDICES,
    ITEMS,
    SENSE,
    Data,
    State,
    actions,
    array_size,
    initial,
    is_valid,
    stages,
    transition,
)

SUFFIX = ".txt"
