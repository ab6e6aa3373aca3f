"""Open stacks as a didppy model: Kuroiwa and Beck's form of Chu and Stuckey's search."""

from dataclasses import replace

import didppy as dp
import numpy as np

from hcp.baselines.running.didp import Formulation
from hcp.baselines.running.job import Job
from hcp.problems.mosp.answers import products_for
from hcp.problems.mosp.instance import sharing_of


def formulate(job: Job) -> Formulation:
    orders = job.instance.ordered.T > 0
    model = dp.Model()
    customers = model.add_object_type(number=len(orders))
    waiting = model.add_set_var(customers, list(range(len(orders))))
    opened = model.add_set_var(customers, [])
    model.add_base_case([waiting.is_empty()])
    for customer, row in enumerate(sharing_of(orders)):
        sharing = model.create_set_const(customers, np.flatnonzero(row).tolist())
        close = dp.Transition(
            name=str(customer),
            cost=dp.max(((opened | sharing) & waiting).len(), dp.IntExpr.state_cost()),
            effects=[(waiting, waiting.remove(customer)), (opened, opened | sharing)],
            preconditions=[waiting.contains(customer)],
        )
        model.add_transition(close)
    model.add_dual_bound(0)
    return Formulation(
        model,
        decode=lambda steps: products_for(orders[[int(customer) for customer in steps]]),
        largest_step=True,
        # Short of the optimum, the products' order may have a lower peak than the model counts.
        revise=lambda answer: answer if answer.proved else replace(answer, objective=None),
    )
