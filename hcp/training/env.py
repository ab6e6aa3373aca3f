"""The Gymnasium environment of any model: many episodes at once, on the search's own kernel."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from gymnasium import spaces
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space

from hcp import _native
from hcp.model.definition import Model
from hcp.model.protocols import Data
from hcp.model.running.kernel import Kernel
from hcp.policy import inputs
from hcp.policy.architecture import Architecture
from hcp.policy.decisions import join_padded
from hcp.policy.views.binding import viewed_kernel
from hcp.training.blame import blaming

Arrays = dict[str, np.ndarray]


class DiveEnv(VectorEnv):
    """`dives` episodes on each instance, side by side. An episode is one path down the model.

    The mask is the search's at `--pruning basic`. Rewards are the model's, negated where it
    minimises, and add up to the objective: the first has the initial reward, and where the worst
    reward is the objective, each is the change in the worst so far. Without a view, features are
    zero where there is no choice. An episode that has ended stays so, and ignores its action,
    until `reset`.
    """

    metadata = {"autoreset_mode": AutoresetMode.DISABLED}  # noqa: RUF012

    def __init__(
        self,
        model: Model,
        data: Sequence[Data],
        architecture: Architecture | None = None,
        dives: int = 1,
        *,
        estimates: bool = False,
        copy: bool = True,
        names: Sequence[str] | None = None,
    ) -> None:
        """Without `copy`, each step overwrites the features of the one before.

        `names` are the instances', for errors.
        """
        self._names = names or [""] * len(data)
        self.architecture = architecture or inputs.design(model, data[0])
        self.dives, self.num_envs, self._copy = dives, dives * len(data), copy
        has_features = inputs.needs_features_hook(self.architecture)
        self.kernels = [
            viewed_kernel(model, each)
            if self.architecture.view
            else Kernel(model, each, features=has_features)
            for each in data
        ]
        self.stages = np.repeat([kernel.stages for kernel in self.kernels], dives)
        self.item_tables = inputs.item_tables(self.kernels, self.architecture)
        observers = [inputs.make_observer(kernel, self.architecture) for kernel in self.kernels]
        self._estimators = []
        if estimates and model.has("estimate") and not self.architecture.view:
            hook = (_as_features(model.module.estimate), 1)
            self._estimators = [Kernel(model, each, features=hook) for each in data]
        self._sign = -1 if model.minimise else 1
        self._episodes = _native.Episodes(observers, [k.native for k in self._estimators], dives)
        self._describe_spaces()

    def reset(self, *, seed: int | None = None, options: object = None) -> tuple[Arrays, Arrays]:
        super().reset(seed=seed)
        self._explained(self._episodes.reset)
        return self._observation(), self._info()

    def step(
        self, actions: np.ndarray
    ) -> tuple[Arrays, np.ndarray, np.ndarray, np.ndarray, Arrays]:
        self._explained(self._episodes.step, actions)
        info, never = self._info(), np.zeros(self.num_envs, bool)
        return self._observation(), self._episodes.rewards.copy(), info["offered"] == 0, never, info

    @property
    def units(self) -> np.ndarray | None:
        """With a view, and after `reset`: the reward that a value of 1 stands for, by episode."""
        return self._episodes.units.copy() if self.architecture.view else None

    def _explained(self, function: Callable[..., None], *arguments: np.ndarray) -> None:
        try:
            function(*arguments)
        except _native.ModelFailure:
            running = self._episodes.running
            name = self._names[running % len(self._names)]
            with blaming(name), (self.kernels + self._estimators)[running].explaining():
                raise

    def _info(self) -> Arrays:
        return {
            "offered": self._episodes.offered.copy(),
            "feasible": self._episodes.feasible.astype(bool),
            "estimate": self._sign * self._episodes.estimates,  # of the rewards to come
        }

    def _observation(self) -> Arrays:
        observation = {"action_mask": self._episodes.masks, "features": self._episodes.features}
        if self.architecture.view:
            observation["summary"] = self._episodes.summaries
        if self._copy:
            observation = {key: array.copy() for key, array in observation.items()}
        if self.architecture.reencode:
            tables = []
            for index, states in enumerate(np.split(self._episodes.states, len(self.kernels))):
                kernel = self.kernels[index]
                with blaming(self._names[index]):
                    tables += [
                        inputs.state_table(kernel, self.architecture, s)[None] for s in states
                    ]
            observation["state_items"] = join_padded(tables)
        return observation

    def _describe_spaces(self) -> None:
        actions, features = self._episodes.features.shape[1:]
        parts: dict[str, spaces.Space] = {
            "action_mask": spaces.MultiBinary(actions),
            "features": spaces.Box(-np.inf, np.inf, (actions, features)),
        }
        if self.architecture.view:
            parts["summary"] = spaces.Box(-np.inf, np.inf, self._episodes.summaries.shape[1:])
        if self.architecture.reencode:
            shape = (self.item_tables["items"].shape[1], len(self.architecture.state_item_features))
            parts["state_items"] = spaces.Box(-np.inf, np.inf, shape)
        self.single_observation_space = spaces.Dict(parts)
        self.single_action_space = spaces.Discrete(actions)
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)


@cache
def _as_features(estimate: Callable[..., float]) -> Callable[..., None]:
    """A model's `estimate` with the signature that a kernel compiles."""

    def write_estimate(data: Data, state: object, offered: np.ndarray, out: np.ndarray) -> None:
        out[0, 0] = estimate(data, state)

    return write_estimate
