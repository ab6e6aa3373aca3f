"""Small instances with every objective, end, kind of window and closed legs, and brute force."""

from itertools import permutations, product

import numpy as np

from hcp.problems.tsptw.instance import NO_DEADLINE, Instance

OBJECTIVES, ENDS = ("travel", "makespan", "duration"), ("depot", "anywhere", "named")
VARIANTS = list(product(OBJECTIVES, ENDS, ("one window", "several"), ("open", "closed")))


def variant(objective, end, windows, legs, seed, size=6):
    """Whole numbers, so that whole departures are enough. Every third has twins."""
    random = np.random.default_rng([seed, VARIANTS.index((objective, end, windows, legs))])
    journey = random.integers(0, 12, (size, size))
    service = random.integers(0, 4, size)
    if seed % 3 == 0:
        places = random.integers(0, min(size, 4), size)
        journey, service = journey[np.ix_(places, places)], service[places]
    depot = int(random.integers(size)) if seed % 2 else 0
    service[depot] = 0
    travel = journey + service[:, None]
    cost = journey if seed % 4 else random.integers(0, 20, (size, size))
    for matrix in (cost, travel):
        np.fill_diagonal(matrix, 0)
    opens = random.integers(0, 9 * size, size)
    opens[depot] = random.integers(0, 6)
    closes = opens + random.integers(0, random.choice([8, 16]) * size, size)
    closes[depot] = random.integers(9 * size, 20 * size)
    breaks = []
    for stop in range(size if windows == "several" else 0):
        times = np.arange(opens[stop], closes[stop] + 1)
        ends = random.choice(times, 2 * min(len(times) // 2, random.integers(3)), replace=False)
        breaks += [(stop, *pause) for pause in np.sort(ends).reshape(-1, 2)]
    closes[random.random(size) < random.choice([0, 0.3, 1])] = NO_DEADLINE
    return Instance(
        cost,
        travel,
        opens,
        closes,
        depot=depot,
        service=service,
        closed=random.random((size, size)) < 0.25 if legs == "closed" else None,
        breaks=np.array(breaks) if breaks else None,
        end=(depot + int(random.integers(1, size))) % size if end == "named" else end,
        objective=objective,
    )


def all_routes(instance):
    """Each order that is on time, with its objective: by trying every departure."""
    depot, size = instance.depot, len(instance.open)
    clock = np.arange(40 * size)
    allowed = (clock >= instance.open[:, None]) & (clock <= instance.close[:, None])
    for stop, close, reopen in [] if instance.breaks is None else instance.breaks:
        allowed[stop, close + 1 : reopen] = False
    late = len(clock)
    starts = np.full((size, 2 * late), late)  # [stop, arrival]
    starts[:, :late] = np.minimum.accumulate(np.where(allowed, clock, late)[:, ::-1], 1)[:, ::-1]
    departures = clock[allowed[depot]][: None if instance.objective == "duration" else 1]
    routes = {}
    for order in permutations(set(range(size)) - {depot}):
        route = [depot, *order] + [depot] * (instance.end == "depot")
        legs = route[:-1], route[1:]
        if instance.end not in ("depot", "anywhere", order[-1]):
            continue
        if instance.closed is not None and instance.closed[legs].any():
            continue
        times = departures
        for stop, travel in zip(route[1:], instance.travel[legs], strict=True):
            times = starts[stop, times + travel]
        if times[0] < late:
            taken = (times - departures)[times < late].min() + instance.service[route[-1]]
            routes[order] = int(
                instance.cost[legs].sum() if instance.objective == "travel" else taken
            )
    return routes


def as_actions(instance, order):
    """The model puts the depot first."""
    return [stop + (stop < instance.depot) for stop in order]
