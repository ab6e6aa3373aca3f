"""From an instance to the model's data: that of `sop`, without the arcs that would overload."""

import numpy as np

from hcp.errors import InputError
from hcp.problems.arrays import whole_number, whole_numbers
from hcp.problems.mpdtsp.instance import Instance, flows, precedences, unbalanced
from hcp.problems.mpdtsp.model import Data
from hcp.problems.precedences import closure
from hcp.problems.routing.sections import LARGEST
from hcp.problems.sop.preparation import checked_costs, data_of, usable_arcs


def build(instance: Instance) -> Data:
    cost = checked_costs(instance.cost)
    capacity = whole_number("capacity", instance.capacity, LARGEST)
    shape = (len(cost), np.atleast_2d(instance.demand).shape[1])
    demand = whole_numbers("demand", instance.demand, shape, LARGEST, -LARGEST)
    if cause := unbalanced(demand):
        raise InputError(cause)
    before, flow = closure(precedences(Instance(cost, capacity, demand))), flows(demand)
    usable, change = usable_arcs(before) & (least_peaks(flow) <= capacity), demand.sum(axis=1)
    return Data(*data_of(cost, before, usable, change), change, capacity)


def least_peaks(flow: np.ndarray) -> np.ndarray:
    """For each arc, what is surely on board before it, on it or after it."""
    loaded, unloaded = flow.sum(axis=1), flow.sum(axis=0)
    before, on, after = (
        np.add.outer(*ends) for ends in ((unloaded, unloaded), (loaded, unloaded), (loaded, loaded))
    )
    return np.maximum(np.maximum(before, on), after) - flow
