"""Portfolios by APOPT, a local solver for integer non-linear programs, through GEKKO."""

from pathlib import Path

import numpy as np
from gekko import GEKKO
from gekko.gk_operators import GK_Operators
from gekko.gk_variable import GKVariable

from hcp.baselines.portfolio.moments import Moments, Root, moments_of
from hcp.baselines.running.job import Answer, Job
from hcp.storage.scratch import removed_afterwards

APOPT = 1
TERMS_A_LINE = 200  # GEKKO refuses an equation of more than 15,000 characters


def solve(job: Job) -> Answer:
    model = GEKKO(remote=False)  # its default sends the model to a public server
    with removed_afterwards(Path(model._path)):
        bought = _add_problem(model, moments_of(job))
        model.options.SOLVER = APOPT
        if job.seconds_left is not None:
            model.options.MAX_TIME = max(job.seconds_left, 0.001)
        try:
            model.solve(disp=False)
        except Exception as error:  # GEKKO raises no narrower type
            if job.seconds_left == 0:
                return Answer(stop_reason="time_limit")
            if "@error" not in str(error):
                raise
            return Answer(notes=(" ".join(str(error).split()),), ending="APOPT reports an error")
        solution = [row for row, buy in enumerate(bought) if buy.value[0] > 0.5]
        return Answer(solution=solution, ending="APOPT is a local solver, and has converged")


def _add_problem(model: GEKKO, moments: Moments) -> list[GKVariable]:
    # The roots have no derivative where nothing is bought, so the search starts elsewhere.
    bought = [model.Var(value=0.5, lb=0, ub=1, integer=True) for _ in moments.price]
    model.Equation(_dot(model, moments.price, bought) <= moments.budget)
    roots = (root.weight * root.scale * _root(model, root, bought) for root in moments.roots)
    model.Maximize(sum(roots, _dot(model, moments.gain, bought)))
    return bought


def _root(model: GEKKO, root: Root, bought: list[GKVariable]) -> GK_Operators:
    total = _dot(model, root.shares, bought)
    least, largest = root.limits
    if least >= 0:
        return total ** (1 / root.degree)
    value = model.Var(value=float(np.cbrt(root.shares.sum() / 2)), lb=least, ub=largest)
    model.Equation(value**root.degree == total)
    return value


def _dot(model: GEKKO, figures: np.ndarray, bought: list[GKVariable]) -> GK_Operators:
    terms = [figure * buy for figure, buy in zip(figures.tolist(), bought, strict=True)]
    lines = (terms[start : start + TERMS_A_LINE] for start in range(0, len(terms), TERMS_A_LINE))
    return sum(model.Intermediate(sum(line)) for line in lines)
