"""A bound on the pay for waiting, from the actors who are present."""

from hcp.problems.talent.model import Data, State


def bound(data: Data, tables: None, state: State) -> int:
    """The least pay for waiting within each three who are present, over their orders of leaving."""
    total, a, b = 0, -1, -1
    for c in state.present:
        if b < 0:
            a, b = c, a
            continue
        total += min(
            _waiting(data, state, a, b, c) + _in_pair(data, state, b, c),
            _waiting(data, state, b, a, c) + _in_pair(data, state, a, c),
            _waiting(data, state, c, a, b) + _in_pair(data, state, a, b),
        )
        a = b = -1
    return total if b < 0 else total + _in_pair(data, state, a, b)


def _in_pair(data: Data, state: State, a: int, b: int) -> int:
    return min(_waiting(data, state, a, b, b), _waiting(data, state, b, a, a))


def _waiting(data: Data, state: State, last: int, a: int, b: int) -> int:
    """An actor who leaves after two others waits through all of their own scenes."""
    scenes = state.left & (data.roles[a] | data.roles[b]) - data.roles[last]
    return data.wage[last] * scenes.sum(data.days)
