"""The portfolio problem with each root floored. All else is the continuous model's.

File: as for portfolio.
"""

from typing import Literal

from hcp.problems import portfolio
from hcp.problems.portfolio import *  # noqa: F403
from hcp.problems.portfolio.checker import check_discrete
from hcp.problems.portfolio.instance import Instance
from hcp.problems.portfolio.precision.rounding import relaxation

RELAXATION = relaxation(floored=True)
check = check_discrete  # type: ignore[assignment]


def build(  # type: ignore[no-redef]
    instance: Instance, *, order: Literal["ratio", "file"] = "ratio"
) -> portfolio.Data:
    return portfolio.build(instance, order=order)._replace(floored=True)
