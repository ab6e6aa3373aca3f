"""Pickup and delivery: sequential ordering, where the load may never pass the capacity."""

from arc_bounds import cheapest_arcs, path_bound

from hcp.problems import mpdtsp
from hcp.problems.mpdtsp import (
    Data,
    Instance,
    State,
    actions,
    build,
    check,
    generate,
    initial,
    read,
    stages,
    transition,
    write,
)

SENSE = "min"
MONOTONE = DISTINCT = True
is_allowed = mpdtsp.is_valid


def is_valid(data, state, node):
    return data.usable[state.place, node] and is_allowed(data, state, node)


def prepare(data):
    return cheapest_arcs(data.cost, data.usable)


def bound(data, tables, state):
    return path_bound(tables, state.place, state.unvisited)
