"""Re-scoring a portfolio from the instance alone. Nothing here is shared with the model."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from hcp.errors import Violation
from hcp.files.numbers import format_units
from hcp.problems.portfolio.instance import Column, Instance

_ROOT_BITS = 200  # far past a float's precision, so that only the final sum is rounded


def check(instance: Instance, solution: Sequence[int]) -> float:
    """The worth of buying these assets; Violation names the first broken rule."""
    return _worth(instance, solution, _root)


def check_discrete(instance: Instance, solution: Sequence[int]) -> float:
    """The same with each root floored, toward minus infinity."""
    return _worth(instance, solution, _floored_root)


def _worth(
    instance: Instance, solution: Sequence[int], root: Callable[[Fraction, int], Fraction | int]
) -> float:
    _check_purchase(instance, solution)

    def total(column: Column) -> Fraction:
        return sum(int(column.units[asset]) for asset in solution) / Fraction(10) ** column.places

    terms = (
        total(instance.mean),
        -root(total(instance.variance), 2),
        root(total(instance.skewness), 3),
        -root(total(instance.kurtosis), 4),
    )
    return float(sum(Fraction(w) * term for w, term in zip(instance.weights, terms, strict=True)))


def _check_purchase(instance: Instance, solution: Sequence[int]) -> None:
    prices, places = instance.price
    bought = set()
    for asset in solution:
        if not 0 <= asset < len(prices):
            raise Violation(f"there is no asset {asset}: the rows are 0 to {len(prices) - 1}")
        if asset in bought:
            name = f" ({instance.names[asset]})" if instance.names else ""
            raise Violation(f"asset {asset}{name} is bought twice")
        bought.add(asset)
    spent = sum(int(prices[asset]) for asset in bought)
    if spent > instance.budget:
        raise Violation(
            f"the assets cost {format_units(spent, places)}, "
            f"more than the budget of {format_units(instance.budget, places)}"
        )


def _root(value: Fraction, degree: int) -> Fraction:
    return Fraction(_floored_root(value * 2 ** (_ROOT_BITS * degree), degree), 2**_ROOT_BITS)


def _floored_root(value: Fraction, degree: int) -> int:
    """The largest integer whose power is at most `value`, by Newton's method on integers."""
    whole = math.floor(value)
    if whole < 0:
        return -_floored_root(Fraction(-whole - 1), degree) - 1
    root = 1 << -(-whole.bit_length() // degree)
    while root**degree > whole:
        root = ((degree - 1) * root + whole // root ** (degree - 1)) // degree
    return root
