"""Annealing of orders."""

import numpy as np
from numba import njit

from .repeating import repeat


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
    return repeat(lambda seed: _anneal(_waiting, tuple(data), order, 300, 6_000_000, seed), seconds)


def setups(data, seconds):
    order = np.arange(len(data.due))
    return repeat(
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

    return repeat(run, seconds)


def layout(data, seconds):
    def run(seed):
        order = _insertions(data.traffic, data.length, True, 10_000, seed)
        centres = 2 * data.length[order].cumsum() - data.length[order]
        return int(
            (data.traffic[np.ix_(order, order)] * abs(centres[:, None] - centres)).sum() // 2
        )

    return repeat(run, seconds)


@njit
def _makespan(duration, order):
    free = np.zeros(duration.shape[1], np.int64)
    for job in order:
        end = 0
        for machine in range(len(free)):
            end = free[machine] = max(end, free[machine]) + duration[job, machine]
    return free[-1]


def flowshop(data, seconds):
    order = np.arange(len(data.duration))
    return repeat(
        lambda seed: _anneal(_makespan, data.duration, order, 12, 12_000_000, seed), seconds
    )


@njit
def _exchange(flow, distance, seed, moves=3_000_000):
    np.random.seed(seed)
    site = np.random.permutation(len(flow))
    best = total = (flow * distance[site][:, site]).sum() // 2
    for move in range(moves):
        a, b, rise = np.random.randint(len(flow)), np.random.randint(len(flow)), 0
        for other in range(len(flow)):
            if other != a and other != b:
                further = distance[site[b], site[other]] - distance[site[a], site[other]]
                rise += (flow[a, other] - flow[b, other]) * further
        if rise < -600 * 0.08 ** (move / moves) * np.log(np.random.random()):
            site[a], site[b], total = site[b], site[a], total + rise
            best = min(best, total)
    return best


def quadratic(data, seconds):
    return repeat(lambda seed: _exchange(*data, seed), seconds)
