"""Line balancing as a didppy model, with the maximal loads and bounds of Kuroiwa and Beck."""

import didppy as dp
import numpy as np

from hcp.baselines.binpacking.didp import add_bounds, check_size
from hcp.baselines.running.didp import Formulation
from hcp.baselines.running.job import Answer, Job
from hcp.problems.salbp1.instance import build, decode

_OPEN = "open"


def formulate(job: Job) -> Formulation | Answer:
    data = build(job.instance, direction="forward")
    if data.time.max() > data.cycle:
        return Answer(proved=True)
    check_size(data.time, data.cycle)
    model, rest = dp.Model(), dp.IntExpr.state_cost()
    tasks = model.add_object_type(number=len(data.time))
    unassigned = model.add_set_var(tasks, list(range(len(data.time))))
    # Even a task that takes no time needs a station.
    idle = model.add_int_resource_var(0 if data.time.min() else -1, less_is_better=False)
    model.add_base_case([unassigned.is_empty()])
    none_fits = []
    for task, time in enumerate(data.time.tolist()):
        earlier = model.create_set_const(tasks, list(data.before[task]))
        conditions = [unassigned.contains(task), time <= idle, unassigned.isdisjoint(earlier)]
        effects = [(unassigned, unassigned.remove(task)), (idle, idle - time)]
        model.add_transition(dp.Transition(str(task), rest, conditions, effects))
        none_fits.append(~conditions[0] | ~conditions[1] | ~conditions[2])
    open_station = dp.Transition(_OPEN, 1 + rest, none_fits, [(idle, data.cycle)])
    model.add_transition(open_station, forced=True)
    add_bounds(model, unassigned, idle, data.time, data.cycle)
    return Formulation(
        model, lambda steps: decode(data, np.array([int(s) for s in steps if s != _OPEN]))
    )
