"""Random instances of the models beside this file, and all their solutions by brute force."""

from functools import cache
from itertools import permutations, product
from pathlib import Path

import numpy as np

from hcp.model.loading.loader import load_file

HERE = Path(__file__).parent
PLACES = 5
TOTALS = {"min": sum, "max": sum, "minimax": max, "maximin": min}
BESTS = {"min": min, "max": max, "minimax": min, "maximin": max}


def walk_file(folder, sense):
    path = folder / f"walk_{sense}.py"
    path.write_text((HERE / "walk.py").read_text().replace('"min"', f'"{sense}"'))
    return path


@cache
def random_walk(sense, seed):
    """The fields of its data, and each solution's objective. With "max", one reward is a float."""
    rng, total, best = np.random.default_rng(seed), TOTALS[sense], BESTS[sense]
    legs, is_open = rng.integers(-9, 20, (PLACES + 1, PLACES)), rng.random((PLACES + 1, PLACES))
    ends = rng.choice(3, 2**PLACES, p=[0.75, 0.2, 0.05])  # 2 is a dead end
    ends[0] = {0: 1, 1: 2}.get(seed % 20, 0)
    opening = rng.integers(-20, 9, 1) + (0.5 if sense == "max" else 0)
    closing, most = rng.integers(-15, 9, PLACES + 1), 0 if seed in (0, 1, 2) else 3 + seed % 3
    solutions, endings = {}, {}
    for length in range(most + 1):
        for walk in permutations(range(PLACES), length):
            stops = (PLACES, *walk)
            masks = [sum(1 << place for place in walk[:stage]) for stage in range(length + 1)]
            arcs = list(zip(stops, walk, strict=False))
            is_walk = all(is_open[arc] < 0.85 for arc in arcs)
            if is_walk and ends[masks[-1]] == 1 and not ends[masks[:-1]].any():
                rewards = [*(legs[arc] for arc in arcs), closing[stops[-1]] + length]
                solutions[walk] = total([opening[0], *rewards]).item()
                for stage, action in enumerate(walk):
                    ending = total(rewards[stage:]), action
                    endings.setdefault((masks[stage], stops[stage]), []).append(ending)
    sign, shape = 1 if best is min else -1, (2**PLACES, PLACES + 1)
    action, rest = np.full(shape, -1), np.full(shape, sign * 2**61)
    for state, known in endings.items():
        rest[state], action[state] = best(known)
        rest[state] -= sign * rng.integers(6)
    action[rng.random(shape) < 0.5] = -1
    fields = dict(legs=legs, is_open=is_open < 0.85, ends=ends, opening=opening, closing=closing)
    return fields | dict(best=action, rest=rest, most=most), solutions


def random_orders(seed):
    """An instance, and each solution's objective. A row that is not reached has -1."""
    data, solutions = load_file(HERE / "orders.py").generate(4, seed), {}
    for length in range(5):
        for amounts in product(range(3), repeat=length):
            rows = data.turn[:length]
            left = [data.demand, *(data.demand - np.cumsum(data.size[rows] * amounts))]
            if left[-1] == 0 and all(each > 0 for each in left[:-1]):
                taken = dict(zip(rows.tolist(), amounts, strict=True))
                solution = tuple(taken.get(row, -1) for row in range(max(taken, default=-1) + 1))
                solutions[solution] = min((data.rating[pair] for pair in taken.items()), default=0)
    return data, solutions
