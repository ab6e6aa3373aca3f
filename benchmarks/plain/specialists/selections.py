"""Tabu search and annealing for choices of a subset or of labels."""

import numpy as np
from numba import njit

from .repeating import repeat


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
    return -repeat(lambda seed: -_tabu(pairs, sides.copy(), False, seed), seconds)


def diversity(data, seconds):
    chosen = (np.arange(len(data.distance)) < data.count).astype(np.int64)
    return -repeat(lambda seed: -_tabu(data.distance, chosen.copy(), True, seed), seconds) // 2


@njit
def _fill(value, weight, room, seed, moves=4_000_000):
    """Annealing by flips, where weight beyond the room has a price."""
    np.random.seed(seed)
    chosen, gain = np.zeros(len(weight), np.int64), np.diag(value).copy()
    price, total, load, best = np.random.uniform(20, 120), 0, 0, 0
    for move in range(moves):
        item = np.random.randint(len(weight))
        sign = 1 - 2 * chosen[item]
        excess = max(0, load + sign * weight[item] - room) - max(0, load - room)
        heat = 400 * 0.1 ** (move / moves)
        if sign * gain[item] - price * excess > heat * np.log(np.random.random()):
            total, load = total + sign * gain[item], load + sign * weight[item]
            chosen[item] += sign
            gain += sign * value[item]
            gain[item] -= sign * value[item, item]
            best = max(best, total if load <= room else 0)
    return best


def synergy(data, seconds):
    return -repeat(lambda seed: -_fill(*data, seed), seconds)


@njit
def _label(pairs, labels, seed, moves=10_000_000):
    np.random.seed(seed)
    label, clash = np.zeros(len(pairs), np.int64), np.zeros((labels, len(pairs)), np.int64)
    clash[0] = pairs.sum(axis=1)
    best = total = pairs.sum() // 2
    for move in range(moves):
        item, new = np.random.randint(len(pairs)), np.random.randint(labels)
        rise = clash[new, item] - clash[label[item], item]
        if new != label[item] and rise < -12 * 0.15 ** (move / moves) * np.log(np.random.random()):
            clash[label[item]] -= pairs[item]
            clash[new] += pairs[item]
            label[item], total = new, total + rise
            best = min(best, total)
    return best


def frequencies(data, seconds):
    return repeat(lambda seed: _label(data.interference, 4, seed), seconds)
