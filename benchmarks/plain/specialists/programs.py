"""Integer and constraint programs."""

import numpy as np
from ortools.sat.python import cp_model
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp


def _integer_program(cost, rows, low, high, seconds):
    found = milp(
        cost,
        constraints=LinearConstraint(rows, low, high),
        integrality=np.ones(len(cost)),
        bounds=Bounds(0, 1),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    return round(found.fun)


def assignment(data, seconds):
    jobs, agents = data.cost.shape
    once = np.kron(np.eye(jobs), np.ones(agents))
    loads = np.tile(np.eye(agents), jobs) * data.effort.ravel()
    low, high = np.r_[np.ones(jobs), np.zeros(agents)], np.r_[np.ones(jobs), data.capacity]
    return _integer_program(data.cost.ravel(), np.vstack([once, loads]), low, high, seconds)


def packing(data, seconds):
    return -_integer_program(-data.value, data.need.T, 0, data.room, seconds)


def cover(data, seconds):
    return _integer_program(data.cost, data.covers.T, 1, np.inf, seconds)


def independent(data, seconds):
    ends = np.eye(len(data.weight))[np.argwhere(np.triu(data.edge))].sum(axis=1)
    return -_integer_program(-data.weight, ends, 0, 1, seconds)


def salesman(data, seconds):
    model = cp_model.CpModel()
    near = data.distance.argsort(axis=1).argsort(axis=1) <= 15
    arcs = [(a, b, model.new_bool_var("")) for a, b in np.argwhere(near | near.T) if a != b]
    model.add_circuit(arcs)
    length = sum(int(data.distance[a, b]) * taken for a, b, taken in arcs)
    return _least(model, length, seconds)


def dominating(data, seconds):
    return _integer_program(data.cost, data.edge.astype(int), 1, np.inf, seconds)


def median(data, seconds):
    """The variables are the depots, and then each depot's towns."""
    size = len(data.distance)
    each, ones = sparse.eye(size), np.ones((1, size))
    rows = sparse.bmat(
        [
            [ones, None],
            [None, sparse.kron(ones, each)],
            [sparse.kron(each, ones.T), -sparse.eye(size**2)],
        ]
    )
    low = np.r_[data.count, np.ones(size), np.zeros(size**2)]
    high = np.r_[data.count, np.ones(size + size**2)]
    return _integer_program(
        np.r_[np.zeros(size), data.distance.ravel()], rows, low, high, 4 * seconds
    )


def _least(model, objective, seconds):
    model.minimize(objective)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = 4 * seconds, 1
    solver.parameters.linearization_level = 2
    solver.solve(model)
    return round(solver.objective_value)


def machines(data, seconds):
    model = cp_model.CpModel()
    runs = np.array([[model.new_bool_var("") for _ in row] for row in data.duration])
    makespan = model.new_int_var(0, int(data.duration.sum()), "")
    for job in runs:
        model.add_exactly_one(job)
    for load in (runs * data.duration.astype(object)).sum(axis=0):
        model.add(load <= makespan)
    return _least(model, makespan, seconds)


def jobshop(data, seconds):
    model, horizon = cp_model.CpModel(), int(data.duration.sum())
    makespan, uses = model.new_int_var(0, horizon, ""), {}
    for route, durations in zip(data.machine.tolist(), data.duration.tolist(), strict=True):
        end = 0
        for machine, duration in zip(route, durations, strict=True):
            start = model.new_int_var(0, horizon, "")
            model.add(start >= end)
            uses.setdefault(machine, []).append(
                model.new_fixed_size_interval_var(start, duration, "")
            )
            end = start + duration
        model.add(makespan >= end)
    for operations in uses.values():
        model.add_no_overlap(operations)
    return _least(model, makespan, seconds)
