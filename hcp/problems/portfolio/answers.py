"""What people are told about an instance and its portfolio."""

from collections.abc import Sequence
from typing import Any

from hcp.files.numbers import format_units, from_units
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
    rows = [
        _row(instance, asset, instance.names[asset] if instance.names else "", [asset])
        for asset in solution
    ]
    total = _row(instance, "total", "", solution)
    total["price"] += f" of {format_units(instance.budget, instance.price.places)}"
    return [*rows, total]


def picture(instance: Instance) -> dict[str, Any]:
    """What it takes to draw any selection."""
    price, mean = instance.price, instance.mean
    return {
        "kind": "selection",
        "names": list(instance.names) if instance.names else None,
        "price": [from_units(units, price.places) for units in price.units],
        "mean": [from_units(units, mean.places) for units in mean.units],
        "budget": from_units(instance.budget, price.places),
    }


def _row(instance: Instance, label: int | str, name: str, assets: Sequence[int]) -> dict[str, Any]:
    sums = {
        heading: format_units(units[list(assets)].sum(), places)
        for heading, (units, places) in (("price", instance.price), ("mean", instance.mean))
    }
    return {"asset": label, **({"name": name} if instance.names else {}), **sums}
