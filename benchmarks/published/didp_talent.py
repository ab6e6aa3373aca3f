"""Talent scheduling: the built-in model without its bound.

The published bound is the pay for working days, which this model counts at the start.
"""

from hcp.problems.talent import (
    Data,
    Instance,
    State,
    actions,
    build,
    check,
    decode,
    forced,
    generate,
    initial,
    initial_reward,
    is_dominated,
    is_valid,
    read,
    set_size,
    stages,
    transition,
    write,
)

SENSE = "min"
MONOTONE = DISTINCT = True
