"""Users' lists of members as `Set` and `Sets`."""

import reprlib
from collections.abc import Iterable, Mapping

import numpy as np

from hcp.errors import InputError
from hcp.model.fields.sets import LARGEST_FIXED_SIZE, Set, Sets
from hcp.model.loading.arrays import as_number


def as_set(name: str, value: object) -> Set:
    """From a list of members, or of true and false. A list does not tell the model's set size."""
    if isinstance(value, Set):
        return value.copy()
    entries = _listed(name, value, "a list of members")
    is_flag = [isinstance(entry, bool | np.bool_) for entry in entries]
    if all(is_flag):
        entries = [member for member, flag in enumerate(entries) if flag]
    elif any(is_flag):
        raise InputError(f"{name} mixes members with true or false")
    members = Set(LARGEST_FIXED_SIZE)
    for position, entry in enumerate(entries):
        member = int(as_number(f"{name}[{position}]", entry, int))
        if not 0 <= member < LARGEST_FIXED_SIZE:
            limit = f"from 0 to {LARGEST_FIXED_SIZE - 1:,}"
            raise InputError(f"{name} has the member {member}, but members are {limit}")
        if member in members:
            advice = "list each member once, or write flags as true and false"
            raise InputError(f"{name} has the member {member} twice; {advice}")
        members.add(member)
    return members


def as_sets(name: str, value: object) -> Sets:
    if isinstance(value, Sets):
        return value
    if isinstance(value, set | frozenset):
        raise InputError(f"{name} must be a list of lists of members, not a set")
    rows = _listed(name, value, "a list of lists of members")
    return Sets([as_set(f"{name}[{position}]", row) for position, row in enumerate(rows)])


def _listed(name: str, value: object, expected: str) -> list[object]:
    if hasattr(value, "__array__"):
        value = np.asarray(value).tolist()
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping):
        raise InputError(f"{name} must be {expected}, not {reprlib.repr(value)}")
    return list(value)
