"""From an instance to the model's data, and between routes and its actions."""

from collections.abc import Sequence

import numpy as np

from hcp.errors import InputError, Violation
from hcp.problems.arrays import whole_numbers
from hcp.problems.optw.instance import MOST_PROFIT, Instance
from hcp.problems.optw.model import DEPOT, Data
from hcp.problems.routing.sections import LARGEST, node_count


def build(instance: Instance) -> Data:
    count = node_count(instance.distance, least=1)
    profit, service, opening, closing = (
        whole_numbers(name, getattr(instance, name), (count,), LARGEST)
        for name in ("profit", "service", "open", "close")
    )
    if profit.max() > MOST_PROFIT or (opening > closing).any():
        raise InputError(f"a profit is over {MOST_PROFIT:,}, or a window closes before it opens")
    too_far = LARGEST + 1
    distance = np.minimum(instance.distance, too_far)
    travel = service[:, None] + whole_numbers("distance", distance, (count, count), too_far)
    profit[DEPOT] = 0
    np.fill_diagonal(travel, 0)
    quickest = _quickest(travel)
    closing = np.minimum(closing, closing[DEPOT] - quickest[:, DEPOT])
    last_chance = np.where(opening <= closing, closing - quickest, -1)
    gaps = np.maximum(travel, opening - closing[:, None])
    least_time = np.where(usable_arcs(travel, opening, closing), gaps, LARGEST).min(axis=1)
    ratio = np.divide(profit, least_time, out=np.full(count, np.inf), where=least_time > 0)
    row = np.lexsort((-ratio, np.arange(count) != DEPOT))
    travel, last_chance = travel[row][:, row], last_chance[row][:, row]
    return Data(
        profit[row],
        opening[row],
        closing[row],
        np.ascontiguousarray(travel),
        np.ascontiguousarray(last_chance),
        least_time[row],
        row,
    )


def usable_arcs(travel: np.ndarray, opening: np.ndarray, closing: np.ndarray) -> np.ndarray:
    usable = np.maximum(opening[:, None] + travel, opening) <= closing
    np.fill_diagonal(usable, np.arange(len(usable)) == DEPOT)
    return usable


def _quickest(travel: np.ndarray) -> np.ndarray:
    """By Floyd and Warshall's method: after truncation, a detour can be quicker."""
    quickest = travel.astype(np.int32)
    for middle in range(1, len(travel)):
        np.minimum(quickest, quickest[:, middle, None] + quickest[middle], out=quickest)
    return quickest.astype(np.int64)


def rows(data: Data) -> np.ndarray:
    return data.row


def decode(data: Data, actions: np.ndarray) -> list[int]:
    return data.row[actions[actions != DEPOT]].tolist()


def encode(data: Data, solution: Sequence[int]) -> list[int]:
    node_of = {row: node for node, row in enumerate(data.row.tolist()) if node != DEPOT}
    for row in set(solution) - node_of.keys():
        raise Violation(f"there is no customer {row}: they are 1 to {len(node_of)}")
    return [*(node_of[row] for row in solution), DEPOT]
