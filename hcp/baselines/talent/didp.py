"""Talent scheduling as a didppy model, after Garcia de la Banda, Stuckey and Chu.

It has the reduction, the forced scenes and the subsumption of Kuroiwa and Beck's model. Costs are
those of waiting, which is their bound, the working pay, taken out beforehand.
"""

import didppy as dp
import numpy as np

from hcp.baselines.running.didp import LARGEST_INTEGER, Formulation
from hcp.baselines.running.job import Job
from hcp.problems.talent.reduction import reduce, scenes_for


def formulate(job: Job) -> Formulation:
    film = reduce(job.instance)
    floats = bool(film.wage.sum() * film.days.sum() > LARGEST_INTEGER)
    model = dp.Model(float_cost=floats)
    add_table = model.add_float_table if floats else model.add_int_table
    rest = (dp.FloatExpr if floats else dp.IntExpr).state_cost()

    scenes = model.add_object_type(number=len(film.days))
    actors = model.add_object_type(number=len(film.wage) + 1)  # didppy has no empty type
    left = model.add_set_var(scenes, list(range(len(film.days))))
    members = [np.flatnonzero(cast).tolist() for cast in film.casts]
    cast = model.add_set_table(members, object_type=actors)
    wage = add_table([*film.wage.tolist(), 0])
    arrived = model.add_set_state_fun(cast.union(left.complement()))
    present = model.add_set_state_fun(arrived & cast.union(left))
    model.add_base_case([left.is_empty()])
    for scene, wider in enumerate(film.wider):
        is_left, effects = left.contains(scene), [(left, left.remove(scene))]
        at_once = dp.Transition(str(scene), rest, [is_left, present == cast[scene]], effects)
        model.add_transition(at_once, forced=True)
        unsubsumed = [
            ~left.contains(other) | ~cast[other].issubset(arrived | cast[scene])
            for other in np.flatnonzero(wider).tolist()
        ]
        cost = int(film.days[scene]) * wage[present - cast[scene]] + rest
        model.add_transition(dp.Transition(str(scene), cost, [is_left, *unsubsumed], effects))
    model.add_dual_bound(0)
    return Formulation(
        model,
        decode=lambda steps: scenes_for(film, [int(scene) for scene in steps]),
        objective=lambda cost: film.working_pay + round(cost),
    )
