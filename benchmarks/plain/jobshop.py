"""The job shop on ten machines. An action starts a job's next operation as early as it can."""

from typing import NamedTuple

import numpy as np

import hcp

SENSE = "min"
MACHINES = 10


class Data(NamedTuple):
    machine: np.ndarray  # [job, operation]
    duration: np.ndarray


class State(hcp.State):
    step: hcp.Array[int]
    job_free: hcp.Less[hcp.Array[int]]
    machine_free: hcp.Less[hcp.Array[int]]
    makespan: hcp.Less[int]


def stages(data):
    return data.duration.size


def actions(data):
    return len(data.duration)


def array_size(data):
    jobs, machines = data.duration.shape
    return {"step": jobs, "job_free": jobs, "machine_free": machines}


def initial(data, state):
    pass


def is_valid(data, state, job):
    return state.step[job] < data.duration.shape[1]


def transition(data, state, job):
    step = state.step[job]
    machine = data.machine[job, step]
    end = max(state.job_free[job], state.machine_free[machine]) + data.duration[job, step]
    state.job_free[job] = state.machine_free[machine] = end
    state.step[job] += 1
    rise = max(0, end - state.makespan)
    state.makespan += rise
    return rise


def generate(size, seed):
    rng = np.random.default_rng(seed)
    machine = np.array([rng.permutation(MACHINES) for _ in range(size)])
    return Data(machine, rng.integers(1, 100, machine.shape))
