"""Bin packing: put items of given weights into as few bins as possible.

File: the number of items, the capacity, and a weight for each item, as in BPPLIB.

The dynamic program follows Kuroiwa and Beck. BPPLIB is by Delorme, Iori and Martello.
"""

from hcp.problems.binpacking.answers import describe, picture, why_infeasible
from hcp.problems.binpacking.bounds import bound, prepare, refine
from hcp.problems.binpacking.checker import check
from hcp.problems.binpacking.instance import (
    Instance,
    build,
    decode,
    encode,
    generate,
    read,
    rows,
    write,
)
from hcp.problems.binpacking.model import (
    CHECK_INDICES,
    DISTINCT,
    MONOTONE,
    SENSE,
    Data,
    State,
    actions,
    forced,
    initial,
    is_dead_end,
    is_dominated,
    is_valid,
    stages,
    transition,
)

SUFFIX = ".txt"
