"""What a VROOM problem may ask beyond a tour with windows: refused, unless every tour meets it."""

from collections.abc import Sequence
from fractions import Fraction

from hcp.errors import InputError
from hcp.files.documents import Object, as_amount, as_list, as_object
from hcp.files.messages import printable

_PROBLEM_KEYS = "vehicles jobs matrices matrix options"
_VEHICLE_KEYS = (
    "id description profile type start start_index end end_index time_window capacity skills "
    "max_tasks costs"
)
_JOB_KEYS = (
    "id description location location_index service setup service_per_type setup_per_type "
    "time_windows delivery pickup amount skills"
)
# Values that ask for nothing.
_DEFAULTS = {
    "speed_factor": 1,
    "priority": 0,
    "fixed": 0,
    "per_hour": 3600,
    "per_task_hour": 0,
    "per_km": 0,
    "c": False,
}


def refusal(path: str, condition: str = "") -> InputError:
    what = printable(f"{path[:100]} {condition}".strip())
    return InputError(f"hcp cannot honour {what}; take it out to solve without it")


def check_keys(owner: Object, path: str, known: str) -> None:
    for key, value in owner.items():
        if key not in known.split() and value not in (None, [], {}, _DEFAULTS.get(key)):
            raise refusal(f"{path}.{key}".lstrip("."))


def check_limits(problem: Object, vehicle: Object, jobs: Sequence[Object]) -> None:
    check_keys(problem, "", _PROBLEM_KEYS)
    # These choose only what VROOM prints, and how hard it searches.
    check_keys(as_object(problem.get("options") or {}, "options"), "options", "g t x l")
    check_keys(vehicle, "vehicles[0]", _VEHICLE_KEYS)
    check_keys(as_object(vehicle.get("costs") or {}, "costs"), "vehicles[0].costs", "")
    skills = _amounts(vehicle, "vehicles[0]", "skills")
    for at, job in enumerate(jobs):
        check_keys(job, f"jobs[{at}]", _JOB_KEYS)
        if not set(_amounts(job, f"jobs[{at}]", "skills")) <= set(skills):
            raise refusal(f"jobs[{at}].skills", "that the vehicle lacks")
    most = vehicle.get("max_tasks")
    if most is not None and as_amount(most, "vehicles[0].max_tasks") < len(jobs):
        raise refusal("vehicles[0].max_tasks", "below the number of jobs")
    _check_capacity(vehicle, jobs)


def _check_capacity(vehicle: Object, jobs: Sequence[Object]) -> None:
    """The load is greatest with each job's delivery or pickup on board, whichever is larger."""
    room = _amounts(vehicle, "vehicles[0]", "capacity")
    for at, job in enumerate(jobs):
        loads = {key: _amounts(job, f"jobs[{at}]", key) for key in ("delivery", "pickup", "amount")}
        for key, load in loads.items():
            if any(load) and len(load) != len(room):
                raise refusal(f"jobs[{at}].{key}", "without a capacity of the same length")
        if given := list(filter(any, loads.values())):
            room = [left - max(parts) for left, *parts in zip(room, *given, strict=True)]
    if any(left < 0 for left in room):
        raise refusal("vehicles[0].capacity", "that a delivery, pickup or amount may exceed")


def _amounts(owner: Object, path: str, key: str) -> list[Fraction]:
    what = f"{path}.{key}"
    return [as_amount(value, what) for value in as_list(owner.get(key) or [], what)]
