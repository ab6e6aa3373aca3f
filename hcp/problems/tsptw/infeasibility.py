"""Simple reasons why an instance has no tour. Each one is a proof by itself."""

import numpy as np

from hcp.files.messages import listed
from hcp.problems.tsptw.instance import NO_DEADLINE, Instance
from hcp.problems.tsptw.wording import amount_label, stop_label, time_label

_PAIRS_TRIED = 20


def why_infeasible(instance: Instance) -> str | None:
    earliest = _earliest_starts(instance, instance.depot, int(instance.open[instance.depot]))
    customers = np.flatnonzero(np.arange(len(earliest)) != instance.depot)
    return (
        _unreachable_stop(instance, earliest)
        or _late_return(instance, earliest)
        or _clashing_pair(instance, earliest, customers)
        or _crowded_period(instance, earliest, customers)
    )


def _earliest_starts(instance: Instance, origin: int, time: int) -> np.ndarray:
    """Dijkstra's method, since a detour may be quicker than the direct leg."""
    starts = np.full(len(instance.open), NO_DEADLINE)
    starts[origin] = time
    unsettled = np.ones(len(starts), bool)
    for _ in range(len(starts)):
        stop = np.where(unsettled, starts, NO_DEADLINE).argmin()
        unsettled[stop] = False
        starts = np.minimum(starts, np.maximum(starts[stop] + instance.travel[stop], instance.open))
    return starts


def _unreachable_stop(instance: Instance, earliest: np.ndarray) -> str | None:
    for stop in np.flatnonzero(earliest > instance.close).tolist():
        return (
            f"{stop_label(instance, stop)} cannot be reached before "
            f"{time_label(instance, earliest[stop], True)}, and its deadline is "
            f"{time_label(instance, instance.close[stop], True)}"
        )
    return None


def _late_return(instance: Instance, earliest: np.ndarray) -> str | None:
    depot = instance.depot
    way_back = instance.travel[:, depot]
    while not np.array_equal(way_back, shorter := (instance.travel + way_back).min(axis=1)):
        way_back = shorter
    returns = earliest + way_back
    stop = int(returns.argmax())
    if returns[stop] <= instance.close[depot]:
        return None
    return (
        f"no tour is back from {stop_label(instance, stop)} before "
        f"{time_label(instance, returns[stop], True)}, and {_depot_deadline(instance)}"
    )


def _clashing_pair(instance: Instance, earliest: np.ndarray, customers: np.ndarray) -> str | None:
    late = (earliest[:, None] + instance.travel > instance.close)[np.ix_(customers, customers)]
    for pair in customers[np.argwhere(np.triu(late & late.T))[:_PAIRS_TRIED]]:
        if all(
            _earliest_starts(instance, first, earliest[first])[second] > instance.close[second]
            for first, second in (pair, pair[::-1])
        ):
            labels = " and ".join(stop_label(instance, stop) for stop in pair)
            return f"{labels} cannot both be on time: whichever comes first makes the other late"
    return None


def _crowded_period(instance: Instance, earliest: np.ndarray, customers: np.ndarray) -> str | None:
    """The stops due within a period need more than it, even by their shortest legs."""
    depot = instance.depot
    shortest_leg = np.partition(instance.travel, 1, axis=1)[:, 1]  # the least is the diagonal's 0
    by_deadline = customers[np.argsort(instance.close[customers], kind="stable")]
    for start in np.unique(earliest[customers]):
        group = by_deadline[earliest[by_deadline] >= start]
        legs = shortest_leg[group]
        needed = legs.cumsum() - np.maximum.accumulate(legs)  # the last one need not be left
        for last in np.flatnonzero(start + needed > instance.close[group]):
            return (
                f"{listed(stop_label(instance, stop) for stop in np.sort(group[: last + 1]))} "
                f"must all be served between {time_label(instance, start, True)} and "
                f"{time_label(instance, instance.close[group[last]], True)}, but take at least "
                f"{amount_label(instance, needed[last])}{' minutes' * instance.clock_times}"
            )
    if (end := instance.open[depot] + shortest_leg.sum()) > instance.close[depot]:
        return (
            f"no tour ends before {time_label(instance, end, True)}, "
            f"and {_depot_deadline(instance)}"
        )
    return None


def _depot_deadline(instance: Instance) -> str:
    deadline = time_label(instance, instance.close[instance.depot], True)
    return f"the depot's deadline is {deadline}; --set return_deadline=off waives it"
