"""Vehicle routing. Of n nodes, action j drives to j, and n + j does so by way of the depot."""

import numpy as np
from arc_bounds import cheapest_arcs

import hcp
from hcp.problems.cvrp import Data, Instance, build, check, generate, read, write

SENSE = "min"
MONOTONE = DISTINCT = True
DEPOT = 0


class State(hcp.State):
    unvisited: hcp.Set
    place: int
    load: hcp.Less[int]
    vehicles: hcp.Less[int]


def stages(data):
    return len(data.demand) - 1


def actions(data):
    return 2 * len(data.demand)


def initial(data, state):
    state.unvisited = hcp.Set(len(data.demand), range(1, len(data.demand)))
    state.vehicles = 1


def is_valid(data, state, action):
    if action < len(data.demand):
        return action in state.unvisited and state.load + data.demand[action] <= data.capacity
    customer = action - len(data.demand)
    has_vehicle = state.place != DEPOT and state.vehicles < data.vehicles
    return has_vehicle and customer in state.unvisited and data.demand[customer] <= data.capacity


def transition(data, state, action):
    customer, cost = action, 0
    if action >= len(data.demand):
        customer, cost = action - len(data.demand), data.distance[state.place, DEPOT]
        state.place, state.load, state.vehicles = DEPOT, 0, state.vehicles + 1
    cost += data.distance[state.place, customer]
    state.unvisited.remove(customer)
    state.place = customer
    state.load += data.demand[customer]
    return cost


@hcp.hook
def final_reward(data, state):
    return data.distance[state.place, DEPOT]


def is_dead_end(data, state):
    room = (data.vehicles - state.vehicles + 1) * data.capacity
    return state.load + state.unvisited.sum(data.demand) > room


def prepare(data):
    return cheapest_arcs(data.distance, ~np.eye(len(data.demand), dtype=bool))


def bound(data, tables, state):
    return max(
        tables.entering[DEPOT] + state.unvisited.sum(tables.entering),
        tables.leaving[state.place] + state.unvisited.sum(tables.leaving),
    )


def decode(data, actions):
    steps = (divmod(action, len(data.demand)) for action in actions)
    nodes = [node for by_depot, customer in steps for node in [DEPOT] * by_depot + [customer]]
    return data.row[[*nodes, DEPOT]].tolist()
