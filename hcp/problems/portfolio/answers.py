"""What people are told about an instance and its portfolio."""

from collections.abc import Sequence

import hcp
from hcp.problems.portfolio.formats.writing import in_full
from hcp.problems.portfolio.instance import Instance


def notes(instance: Instance) -> tuple[str, ...]:
    return instance.notes


def names(instance: Instance) -> tuple[str, ...] | None:
    return instance.names


def why_infeasible(instance: Instance) -> str | None:
    """Buying nothing always fits, so only side constraints can leave no solution."""
    return None


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, object]]:
    """The assets bought, and a last row with their sums."""
    columns = {heading: instance.exact(heading) for heading in ("price", "mean")}

    def row(label: int | str, name: str, assets: Sequence[int]) -> dict[str, object]:
        sums = {heading: in_full(column.total(assets)) for heading, column in columns.items()}
        return {"asset": label, **({"name": name} if instance.names else {}), **sums}

    rows = [
        row(asset, instance.names[asset] if instance.names else "", [asset]) for asset in solution
    ]
    total = row("total", "", solution)
    total["price"] = f"{total['price']} of {in_full(instance.exact_budget)}"
    return [*rows, total]


def picture(instance: Instance, solution: Sequence[int]) -> hcp.Panel:
    price, mean, bought = instance.exact("price"), instance.exact("mean"), set(solution)
    labels = instance.names or range(len(price.units))
    assets = hcp.Panel("Assets", x="Price", y="Expected return")
    for asset in sorted(range(len(labels)), key=lambda asset: asset not in bought):
        place = price.total([asset]), mean.total([asset])
        assets.point(*place, label=labels[asset], group="bought" if asset in bought else "left")
    return assets
