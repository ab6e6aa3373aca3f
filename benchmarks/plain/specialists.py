"""Long runs of methods made for each plain problem. They share no code with the models or hcp.

Each takes an instance and seconds, and returns the best value that it found.
"""

import time

import numpy as np
from numba import njit
from ortools.sat.python import cp_model
from scipy.optimize import Bounds, LinearConstraint, milp


def _integer_program(cost, rows, low, high, seconds):
    found = milp(
        cost,
        constraints=LinearConstraint(rows, low, high),
        integrality=np.ones(len(cost)),
        bounds=Bounds(0, 1),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    return round(found.fun)


def assignment(data, seconds):
    jobs, agents = data.cost.shape
    once = np.kron(np.eye(jobs), np.ones(agents))
    loads = np.tile(np.eye(agents), jobs) * data.effort.ravel()
    low, high = np.r_[np.ones(jobs), np.zeros(agents)], np.r_[np.ones(jobs), data.capacity]
    return _integer_program(data.cost.ravel(), np.vstack([once, loads]), low, high, seconds)


def packing(data, seconds):
    return -_integer_program(-data.value, data.need.T, 0, data.room, seconds)


def cover(data, seconds):
    return _integer_program(data.cost, data.covers.T, 1, np.inf, seconds)


def independent(data, seconds):
    ends = np.eye(len(data.weight))[np.argwhere(np.triu(data.edge))].sum(axis=1)
    return -_integer_program(-data.weight, ends, 0, 1, seconds)


def salesman(data, seconds):
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    near = data.distance.argsort(axis=1).argsort(axis=1) <= 15
    arcs = [(a, b, model.new_bool_var("")) for a, b in np.argwhere(near | near.T) if a != b]
    model.add_circuit(arcs)
    model.minimize(sum(int(data.distance[a, b]) * taken for a, b, taken in arcs))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = 4 * seconds, 1
    solver.parameters.linearization_level = 2
    solver.solve(model)
    return round(solver.objective_value)


def _repeat(run, seconds):
    """The least that runs with different seeds return in this time, compiling aside."""
    values, started = [run(0)], time.process_time()
    while time.process_time() - started < seconds:
        values.append(run(len(values)))
    return min(values)


@njit
def _tabu(pairs, chosen, keeps_size, seed):
    """Maximises the sum of `pairs` over the chosen by flips, or by swaps that keep their number."""
    np.random.seed(seed)
    np.random.shuffle(chosen)
    size = len(chosen)
    gain = (2 * pairs * chosen).sum(axis=1) + np.diag(pairs) * (1 - 2 * chosen)
    best = value = (pairs * np.outer(chosen, chosen)).sum()
    free_from = np.zeros(size, np.int64)
    for turn in range(200_000):
        item, change = -1, -(2**60)
        for each in range(size):
            is_allowed = free_from[each] <= turn and not (keeps_size and chosen[each] != turn % 2)
            if is_allowed and gain[each] * (1 - 2 * chosen[each]) > change:
                item, change = each, gain[each] * (1 - 2 * chosen[each])
        for other in range(size):
            gain[other] += 2 * (1 - 2 * chosen[item]) * pairs[item, other] * (other != item)
        chosen[item], value = 1 - chosen[item], value + change
        free_from[item] = turn + np.random.randint(3, 16)
        if not keeps_size or turn % 2:
            best = max(best, value)
    return best


def cut(data, seconds):
    pairs, sides = np.diag(data.weight.sum(axis=1)) - data.weight, np.arange(len(data.weight)) % 2
    return -_repeat(lambda seed: -_tabu(pairs, sides.copy(), False, seed), seconds)


def diversity(data, seconds):
    chosen = (np.arange(len(data.distance)) < data.count).astype(np.int64)
    return -_repeat(lambda seed: -_tabu(data.distance, chosen.copy(), True, seed), seconds) // 2


@njit
def _anneal(value_of, data, order, hottest, moves, seed):
    """Over orders, by moving a run of items, perhaps turned round, or by exchanging two."""
    np.random.seed(seed)
    np.random.shuffle(order)
    best = value = value_of(data, order)
    trial, size = order.copy(), len(order)
    for move in range(moves):
        first, last = np.random.randint(size), np.random.randint(size)
        first, last, kind = min(first, last), max(first, last), np.random.randint(4)
        if kind == 0:
            trial[first], trial[last] = order[last], order[first]
        span, run = last - first + 1, np.random.randint(1, 2 + np.random.randint(8))
        for at in range(span if kind else 0):
            source = span - 1 - at if kind == 1 else (at + (run if kind == 2 else -run)) % span
            trial[first + at] = order[first + source]
        tried = value_of(data, trial)
        is_taken = tried <= value - hottest * 0.02 ** (move / moves) * np.log(np.random.random())
        for at in range(first, last + 1):
            order[at] = trial[at] = trial[at] if is_taken else order[at]
        value = tried if is_taken else value
        best = min(best, value)
    return best


@njit
def _waiting(data, order):
    place = clock = total = 0
    for customer in order:
        clock += data[0][place, customer]
        place, total = customer, total + clock
    return total


@njit
def _lateness(data, order):
    duration, due, weight, setup = data
    clock = total = 0
    for at, job in enumerate(order):
        clock += duration[job] + (setup[order[at - 1], job] if at else 0)
        total += weight[job] * max(0, clock - due[job])
    return total


def latency(data, seconds):
    order = np.arange(1, len(data.distance))
    return _repeat(
        lambda seed: _anneal(_waiting, tuple(data), order, 300, 6_000_000, seed), seconds
    )


def setups(data, seconds):
    order = np.arange(len(data.due))
    return _repeat(
        lambda seed: _anneal(_lateness, tuple(data), order, 1500, 6_000_000, seed), seconds
    )


@njit
def _insertions(weight, length, is_layout, hottest, seed):
    """Heat-bath annealing: an item is tried in every place, by exchanges with its neighbours."""
    np.random.seed(seed)
    size = len(weight)
    order, costs = np.random.permutation(size), np.zeros(size)
    best_order, value, best = order.copy(), 0.0, 0.0
    for turn in range(150_000):
        old = np.random.randint(size)
        item, others = order[old], np.delete(order, old)
        ahead = weight[item].sum()  # its traffic to the right, less that to the left
        for at, other in enumerate(others):
            change = weight[item, other] - weight[other, item]
            if is_layout:
                pull = weight[other][others[at + 1 :]].sum() - weight[other][others[:at]].sum()
                change = 2 * (length[item] * pull - length[other] * (ahead - weight[item, other]))
                ahead -= 2 * weight[item, other]
            costs[at + 1] = costs[at] + change
        noise = np.log(-np.log(np.random.random(size)))
        new = (costs + hottest * 0.01 ** (turn / 150_000) * noise).argmin()
        order = np.concatenate((others[:new], np.array([item]), others[new:]))
        value += costs[new] - costs[old]
        if value < best:
            best, best_order = value, order
    return best_order


def ranking(data, seconds):
    def run(seed):
        order = _insertions(data.weight, data.weight[0], False, 300, seed)
        return int(np.tril(data.weight[np.ix_(order, order)], -1).sum())

    return _repeat(run, seconds)


def layout(data, seconds):
    def run(seed):
        order = _insertions(data.traffic, data.length, True, 10_000, seed)
        centres = 2 * data.length[order].cumsum() - data.length[order]
        return int(
            (data.traffic[np.ix_(order, order)] * abs(centres[:, None] - centres)).sum() // 2
        )

    return _repeat(run, seconds)
