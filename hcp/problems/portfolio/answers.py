"""What people are told about an instance and its portfolio."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from hcp.problems.portfolio.formats.writing import in_full
from hcp.problems.portfolio.instance import Instance


def notes(instance: Instance) -> tuple[str, ...]:
    return instance.notes


def names(instance: Instance) -> tuple[str, ...] | None:
    return instance.names


def why_infeasible(instance: Instance) -> str | None:
    """Buying nothing always fits, so only side constraints can leave no solution."""
    return None


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, Any]]:
    """The assets bought, and a last row with their sums."""
    columns = {heading: instance.exact(heading) for heading in ("price", "mean")}

    def row(label: int | str, name: str, assets: Sequence[int]) -> dict[str, Any]:
        sums = {heading: in_full(column.total(assets)) for heading, column in columns.items()}
        return {"asset": label, **({"name": name} if instance.names else {}), **sums}

    rows = [
        row(asset, instance.names[asset] if instance.names else "", [asset]) for asset in solution
    ]
    total = row("total", "", solution)
    total["price"] += f" of {in_full(instance.exact_budget)}"
    return [*rows, total]


def picture(instance: Instance) -> dict[str, Any]:
    """What it takes to draw any selection."""
    price, mean = instance.exact("price"), instance.exact("mean")
    return {
        "kind": "selection",
        "names": list(instance.names) if instance.names else None,
        "price": [_plain(units * price.unit) for units in price.units],
        "mean": [_plain(units * mean.unit) for units in mean.units],
        "budget": _plain(instance.exact_budget),
    }


def _plain(number: Fraction) -> int | float:
    return int(number) if number.denominator == 1 else float(number)
