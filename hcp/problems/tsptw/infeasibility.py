"""Why an instance has no tour, where a simple obstacle shows it."""

from fractions import Fraction

from hcp.files.messages import listed
from hcp.problems.tsptw.instance import Instance, Numbers
from hcp.problems.tsptw.obstacles import Clash, Crowd, Day, LateReturn, Unreachable
from hcp.problems.tsptw.precision.grid import times_of
from hcp.problems.tsptw.wording import amount_label, late_labels, stop_label, time_label


def why_infeasible(instance: Instance) -> str | None:
    times, depot = times_of(instance), instance.depot

    def late_at(stop: int, units: int) -> tuple[str, str]:
        deadline = Numbers(instance).window(stop).close or Fraction()
        return late_labels(instance, max(times.moment(units), deadline), deadline)

    match Day(times.travel, times.open, times.close, depot).obstacle():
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
