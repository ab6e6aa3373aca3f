"""From an instance to the model's data, and from routes to its actions."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from hcp.errors import InputError, Violation
from hcp.problems.arrays import whole_number, whole_numbers
from hcp.problems.cvrp.instance import Instance
from hcp.problems.cvrp.model import DEPOT, Data
from hcp.problems.routing.sections import LARGEST, node_count


def build(instance: Instance) -> Data:
    """The depot comes first, and then the customers, from the farthest to the nearest."""
    count = node_count(instance.distance, least=2)
    distance = whole_numbers("distance", instance.distance, (count, count), LARGEST)
    demand = whole_numbers("demand", instance.demand, (count,), LARGEST)
    capacity = whole_number("capacity", instance.capacity, LARGEST, least=1)
    fleet = count if instance.vehicles is None else instance.vehicles
    vehicles = min(whole_number("vehicles", fleet, LARGEST), count - 1)
    depot = whole_number("depot", instance.depot, count - 1)
    if demand[depot]:
        raise InputError(f"the depot must have a demand of 0, not {demand[depot]}")
    row = np.lexsort((-distance[depot] - distance[:, depot], np.arange(count) != depot))
    distance, demand = distance[np.ix_(row, row)], demand[row]
    return Data(distance, demand, capacity, vehicles, row)


def rows(data: Data) -> np.ndarray:
    """Only side constraints ask for these, and they would clash with the order of the routes."""
    raise InputError("cvrp takes no side constraints: its search fixes the order of the routes")


def decode(data: Data, actions: np.ndarray) -> list[int]:
    return data.row[actions].tolist()


def encode(data: Data, solution: Sequence[int]) -> list[int]:
    """The routes are put in the model's order."""
    node_of = {row: node for node, row in enumerate(data.row.tolist())}
    for row in set(solution) - node_of.keys():
        raise Violation(f"there is no node {row}: the rows are 0 to {len(node_of) - 1}")
    runs = groupby((node_of[row] for row in solution), key=lambda node: node != DEPOT)
    routes = sorted((list(run) for is_route, run in runs if is_route), key=min)
    return [node for route in routes for node in (*route, DEPOT)]
