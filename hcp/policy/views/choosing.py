"""Choosing a model's view: of all candidate readings, those that tell something new on dives."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from hcp import _native
from hcp.model.definition import Model
from hcp.model.protocols import Data
from hcp.model.running.kernel import Kernel
from hcp.policy.views.binding import make_observer, viewed_kernel
from hcp.policy.views.candidates import candidates
from hcp.policy.views.readings import Reading, View
from hcp.policy.views.roles import Roles, random_dive

MOST_OF_ACTIONS, MOST_OF_STATE = 32, 40
NEWS = 0.01  # the least share of a reading's variance that the earlier ones leave unexplained
MOST_DIVES, CHILDREN_AN_INSTANCE = 16, 200_000
ROWS_A_STAGE = 64
# Dives read a state through this gain, at which nothing is compressed.
FAINT = 1e-2


def choose_view(
    model: Model,
    instances: Sequence[Data],
    about: Callable[[int], AbstractContextManager[object]] = nullcontext,
) -> View:
    """A few instances are enough. The model runs on each within `about(its index)`."""
    kernels, dives, seen = [], [], []
    for index, data in enumerate(instances):
        with about(index):
            kernels.append(viewed_kernel(model, data))
            dives.append(random_dive(kernels[-1], np.random.default_rng(index)))
    offered = candidates(Roles(kernels, dives))
    faint = tuple(each.model_copy(update={"gain": FAINT}) for each in offered.of_state)
    rng, probed = np.random.default_rng(0), offered.model_copy(update={"of_state": faint})
    for index, kernel in enumerate(kernels):
        with about(index):
            seen.append(_dive(kernel, probed, rng))
    of_actions, of_state = (np.concatenate(part) for part in zip(*seen, strict=True))
    return View(
        of_actions=_informative(offered.of_actions, of_actions, MOST_OF_ACTIONS),
        of_state=_informative(offered.of_state, of_state * np.log(2) / FAINT, MOST_OF_STATE),
    )


def _dive(kernel: Kernel, view: View, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The readings of some actions and of all states. Each dive has a random taste of its own."""
    affordable = CHILDREN_AN_INSTANCE // max(1, kernel.stages * kernel.actions)
    dives, width = min(MOST_DIVES, 1 + affordable), len(view.of_actions)
    tastes = rng.normal(size=(dives, 1, width)) * (rng.random((dives, 1, width)) < 4 / width)
    of_actions, of_state = [np.zeros((0, width))], [np.zeros((0, len(view.of_state)))]
    with kernel.explaining():
        episodes = _native.Episodes([make_observer(kernel, view)], [], dives)
        episodes.reset()
        while episodes.offered.any():
            masks = episodes.masks.astype(bool)
            rows = episodes.features[masks & (episodes.offered > 1)[:, None]]
            of_actions.append(rng.permutation(rows)[:ROWS_A_STAGE])
            of_state.append(episodes.summaries[episodes.offered > 0])
            scores = (episodes.features * tastes).sum(axis=2) + rng.gumbel(size=masks.shape)
            episodes.step(np.where(masks, scores, -np.inf).argmax(axis=1))
    return np.concatenate(of_actions), np.concatenate(of_state)


def _informative(readings: Sequence[Reading], values: np.ndarray, most: int) -> tuple[Reading, ...]:
    """The readings that are no blend of earlier ones, each scaled to a deviation of 1."""
    if not len(values):
        return tuple(readings[:1])
    centres, deviations = values.mean(axis=0), values.std(axis=0)
    scaled = (values - centres) / np.where(deviations > 1e-3, deviations, np.inf)
    unexplained, kept = scaled.T @ scaled / len(values), list[Reading]()
    for index, reading in enumerate(readings):
        if unexplained[index, index] > NEWS and len(kept) < most:
            scale = {"centre": centres[index], "gain": 1 / deviations[index]}
            kept.append(reading.model_copy(update={k: float(f"{v:.3g}") for k, v in scale.items()}))
            unexplained -= np.outer(
                unexplained[index], unexplained[index] / unexplained[index, index]
            )
    return tuple(kept or readings[:1])
