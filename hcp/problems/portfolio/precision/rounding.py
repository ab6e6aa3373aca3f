"""The search runs on 64-bit numbers. This says what its answers mean for the user's own."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from hcp.model.relaxation import Relaxation
from hcp.problems.portfolio.checker import Objective, check_purchase
from hcp.problems.portfolio.instance import Instance
from hcp.problems.portfolio.model import Data
from hcp.problems.portfolio.precision.exact_search import ExactSearch
from hcp.problems.portfolio.precision.float_error import float_error, slack

if TYPE_CHECKING:
    from hcp.search.relaxed.settling import Settling

# Sums of roots lie on no grid, so floats can prove one the best only to a share of its size.
TOLERANCE = 1e-11
# Among more assets than this, some two always have moments that floats cannot tell apart.
_MOST_COMPARED = 500


class _Scoring(NamedTuple):
    objective: Objective
    grid: Fraction
    finest_difference: float


def relaxation(floored: bool) -> Relaxation:
    @lru_cache(maxsize=1)
    def scoring(instance: Instance) -> _Scoring:
        objective = Objective(instance, floored)
        return _Scoring(objective, _grid(objective, floored), _finest_difference(objective))

    def reason(instance: Instance, data: Data) -> str:
        scoring.cache_clear()  # a search begins, and the arrays may have changed since the last
        return "the figures differ by less than 64 bits can tell apart"

    def value(instance: Instance, solution: Sequence[int]) -> Fraction:
        check_purchase(instance, solution)
        return scoring(instance).objective.of_assets(solution)

    def tolerance(instance: Instance, solution: Sequence[int]) -> Fraction | float:
        objective, grid, finest_difference = scoring(instance)
        if grid:
            return grid * Fraction(99, 100)  # a better portfolio is better by a whole step
        return min(TOLERANCE * abs(objective.of_assets(solution)), finest_difference / 4)

    def error(instance: Instance, data: Data) -> float:
        return float_error(data) + slack(data)

    def search(instance: Instance, search: "Settling") -> bool:
        objective, grid, _ = scoring(instance)
        return ExactSearch(instance, objective, search, grid).run()

    return Relaxation(reason=reason, value=value, tolerance=tolerance, error=error, search=search)


def _grid(objective: Objective, floored: bool) -> Fraction:
    """Every objective is a multiple of this. It is 0 where roots put them on no grid."""
    (mean, *moments), (mean_factor, *factors) = objective.columns, objective.factors
    steps = [f for f, column in zip(factors, moments, strict=True) if f and any(column.units)]
    if steps and not floored:
        return Fraction(0)
    steps.append(mean_factor * mean.unit * math.gcd(*mean.units))
    common = math.lcm(*(step.denominator for step in steps))
    return Fraction(math.gcd(*(int(step * common) for step in steps)), common)


def _finest_difference(objective: Objective) -> float:
    """The least that it can change a term to add an asset, or to swap it for another."""
    finest = math.inf
    terms = zip(objective.columns, objective.factors, strict=True)
    for degree, ((units, unit), factor) in enumerate(terms, start=1):
        if not factor or not any(units) or (degree > 1 and len(units) > _MOST_COMPARED):
            continue
        total = sum(map(abs, units))
        least = min(high - low for low, high in pairwise(sorted({0, *units})))
        term = abs(factor) * float(total * unit) ** (1 / degree)
        finest = min(finest, term * (least / total) / degree)
    return finest


RELAXATION = relaxation(floored=False)
