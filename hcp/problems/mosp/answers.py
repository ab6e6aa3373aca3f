"""Between the customers that the model orders and the products that a solution orders."""

from collections.abc import Sequence

import numpy as np

import hcp
from hcp.problems.mosp.instance import Instance, sharing_of
from hcp.problems.mosp.model import Data
from hcp.problems.orders import check_order, spans


def decode(data: Data, actions: Sequence[int]) -> list[int]:
    return products_for(data.orders[actions])


def products_for(orders: np.ndarray) -> list[int]:
    """Each customer's remaining products in turn. Those that nobody orders come first."""
    first_buyer = np.where(orders.any(axis=0), orders.argmax(axis=0), -1)
    return np.argsort(first_buyer, kind="stable").tolist()


def encode(data: Data, solution: Sequence[int]) -> list[int]:
    """Customers as they finish, with each better move brought forward, which raises no peak."""
    check_order(solution, data.orders.shape[1], "product")
    finish = (data.orders[:, solution] * np.arange(len(solution))).max(axis=1)
    waiting, unopened = np.argsort(finish, kind="stable").tolist(), sharing_of(data.orders)
    actions = []
    while waiting:
        first = waiting[0]
        opens, different = unopened.sum(axis=1), unopened & ~unopened[first]
        is_near = ~different.diagonal() & (different.sum(axis=1) <= 1)
        _, best = min((opens[customer], customer) for customer in waiting if is_near[customer])
        waiting.remove(best)
        if best == first:
            actions.append(best)
            unopened &= ~unopened[best]
        else:
            waiting.insert(0, best)
    return actions


def rows(data: Data) -> list[int]:
    """Only side constraints ask for the row that each action stands for."""
    raise hcp.InputError(
        "mosp takes no side constraints: its search orders customers, not products"
    )


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, object]]:
    is_open = np.pad(spans(instance.ordered[solution]), ((1, 1), (0, 0)))
    return [
        {
            "product": product,
            "opens": _customers(is_open[step] & ~is_open[step - 1]),
            "closes": _customers(is_open[step] & ~is_open[step + 1]),
            "stacks": int(is_open[step].sum()),
        }
        for step, product in enumerate(solution, start=1)
    ]


def picture(instance: Instance, solution: Sequence[int]) -> hcp.Panel:
    panel = hcp.Panel("Open stacks", x="Products made", y="Customer")
    is_open = spans(instance.ordered[solution])
    starts, lengths = is_open.argmax(axis=0).tolist(), is_open.sum(axis=0).tolist()
    for customer in np.argsort(starts, kind="stable").tolist():
        panel.bar(f"customer {customer}", lengths[customer], start=starts[customer])
    return panel.rule(int(is_open.sum(axis=1).argmax()) + 0.5, label="peak")


def _customers(flags: np.ndarray) -> str:
    return " ".join(map(str, np.flatnonzero(flags)))
