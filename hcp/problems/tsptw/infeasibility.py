"""Why an instance has no tour, where a simple obstacle shows it."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from hcp.files.messages import listed
from hcp.problems.tsptw.instance import Instance, Numbers
from hcp.problems.tsptw.obstacles import Clash, Crowd, Day, LateReturn, Obstacle, Unreachable
from hcp.problems.tsptw.precision.grid import Times, times_of
from hcp.problems.tsptw.precision.route_shape import closed_legs
from hcp.problems.tsptw.wording import amount_label, late_labels, stop_label, time_label


def why_infeasible(instance: Instance) -> str | None:
    if (closed := closed_legs(instance)) is None or not closed.any():
        return _lack_of_time(instance)
    return _lack_of_legs(instance, ~closed) or _lack_of_time(instance, has_closed_legs=True)


def _lack_of_legs(instance: Instance, legs: np.ndarray) -> str | None:
    depot, end = instance.depot, instance.end
    finish = stop_label(instance, depot if isinstance(end, str) else end)
    if (stop := _cut_off(legs, depot)) is not None:
        early = "" if isinstance(end, str) or stop == end else f" without passing {finish}"
        return f"no legs that can be taken lead to {stop_label(instance, stop)}{early}"
    if (stop := _cut_off(legs.T, depot)) is not None:
        return f"no legs that can be taken lead from {stop_label(instance, stop)} to {finish}"
    return None


def _cut_off(legs: np.ndarray, origin: int) -> int | None:
    unseen, frontier = np.arange(len(legs)) != origin, np.array([origin])
    while len(frontier := np.flatnonzero(legs[frontier].any(axis=0) & unseen)):
        unseen[frontier] = False
    return int(unseen.argmax()) if unseen.any() else None


def _lack_of_time(instance: Instance, *, has_closed_legs: bool = False) -> str | None:
    times, depot = times_of(replace(instance, objective="travel")), instance.depot
    obstacle = Day(times.travel, times.open, times.close, depot).obstacle()
    if has_closed_legs and obstacle and _rests_on_closed_legs(obstacle, times, depot):
        return "the legs that can be taken make no route that serves every stop once and in time"

    def late_at(stop: int, units: int) -> tuple[str, str]:
        deadline = Numbers(instance).window(stop).close or Fraction()
        return late_labels(instance, max(times.moment(units), deadline), deadline)

    match obstacle:
        case Unreachable(stop, earliest):
            arrival, deadline = late_at(stop, earliest)
            return (
                f"{stop_label(instance, stop)} cannot be reached before {arrival}, "
                f"and its deadline is {deadline}"
            )
        case LateReturn(origin, earliest):
            arrival, deadline = late_at(depot, earliest)
            ending = "ends" if origin is None else f"is back from {stop_label(instance, origin)}"
            return (
                f"no tour {ending} before {arrival}, and the depot's deadline is {deadline}; "
                "--set return_deadline=off waives it"
            )
        case Clash(first, second):
            labels = f"{stop_label(instance, first)} and {stop_label(instance, second)}"
            return f"{labels} cannot both be on time: whichever comes first makes the other late"
        case Crowd(stops, start, end, needed, is_for_return):
            purpose = " to be back by the depot's deadline"
            period = (time_label(instance, times.moment(units), True) for units in (start, end))
            return (
                f"{listed(stop_label(instance, stop) for stop in stops)} must all be served "
                f"between {' and '.join(period)}{purpose * is_for_return}, but take at least "
                f"{amount_label(instance, int(needed) / times.scale)}"
                f"{' minutes' * instance.clock_times}"
            )
    return None


def _rests_on_closed_legs(obstacle: Obstacle, times: Times, depot: int) -> bool:
    """Whether its figures may come from the last deadline, which only makes closed legs late."""
    horizon = times.travel.max() - 1
    match obstacle:
        case Unreachable(_, earliest):
            return bool(earliest > horizon)
        case LateReturn(_, earliest):
            return bool(max(earliest, times.close[depot]) >= horizon)
        case Crowd(_, _, end, needed, is_for_return):
            return bool(max(times.close[depot] if is_for_return else end, needed) >= horizon)
        case Clash(first, second):
            return bool(times.close[[first, second]].max() >= horizon)
