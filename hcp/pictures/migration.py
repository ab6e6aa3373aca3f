"""A migration of stored data: the pictures of release 0.1, as panels.

That release described an instance by a mapping, in pictures.parquet or from a model's
`picture(instance)`, and knew two kinds. Nothing new belongs here.
"""

import math
from collections.abc import Iterator, Sequence
from typing import TypedDict

from hcp.pictures.panel import Panel


class OldPicture(TypedDict, total=False):
    kind: str
    names: list[str] | None
    depot: int
    coordinates: list[list[float]] | None
    open: list[float]
    close: list[float | None]
    clock_times: bool
    price: list[float]
    mean: list[float]


def migrated(old: OldPicture, solution: Sequence[int]) -> list[Panel]:
    """Empty for another kind, or where the mapping does not fit the solution."""
    try:
        return list(_panels(old, solution))
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return []


def _panels(old: OldPicture, solution: Sequence[int]) -> Iterator[Panel]:
    def name(row: int) -> str:
        return str(names[row] if (names := old.get("names")) else row)

    if old.get("kind") == "selection":
        panel, bought = Panel("Assets", x="Price", y="Expected return"), set(solution)
        for row in sorted(range(len(old["price"])), key=lambda row: row not in bought):
            group = "bought" if row in bought else "left"
            panel.point(old["price"][row], old["mean"][row], label=name(row), group=group)
        yield panel
    if old.get("kind") != "tour":
        return
    if places := old.get("coordinates"):
        depot = old["depot"]
        panel = Panel("Tour", to_scale=True).path(places[row] for row in (depot, *solution, depot))
        for row in solution:
            panel.point(*places[row], label=name(row))
        yield panel.point(*places[depot], label=name(depot), group="depot")
    if any([*old.get("open", ()), *old.get("close", ())]):
        panel = Panel("Time windows", x="Time", clock=old.get("clock_times", False))
        for position, row in enumerate(solution, start=1):
            opening, closing = old["open"][row], old["close"][row]
            length = math.inf if closing is None else closing - opening
            label = f"{position}. {name(row)}" if old.get("names") else name(row)
            panel.bar(label, length, start=opening)
        yield panel
