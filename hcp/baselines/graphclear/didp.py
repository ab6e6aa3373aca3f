"""Graph-clear as a didppy model, after Kuroiwa and Beck.

The state is the clean nodes. It also carries the cut, which the published model sums for each step.
"""

import didppy as dp

from hcp.baselines.running.didp import LARGEST_INTEGER, Formulation
from hcp.baselines.running.job import Job


def formulate(job: Job) -> Formulation:
    sweep, block = job.instance
    floats = bool(sweep.max() + block.sum() > LARGEST_INTEGER)
    model = dp.Model(float_cost=floats)
    add_table = model.add_float_table if floats else model.add_int_table
    add_variable = model.add_float_var if floats else model.add_int_var
    rest = (dp.FloatExpr if floats else dp.IntExpr).state_cost()

    nodes = model.add_object_type(number=len(sweep))
    dirty = model.add_set_var(nodes, list(range(len(sweep))))
    cut = add_variable(0)
    model.add_base_case([dirty.is_empty()])
    for node, edges in enumerate(block):
        ahead = add_table(edges.tolist())[dirty]
        step = dp.Transition(
            name=str(node),
            cost=dp.max(cut + ahead + int(sweep[node]), rest),
            effects=[(dirty, dirty.remove(node)), (cut, cut + 2 * ahead - int(edges.sum()))],
            preconditions=[dirty.contains(node)],
        )
        model.add_transition(step)
    model.add_dual_bound(cut)
    return Formulation(model, lambda steps: [int(node) for node in steps], largest_step=True)
