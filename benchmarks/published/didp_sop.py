"""Sequential ordering. Each stage drives to a node whose predecessors have all been visited."""

from arc_bounds import cheapest_arcs, path_bound

from hcp.problems.sop import (
    Data,
    Instance,
    State,
    actions,
    build,
    check,
    generate,
    initial,
    is_valid,
    read,
    stages,
    transition,
    write,
)

SENSE = "min"
MONOTONE = DISTINCT = True


def prepare(data):
    return cheapest_arcs(data.cost, data.usable)


def bound(data, tables, state):
    return path_bound(tables, state.place, state.unvisited)
